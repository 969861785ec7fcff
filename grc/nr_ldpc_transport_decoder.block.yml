id: nr_ldpc_transport_decoder
label: NR Transport Decoder
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: a
  label: Payload Bits (A)
  dtype: raw
  default: None
  hide: "${ 'part' if a is None else 'none' }"
- id: rate
  label: Code Rate
  dtype: real
  default: '0.5'
- id: qm
  label: Interleaver (Qm)
  dtype: int
  default: '1'
  options: ['1', '2', '4', '6', '8', '10']
  option_labels: [None (BPSK), 2 (QPSK), 4 (16QAM), 6 (64QAM), 8 (256QAM), 10 (1024QAM)]
- id: layers
  label: MIMO Layers
  dtype: int
  default: '1'
  options: ['1', '2', '3', '4']
  hide: part
- id: rv
  label: Redundancy Version
  dtype: int
  default: '0'
  options: ['0', '1', '2', '3']
  hide: part
- id: n_ref
  label: Buffer Limit (Nref)
  dtype: raw
  default: None
  hide: "${ 'part' if n_ref is None else 'none' }"
- id: c_init
  label: Scrambling (c_init)
  dtype: raw
  default: None
  hide: "${ 'part' if c_init is None else 'none' }"
- id: packed
  label: Packed Bytes
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  hide: "${ 'part' if packed else 'none' }"
- id: processes
  label: HARQ Processes
  dtype: int
  default: '16'
  hide: part
- id: harq_megabytes
  label: HARQ Memory (MB)
  dtype: int
  default: '2000'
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
- {id: in, domain: message}
outputs:
- {id: ok, domain: message, optional: true}
- {id: fail, domain: message, optional: true}

asserts:
- "${ nr_ldpc and 'GRC must run in a Python that has gr-nr_ldpc: see nr-ldpc doctor' }"
- ${ nr_ldpc._grc.can_be_made() }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.transport_decoder(
        a=${a},
        rate=${rate},
        qm=${qm},
        layers=${layers},
        rv=${rv},
        n_ref=${n_ref},
        c_init=${c_init},
        packed=${packed},
        processes=${processes},
        harq_megabytes=${harq_megabytes},
        llr_scale=${llr_scale},
        positive_bit=${positive_bit},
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
  Decodes each PDU as one transport block of TS 38.212, with HARQ.

  in: one LLR for each coded bit, as floats, doubles or int8. A positive LLR means bit 1; for the sign of the paper and MATLAB, choose Bit 0. NaN is an erasure. The input times LLR Scale is ln(P(1) / P(0)); Automatic estimates it.

  ok: payloads whose CRCs hold. fail: every other PDU, with "reason" in its metadata. Decoded PDUs get "code_block_ok" and "iterations", with a value for each code block.

  The metadata keys a, rate, qm, layers, rv, n_ref and c_init set those for one PDU; the Transport Encoder writes them. Without "a" and without Payload Bits, the number of LLRs gives the size: Code Rate, Qm and MIMO Layers must then be those of the encoder.

  HARQ: PDUs with the same "process" are combined until their block passes, "ndi" changes, "new_data" is true, or the size changes. A PDU fails if it could take the buffers past HARQ Memory.

  Other Options: a dict of keywords of nr_ldpc.Decoder, which replace those above.

file_format: 1
