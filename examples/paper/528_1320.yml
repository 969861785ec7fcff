# One of the four codes of arXiv 2506.13507:  nr-ldpc sweep examples/paper/528_1320.yml
version: 1
title: (528, 1320), BPSK, 5 iterations, exact arithmetic
code: {k: 528, n: 1320, base_graph: 1}
ebn0_db: {from: 0.8, to: 5.5, step: 0.1}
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
  results: 528_1320.json
  plot: 528_1320.png
  panels: [bler, work]
