version: 1
code: 802.11n-648-1/2
ebn0_db: 1
errors: 5
output: {results: matrix_2.json}
