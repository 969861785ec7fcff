"""Compares schedule="tuned" with Dyn-PEBP and low-degree on the same noise, over many codes.

For each code it finds the Eb/N0 at which the baseline has the given BLER, and counts errors there.
"""

import argparse
import math
from typing import Any

import numpy as np
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._arrays.modem import awgn_llrs

CODES = [
    (40, 120, 2), (120, 360, 2), (200, 1000, 2), (320, 960, 2), (500, 1000, 2), (1000, 3000, 2),
    (3840, 19200, 2), (300, 900, 1), (528, 1320, 1), (572, 1170, 1), (2112, 6144, 1),
    (4000, 8000, 1), (8448, 25344, 1), (1000, 1300, 2), (2112, 3168, 1), (4224, 4800, 1),
]  # fmt: skip


def block_errors(
    code: nr_ldpc.Code, decoders: list[Any], ebn0_db: float, frames: int, seed: int
) -> list[int]:
    random, errors = np.random.default_rng(seed), np.zeros(len(decoders), int)
    for first in range(0, frames, 200):
        bits = random.integers(0, 2, (min(200, frames - first), code.k), np.uint8)
        noise_variance = 1 / (code.rate * 10 ** (ebn0_db / 10))
        llr = awgn_llrs(nr_ldpc.Encoder(code).encode(bits), "BPSK", noise_variance, seed, first)
        errors += [(decoder.decode(llr).bits != bits).any(axis=1).sum() for decoder in decoders]
    return errors.tolist()


def ebn0_for(code: nr_ldpc.Code, decoder: nr_ldpc.Decoder, bler: float) -> float:
    """Bisects at 10% and 1% of frames in error, and follows that slope to the wanted rate."""

    def bisect(rate: float, low: float, high: float, steps: int) -> float:
        for _ in range(steps):
            middle = (low + high) / 2
            errors = block_errors(code, [decoder], middle, round(20 / rate), seed=0)[0]
            low, high = (middle, high) if errors > 20 else (low, middle)
        return (low + high) / 2

    tenth = bisect(0.1, -1, 11, 9)
    hundredth = bisect(0.01, tenth, tenth + 2, 6)
    return tenth + (hundredth - tenth) * (-math.log10(bler) - 1) ** 0.85


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", default="dyn-pebp")
    parser.add_argument("--iterations", type=int, default=5)
    parser.add_argument("--bler", type=float, default=0.03)
    parser.add_argument("--errors", type=int, default=300, help="expected of the baseline")
    parser.add_argument("--max-k", type=int, default=8448)
    args = parser.parse_args()
    print(f"| k, n | base graph | filler | Eb/N0 | frames | {args.baseline} | tuned | ratio |")
    print("| --- " * 8 + "|")
    for code in (nr_ldpc.Code(*shape) for shape in CODES if shape[0] <= args.max_k):
        pair = [nr_ldpc.Decoder(code, name, args.iterations) for name in (args.baseline, "tuned")]
        ebn0_db, frames = ebn0_for(code, pair[0], args.bler), round(args.errors / args.bler)
        plain, tuned = block_errors(code, pair, ebn0_db, frames, seed=1)
        print(
            f"| {code.k}, {code.n} | {code.base_graph} | {code.filler_bits} | {ebn0_db:.2f} "
            f"| {frames} | {plain} | {tuned} | {tuned / max(plain, 1):.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
