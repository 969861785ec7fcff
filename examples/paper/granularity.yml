# Algorithms 1 and 2 on layers and on single checks:  nr-ldpc sweep examples/paper/granularity.yml
version: 1
title: (528, 1320), BPSK, 5 iterations, exact arithmetic
code: {k: 528, n: 1320, base_graph: 1}
ebn0_db: {from: 1.0, to: 3.6, step: 0.2}
seed: 1
errors: 100
frames: 1e5
min_bler: 1e-2
defaults: {iterations: 5, arithmetic: exact}
decoders:
  - {label: "dyn-ebp, layers", schedule: dyn-ebp}
  - {label: "dyn-pebp, layers", schedule: dyn-pebp}
  - {label: "dyn-ebp, checks", schedule: dyn-ebp, granularity: check}
  - {label: "dyn-pebp, checks", schedule: dyn-pebp, granularity: check}
output:
  results: granularity.json
  plot: granularity.png
  panels: [bler, work]
