version: 1
title: Format 1
code: {k: 120, n: 360, base_graph: 2}
modulation: QPSK
method: max-log
ebn0_db: {from: 1, to: 2, step: 1}
seed: 3
errors: 10
frames: 1e3
min_bler: 1e-3
target_bler: 0.1
defaults: {iterations: 5}
decoders:
  - dyn-pebp
  - {label: listed, schedule: [4, 5, 6, 7, 8, 9, 10, 11, 0, 1, 2, 3], arithmetic: min-sum}
output: {results: sweep_1.json, csv: sweep_1.csv}
