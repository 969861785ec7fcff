id: variable_nr_ldpc_code
label: NR LDPC Code
category: '[NR LDPC]'
flags: [show_id, python]

parameters:
- id: k
  label: Information Bits (k)
  dtype: int
  default: '2112'
- id: n
  label: Transmitted Bits (n)
  dtype: int
  default: '6144'
- id: base_graph
  label: Base Graph
  dtype: raw
  default: None
  options: [None, '1', '2']
  option_labels: [Automatic, '1', '2']
- id: qm
  label: Interleaver (Qm)
  dtype: int
  default: '1'
  options: ['1', '2', '4', '6', '8', '10']
  option_labels: [None (BPSK), 2 (QPSK), 4 (16QAM), 6 (64QAM), 8 (256QAM), 10 (1024QAM)]
- id: rv
  label: Redundancy Version
  dtype: int
  default: '0'
  options: ['0', '1', '2', '3']
  hide: "${ 'none' if rv else 'part' }"
- id: n_ref
  label: Buffer Limit (Nref)
  dtype: raw
  default: None
  hide: part
- id: lifting_size
  label: Lifting Size (Z)
  dtype: raw
  default: None
  hide: part

value: ${ nr_ldpc.Code(k, n, base_graph, rv, qm, n_ref, lifting_size) }

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"

templates:
  imports: from gnuradio import nr_ldpc
  var_make: |-
    self.${id} = ${id} = nr_ldpc.Code(${k}, ${n}, ${base_graph}, ${rv}, ${qm}, ${n_ref}, ${lifting_size})

documentation: |-
  Defines a 5G NR code block (TS 38.212) for both ends of a link. It has no ports. Type its ID as the Code of the encoder and the decoder.

  Information Bits (k): the message bits in a frame, with any CRC, up to 8,448. For longer messages, use the NR Transport Encoder and Decoder.

  Transmitted Bits (n): the coded bits in a frame, a multiple of Qm. Bits are punctured or repeated to give the rate k/n.

  Base Graph: Automatic takes the standard's choice for this size and rate. Base graph 2 takes k up to 3,840.

  Interleaver (Qm): the bits in a symbol of your modulation.

  Redundancy Version: which part of the codeword is sent. Keep 0, since the others are meant for HARQ and may not decode alone.

  Buffer Limit (Nref): the most bits in the circular buffer. None sets no limit.

  Lifting Size (Z): None takes the standard's choice.

  Other blocks can read code.k, code.n and code.rate, if the ID is code. A running flowgraph keeps the code that it began with.

file_format: 1
