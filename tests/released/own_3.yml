version: 1
code: {k: 40, n: 120}
esn0_db: -5
errors: 5
decoders:
  - own_3.py:schedule
  - {arithmetic: "own_3.py:rule"}
  - {channel: "own_3.py:channel"}
  - arithmetic: {offset: 0.5, step: 0.25, llr_bits: 6, message_bits: 5, posterior_bits: 8}
  - transport: {mcs: 5, n_prb: 1, transmissions: 2}
output: {results: own_3.json}
