# What 8 bits cost. Flags choose another code or limit:
#   nr-ldpc sweep examples/paper/arithmetics.yml --k 400 --n 2000 --base-graph 2 --iterations 20
version: 1
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: {from: -0.5, to: 6, step: 0.1}
seed: 1
errors: 200
frames: 1e5
min_bler: 1e-2
defaults: {schedule: dyn-pebp, iterations: 5}
decoders:
  - {label: exact, arithmetic: exact}
  - {label: "exact, mean-field", arithmetic: exact, priorities: mean-field}
  - {label: fast, arithmetic: fast}
  - {label: min-sum, arithmetic: min-sum}
