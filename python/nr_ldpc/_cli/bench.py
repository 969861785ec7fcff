"""nr-ldpc bench: this machine's speed, beside GNU Radio's stock decoder and any peers."""

import argparse
import json
from pathlib import Path

from rich.console import Console
from rich.progress import track

from .. import __version__
from .._benchmark import suite, summary, tables
from .._benchmark.grid import Point, grid
from .._benchmark.peer import Peer
from .._codes.code import Code
from .._codes.matrix_code import AnyCode
from .._io.standard_output import standard_output
from .._io.terminal import print_tables
from . import flags, signals

_FORMAT_VERSION = 1
_MAX_ROUNDS = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--parts",
        nargs="+",
        choices=[*suite.PARTS, "all"],
        default=["decoding", "encoding", "latency"],
        help="what to measure (default: decoding encoding latency)",
    )
    add("--peer", action="append", type=Path, metavar="LIBRARY", help="a codec to compare with")
    add("--rounds", type=int, default=31, help="batches for each codec (default: 31)")
    add("--seed", type=int, default=0, help="of the messages and the noise (default: 0)")
    add("--details", action="store_true", help="also list every codec at every point")
    add("--json", action="store_true", help="print JSON instead of the tables")
    group = parser.add_argument_group("one code", "Instead of the grid.")
    flags.add_matrix_flags(group)
    add = group.add_argument
    add("--k", type=int, help="information bits, with their CRC24B")
    add("--n", type=int, help="transmitted bits")
    add("--base-graph", type=int, help="1 or 2 (default: the standard's choice)")
    add("--ebn0", type=float, metavar="DB", help="Eb/N0")


def _points(args: argparse.Namespace) -> list[Point]:
    own = (args.k, args.n, args.ebn0)
    if flags.matrix_settings(args):
        if args.ebn0 is None:
            raise ValueError("--code needs --ebn0")
    elif own == (None, None, None) and args.base_graph is None:
        return list(grid())
    elif None in own:
        raise ValueError("--k, --n and --ebn0 go together: give all three, or none")
    if not -100 <= args.ebn0 <= 100:
        raise ValueError(f"ebn0={args.ebn0} is not allowed: it must be from -100 to 100")
    return [Point(flags.code_from(args), args.ebn0)]


def _measure(
    point: Point,
    parts: list[str],
    peers: list[Peer],
    encodings: dict[AnyCode, suite.Figures],
    args: argparse.Namespace,
) -> suite.Figures:
    code, ebn0_db, is_waterfall = point
    case = suite.Case(code, ebn0_db, args.rounds, peers, args.seed, is_waterfall)
    figures: suite.Figures = {
        "k": code.k,
        "n": code.n,
        "base_graph": code.base_graph or None,
        **({} if isinstance(code, Code) else {"code": args.code}),
        "ebn0_db": ebn0_db,
        "is_waterfall": is_waterfall,
    }
    # An encoder does not know the SNR, so the points of one code share its figures.
    if "encoding" in parts and code not in encodings:
        encodings[code] = suite.encoding(case)
    for part in parts:
        figures[part] = encodings[code] if part == "encoding" else suite.PARTS[part](case)
        # GNU Radio swallows an interrupt that comes while its stock decoder runs.
        if signals.received():
            raise KeyboardInterrupt
    return figures


def run(args: argparse.Namespace) -> int:
    if not 1 <= args.rounds <= _MAX_ROUNDS:
        raise ValueError(f"rounds={args.rounds} is not allowed: it must be from 1 to {_MAX_ROUNDS}")
    peers = [Peer(path) for path in args.peer or ()]
    if len({peer.name for peer in peers}) < len(peers):
        raise ValueError("two peers have the same name: each library must give its own")
    parts = [part for part in suite.PARTS if part in args.parts or "all" in args.parts]
    points = [point for point in _points(args) if "decoding" in parts or not point.is_waterfall]
    # The bar is drawn between points only, so no other thread runs during a measurement.
    errors = Console(stderr=True)
    shown = track(
        points,
        "measuring",
        auto_refresh=False,
        console=errors,
        transient=True,
        disable=not errors.is_terminal,
    )
    encodings: dict[AnyCode, suite.Figures] = {}
    cases = [_measure(point, parts, peers, encodings, args) for point in shown]
    machine, overall = suite.machine(), summary.over_the_grid(cases)
    if args.json:
        header = {"format": "nr-ldpc-bench", "format_version": _FORMAT_VERSION}
        settings = {"nr_ldpc_version": __version__, "rounds": args.rounds, "seed": args.seed}
        report = header | settings | machine | {"summary": overall, "cases": cases}
        print(json.dumps(report, indent=1), file=standard_output())
        return 0
    print(f"{machine['cpu']}, {machine['vector_target']}, one core; Mb/s of information")
    print("default: dyn-pebp in fast; adaptive: schedule adaptive with arithmetic auto\n")
    listed = ["decoding", "encoding"] if args.details or len(cases) == 1 else []
    for table in tables.overview(cases, overall):
        print_tables(table)
    for case in cases:
        for part in (*listed, "exact", "scaling"):
            if part in case:
                print_tables(tables.details(case, part))
    return 0
