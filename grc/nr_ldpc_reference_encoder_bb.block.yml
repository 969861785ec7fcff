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
  NR LDPC Encoder in Python and Numba: the same bits, more slowly. Each byte holds one bit, or with Packed Bytes eight, most significant first.

file_format: 1
