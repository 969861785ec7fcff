version: 1
code: {k: 120, n: 360}
ebn0_db: 1
errors: 5
decoders: ["function_1.py:mine"]
output: {results: function_1.json}
