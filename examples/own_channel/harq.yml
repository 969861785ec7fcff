# HARQ on OFDM over TDL-A:  nr-ldpc sweep examples/own_channel/harq.yml
version: 1
transport: {mcs: 10, n_prb: 24, transmissions: 4}
channel: tdl.py:tdl_a
esn0_db: {from: -4, to: 12, step: 2}
frames: 400
target_bler: 0.1
defaults: {iterations: 5}
decoders: [lbp, dyn-pebp]
output: {results: harq.json, plot: harq.png, panels: [first-bler, throughput]}
