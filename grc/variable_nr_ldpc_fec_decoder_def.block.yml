id: variable_nr_ldpc_fec_decoder_def
label: NR LDPC Decoder Definition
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
- id: schedule
  label: Schedule
  dtype: raw
  default: "'dyn-pebp'"
  options: ["'dyn-pebp'", "'dyn-ebp'", "'adaptive'", "'tuned'", "'quick'", "'low-degree'", "'lbp'",
    "'lphd'", "'channel'", "'flooding'", "'rd-rbp'"]
  option_labels: [Dyn-PEBP, Dyn-EBP, Adaptive, Tuned, Quick, Low degree, LBP, LPHD, Channel,
    Flooding (exact), RD-RBP (exact)]
- id: iterations
  label: Iterations
  dtype: int
  default: '10'
- id: retries
  label: Retries
  dtype: int
  default: '0'
  hide: "${ 'none' if retries else 'part' }"
- id: gamma
  label: Gamma
  dtype: real
  default: '0.35'
  hide: "${ 'none' if schedule == 'dyn-pebp' else 'part' }"
- id: arithmetic
  label: Arithmetic
  dtype: string
  default: fast
  options: [fast, min-sum, auto, exact]
  option_labels: [Fast, Min-sum, Automatic, Exact]
- id: early_stop
  label: Early Stop
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: part
- id: llr_scale
  label: LLR Scale
  dtype: raw
  default: "'auto'"
  options: ["'auto'", '1.0']
  option_labels: [Automatic, 1 (true LLRs)]
  hide: part
- id: positive_bit
  label: Positive LLR Means
  dtype: int
  default: '1'
  options: ['1', '0']
  option_labels: [Bit 1, Bit 0]
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: crc
  label: Message Ends in CRC
  dtype: raw
  default: None
  options: [None, "'16'", "'24A'", "'24B'"]
  option_labels: [None, CRC16, CRC24A, CRC24B]
  category: Expert
  hide: part
- id: granularity
  label: Granularity
  dtype: string
  default: layer
  options: [layer, check]
  option_labels: [Layer, Check (exact)]
  category: Expert
  hide: part
- id: priorities
  label: Priorities
  dtype: raw
  default: None
  options: [None, "'mean-field'", "'exact'"]
  option_labels: [Automatic, Mean-field, Exact]
  category: Expert
  hide: part
- id: prior_ratio
  label: Prior Ratio (exact)
  dtype: real
  default: '1.0'
  category: Expert
  hide: part
- id: beta
  label: Beta (RD-RBP)
  dtype: real
  default: '0.95'
  category: Expert
  hide: part
- id: more
  label: Other Options
  dtype: raw
  default: '{}'
  category: Expert
  hide: part

value: ${ nr_ldpc.fec_decoder(code, schedule=schedule, iterations=iterations, gamma=gamma, arithmetic=arithmetic,
  early_stop=early_stop, llr_scale=llr_scale, positive_bit=positive_bit,
  **dict(retries=retries, threads=threads, crc=crc,
  granularity=granularity, priorities=priorities, prior_ratio=prior_ratio, beta=beta) | more) }

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ dim1 >= 1 and dim2 >= 1 }

templates:
  imports: from gnuradio import nr_ldpc
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}nr_ldpc.fec_decoder(
        ${code},
        schedule=${schedule},
        iterations=${iterations},
        gamma=${gamma},
        arithmetic=${arithmetic},
        early_stop=${early_stop},
        llr_scale=${llr_scale},
        positive_bit=${positive_bit},
        **dict(
            retries=${retries},
            threads=${threads},
            crc=${crc},
            granularity=${granularity},
            priorities=${priorities},
            prior_ratio=${prior_ratio},
            beta=${beta},
        ) | ${more})\
    ${' for _ in range(%s)]' % dim2 if int(ndim) == 2 else ''}\
    ${' for _ in range(%s)]' % dim1 if int(ndim) >= 1 else ''}

documentation: |-
  A decoder for GNU Radio's FEC Extended, Tagged and Async Decoder blocks, with the parameters of NR LDPC Decoder. A positive input means bit 1. With an automatic LLR Scale its units do not matter.

  Other Options: a dict of keywords of nr_ldpc.Decoder, which replace those above.

  Parallelism 1 makes a list of objects, for threaded wrappers or the points of a BER Curve Gen.; 2 makes a list of lists. Set the wrapper's puncture pattern to '11', and give each wrapper a definition of its own.

  In the tagged and async wrappers a packet may have any length. One that is not whole frames is sent in shorter frames, at the same rate.

file_format: 1
