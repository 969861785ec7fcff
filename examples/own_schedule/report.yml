# The best setting of each rule, on another seed:  nr-ldpc sweep examples/own_schedule/report.yml
version: 1
code: {k: 2112, n: 6144, base_graph: 1}
ebn0_db: {from: 1.1, to: 1.4, step: 0.1}
seed: 2
errors: 500
frames: 25000
target_bler: 0.02
baseline: Dyn-PEBP
defaults: {iterations: 5, arithmetic: exact}
decoders:
  - {label: Dyn-PEBP}
  - {label: '$0.17\,l$', gamma: 0.17}
  - {label: '$(0.15 + 0.02\,t)\,l$', schedule: 'rules.py:rising'}
  - {label: '$0.17\,(l - l_{\min})^2$', schedule: 'rules.py:squared_17'}
  - {label: '$0.6\,\ln(1 + l)$', schedule: 'rules.py:log_60'}
output: {results: report.json, plot: report.pdf, size: ieee-column, show_title: false}
