id: nr_ldpc_decoder_fb
label: NR LDPC Decoder
category: '[NR LDPC]'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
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
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if packed else 'part' }"
- id: frame_tag
  label: Start-of-Frame Tag
  dtype: string
  default: "''"
  hide: "${ 'none' if frame_tag else 'part' }"
- id: length_tag
  label: Length Tag
  dtype: string
  default: "''"
  hide: "${ 'none' if length_tag else 'part' }"
- id: input_type
  label: Input Type
  dtype: enum
  default: float
  options: [float, int8]
  option_labels: [Float, Signed byte]
  option_attributes:
    port: [float, byte]
  hide: part
- id: vector_input
  label: Vector Input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'none' if vector_input else 'part' }"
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

inputs:
- label: llr
  domain: stream
  dtype: ${ input_type.port }
  vlen: ${ code.n if vector_input else 1 }
outputs:
- {domain: stream, dtype: byte}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.decoder_fb(
        ${code},
        packed=${packed},
        frame_tag=${frame_tag},
        length_tag=${length_tag},
        input_type='${input_type}',
        vector_input=${vector_input},
        schedule=${schedule},
        iterations=${iterations},
        retries=${retries},
        gamma=${gamma},
        arithmetic=${arithmetic},
        early_stop=${early_stop},
        llr_scale=${llr_scale},
        positive_bit=${positive_bit},
        threads=${threads},
        crc=${crc},
        granularity=${granularity},
        priorities=${priorities},
        prior_ratio=${prior_ratio},
        beta=${beta})
  callbacks:
  - set_schedule(${schedule})
  - set_iterations(${iterations})
  - set_gamma(${gamma})
  - "set_options(**{'arithmetic': ${arithmetic}, 'early_stop': ${early_stop}, 'llr_scale': ${llr_scale},\
    \ 'positive_bit': ${positive_bit}, 'retries': ${retries}})"

documentation: |-
  Decodes frames of n LLRs into k bits. A failed frame still gives its bits. The first item of each frame has the tags "ok" and "iterations".

  Input: one float for each coded bit. A positive LLR means bit 1, as in gr-fec; for the sign of the paper and MATLAB, choose Bit 0. NaN is an erasure.

  LLR Scale: the input times this is ln(P(1) / P(0)). Automatic estimates it for each frame, so any soft demapper will do.

  Schedule: the order of the layers, by name, as a list of base-graph rows, or as a function from a Python Module block. Gamma, from 0 to 1, is Dyn-PEBP's penalty for each update.

  Arithmetic: Fast (8 bits, close to sum-product), Min-sum (8 bits), Automatic (a choice between those two) or Exact (floating point).

  Start-of-Frame Tag: a tag with this key realigns the decoder after lost samples.

  Length Tag: decodes the packets of an NR LDPC Encoder with a length tag, and writes their exact lengths. A packet's first item also has the tag "packet_ok".

  Input Type, Vector Input: LLRs may be signed bytes, and may come as vectors of one frame.

  Retries: how many more attempts a failed frame may get. This helps short codes.

  Schedule, iterations, retries, gamma, arithmetic, early stop, scale and sign may change while it runs.

file_format: 1
