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
  options: ["'dyn-pebp'", "'dyn-ebp'", "'tuned'", "'quick'", "'low-degree'", "'lbp'", "'lphd'",
    "'channel'", "'flooding'", "'rd-rbp'"]
  option_labels: [Dyn-PEBP, Dyn-EBP, Tuned, Quick, Low degree, LBP, LPHD, Channel,
    Flooding (exact), RD-RBP (exact)]
- id: iterations
  label: Iterations
  dtype: int
  default: '10'
- id: gamma
  label: Gamma
  dtype: real
  default: '0.35'
  hide: "${ 'none' if schedule == 'dyn-pebp' else 'part' }"
- id: arithmetic
  label: Arithmetic
  dtype: string
  default: fast
  options: [fast, min-sum, exact]
  option_labels: [Fast, Min-sum, Exact]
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
- {label: llr, domain: stream, dtype: float}
outputs:
- {domain: stream, dtype: byte}

asserts:
- ${ isinstance(code, nr_ldpc.Code) }
- ${ not packed or code.k % 8 == 0 }
- ${ 1 <= iterations <= 1000 }
- ${ 0 <= gamma <= 1 }
- "${ llr_scale == 'auto' or llr_scale > 0 }"
- "${ arithmetic == 'exact' or schedule not in ('flooding', 'rd-rbp') }"
- "${ arithmetic == 'exact' or granularity == 'layer' }"
- ${ 1 <= threads <= 256 }
- ${ nr_ldpc.Decoder(code, schedule, iterations, gamma, arithmetic, granularity, early_stop, llr_scale,
  positive_bit, crc=crc, priorities=priorities, prior_ratio=prior_ratio, beta=beta) }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.decoder_fb(
        ${code},
        packed=${packed},
        frame_tag=${frame_tag},
        schedule=${schedule},
        iterations=${iterations},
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
    \ 'positive_bit': ${positive_bit}})"

documentation: |-
  Decodes frames of n LLRs into k bits. A failed frame still gives its bits. The first item of each frame has the tags "ok" and "iterations".

  Input: one float for each coded bit. A positive LLR means bit 1, as in gr-fec; for the sign of the paper and MATLAB, choose Bit 0. NaN is an erasure.

  LLR Scale: the input times this is ln(P(1) / P(0)). Automatic estimates it for each frame, so any soft demapper will do.

  Schedule: the order of the layers, by name or as a list of base-graph rows. Gamma, from 0 to 1, is Dyn-PEBP's penalty for each update.

  Arithmetic: Fast (8 bits, close to sum-product), Min-sum (8 bits) or Exact (floating point).

  Start-of-Frame Tag: a tag with this key realigns the decoder after lost samples.

  Schedule, iterations, gamma, arithmetic, early stop, scale and sign may change while it runs.

file_format: 1
