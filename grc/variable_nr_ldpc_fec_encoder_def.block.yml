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
- id: keep_preamble
  label: Keep Stock Preamble
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part

value: ${ nr_ldpc.fec_encoder(code) }

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ dim1 >= 1 and dim2 >= 1 }

templates:
  imports: from gnuradio import nr_ldpc
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}nr_ldpc.fec_encoder(${code}, keep_preamble=${keep_preamble})\
    ${' for _ in range(%s)]' % dim2 if int(ndim) == 2 else ''}\
    ${' for _ in range(%s)]' % dim1 if int(ndim) >= 1 else ''}

documentation: |-
  Defines an encoder for GNU Radio's FEC Extended, Tagged and Async Encoder blocks. It has no ports. It turns k bits into n, with one bit in each byte.

  Type this block's ID into the FEC block, and set that block's puncture pattern to '11'. Give each FEC block a definition of its own. In the tagged and async blocks a packet may have any length. One that is not whole frames is sent in shorter frames, at the same rate.

  Code: the ID of an NR LDPC Code block, or of an LDPC Code by Name or File block. Use the same code at both ends.

  Parallelism: 0 makes one object. 1 makes a list of Dimension 1 objects, for a threaded FEC block or the points of a BER Curve Gen. block. 2 makes Dimension 1 lists, each of Dimension 2 objects.

  Keep Stock Preamble: a header of rate 1/3 keeps the repeated access code by which GNU Radio's packet_rx example finds it. Choose No if another decoder than ours must read such frames.

file_format: 1
