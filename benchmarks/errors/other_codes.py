"""Schedules, arithmetics and sizes on codes other than 5G's, for docs/other-codes-results.md.

./run benchmark errors/other_codes.py schedules floors sizes
"""

import argparse
import ctypes
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.nr_ldpc import Decoder, Encoder, MatrixCode, load_code
from gnuradio.nr_ldpc._arrays.channel import Channel
from scipy import sparse

ITERATIONS = 20
# The code; Eb/N0 in dB and frames near BLER 1e-2; and the same well below it.
POINTS = [
    ("802.11n-648-1/2", 2.0, 10_000, 3.0, 200_000),
    ("802.11n-1944-5/6", 3.5, 5_000, 4.1, 100_000),
    ("ccsds-ar4ja-1024-1/2", 1.6, 5_000, 2.4, 100_000),
    ("ccsds-c2", 3.65, 2_000, 4.0, 50_000),
    ("dvb-s2-16200-1/2", 1.05, 1_000, 1.6, 50_000),
]
SCHEDULES = ("lbp", "adaptive", "dyn-ebp", "dyn-pebp", "channel", "lphd")


def errors(name: str, ebn0_db: float, frames: int, **options: Any) -> tuple[int, float]:
    """The frames that are wrong or not `ok`, and the mean work."""
    code = load_code(name)
    channel, decoder = Channel(code), Decoder(code, iterations=ITERATIONS, threads=2, **options)
    lost, work, step = 0, 0.0, 1 + (1 << 22) // code.n
    for first in range(0, frames, step):
        bits, llr = channel.frames(ebn0_db, first, min(step, frames - first))
        result = decoder.decode(llr)
        lost += int(((result.bits != bits).any(axis=1) | ~result.ok).sum())
        work += float(result.work.sum())
    return lost, work / frames


def schedules() -> None:
    print("code | Eb/N0 | frames |", " | ".join(SCHEDULES), "| lbp in exact | fast needs, dB")
    for name, ebn0_db, frames, _, _ in POINTS:
        cells = [errors(name, ebn0_db, frames, schedule=schedule) for schedule in SCHEDULES]
        cells.append(errors(name, ebn0_db, frames, schedule="lbp", arithmetic="exact"))
        # The slope of the waterfall turns a ratio of errors into decibels.
        lower, _ = errors(name, ebn0_db - 0.1, frames, schedule="lbp")
        loss = 0.1 * math.log(cells[0][0] / cells[-1][0]) / math.log(lower / cells[0][0])
        shown = " | ".join(f"{lost} ({work:.1f})" for lost, work in cells)
        print(f"{name} | {ebn0_db} | {frames} | {shown} | {loss:.2f}", flush=True)


def floors() -> None:
    print("code | Eb/N0 | frames | lost by adaptive in fast")
    for name, _, _, ebn0_db, frames in POINTS:
        lost, _ = errors(name, ebn0_db, frames, schedule="adaptive")
        print(f"{name} | {ebn0_db} | {frames} | {lost}", flush=True)


def resident_mb() -> float:
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would hide what is taken next
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def timed(call: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return call(*arguments), time.perf_counter() - started


def random_matrix(columns: int, weight: int) -> sparse.csr_matrix:
    rows = np.random.default_rng(0).permutation(columns * weight) % (columns // 2)
    return sparse.csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)) // weight))) > 0


def decoding_costs(code: MatrixCode, edges: int) -> str:
    llr = np.random.default_rng(0).integers(-40, 40, (64, code.n), np.int8)
    before = resident_mb()
    decoder = Decoder(code, "adaptive", 5, early_stop=False, llr_scale=1 / 6)
    costs = []
    for frames in llr[:1], llr:
        decoder.decode(frames)
        costs.append(timed(decoder.decode, frames)[1] * 1e9 / (5 * edges * len(frames)))
    return f"{costs[0]:.2f} | {costs[1]:.2f} | {resident_mb() - before:.0f}"


def sizes() -> None:
    print("code | edges | open, s | encode, ms | a pass, ns an edge: alone | in a batch | MB")
    makers: list[tuple[Callable[..., MatrixCode], Any]] = [(load_code, "dvb-s2-64800-3/5")]
    for columns, weight in (10_000, 3), (10_000, 10), (100_000, 3), (100_000, 10), (131_072, 16):
        makers.append((MatrixCode, random_matrix(columns, weight)))
    for make, source in makers:
        code, opening = timed(make, source)
        edges = code.parity_check_matrix().nnz
        _, encoding = timed(Encoder(code).encode, np.ones((8, code.k), np.uint8))
        costs = decoding_costs(code, edges)
        print(f"({code.k}, {code.n}) | {edges} | {opening:.2f} | {encoding * 125:.2f} | {costs}")


def main() -> None:
    parts = {part.__name__: part for part in (schedules, floors, sizes)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="+", choices=parts)
    for name in parser.parse_args().parts:
        parts[name]()


if __name__ == "__main__":
    main()
