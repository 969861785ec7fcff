"""The speed of a user's schedule, of MinSum and of a user's check rule, beside the built-in ones.

./run benchmark speed/own_schedule.py
"""

import functools
import statistics
import time
from typing import Any

import numpy as np
from gnuradio.nr_ldpc import Code, Decoder, MinSum
from gnuradio.nr_ldpc._arrays.channel import Channel

# Each Eb/N0 lies in the waterfall.
CASES = ((64, 192, 3.0), (528, 1320, 1.8), (572, 1482, 1.8), (2112, 6144, 1.4), (8448, 25344, 1.3))


def pebp(priorities: Any, updates: Any, step: int) -> Any:
    return np.argmin(priorities + 0.35 * updates)


def min_sum(inputs: Any, messages: Any) -> None:
    sign, smallest, second = 0.75, np.inf, np.inf
    for value in inputs:
        sign *= -1 if value < 0 else 1
        smallest, second = min(smallest, abs(value)), min(second, max(smallest, abs(value)))
    for edge, value in enumerate(inputs):
        size = second if abs(value) == smallest else smallest
        messages[edge] = -sign * size if value < 0 else sign * size


def seconds(decoder: Decoder, llrs: Any) -> float:
    start = time.process_time()
    decoder.decode(llrs)
    return time.process_time() - start


def speeds(llrs: Any, ours: Decoder, *others: Decoder) -> list[float]:
    """Those of the others, as multiples of ours."""
    return [
        statistics.median(seconds(ours, llrs) / seconds(other, llrs) for _ in range(15))
        for other in others
    ]


# Numba cannot compile a partial, so that one runs as plain Python.
compiled, plain = (
    Decoder(Code(64, 192), function).options["schedule"]
    for function in (pebp, functools.partial(pebp))
)
print("code           exact: compiled, plain    fast: compiled, plain")
for k, n, ebn0_db in CASES:
    code, shares = Code(k, n, base_graph=1), []
    _, llrs = Channel(code).frames(ebn0_db, 0, max(8, 40_000 // n))
    for arithmetic in ("exact", "fast"):
        decoders = (
            Decoder(code, schedule, 5, arithmetic=arithmetic)
            for schedule in ("dyn-pebp", compiled, plain)
        )
        shares += speeds(llrs, *decoders)
    print(f"{f'({k}, {n})':15}" + "{:15.2f}{:7.2f}{:18.2f}{:7.2f}".format(*shares))

rules = (
    MinSum(0.75),
    MinSum(0.75, step=0.25, llr_bits=6, message_bits=6, posterior_bits=8),
    Decoder(Code(64, 192), arithmetic=min_sum).options["arithmetic"],
)
print("\nas multiples of exact   lbp: floats, 6 bits, a function   dyn-pebp: the same")
for k, n, ebn0_db in CASES:
    code, shares = Code(k, n, base_graph=1), []
    _, llrs = Channel(code).frames(ebn0_db, 0, max(8, 40_000 // n))
    for schedule in ("lbp", "dyn-pebp"):
        decoders = (
            Decoder(code, schedule, 5, arithmetic=rule)._quiet() for rule in ("exact", *rules)
        )
        shares += speeds(llrs, *decoders)
    print(f"{f'({k}, {n})':28}" + "{:7.2f}{:8.2f}{:12.2f}{:17.2f}{:6.2f}{:6.2f}".format(*shares))
