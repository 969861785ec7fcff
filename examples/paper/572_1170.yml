# One of the four codes of arXiv 2506.13507:  nr-ldpc sweep examples/paper/572_1170.yml
version: 1
title: (572, 1170), BPSK, 5 iterations, exact arithmetic
code: {k: 572, n: 1170, base_graph: 1}
ebn0_db: {from: 1.2, to: 5.5, step: 0.1}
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
  - {label: rd-rbp, schedule: rd-rbp, errors: 50, min_bler: 1e-2}
output:
  results: 572_1170.json
  plot: 572_1170.png
  panels: [bler, work]
