"""nr-ldpc info: what the standard derives for a code block or a transport block."""

import argparse
import json
import sys
from collections import Counter
from itertools import groupby
from typing import Any

from .. import _core
from .._arrays.transport import TransportBlock
from .._codes.code import Code
from .._codes.matrix_code import AnyCode
from .._io.standard_output import standard_output
from . import flags

_BUFFER_FLAGS = {
    "max_prb": "resource blocks of the widest bandwidth part",
    "max_qm": "6 (default), 8 or 10",
    "max_layers": "the most MIMO layers (default: 4)",
}
_LABELS = {
    "a": "payload bits (A)",
    "target_rate": "target rate",
    "g": "transmitted bits (G)",
    "mimo_layers": "MIMO layers",
    "crc": "CRC of the payload",
    "padding_bits": "padding (not standard)",
    "code_blocks": "code blocks (C)",
    "code_block_lengths": "their lengths (E)",
    "k": "information bits (k, K')",
    "n": "transmitted bits (n, E)",
    "rate": "rate (k/n)",
    "qm": "bits in a symbol (Qm)",
    "base_graph": "base graph",
    "lifting_size": "lifting size (Z)",
    "filler_bits": "filler bits",
    "punctured_bits": "punctured bits (2Z)",
    "mother_length": "encoder output (N)",
    "buffer_length": "circular buffer (Ncb)",
    "rv": "redundancy version",
    "start_position": "start in the buffer (k0)",
    "layers": "layers in use",
    "matrix_rows": "parity checks",
    "matrix_columns": "variables",
    "matrix_edges": "edges",
}
_MATRIX_LABELS = {
    "k": "information bits (k)",
    "n": "transmitted bits (n)",
    "rate": "rate (k/n)",
    "matrix_rows": "parity checks",
    "matrix_columns": "variables",
    "matrix_edges": "edges",
    "dependent_rows": "checks that follow from others",
    "message_columns": "columns of the message",
    "punctured": "punctured columns",
    "shortened": "shortened columns",
    "qm": "bits in a symbol of the interleaver",
    "default_iterations": "default limit of iterations",
    "lifting_size": "size of the circulants (1: none)",
    "layers": "layers",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_code_flags(parser)
    parser.add_argument("--qm", type=int, help="bits in a symbol (default: 1)")
    group = parser.add_argument_group(
        "transport block",
        "In place of --k and --n: --mcs and --n-prb, or --a and --rate. --rv and --n-ref apply.",
    )
    flags.add_allocation_flags(group)
    group.add_argument("--a", type=int, help="payload bits")
    group.add_argument("--rate", type=float, help="target code rate")
    group.add_argument("--g", type=int, help="transmitted bits (default: as many as give --rate)")
    group = parser.add_argument_group(
        "limited buffer", "In place of --n-ref, for a transport block."
    )
    for name, meaning in _BUFFER_FLAGS.items():
        group.add_argument(_flag(name), type=int, help=meaning)
    parser.add_argument(
        "--alist", metavar="FILE", help="write the parity-check matrix of the layers in use"
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of a table")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _settings(
    given: dict[str, Any], needed: tuple[str, ...], optional: tuple[str, ...]
) -> dict[str, Any]:
    """The flags of one way to name a transport block. Those of another way are refused."""
    both = " and ".join(map(_flag, needed))
    if not all(name in given for name in needed):
        raise ValueError(f"{both} go together: give both")
    for name in given.keys() - {*needed, *optional, "layers", "n_ref", "rv"}:
        raise ValueError(f"{_flag(name)} is not allowed with {both}")
    return {name: value for name, value in given.items() if name != "rv"}


def _transport_block(args: argparse.Namespace) -> TransportBlock | None:
    given = {name: value for name, value in vars(args).items() if value is not None}
    if flags.matrix_settings(args):
        for name in given.keys() & {"a", "rate", "g", *_BUFFER_FLAGS}:
            raise ValueError(f"{_flag(name)} is not allowed with --code: transport blocks are 5G's")
        return None
    for name in ("command", "alist", "json"):
        given.pop(name, None)
    limits = {name: given.pop(name) for name in _BUFFER_FLAGS if name in given}
    if given.keys() & flags.ALLOCATION_FLAGS.keys() - {"layers"}:
        settings = _settings(given, ("mcs", "n_prb"), tuple(flags.ALLOCATION_FLAGS))
        tb = TransportBlock.from_mcs(**{"n_re": 144, **settings})
    elif limits or given.keys() & {"a", "rate", "g", "layers"}:
        tb = TransportBlock(**_settings(given, ("a", "rate"), ("g", "qm")))
    else:
        return None
    if limits and ("max_prb" not in limits or "n_ref" in given):
        raise ValueError("a limited buffer needs --max-prb, and takes the place of --n-ref")
    return tb.with_limited_buffer(**limits) if limits else tb


def _describe_transport_block(tb: TransportBlock) -> dict[str, Any]:
    return {
        "a": tb.a,
        "target_rate": tb.rate,
        "g": tb.g,
        "mimo_layers": tb.layers,
        "crc": tb.crc,
        **({"padding_bits": tb.padding_bits} if tb.padding_bits else {}),
        "code_blocks": tb.code_blocks,
        "code_block_lengths": [tb.code(index).n for index in range(tb.code_blocks)],
    }


def _describe_code(code: AnyCode) -> dict[str, Any]:
    matrix = code.parity_check_matrix()
    derived = {
        "punctured_bits": 2 * code.lifting_size,
        "layers": list(code.layers),
        "matrix_rows": matrix.shape[0],
        "matrix_columns": matrix.shape[1],
        "matrix_edges": matrix.nnz,
        "dependent_rows": matrix.shape[0]
        - matrix.shape[1]
        + code.k
        + len(getattr(code, "shortened", ())),
        "default_iterations": _core.validated(_core.DecoderOptions(), code).iterations,
    }
    in_5g = list(_LABELS)[list(_LABELS).index("k") :]
    names = in_5g if isinstance(code, Code) else list(_MATRIX_LABELS)
    return {name: derived[name] if name in derived else getattr(code, name) for name in names}


def _runs(numbers: list[int]) -> str:
    runs = [list(run) for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    words = [f"{run[0][1]} to {run[-1][1]}" if run[1:] else f"{run[0][1]}" for run in runs]
    return ", ".join(words[:24]) + (" and more: see --json" if words[24:] else "")


def _shown(name: str, value: Any) -> str:
    if name == "code_block_lengths":
        return ", ".join(f"{count} of {length}" for length, count in Counter(value).items())
    if name == "layers":
        return f"{len(value)}: rows {_runs(value)}"
    if name in ("message_columns", "punctured", "shortened"):
        return _runs(value) or "none"
    return f"{value:.4f}" if isinstance(value, float) else str(value)


def _print_table(title: str, figures: dict[str, Any], labels: dict[str, str] = _LABELS) -> None:
    from rich.console import Console
    from rich.table import Table

    table = Table(title, "", box=None)
    for name, value in figures.items():
        table.add_row("  " + labels[name], _shown(name, value))
    Console().print(table)


def run(args: argparse.Namespace) -> int:
    tb = _transport_block(args)
    if tb is None:
        code = flags.code_from(args)
        report = {"code": _describe_code(code)}
    else:
        code = tb.code(rv=args.rv or 0)
        report = {"transport_block": _describe_transport_block(tb), "code": _describe_code(code)}
    if args.alist is not None:
        from .._codes.lifted_matrix import write_alist

        write_alist(code.parity_check_matrix(), args.alist)
    if args.json:
        print(json.dumps({"format_version": 1, **report}, indent=2), file=standard_output())
        return 0
    if tb is not None:
        _print_table("Transport block", report["transport_block"])
    if isinstance(code, Code):
        _print_table("Code block" if tb is None else "First code block", report["code"])
    else:
        _print_table("Code", report["code"], _MATRIX_LABELS)
        if code._warning:
            print(f"nr-ldpc: {code._warning}", file=sys.stderr)
    return 0
