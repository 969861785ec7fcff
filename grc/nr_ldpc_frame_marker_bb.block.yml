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
  Puts a marker in front of each frame of n coded bits, and randomises the frame, as CCSDS does. Each byte holds one bit. Put it between the encoder and the modulator. Frame Sync reads what it sends.

  Marker: choose one, or type your own as a list of bits or as a string such as '0x1ACFFC1D'. It may have 8 to 1024 bits.

  Randomiser: choose one, or type your own in the same way. It starts anew with each frame, and repeats. By the code, it is the telemetry sequence of 255 bits, or that of telecommands for their codes.

file_format: 1
