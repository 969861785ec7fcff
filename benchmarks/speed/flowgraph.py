"""decoder_fb in a flowgraph beside the array call, at the points of `nr-ldpc bench`.

    ./run benchmark speed/flowgraph.py [--threads 2] [--tags all] [--llr-scale auto]

Both get the same float LLRs. The flowgraph is a file source that reads from the page cache,
decoder_fb and a null sink, and it is timed while it runs. Runs take turns, and each figure is a
median in information Mb/s.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from gnuradio import blocks, gr, nr_ldpc
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._benchmark.contenders import CRC, ITERATIONS
from gnuradio.nr_ldpc._benchmark.grid import Point, grid

DECODERS: dict[str, dict[str, Any]] = {
    "default": {},
    "adaptive": {"schedule": "adaptive", "arithmetic": "auto"},
}
POOL_LLRS = 1 << 20
SECONDS = 0.08


def array_rate(decoder: nr_ldpc.Decoder, llr: np.ndarray) -> float:
    """In LLRs a second, as is block_rate."""
    started, calls = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - started) < SECONDS:
        decoder.decode(llr)
        calls += 1
    return calls * llr.size / elapsed


def block_rate(path: str, make_decoder: Callable[[], Any]) -> float:
    flowgraph, source = gr.top_block(), blocks.file_source(gr.sizeof_float, path, repeat=True)
    flowgraph.connect(source, make_decoder(), blocks.null_sink(gr.sizeof_char))
    flowgraph.start()
    time.sleep(SECONDS / 4)
    started, before = time.perf_counter(), source.nitems_written(0)
    time.sleep(SECONDS)
    rate = (source.nitems_written(0) - before) / (time.perf_counter() - started)
    flowgraph.stop()
    flowgraph.wait()
    return rate


def rates(point: Point, tags: str, rounds: int, **options: Any) -> list[float]:
    """Those of the array call and the block for each decoder."""
    code = point.code
    _, llr = Channel(code, crc=CRC).frames(point.ebn0_db, 0, POOL_LLRS // code.n)
    with tempfile.NamedTemporaryFile() as file:
        llr.tofile(file.name)
        runs: list[Callable[[], float]] = []
        for decoder in DECODERS.values():
            settings = {"iterations": ITERATIONS, "crc": CRC, **options, **decoder}
            block = partial(nr_ldpc.decoder_fb, code, tags=tags, **settings)
            runs.append(partial(array_rate, nr_ldpc.Decoder(code, **settings), llr))
            runs.append(partial(block_rate, file.name, block))
        found = [[run() for run in runs] for _ in range(rounds)]
    return [statistics.median(each) * code.rate / 1e6 for each in zip(*found, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tags", default="failures")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--llr-scale", choices=["1", "auto"], default="1")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    scale = "auto" if args.llr_scale == "auto" else 1.0

    print("k, n | Eb/N0 | default: array | block | adaptive: array | block")
    shares: dict[str, list[float]] = {name: [] for name in DECODERS}
    for point in (point for point in grid() if not point.is_waterfall):
        found = rates(point, args.tags, args.rounds, threads=args.threads, llr_scale=scale)
        cells = [f"{point.code.k}, {point.code.n}", f"{point.ebn0_db:g} dB"]
        for name, array, block in zip(DECODERS, found[::2], found[1::2], strict=True):
            shares[name].append(block / array)
            cells += f"{array:.0f}", f"{block:.0f}, {block / array:.0%}"
        print(*cells, sep=" | ", flush=True)
    for name, each in shares.items():
        print(
            f"{name}: {statistics.geometric_mean(each):.0%} in the mean, at least {min(each):.0%}"
        )


if __name__ == "__main__":
    main()
