"""What a sweep spends on making frames, as a share of what it spends on decoding them.

./run benchmark speed/sweep_overhead.py
"""

import statistics
import time

from gnuradio.nr_ldpc import Code, Decoder
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._arrays.modem import bits_per_symbol

# Each SNR lies in the waterfall, where a sweep spends its time.
CASES = (
    (2112, 6144, "BPSK", 0.9),
    (528, 1320, "BPSK", 1.6),
    (8448, 9600, "QPSK", 4.0),
    (2112, 6144, "16QAM", 2.9),
    (2112, 6144, "256QAM", 7.6),
)

print("code          modulation  (bits + encoder + noise + LLRs) / default decoder")
for k, n, modulation, ebn0_db in CASES:
    code = Code(k, n, base_graph=1, qm=bits_per_symbol(modulation))
    channel, decoder, frames, ratios = Channel(code, modulation), Decoder(code), 2**19 // n, []
    for number in range(21):
        start = time.perf_counter()
        _, llrs = channel.frames(ebn0_db, number * frames, frames)
        middle = time.perf_counter()
        decoder.decode(llrs)
        ratios.append((middle - start) / (time.perf_counter() - middle))
    print(f"{f'({k}, {n})':14}{modulation:12}{statistics.median(ratios):.2f}")
