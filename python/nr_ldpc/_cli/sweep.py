"""nr-ldpc sweep: error rates over SNR, for several decoders on the same noise."""

import argparse
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from .. import __version__
from .._files import Writer
from .._settings import yaml_file
from .._settings.link import SNR_AXES
from .._settings.setting import Setting
from .._sweeps import storage, tables
from .._sweeps.counts import Counts
from .._sweeps.plan import PANELS, read_plan
from .._sweeps.plot import write_plots
from .._sweeps.report import report_of
from .._sweeps.runner import Runner, cluster_workers, local_workers
from .._terminal import print_tables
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
    add("--schedule", nargs="+", type=flags.schedule, help="one curve each (default: dyn-pebp)")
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
    add = parser.add_argument_group("output").add_argument
    add("--target-bler", help="report the SNR at this BLER (default: 0.01)")
    add("--title", help="of the table and the plot")
    add(
        "--results", metavar="FILE", help="JSON to save to and resume from (default: sweep-ID.json)"
    )
    add("--csv", metavar="FILE", help="also write the results as CSV")
    add("--plot", nargs="+", metavar="FILE", help="draw the curves as .png, .svg or .pdf")
    add("--panels", nargs="+", choices=PANELS, help="what the plot shows (default: bler)")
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


def _document(args: argparse.Namespace) -> Setting:
    """The file's settings under those of the flags."""
    snrs = _snr_flags(args)
    defaults = flags.decoder_settings(args)
    schedules = defaults.pop("schedule", None)
    given = snrs | _given(args, "modulation", "method", "fading", "seed", "target_bler", "title")
    given["defaults"] = defaults | _given(args, "errors", "frames", "min_bler")
    given["output"] = _given(args, "results", "csv", "plot", "panels", "normal_approximation")
    if schedules:
        given["decoders"] = [
            {"schedule": s, "label": ",".join(map(str, s))[:100] if isinstance(s, list) else None}
            for s in schedules
        ]
    if args.file is None:
        base = {"code": flags.code_settings(args)} | ({} if snrs else _DEFAULT_RANGE)
        return Setting.of("the sweep", base | given)
    given["code"] = _given(args, "k", "n", "base_graph", "rv", "n_ref", "lifting_size") or None
    document = yaml_file.load(args.file)
    if not isinstance(document.data, dict):
        return document
    kept = {key: entry for key, entry in document.data.items() if not (snrs and key in SNR_AXES)}
    if given["code"] or args.modulation or args.fading or defaults:
        kept.pop("title", None)  # it would describe the file's link, not this one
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
    try:
        _measure(counts, store, args)
    except KeyboardInterrupt:
        _say("interrupted" if store.results.is_stream else "interrupted; the same command resumes")
        raise


def run(args: argparse.Namespace) -> int:
    plan, outputs = read_plan(_document(args))
    with Writer(inputs=[args.file]) as writer:
        store = storage.Store(
            writer.claim(outputs.results), writer.claim(outputs.csv) if outputs.csv else None
        )
        plots = [writer.claim(path) for path in outputs.plots]
        counts = store.load(plan)
        resumed = any(tally.frames for tally in counts.rows[0])
        _say(f"{'resuming from' if resumed else 'saving to'} {outputs.results}")
        if not counts.is_complete():
            _complete(counts, store, args)
        store.finish(report := report_of(counts))
        if args.json:
            print(storage.json_text(report), end="")
        else:
            print_tables(tables.points_table(report), tables.target_table(report))
        if plots:
            write_plots(report, outputs.panels, plots, outputs.normal_approximation)
    return 0
