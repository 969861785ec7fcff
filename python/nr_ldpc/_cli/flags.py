"""Flags that several subcommands share."""

import argparse
from typing import Any

from .._arrays.modem import FADINGS, qm_for_5g
from .._arrays.options import OPTIONS, Kind
from .._codes.code import Code
from .._codes.matrix_code import AnyCode, load_written
from .._own_functions.check_rule import OwnCheckRule
from .._own_functions.given import GivenFunction, names_a_file
from .._own_functions.schedule import OwnSchedule

PAPER_CODE = {"k": 2112, "n": 6144, "base_graph": 1}
_CODE_FLAGS: dict[str, dict[str, Any]] = {
    "k": {"help": "information bits"},
    "n": {"help": "transmitted bits"},
    "base_graph": {"help": "1 or 2 (default: the standard's choice for --k and --n)"},
    "rv": {"help": "redundancy version, 0 to 3 (default: 0)"},
    "n_ref": {"help": "limit on the circular buffer"},
    "lifting_size": {"help": "Z (default: the standard's choice)"},
}
MATRIX_FLAGS: dict[str, dict[str, Any]] = {
    "code": {
        "metavar": "NAME|FILE",
        "help": "in place of 5G: a file of its matrix, or a name such as 802.11n-1944-1/2, "
        "dvb-s2-64800-3/4, ccsds-ar4ja-1024-1/2 or ccsds-c2",
    },
    "punctured": {"metavar": "COLUMNS", "help": "of --code that are not sent, such as 0,5,90-99"},
    "shortened": {"metavar": "COLUMNS", "help": "of --code that are known zeros, and not sent"},
    "message": {"metavar": "COLUMNS", "help": "of --code; or auto, first, last or gr-fec"},
    "holds": {"help": "what the file holds: auto, checks, transposed or generator"},
}
ALLOCATION_FLAGS: dict[str, dict[str, Any]] = {
    "mcs": {"type": int, "help": "index in the MCS table"},
    "n_prb": {"type": int, "help": "resource blocks"},
    "n_re": {"type": int, "help": "resource elements for data in each of them (default: 144)"},
    "mcs_table": {
        "type": int,
        "help": "1 to 4 for TS 38.214 5.1.3.1; 5 and 6 for transform precoding (default: 1)",
    },
    "pi2_bpsk": {"action": "store_true", "default": None, "help": "tp-pi2BPSK, in tables 5 and 6"},
    "tb_scaling": {"type": float, "help": "1 (default), 0.5 or 0.25, with --mcs"},
    "layers": {"type": int, "help": "MIMO layers (default: 1)"},
}


def schedule(text: str) -> str | list[int]:
    """A schedule's name, a function in a file, or layers separated by commas."""
    is_list = text[:1].isdigit() and not names_a_file(text)
    return [int(layer) for layer in text.split(",")] if is_list else text


def limit(text: str) -> str | int:
    return "auto" if text.lower() == "auto" else int(text)


def llr_scale(text: str) -> str | float:
    return "auto" if text.lower() == "auto" else float(text)


_PARSING: dict[Kind, dict[str, Any]] = {
    "schedule": {"type": schedule},
    "arithmetic": {},
    "integer": {"type": int},
    "limit": {"type": limit},
    "number": {"type": float},
    "choice": {},
    "flag": {"action": argparse.BooleanOptionalAction},
    "scale": {"type": llr_scale},
}
_DECODER_FLAGS = {
    name: _PARSING[option.kind] | {"help": option.summary}
    for name, option in OPTIONS.items()
    if option.has_flag
}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _given(args: argparse.Namespace, names: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def add_code_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("code", "Without --k and --n: the paper's (2112, 6144), BG1.")
    for name, settings in _CODE_FLAGS.items():
        group.add_argument(_flag(name), type=int, **settings)
    add_matrix_flags(group)


def add_matrix_flags(group: Any) -> None:
    for name, settings in MATRIX_FLAGS.items():
        group.add_argument(_flag(name), **settings)


def matrix_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keys of a code other than 5G's, as a sweep file has them. Empty without --code."""
    given = _given(args, MATRIX_FLAGS)
    if "code" not in given:
        for name in given:
            raise ValueError(f"{_flag(name)} goes with --code")
        return {}
    for name in _given(args, _CODE_FLAGS | ALLOCATION_FLAGS | {"transmissions": {}}):
        raise ValueError(
            f"{_flag(name)} is not allowed with --code: it belongs to 5G, and this code's matrix "
            "fixes its frames"
        )
    return {"name": given.pop("code")} | given | _given(args, {"qm": {}})


def code_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of Code, or of load_code, that the flags give."""
    if matrix := matrix_settings(args):
        return matrix
    given = _given(args, _CODE_FLAGS)
    if ("k" in given) != ("n" in given):
        raise ValueError("--k and --n go together: give both, or neither for (2112, 6144)")
    return given if "k" in given else PAPER_CODE | given


def code_from(args: argparse.Namespace, modulation: str = "BPSK") -> AnyCode:
    """Its bit interleaver is that of --qm, or else suits the modulation."""
    if matrix := matrix_settings(args):
        return load_written(**matrix, modulation=modulation)
    return Code(**code_settings(args), **{"qm": qm_for_5g(modulation)} | _given(args, {"qm": {}}))


def add_allocation_flags(group: Any, without: tuple[str, ...] = ()) -> None:
    for name, settings in ALLOCATION_FLAGS.items():
        if name not in without:
            group.add_argument(_flag(name), **settings)


def add_fading_flag(group: Any, default: str | None) -> None:
    group.add_argument(
        "--fading",
        type=str.lower,
        choices=FADINGS,
        default=default,
        help="Rayleigh fading, new for each symbol or for each code block (default: none)",
    )


def add_decoder_flags(parser: argparse.ArgumentParser, without: tuple[str, ...] = ()) -> None:
    group = parser.add_argument_group("decoder")
    for name, settings in _DECODER_FLAGS.items():
        if name not in without:
            group.add_argument(_flag(name), **settings)


def decoder_flags(args: argparse.Namespace) -> dict[str, Any]:
    """As they were typed."""
    return _given(args, _DECODER_FLAGS)


def decoder_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The options of Decoder that the flags give."""
    given = decoder_flags(args)
    for kind in OwnSchedule, OwnCheckRule:
        if isinstance(name := given.get(kind.key), str) and names_a_file(name):
            given[kind.key] = GivenFunction.read(kind, name)
    return given
