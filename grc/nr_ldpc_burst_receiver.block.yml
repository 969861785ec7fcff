id: nr_ldpc_burst_receiver
label: NR LDPC Burst Receiver
category: '[NR LDPC]/Packets'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: schedule
  label: Schedule
  dtype: raw
  default: "'dyn-pebp'"
  options: ["'dyn-pebp'", "'dyn-ebp'", "'tuned'", "'quick'", "'low-degree'", "'lbp'", "'lphd'",
    "'channel'"]
  option_labels: [Dyn-PEBP, Dyn-EBP, Tuned, Quick, Low degree, LBP, LPHD, Channel]
- id: iterations
  label: Iterations
  dtype: int
  default: '10'
- id: gamma
  label: Gamma
  dtype: real
  default: '0.35'
  hide: part
- id: arithmetic
  label: Arithmetic
  dtype: string
  default: fast
  options: [fast, min-sum, exact]
  option_labels: [Fast, Min-sum, Exact]
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: more
  label: Other Options
  dtype: raw
  default: '{}'
  hide: part

inputs:
- {domain: stream, dtype: complex}
outputs:
- {id: ok, domain: message, optional: true}
- {id: fail, domain: message, optional: true}

asserts:
- ${ 2 <= samples_per_symbol <= 256 }
- ${ 1 <= iterations <= 1000 }
- ${ 0 <= gamma <= 1 }
- ${ 1 <= threads <= 256 }
- ${ nr_ldpc.burst_receiver(schedule=schedule, arithmetic=arithmetic, **more) }

templates:
  imports: from gnuradio import nr_ldpc
  make: |-
    nr_ldpc.burst_receiver(
        samples_per_symbol=${samples_per_symbol},
        schedule=${schedule},
        iterations=${iterations},
        gamma=${gamma},
        arithmetic=${arithmetic},
        threads=${threads},
        **${more})

documentation: |-
  Finds and decodes the bursts of the Burst Transmitter. Each burst's header gives its length, modulation and rate.

  Input: complex samples at any level, with a carrier offset up to 2% of the symbol rate and a clock error up to 200 ppm.

  ok: payloads whose CRCs hold. fail: bursts that were heard and lost, with "reason" in the metadata.

  The metadata also gives snr_db (Es/N0 in dB), carrier_offset (a fraction of the symbol rate) and start (in symbols).

  Other Options: a dict of further keywords of nr_ldpc.Decoder, such as {'early_stop': False}.

file_format: 1
