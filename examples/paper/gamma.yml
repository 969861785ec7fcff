# Dyn-PEBP's penalty:  nr-ldpc sweep examples/paper/gamma.yml
version: 1
title: Dyn-PEBP on (2112, 6144), BPSK, 5 iterations, exact arithmetic
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: {from: 1.0, to: 3, step: 0.1}
seed: 1
errors: 200
frames: 1e5
min_bler: 1e-2
defaults: {iterations: 5, arithmetic: exact}
decoders:
  - {label: γ = 0.05, gamma: 0.05}
  - {label: γ = 0.1, gamma: 0.1}
  - {label: γ = 0.15, gamma: 0.15}
  - {label: γ = 0.2, gamma: 0.2}
  - {label: γ = 0.35, gamma: 0.35}
  - {label: γ = 1, gamma: 1}
  - {label: "γ = 0.35, mean-field", priorities: mean-field}
  - {label: channel, schedule: channel}
output:
  results: gamma.json
  plot: gamma.png
  panels: [bler, work]
