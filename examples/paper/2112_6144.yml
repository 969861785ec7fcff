# One of the four codes of arXiv 2506.13507:  nr-ldpc sweep examples/paper/2112_6144.yml
version: 1
title: (2112, 6144), BPSK, 5 iterations, exact arithmetic
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: {from: 0.4, to: 5.5, step: 0.1}
seed: 1
errors: 100
frames: 2e6
min_bler: 1e-3
defaults: {iterations: 5, arithmetic: exact}
decoders:
  - {label: dyn-pebp, schedule: dyn-pebp}
  - {label: dyn-ebp, schedule: dyn-ebp}
  - {label: channel, schedule: channel}
  - {label: low-degree, schedule: low-degree}
  - {label: tuned, schedule: tuned}
  - {label: quick, schedule: quick}
  - {label: lphd, schedule: lphd}
  - {label: lbp, schedule: lbp}
  - {label: flooding, schedule: flooding}
  # A hundred times as slow as the rest.
  - {label: rd-rbp, schedule: rd-rbp, errors: 30, min_bler: 1e-2}
output:
  results: 2112_6144.json
  plot: 2112_6144.png
  panels: [bler, work]
