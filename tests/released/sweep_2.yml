version: 1
code: {k: 120, n: 360}
esn0_db: [-2, 0]
errors: 5
frames: 200
target_bler: 0.2
baseline: plain
decoders:
  - {label: plain, modulation: QPSK}
  - {label: short, code: {k: 64, n: 128}, fading: symbol}
  - {label: harq, transport: {mcs: 9, mcs_table: 5, n_prb: 2, transmissions: 2}}
output: {results: sweep_2.json, csv: sweep_2.csv}
