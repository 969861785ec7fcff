# Three settings of each rule, on a seed that serves only to choose among them:
#   nr-ldpc sweep examples/own_schedule/choose.yml
version: 1
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: [1.2, 1.3]
seed: 1
errors: 300
target_bler: 0.05
baseline: dyn-pebp
defaults: {iterations: 5, arithmetic: exact}
decoders:
  - dyn-pebp
  # A new rule should also beat the old one at its best.
  - {gamma: 0.14}
  - {gamma: 0.17}
  - {gamma: 0.25}
  - rules.py:rising_fast
  - rules.py:rising
  - rules.py:falling
  - rules.py:squared_14
  - rules.py:squared_17
  - rules.py:squared_25
  - rules.py:log_50
  - rules.py:log_60
  - rules.py:log_80
output: {results: choose.json}
