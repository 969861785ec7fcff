"""nr-ldpc sweep: error rates over SNR, for several decoders on the same noise."""

import argparse
import sys
import time
from collections.abc import Container
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from .. import __version__
from .._io.files import Writer
from .._io.terminal import print_tables
from .._settings import yaml_file
from .._settings.link import SNR_AXES, names_a_code
from .._settings.setting import Setting
from .._sweeps import storage, tables
from .._sweeps.counts import Counts
from .._sweeps.outputs import OUTPUT_KEYS, Outputs
from .._sweeps.plan import Plan, read_plan, settings_id, with_released_limit
from .._sweeps.plot import PANELS, write_plots
from .._sweeps.report import report_of
from .._sweeps.runner import Runner, cluster_workers, local_workers
from . import flags

_SAVE_SECONDS = 1.0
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
    add("--ebn0", nargs="+", metavar="DB", help="Eb/N0 values (default: from 0 to the waterfall)")
    add("--esn0", nargs="+", metavar="DB", help="Es/N0 values instead")
    add("--step", metavar="DB", help="take two SNR values as the ends of a range with this step")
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
    add("--plot", nargs="+", metavar="FILE", help="draw the curves as .png, .svg or .pdf")
    add("--panels", nargs="+", choices=PANELS, help="what the plot shows (default: bler)")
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
    defaults = flags.decoder_settings(args)
    schedules = defaults.pop("schedule", None)
    given = snrs | sent | _given(args, "modulation", "method", "fading", "seed")
    given |= _given(args, "target_bler", "baseline", "title")
    given["defaults"] = defaults | _given(args, "errors", "frames", "min_bler")
    given["output"] = _given(args, *OUTPUT_KEYS)
    indices = args.mcs if args.mcs and args.mcs[1:] else [""]
    if schedules or indices[1:]:
        given["decoders"] = _curve_flags(schedules, indices)
    if args.file is None:
        return Setting.of("the sweep", ({} if snrs else _DEFAULT_RANGE) | given)
    replaced = list(SNR_AXES) if snrs else []
    if any(sent.values()):
        replaced += ["transport"] if "code" in sent else ["code", "modulation"]
    is_named = "code" in document.data and names_a_code(document.data["code"])
    if args.code or (args.k and is_named):
        replaced.append("code")  # the keys of the two kinds do not mix
    if any(sent.values()) or args.modulation or args.fading or defaults:
        replaced.append("title")  # it would describe the file's link, not this one
    if "decoders" in given:
        replaced.append("baseline")
    kept = {key: entry for key, entry in document.data.items() if key not in replaced}
    overrides = {key: value for key, value in given.items() if value is not None}
    return Setting.of("the sweep", overrides).over(replace(document, data=kept))


def _say(message: str) -> None:
    print(f"nr-ldpc: {message}", file=sys.stderr)


def _measure(counts: Counts, store: storage.Store, args: argparse.Namespace) -> None:
    plan, console = counts.plan, Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), TaskProgressColumn()
    bar = Progress(
        *columns, TimeElapsedColumn(), console=console, transient=True,
        disable=not console.is_terminal,
    )  # fmt: skip
    task = bar.add_task("starting", total=1)
    next_save = 0.0

    def on_progress(point: int) -> None:
        nonlocal next_save
        tallies = list(zip(counts.rows[point], plan.curves, strict=True))
        bar.update(
            task,
            completed=min(tally.progress(curve) for tally, curve in tallies if tally.frames),
            description=f"{plan.snrs[point]:g} dB, point {point + 1} of {len(plan.snrs)}, "
            f"{max(tally.frames for tally, _ in tallies)} frames",
        )
        if (start := time.monotonic()) >= next_save:
            store.checkpoint(counts)
            # Saving a very large sweep must not take over the run.
            next_save = start + max(_SAVE_SECONDS, 50 * (time.monotonic() - start))

    pool = cluster_workers(args.scheduler, _say) if args.scheduler else local_workers(args.workers)
    with pool as workers, bar:
        store.checkpoint(counts)
        try:
            Runner(counts, workers).run(on_progress)
        except BaseException:
            # Before the wait for the workers, which a second Ctrl-C may cut short.
            store.checkpoint(counts)
            raise


def _complete(counts: Counts, store: storage.Store, args: argparse.Namespace) -> None:
    if __version__ not in counts.releases:
        if counts.releases:
            _say(f"release {__version__} adds to the counts of {counts.releases[-1]}")
        counts.releases.append(__version__)
    for own in dict.fromkeys(curve.function for curve in counts.plan.curves):
        if own and (obstacle := own.loaded().obstacle()):
            _say(f"{own} runs slowly, as plain Python, since Numba says: {obstacle}")
    try:
        _measure(counts, store, args)
    except KeyboardInterrupt:
        _say("interrupted" if store.results.is_stream else "interrupted; the same command resumes")
        raise


def _plan_to_run(document: Setting) -> tuple[Plan, Outputs]:
    plan, outputs = read_plan(document)
    earlier = with_released_limit(plan)
    if earlier.settings() == plan.settings() or storage.goes_on_from(outputs.results, plan):
        return plan, outputs
    results = outputs.results
    if results.stem == settings_id(plan.settings()):
        results = results.with_stem(settings_id(earlier.settings()))
    if not storage.goes_on_from(results, earlier):
        return plan, outputs
    _say(f"{results} was begun with a default of 10 iterations, which it keeps")
    return earlier, replace(outputs, results=results)


def run(args: argparse.Namespace) -> int:
    plan, outputs = _plan_to_run(_document(args))
    with Writer() as writer:
        store = storage.Store(
            writer.claim(outputs.results), writer.claim(outputs.csv) if outputs.csv else None
        )
        plots = [writer.claim(path) for path in outputs.plots]
        counts = store.load(plan)
        resumed = any(tally.frames for row in counts.rows for tally in row)
        _say(f"{'resuming from' if resumed else 'saving to'} {outputs.results}")
        if not counts.is_complete():
            _complete(counts, store, args)
        store.finish(report := report_of(counts))
        if args.json:
            print(storage.json_text(report), end="")
        else:
            print_tables(*tables.all_tables(report))
        if plots:
            write_plots(report, outputs.panels, plots, outputs.look)
    return 0
