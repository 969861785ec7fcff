id: nr_ldpc_frame_marker_bb
label: LDPC Frame Marker
category: '[NR LDPC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: marker
  label: Marker
  dtype: raw
  default: "'ccsds'"
  options: ["'ccsds'", "'ccsds-32'", "'ccsds-64'"]
  option_labels: [CCSDS (by the code), CCSDS (32 bits), CCSDS (64 bits)]
- id: randomiser
  label: Randomiser
  dtype: raw
  default: "'ccsds'"
  options: ["'ccsds'", "'ccsds-255'", "'ccsds-131071'", "'ccsds-tc'", "'none'"]
  option_labels: [CCSDS (by the code), CCSDS (255 bits), CCSDS (131071 bits), CCSDS telecommand, None]

inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: byte}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: nr_ldpc.frame_marker_bb(${code}, marker=${marker}, randomiser=${randomiser})

documentation: |-
  Randomises each coded frame and puts a marker in front of it, as CCSDS does. LDPC Frame Sync undoes that in the receiver.

  Put it between the encoder and the modulator. It takes n bits for each frame, and gives the marker and n bits. Each byte holds one bit.

  Code: the ID of an NR LDPC Code block, or of an LDPC Code by Name or File block. Use the same code at both ends.

  Marker: the bits in front of each frame. By the code, it has 32 bits from a rate of 0.85 on, and otherwise 64. You can also type 8 to 1024 bits of your own, as a list or as a string such as '0x1ACFFC1D'.

  Randomiser: the sequence that is added to each frame. By the code, it is the telecommand sequence on a telecommand code, and otherwise the telemetry sequence of 255 bits. You can also type your own in the same way. It starts anew with each frame, and repeats.

file_format: 1
