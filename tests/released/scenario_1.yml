version: 1
false_alarm: 1e-3
defaults:
  code: {k: 120, n: 360}
  decoder: {schedule: lbp, iterations: 5}
  frames: 100
cases:
  - {name: clean, modulation: QPSK, esn0_db: 10, bler: {max: 0.01}}
  - {name: hopeless, ebn0_db: -5, seed: 1, bler: {min: 0.9}}
