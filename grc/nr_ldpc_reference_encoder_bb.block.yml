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
- ${ isinstance(code, nr_ldpc.Code) }
- ${ not packed or code.k % 8 == code.n % 8 == 0 }

templates:
  imports: from gnuradio import nr_ldpc
  make: nr_ldpc.reference_encoder_bb(${code}, packed=${packed}, length_tag=${length_tag}, pad=${pad})

documentation: |-
  NR LDPC Encoder in Python and Numba: the same bits, more slowly. Each byte holds one bit, or with Packed Bytes eight, most significant first.

file_format: 1
