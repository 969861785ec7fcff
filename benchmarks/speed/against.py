"""This checkout's speed as a multiple of another's, such as that of a release.

    ./run benchmark speed/against.py ../release [--target avx2] [--parts arrays links]

Each side runs in a process of its own, on the same frames, and the two take turns. A ratio is the
median over the rounds.
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import nr_ldpc

Case = dict[str, Any]
DECODERS: dict[str, Case] = {
    "default": {},
    "adaptive": {"schedule": "adaptive", "arithmetic": "auto"},
}
OTHER_CODES = (
    ("802.11n-648-1/2", 3.5),
    ("802.11n-1944-1/2", 2.5),
    ("802.11n-1944-5/6", 4.5),
    ("ccsds-ar4ja-1024-1/2", 3),
    ("ccsds-ar4ja-4096-4/5", 4),
)
LINKS = (((8448, 25344, 1), 1.5), ((8448, 12672, 1), 3), ((2112, 6144, 1), 1.5))
LINKS += (((1000, 2000, 2), 3), ((256, 512, 2), 4), ((64, 192, 2), 5))  # type: ignore[assignment]


def cases(parts: list[str]) -> Iterator[tuple[str, Case]]:
    """Each with the name of the group whose mean it counts for."""
    from gnuradio.nr_ldpc._benchmark.grid import grid

    points = [((p.code.k, p.code.n, p.code.base_graph), p.ebn0_db) for p in grid() if not p[2]]
    for part in parts:
        for decoder in DECODERS:
            chosen = {"others": OTHER_CODES, "links": LINKS}.get(part, points)
            for code, ebn0_db in chosen:
                case = {"part": part, "decoder": decoder, "code": code, "ebn0_db": ebn0_db}
                is_split = (part, decoder) == ("arrays", "adaptive")
                size = (
                    "" if not is_split else ", k above 2000" if int(code[0]) > 2000 else ", shorter"
                )
                yield f"{part}, {decoder}{size}", case


def timer(part: str, decoder: str, code: Any, ebn0_db: float) -> Callable[[], tuple[float, int]]:
    """Gives the seconds of one round, and the frames that it lost."""
    from gnuradio.nr_ldpc._cli import main as command
    from gnuradio.nr_ldpc._core.simulation import end_in_crc

    crc = None if isinstance(code, str) or part == "links" else "24B"
    code = nr_ldpc.load_code(code) if isinstance(code, str) else nr_ldpc.Code(*code)
    options = DECODERS[decoder] | {"iterations": 20}
    if part == "links":
        flags = f"link --k {code.k} --n {code.n} --base-graph {code.base_graph} --ebn0 {ebn0_db}"
        flags += f" --json --frames {100_000_000 // code.n}"
        flags += "".join(f" --{name} {value}" for name, value in options.items())

        def link() -> tuple[float, int]:
            """The whole command, so that starting up counts on both sides."""
            started = time.perf_counter()
            with redirect_stdout(io.StringIO()) as report:
                command(flags.split())
            seconds = time.perf_counter() - started
            return seconds, json.loads(report.getvalue())["points"][0]["block_errors"]

        return link
    random, variance = np.random.default_rng(0), 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    bits = random.integers(0, 2, (max((1 << 19) // code.n, 64), code.k), np.uint8)
    if crc:
        end_in_crc(bits, crc)
    received = random.normal(2.0 * nr_ldpc.Encoder(code).encode(bits) - 1, variance**0.5)
    llr = np.rint(received * 12 / variance).clip(-127, 127).astype(np.int8)
    decode = nr_ldpc.Decoder(code, crc=crc, llr_scale=1 / 6, **options).decode
    calls = list(llr[:64]) if part == "latency" else [llr]

    def call() -> tuple[float, int]:
        lost = int((decode(llr).bits != bits).any(axis=1).sum())
        decode(calls[0])
        started = time.perf_counter()
        for frames in calls:
            decode(frames)
        return time.perf_counter() - started, lost

    return call


def serve() -> None:
    latest, measure, cores = "", None, os.sched_getaffinity(0)
    for line in sys.stdin:
        if line != latest or not measure:
            latest, measure = line, timer(**(case := json.loads(line)))
            # Cores differ from moment to moment, so both sides take the same one.
            os.sched_setaffinity(0, cores if case["part"] == "links" else [max(cores)])
        print(json.dumps(measure()), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("other", type=Path, help="a checkout in which ./run has built")
    parser.add_argument("--target", default="auto")
    parts = ["arrays", "others", "latency", "links"]
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--rounds", type=int, default=41)
    parser.add_argument("--only", default="", help="a part of the name of a group or of a code")
    args = parser.parse_args()
    environment = os.environ | {"NR_LDPC_TARGET": args.target}
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    sides = [
        subprocess.Popen([python, __file__, "--serve"], env=environment, **pipes)
        for python in (args.other / "build/venv/bin/python", sys.executable)
    ]

    def ask(side: Any, case: Case) -> Any:
        print(json.dumps(case), file=side.stdin, flush=True)
        return json.loads(side.stdout.readline())

    groups: dict[str, list[float]] = {}
    for group, case in cases(args.parts):
        count = 3 if case["part"] == "links" else args.rounds
        if args.only not in group + str(case["code"]):
            continue
        rounds = [[ask(side, case) for side in sides] for _ in range(count)]
        ratio = statistics.median(theirs[0] / ours[0] for theirs, ours in rounds)
        groups.setdefault(group, []).append(ratio)
        lost = " and ".join(str(lost) for _, lost in rounds[0])
        print(f"{group:32}{case['code']!s:22}{case['ebn0_db']:4} dB{ratio:6.2f}  lost {lost}")
    for group, ratios in groups.items():
        print(f"{group:32}mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}")


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["--serve"] else main()
