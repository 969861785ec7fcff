id: nr_ldpc_reference_decoder_fb
label: NR LDPC Reference Decoder
category: '[NR LDPC]/Reference'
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
- id: more
  label: Other Options
  dtype: raw
  default: '{}'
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
- ${ nr_ldpc.Decoder(code, schedule, iterations, gamma, arithmetic, llr_scale=llr_scale, positive_bit=positive_bit,
  **more) }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.reference_decoder_fb(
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
        **${more})
  callbacks:
  - set_schedule(${schedule})
  - set_iterations(${iterations})
  - set_gamma(${gamma})
  - "set_options(**{'arithmetic': ${arithmetic}, 'early_stop': ${early_stop}, 'llr_scale': ${llr_scale},\
    \ 'positive_bit': ${positive_bit}})"

documentation: |-
  NR LDPC Decoder in Python and Numba: the same parameters, bits and tags, more slowly. A positive LLR means bit 1, and the input times LLR Scale is ln(P(1) / P(0)).

  Other Options: a dict of further keywords of nr_ldpc.Decoder, such as {'granularity': 'check'}.

file_format: 1
