id: nr_ldpc_reference_encoder_bb
label: NR LDPC Reference Encoder
category: '[NR LDPC]/Reference'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if packed else 'part' }"
- id: length_tag
  label: Length Tag
  dtype: string
  default: "''"
  hide: "${ 'none' if length_tag else 'part' }"
- id: pad
  label: Pad Last Frame
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if pad else 'part' }"

inputs:
- {domain: stream, dtype: byte}
outputs:
- {domain: stream, dtype: byte}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: nr_ldpc.reference_encoder_bb(${code}, packed=${packed}, length_tag=${length_tag}, pad=${pad})

documentation: |-
  This is the NR LDPC Encoder in Python and Numba. It turns each frame of k bits into the same n bits, more slowly.

  Input and output: bytes, each of which holds one bit, 0 or 1. In a plain stream, any other value ends the stream with a message. Connect the output to an NR Modulator. A tag keeps its relative place in its frame.

  Code: the ID of an NR LDPC Code block, or of an LDPC Code by Name or File block. Use the same code at both ends.

  Packed Bytes: each byte holds eight bits, most significant first, in and out. k and n must then be multiples of 8.

  Length Tag: the key of a tag that starts each packet and gives its length. A packet that is not whole frames is sent in shorter frames, at the same rate. Give the modulator, the demodulator and the decoder the same key. Leave it empty for a plain stream.

  Pad Last Frame: zeros fill the last frame of the stream, or of each packet.

file_format: 1
