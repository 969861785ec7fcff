"""One run of a sweep, from its settings to its files. The command and nr_ldpc.sweep share it."""

import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .. import __version__
from .._arrays.channel import probability_at
from .._io.files import Writer
from .._io.live_line import LiveLine
from .._settings.setting import Setting
from . import storage
from .counts import Counts
from .outputs import Outputs
from .plan import Plan, read_plan, settings_id, with_released_limit
from .plot import write_plots
from .replay import write_lost_frames
from .report import Report, report_of
from .resuming import RELEASED_DIGEST
from .runner import Runner, cluster_workers, local_workers

_SAVE_SECONDS = 1.0
_SECONDS_BETWEEN_LOGGED_LINES = 60


def _progress(counts: Counts, point: int) -> str:
    plan, snr_db = counts.plan, counts.plan.snrs[point]
    tallies = [pair for pair in zip(counts.rows[point], plan.curves, strict=True) if pair[0].frames]
    is_in_db = plan.curves[0].channel.axis != "probability"
    place = f"{snr_db:g} dB" if is_in_db else f"probability {probability_at(snr_db):g}"
    return (
        f"{place}, point {point + 1} of {len(plan.snrs)}: "
        f"{min(tally.progress(curve) for tally, curve in tallies):.0%} done, "
        f"{max(tally.frames for tally, _ in tallies)} frames"
    )


def _copy_released_results(plan: Plan) -> Path:
    """Returns the default file. If that is new, it gets any counts of release 1.2.0 or before.

    The digest of a schedule's source was part of their name, so they have to be looked for.
    """
    default = Path(f"{settings_id(plan.settings())}.json")
    if not default.exists() and any("schedule" in curve.functions for curve in plan.curves):
        for path in sorted(Path().glob("sweep-*.json")):
            if storage.goes_on_from(path, plan, RELEASED_DIGEST):
                return Path(shutil.copy(path, default))
    return default


@dataclass
class Session:
    workers: int | None
    scheduler: str | None
    saves_by_default: bool
    """Whether counts go to sweep-ID.json if the settings name no file."""
    is_quiet: bool = False

    def __post_init__(self) -> None:
        self._line = LiveLine(_SECONDS_BETWEEN_LOGGED_LINES)

    def _say(self, message: str) -> None:
        if not self.is_quiet:
            self._line.say(f"nr-ldpc: {message}")

    def _measure(self, counts: Counts, store: storage.Store) -> None:
        next_save = 0.0

        def on_progress(point: int) -> None:
            nonlocal next_save
            if not self.is_quiet:
                self._line.show(_progress(counts, point))
            if (start := time.monotonic()) >= next_save:
                store.checkpoint(counts)
                # Saving a very large sweep must not take over the run.
                next_save = start + max(_SAVE_SECONDS, 50 * (time.monotonic() - start))

        address = self.scheduler
        with (
            cluster_workers(address, self._say) if address else local_workers(self.workers) as pool
        ):
            store.checkpoint(counts)
            try:
                Runner(counts, pool).run(on_progress)
            except BaseException:
                # Before the wait for the workers, which a second Ctrl-C may cut short.
                store.checkpoint(counts)
                raise
            finally:
                self._line.clear()

    def _complete(self, counts: Counts, store: storage.Store) -> None:
        if __version__ not in counts.releases:
            if counts.releases:
                self._say(f"release {__version__} adds to the counts of {counts.releases[-1]}")
            counts.releases.append(__version__)
        curves = counts.plan.curves
        for own in dict.fromkeys(own for curve in curves for own in curve.functions.values()):
            if obstacle := own.loaded().obstacle():
                self._say(f"{own} runs slowly, as plain Python, since Numba says: {obstacle}")
        try:
            self._measure(counts, store)
        except KeyboardInterrupt:
            is_saved = store.results and not store.results.is_stream
            self._say("interrupted; the same command resumes" if is_saved else "interrupted")
            raise

    def _as_released(self, plan: Plan, outputs: Outputs) -> tuple[Plan, Path]:
        """An earlier release may have begun this sweep, with another limit or in another file."""
        earlier = with_released_limit(plan)
        if not outputs.names_results:
            _copy_released_results(plan)
        if earlier.settings() == plan.settings() or storage.goes_on_from(outputs.results, plan):
            return plan, outputs.results
        results = outputs.results if outputs.names_results else _copy_released_results(earlier)
        if not storage.goes_on_from(results, earlier):
            return plan, outputs.results
        self._say(f"{results} was begun with a default of 10 iterations, which it keeps")
        return earlier, results

    def run(self, document: Setting, show: Callable[[Report], None]) -> tuple[Counts, Outputs]:
        """`show` gets the figures before the plots are drawn, which may fail."""
        plan, outputs = read_plan(document)
        results = None
        if self.saves_by_default or outputs.names_results:
            plan, results = self._as_released(plan, outputs)
        with Writer() as writer:
            paths = results, outputs.csv, outputs.lost_frames
            saved, table, lost = (writer.claim(path) if path else None for path in paths)
            plots = [writer.claim(path) for path in outputs.plots]
            store = storage.Store(saved, table)
            counts = store.load(plan)
            if results:
                resumed = any(tally.frames for row in counts.rows for tally in row)
                self._say(f"{'resuming from' if resumed else 'saving to'} {results}")
            if not counts.is_complete():
                self._complete(counts, store)
            store.finish(report := report_of(counts))
            show(report)
            if lost:
                write_lost_frames(counts, lost)
            if plots:
                write_plots(report, outputs.panels, plots, outputs.look)
        return counts, outputs
