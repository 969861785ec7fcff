"""decoder_fb beside the array call, with one and two threads, and the rate and memory of the link.

    ./run benchmark speed/flowgraph.py

Runs are interleaved, and figures are medians in information Mb/s. The flowgraph is a file source
(from the page cache), decoder_fb and a null sink, timed while it runs. The source copies every
LLR, so two threads show their whole gain only where it has a third core.
"""

import argparse
import math
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import numpy as np
from gnuradio import blocks, gr, nr_ldpc
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._blocks.link import run_link
from rich.console import Console
from rich.table import Table

# k, n and Eb/N0.
CASES = [(8448, 25344, 1.5), (8448, 9600, 4.5), (2112, 6144, 1.5), (528, 1320, 2.5)]
POOL_LLRS = 1 << 21


def array_rate(decoder: nr_ldpc.Decoder, llr: np.ndarray, seconds: float) -> float:
    started, frames = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - started) < seconds:
        frames += len(decoder.decode(llr).ok)
    return frames * decoder.code.k / elapsed


def block_rate(code: nr_ldpc.Code, path: str, seconds: float, **options: Any) -> float:
    flowgraph = gr.top_block()
    decoder = nr_ldpc.decoder_fb(code, **options)
    source = blocks.file_source(gr.sizeof_float, path, repeat=True)
    flowgraph.connect(source, decoder, blocks.null_sink(gr.sizeof_char))
    flowgraph.start()
    time.sleep(0.05)
    started, before = time.perf_counter(), decoder.nitems_written(0)
    time.sleep(seconds)
    rate = (decoder.nitems_written(0) - before) / (time.perf_counter() - started)
    flowgraph.stop()
    flowgraph.wait()
    return rate


def rates(code: nr_ldpc.Code, ebn0_db: float, args: argparse.Namespace) -> dict[str, float]:
    options = {"schedule": args.schedule, "iterations": 20, "llr_scale": "auto"}
    _, llr = Channel(code).frames(ebn0_db, 0, POOL_LLRS // code.n)
    one, two = (nr_ldpc.Decoder(code, threads=threads, **options) for threads in (1, 2))
    frames = math.ceil(array_rate(one, llr, 0.05) * args.seconds / code.k)
    link = partial(run_link, code, "BPSK", ebn0_db=ebn0_db, frames=frames, seed=0, **options)
    with tempfile.NamedTemporaryFile() as file:
        llr.tofile(file.name)
        runs: dict[str, Callable[[], float]] = {
            "array": partial(array_rate, one, llr, args.seconds),
            "block": partial(block_rate, code, file.name, args.seconds, **options),
            "array, 2": partial(array_rate, two, llr, args.seconds),
            "block, 2": partial(block_rate, code, file.name, args.seconds, threads=2, **options),
            "link": lambda: frames * code.k / link().seconds,
        }
        rounds = [{name: run() for name, run in runs.items()} for _ in range(args.rounds)]
    return {name: statistics.median(found[name] for found in rounds) / 1e6 for name in runs}


def link_cost(frames: int) -> tuple[float, float]:
    """Seconds, and the peak memory in MB of the process, which must be a fresh one."""
    result = run_link(nr_ldpc.Code(2112, 6144, 1), "BPSK", ebn0_db=1.5, frames=frames, seed=0)
    return result.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--schedule", default="dyn-pebp")
    parser.add_argument("--seconds", type=float, default=0.5, help="length of each run")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    console = Console()

    # First, while this process is small: a child inherits its parent's peak memory.
    for frames in (5_000, 50_000):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, megabytes = process.submit(link_cost, frames).result()
        console.print(f"link of {frames} frames: {seconds:.2f} s, {megabytes:.1f} MB at its peak")

    headings = (
        "k, n",
        "array",
        "block",
        "block / array",
        "array, 2 threads",
        "block, 2 threads",
        "link",
    )
    table = Table(*headings, title=f"{args.schedule} on {nr_ldpc.vector_target()}, Mb/s")
    for k, n, ebn0_db in CASES:
        rate = rates(nr_ldpc.Code(k, n, base_graph=1), ebn0_db, args)
        table.add_row(
            f"{k}, {n}",
            f"{rate['array']:.0f}",
            f"{rate['block']:.0f}",
            f"{rate['block'] / rate['array']:.0%}",
            f"{rate['array, 2'] / rate['array']:.2f}x",
            f"{rate['block, 2'] / rate['block']:.2f}x",
            f"{rate['link']:.0f}",
        )
    console.print(table)


if __name__ == "__main__":
    main()
