# The parameters of every decoder block. CMakeLists.txt puts them into the *.block.yml.in files.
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
  dtype: raw
  default: None
  options: [None, '10', '20', '50']
  option_labels: [Automatic, '10', '20', '50']
- id: retries
  label: Retries
  dtype: int
  default: '0'
  hide: "${ 'none' if retries else 'part' }"
- id: osd
  label: Searches (OSD)
  dtype: int
  default: '0'
  hide: "${ 'none' if osd else 'part' }"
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
  hide: "${ 'part' if check_rule else 'none' }"
- id: check_rule
  label: Own Check Rule
  dtype: raw
  default: None
  options: [None, nr_ldpc.MinSum(scale=0.75),
    'nr_ldpc.MinSum(offset=0.5, step=0.25, llr_bits=6, message_bits=6, posterior_bits=8)']
  option_labels: [None, Normalised min-sum, Offset min-sum in 6 bits]
  hide: "${ 'none' if check_rule else 'part' }"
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
- id: false_alarm
  label: False Alarm Rate
  dtype: raw
  default: None
  options: [None, '1e-3', '1e-6']
  option_labels: [Automatic, '1e-3', '1e-6']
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
