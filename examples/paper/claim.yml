# The paper's gain over the channel-only order, frame by frame. Flags choose its other codes:
#   nr-ldpc sweep examples/paper/claim.yml
#   nr-ldpc sweep examples/paper/claim.yml --k 572 --n 1482 --ebn0 1.7 1.85
#   nr-ldpc sweep examples/paper/claim.yml --k 528 --n 1320 --ebn0 1.75 1.9
#   nr-ldpc sweep examples/paper/claim.yml --k 572 --n 1170 --ebn0 2.08 2.23
# The 8-bit decoders are compared by adding --baseline "channel, fast".
version: 1
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: [1.33, 1.45]
seed: 3
errors: 600
frames: 50000
baseline: channel
defaults: {iterations: 5, arithmetic: exact}
decoders:
  - channel
  - dyn-pebp
  - {label: "dyn-pebp, mean-field", priorities: mean-field}
  - {label: "channel, fast", schedule: channel, arithmetic: fast}
  - {label: "dyn-pebp, fast", arithmetic: fast}
