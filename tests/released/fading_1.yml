version: 1
code: {k: 120, n: 360}
modulation: 16QAM
fading: block
ebn0_db: [8, 14]
seed: 3
errors: 10
decoders: [lbp]
output: {results: fading_1.json}
