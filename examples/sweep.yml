# Four schedules on a short code, in a few seconds:  nr-ldpc sweep examples/sweep.yml
version: 1
title: (528, 1320), BPSK, 5 iterations
code: {k: 528, n: 1320, base_graph: 1}
modulation: BPSK
ebn0_db: {from: 1, to: 3, step: 0.25}
seed: 1

# A point ends at 100 block errors or 100,000 frames, and a curve once it is below min_bler.
errors: 100
frames: 1e5
min_bler: 2e-3
target_bler: 1e-2

defaults:
  iterations: 5
decoders:
  - label: Dyn-PEBP
    schedule: dyn-pebp
    gamma: 0.35
  - dyn-ebp
  - lbp
  - {schedule: low-degree, arithmetic: min-sum}

output:
  results: schedules.json
  csv: schedules.csv
  plot: schedules.png
  panels: [bler, work]
