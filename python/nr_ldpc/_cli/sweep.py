"""nr-ldpc sweep: error rates over SNR, for several decoders on the same noise."""

import argparse
from collections.abc import Container
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from .._io.standard_output import standard_output
from .._io.terminal import print_tables
from .._settings import yaml_file
from .._settings.link import AXES, names_a_code
from .._settings.setting import Setting
from .._sweeps.outputs import OUTPUT_KEYS
from .._sweeps.plot import PANELS
from .._sweeps.report import Report
from .._sweeps.session import Session
from .._sweeps.storage import json_text
from .._sweeps.tables import all_tables
from . import flags

# Without an SNR flag, each curve climbs until it has passed its waterfall.
_DEFAULT_RANGE = {"ebn0_db": {"from": 0, "to": 40, "step": 0.25}, "min_bler": 2e-3}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, help="a YAML file; flags override it")
    flags.add_code_flags(parser)
    flags.add_decoder_flags(parser, without=("schedule",))
    curves = parser.add_argument_group("curves")
    add = curves.add_argument
    add(
        "--schedule",
        nargs="+",
        type=flags.schedule,
        help="one curve each: names, or functions as rules.py:mine (default: dyn-pebp)",
    )
    add("--modulation", help="BPSK (default), pi/2-BPSK, QPSK, 16QAM, ... 1024QAM")
    add("--method", help="of the LLRs: exact (default) or max-log")
    flags.add_fading_flag(curves, default=None)
    add("--channel", help="awgn (default), bsc, bec, or a function such as channels.py:mine")
    add("--ebn0", nargs="+", metavar="DB", help="Eb/N0 values (default: from 0 to the waterfall)")
    add("--esn0", nargs="+", metavar="DB", help="Es/N0 values instead")
    add("--probability", nargs="+", metavar="P", help="of a flip or an erasure, for bsc or bec")
    add("--step", help="take two of those values as the ends of a range with this step")
    add("--errors", help="a point ends at this many block errors (default: 100)")
    add("--frames", help="or at this many frames (default: 100000)")
    add("--min-bler", help="a curve ends after its first point below this BLER")
    add("--seed", help="the counts depend on nothing else (default: 0)")
    group = parser.add_argument_group("transport blocks", "In place of a code and a modulation.")
    group.add_argument("--mcs", nargs="+", help="indices in the MCS table, one curve each")
    flags.add_allocation_flags(group, without=("mcs",))
    group.add_argument("--transmissions", help="the most that HARQ gives a block (default: 1)")
    group.add_argument("--rvs", nargs="+", metavar="RV", help="of those (default: 0 2 3 1)")
    add = parser.add_argument_group("output").add_argument
    add("--baseline", metavar="LABEL", help="compare the others with this decoder, frame by frame")
    add("--target-bler", help="report the SNR at this BLER (default: 0.01)")
    add("--title", help="of the table and the plot")
    add(
        "--results",
        metavar="FILE",
        help="JSON to save to, resume and extend (default: sweep-ID.json)",
    )
    add("--csv", metavar="FILE", help="also write the results as CSV")
    add("--lost-frames", metavar="FILE", help="also write the bits and LLRs of those, as .npz")
    add("--plot", nargs="+", metavar="FILE", help="draw the curves as .png, .svg or .pdf")
    add("--panels", nargs="+", choices=PANELS, help="what the plot shows (default: bler)")
    add("--references", nargs="+", metavar="FILE", help="also draw the curves in these CSV files")
    add("--size", help="of a plot for print: ieee-column, ieee-page, or such as 88mm or 3.5x2.6in")
    add("--show-title", action=argparse.BooleanOptionalAction, help="on the plot (default: yes)")
    add(
        "--normal-approximation",
        action="store_true",
        default=None,
        help="also draw the BLER of the best possible code, on BPSK or QPSK",
    )
    add("--json", action="store_true", help="print JSON instead of the tables")
    add = parser.add_argument_group("workers").add_mutually_exclusive_group().add_argument
    add("--workers", type=int, help="local threads (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _snr_flags(args: argparse.Namespace) -> dict[str, Any]:
    axes = {f"{name}_db": values for name, values in _given(args, "ebn0", "esn0").items()}
    axes |= _given(args, "probability")
    if args.step is None:
        return axes
    if [len(values) for values in axes.values()] != [2]:
        raise ValueError("--step needs the two ends of a range, as in --ebn0 1 2 --step 0.25")
    return {axis: {"from": a, "to": b, "step": args.step} for axis, (a, b) in axes.items()}


def _curve_flags(schedules: list[Any] | None, indices: list[str]) -> list[dict[str, Any]]:
    """A curve for each schedule and each MCS."""
    curves: list[dict[str, Any]] = []
    for mcs, schedule in product(indices, schedules or [None]):
        curves.append({"schedule": schedule, "transport": {"mcs": mcs} if mcs else None})
        if isinstance(schedule, list):
            curves[-1]["label"] = f"MCS {mcs}, " * bool(mcs) + ",".join(map(str, schedule))[:100]
    return curves


def _sent_flags(args: argparse.Namespace, in_file: Container[str]) -> dict[str, Any]:
    """The code or the transport block, as far as the flags give it."""
    if matrix := flags.matrix_settings(args):
        return {"code": matrix}
    code = _given(args, "k", "n", "base_graph", "rv", "n_ref", "lifting_size")
    transport = _given(args, *flags.ALLOCATION_FLAGS, "transmissions", "rvs")
    if not transport and ("transport" not in in_file or code.keys() - {"n_ref"}):
        return {"code": (code or None) if args.file else flags.code_settings(args)}
    for name in code.keys() - {"n_ref"}:
        raise ValueError(f"--{name.replace('_', '-')} does not go with a transport block's flags")
    return {"transport": (transport | code | ({"mcs": args.mcs[0]} if args.mcs else {})) or None}


def _document(args: argparse.Namespace) -> Setting:
    """The file's settings under those of the flags."""
    document = yaml_file.load(args.file) if args.file else Setting.of("the sweep", {})
    if not isinstance(document.data, dict):
        return document
    snrs, sent = _snr_flags(args), _sent_flags(args, document.data)
    defaults = flags.decoder_flags(args)
    schedules = defaults.pop("schedule", None)
    given = snrs | sent | _given(args, "modulation", "method", "fading", "channel", "seed")
    given |= _given(args, "target_bler", "baseline", "title")
    given["defaults"] = defaults | _given(args, "errors", "frames", "min_bler")
    given["output"] = _given(args, *OUTPUT_KEYS)
    indices = args.mcs if args.mcs and args.mcs[1:] else [""]
    if schedules or indices[1:]:
        given["decoders"] = _curve_flags(schedules, indices)
    if args.file is None:
        return Setting.of("the sweep", ({} if snrs else _DEFAULT_RANGE) | given)
    replaced = list(AXES) if snrs else []
    if any(sent.values()):
        replaced += ["transport"] if "code" in sent else ["code", "modulation"]
    is_named = "code" in document.data and names_a_code(document.data["code"])
    if args.code or (args.k and is_named):
        replaced.append("code")  # the keys of the two kinds do not mix
    if any(sent.values()) or args.modulation or args.fading or args.channel or defaults:
        replaced.append("title")  # it would describe the file's link, not this one
    if "decoders" in given:
        replaced.append("baseline")
    kept = {key: entry for key, entry in document.data.items() if key not in replaced}
    overrides = {key: value for key, value in given.items() if value is not None}
    return Setting.of("the sweep", overrides).over(replace(document, data=kept))


def run(args: argparse.Namespace) -> int:
    def show(report: Report) -> None:
        if args.json:
            print(json_text(report), end="", file=standard_output())
        else:
            print_tables(*all_tables(report))

    Session(args.workers, args.scheduler, saves_by_default=True).run(_document(args), show)
    return 0
