version: 1
code: {k: 40, n: 120}
probability: [0.2, 0.15]
errors: 5
frames: 50
decoders: [{channel: bsc}, {channel: bec}]
output: {results: binary_3.json}
