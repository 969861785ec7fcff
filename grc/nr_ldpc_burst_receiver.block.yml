id: nr_ldpc_burst_receiver
label: NR LDPC Burst Receiver
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: max_carrier_offset
  label: Max Carrier Offset
  dtype: real
  default: '0.3'
- id: short_retries
  label: Retries if Short
  dtype: int
  default: '64'
  hide: part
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
  hide: part
- id: arithmetic
  label: Arithmetic
  dtype: string
  default: fast
  options: [fast, min-sum, auto, exact]
  option_labels: [Fast, Min-sum, Automatic, Exact]
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: early_stop
  label: Early Stop
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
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

inputs:
- {domain: stream, dtype: complex}
outputs:
- {id: ok, domain: message, optional: true}
- {id: fail, domain: message, optional: true}
- {id: status, domain: message, optional: true}
- {id: symbols, domain: message, optional: true}
- {id: llrs, domain: message, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.burst_receiver(
        samples_per_symbol=${samples_per_symbol},
        max_carrier_offset=${max_carrier_offset},
        short_retries=${short_retries},
        schedule=${schedule},
        iterations=${iterations},
        gamma=${gamma},
        arithmetic=${arithmetic},
        threads=${threads},
        **dict(
            retries=${retries},
            early_stop=${early_stop},
            granularity=${granularity},
            priorities=${priorities},
            prior_ratio=${prior_ratio},
            beta=${beta},
        ) | ${more})

documentation: |-
  Finds and decodes the bursts of the Burst Transmitter. Each burst's header gives its length, modulation and rate.

  Input: complex samples at any level. DC, tones, gain steps and an inverted spectrum are undone.

  Max Carrier Offset: how far the receiver searches to each side, as a fraction of the symbol rate. Up to 0.1 is the fastest.

  Retries if Short: the least number of retries for a header that fails, and for a payload of up to 128 bytes.

  ok: payloads whose CRCs hold. fail: bursts that were heard and lost, with "reason" in the metadata.

  The metadata also gives snr_db (Es/N0 in dB), carrier_offset (a fraction of the symbol rate), inverted and start (in symbols).

  status: a dictionary of levels and counts every 65,536 symbols, with a hint if something seems wrong. symbols: for a QT GUI Constellation Sink of type Complex Message. llrs: each payload's LLRs, as the Transport Decoder takes them.

  Other Options: a dict of keywords of nr_ldpc.Decoder, which replace those above.

file_format: 1
