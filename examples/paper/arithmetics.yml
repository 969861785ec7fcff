# What 8 bits cost:  nr-ldpc sweep examples/paper/arithmetics.yml
version: 1
title: (2112, 6144), BPSK, 5 iterations
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: {from: 0.7, to: 3, step: 0.1}
seed: 1
errors: 100
frames: 2e6
min_bler: 1e-3
defaults: {iterations: 5}
decoders:
  - {label: "dyn-pebp, fast (default)", schedule: dyn-pebp}
  - {label: "tuned, fast", schedule: tuned}
  - {label: "lbp, fast", schedule: lbp}
  - {label: "dyn-pebp, exact", schedule: dyn-pebp, arithmetic: exact}
  - {label: "dyn-pebp, min-sum", schedule: dyn-pebp, arithmetic: min-sum}
output:
  results: arithmetics.json
  plot: arithmetics.png
