id: variable_nr_ldpc_fec_encoder_def
label: NR LDPC Encoder Definition
category: '[NR LDPC]/FECAPI'
flags: [show_id, python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: ndim
  label: Parallelism
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
- id: dim1
  label: Dimension 1
  dtype: int
  default: '1'
  hide: "${ 'none' if int(ndim) >= 1 else 'all' }"
- id: dim2
  label: Dimension 2
  dtype: int
  default: '1'
  hide: "${ 'none' if int(ndim) >= 2 else 'all' }"

value: ${ nr_ldpc.fec_encoder(code) }

asserts:
- ${ dim1 >= 1 and dim2 >= 1 }

templates:
  imports: from gnuradio import nr_ldpc
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}nr_ldpc.fec_encoder(${code})\
    ${' for _ in range(%s)]' % dim2 if int(ndim) == 2 else ''}\
    ${' for _ in range(%s)]' % dim1 if int(ndim) >= 1 else ''}

documentation: |-
  An encoder for GNU Radio's FEC Extended, Tagged and Async Encoder blocks. Each byte holds one bit.

  Parallelism 1 makes a list of objects, for threaded wrappers or the points of a BER Curve Gen.; 2 makes a list of lists. Set the wrapper's puncture pattern to '11', and give each wrapper a definition of its own.

  In the tagged and async wrappers a packet must hold whole frames. Any other is refused, with a message.

file_format: 1
