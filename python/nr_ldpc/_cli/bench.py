"""nr-ldpc bench: this machine's speed, beside GNU Radio's stock decoder and any peers."""

import argparse
import json
from pathlib import Path

from .. import __version__
from .._benchmark import suite, tables
from .._benchmark.peer import Peer
from .._code import Code
from .._terminal import print_tables
from . import flags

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
    add("--json", action="store_true", help="print JSON instead of the tables")
    add = parser.add_argument_group("one code", "Instead of the five standard ones.").add_argument
    add("--k", type=int, help="information bits, with their CRC24B")
    add("--n", type=int, help="transmitted bits")
    add("--base-graph", type=int, help="1 or 2 (default: the standard's choice)")
    add("--ebn0", type=float, metavar="DB", help="Eb/N0")


def _codes(args: argparse.Namespace) -> list[tuple[Code, float]]:
    own = (args.k, args.n, args.ebn0)
    if own == (None, None, None) and args.base_graph is None:
        return [(Code(k, n, base_graph=1), ebn0) for k, n, ebn0 in suite.STANDARD_CASES]
    if None in own:
        raise ValueError("--k, --n and --ebn0 go together: give all three, or none")
    if not -100 <= args.ebn0 <= 100:
        raise ValueError(f"ebn0={args.ebn0} is not allowed: it must be from -100 to 100")
    return [(flags.code_from(args), args.ebn0)]


def run(args: argparse.Namespace) -> int:
    if not 1 <= args.rounds <= _MAX_ROUNDS:
        raise ValueError(f"rounds={args.rounds} is not allowed: it must be from 1 to {_MAX_ROUNDS}")
    peers = [Peer(path) for path in args.peer or ()]
    if len({peer.name for peer in peers}) < len(peers):
        raise ValueError("two peers have the same name: each library must give its own")
    parts = [part for part in suite.PARTS if part in args.parts or "all" in args.parts]
    codes, machine, cases = _codes(args), suite.machine(), []
    if not args.json:
        print(f"{machine['cpu']}, {machine['vector_target']}, one core; Mb/s of information\n")
    for code, ebn0 in codes:
        case: suite.Figures = {
            "k": code.k,
            "n": code.n,
            "base_graph": code.base_graph,
            "ebn0_db": ebn0,
        }
        for part in parts:
            case[part] = suite.PARTS[part](suite.Case(code, ebn0, args.rounds, peers, args.seed))
            if not args.json:
                print_tables(tables.part_table(case, part))
        cases.append(case)
    if args.json:
        header = {"format": "nr-ldpc-bench", "format_version": _FORMAT_VERSION}
        settings = {"nr_ldpc_version": __version__, "rounds": args.rounds, "seed": args.seed}
        print(json.dumps(header | settings | machine | {"cases": cases}, indent=1))
    elif "decoding" in parts:
        print_tables(tables.summary_table(cases))
    return 0
