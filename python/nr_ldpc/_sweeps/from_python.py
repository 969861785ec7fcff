"""nr_ldpc.sweep, and its results."""

import html
import io
import json
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rich.console import Console

from .._arrays.modem import unsigned
from .._settings import yaml_file
from .._settings.link import AXES
from .._settings.setting import Setting
from .._support.arguments import flag, number, optional_integer, text
from .counts import Counts
from .outputs import read_all_references
from .plot import PANELS, draw_panel, x_label
from .references import Reference
from .replay import Frames, frames_of
from .report import Report, report_of
from .session import Session
from .storage import json_text
from .tables import all_tables

_TABLE_WIDTH = 120


class SweepResults:
    """What `nr_ldpc.sweep` measured. Printing it shows the tables, and so does a notebook.

    `results[curve]` gives a curve's figures, by its label or by its number. They are a dictionary
    with an array of shape (points,) for each figure, such as "snr_db", "bler" and "frames". With
    HARQ, "bler_after" has the shape (points, transmissions). An unknown curve raises a KeyError.

    Only `sweep` makes such an object.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> results = nr_ldpc.sweep(code={"k": 64, "n": 192}, ebn0_db=[0, 1], errors=10)
        >>> results["dyn-pebp"]["block_errors"].tolist()
        [10, 10]
        >>> results.lost_frames("dyn-pebp", 1).llr.shape
        (10, 192)
    """

    _counts: Counts
    _references: Sequence[Reference]

    @cached_property
    def _report(self) -> Report:
        return report_of(self._counts)

    @property
    def labels(self) -> list[str]:
        """Returns the label of each curve."""
        return [curve.label for curve in self._counts.plan.curves]

    def _index(self, curve: str | int) -> int:
        labels = self.labels
        if isinstance(curve, str) and curve in labels:
            return labels.index(curve)
        if isinstance(curve, int | np.integer) and -len(labels) <= curve < len(labels):
            return int(curve)
        raise KeyError(f"{curve!r} is no curve of this sweep, which has {labels}")

    def __iter__(self) -> Any:
        return iter(self.labels)

    def __getitem__(self, curve: str | int) -> dict[str, NDArray[Any]]:
        points = self._report["curves"][self._index(curve)]["points"]
        keys = [key for key in points[0] if all(key in point for point in points)]
        return {key: np.array([point[key] for point in points]) for key in keys}

    def as_dict(self) -> dict[str, Any]:
        """All the settings and figures.

        Returns:
            A copy of what `nr-ldpc sweep --json` prints, with the SNR at the target BLER and the
            gains over the baseline.
        """
        return json.loads(json_text(self._report))

    def table(self) -> str:
        """The figures as text.

        Returns:
            The tables that `nr-ldpc sweep` prints.
        """
        page = io.StringIO()
        console = Console(file=page, width=_TABLE_WIDTH, force_jupyter=False, color_system=None)
        console.print(*all_tables(self._report))
        return page.getvalue()

    def __repr__(self) -> str:
        return self.table()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.table())}</pre>"

    def plot(self, axes: Any = None, panel: str = "bler", references: Any = None) -> Any:
        """Draws the curves, with their 95% intervals.

        Args:
            axes: The Matplotlib axes to draw on. What is on them stays. None makes new ones.
            panel: "bler", "first-bler", "ber", "work" or "throughput".
            references: A CSV file with a curve to draw too, or a list of such files. None takes
                those of the sweep's `output`.

        Returns:
            The axes.

        Raises:
            ValueError: The panel is unknown, or a file cannot be read as a curve.
        """
        panel, curves = Setting.of("panel", panel).choice(PANELS), self._references
        if references is not None:
            setting = Setting.of("references", references) if references else None
            curves = read_all_references(setting, self._report["settings"]["snr_axis"])
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.subplots()[1]
            axes.grid(color="0.85")
        draw_panel(axes, self._report, panel, curves, first_style=len(axes.lines))
        axes.set_xlabel(x_label(self._report))
        axes.legend()
        return axes

    def lost_frames(
        self, curve: str | int, point: float, numbers: Iterable[int] | None = None
    ) -> Frames:
        """Makes the frames again that a curve lost at one point, to study why they failed.

        Args:
            curve: Its label or its number.
            point: The SNR in dB, or the probability of a binary channel.
            numbers: The frames to make in place of all that were lost. Any frame can be had.

        Returns:
            A named tuple of `numbers` (frames,), the messages `bits` (frames, k), and `llr`
            (frames, n). For a transport block, `llr` has the shape (frames, transmissions, g).

        Raises:
            KeyError: The sweep has no such curve.
            ValueError: The sweep has no such point.
        """
        plan, index, snr_db = self._counts.plan, self._index(curve), number("point", point)
        if self._report["settings"]["snr_axis"] == "probability" and snr_db > 0:
            snr_db = -10 * math.log10(snr_db)
        row = int(np.argmin(np.abs(np.subtract(plan.snrs, snr_db))))
        if not abs(plan.snrs[row] - snr_db) < 5e-5:
            raise ValueError(f"point={point} is not allowed: it must be one of this sweep's")
        if numbers is None:
            numbers = self._counts.rows[row][index].lost.numbers
        wanted = [unsigned("numbers", one) for one in numbers]
        return frames_of(plan.curves[index], plan.snrs[row], wanted)


def sweep(
    file: str | os.PathLike[str] | None = None,
    *,
    results: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **settings: Any,
) -> SweepResults:
    """Measures error rates over SNR, for several decoders on the same noise.

    Args:
        file: A sweep file. The other arguments replace its keys.
        results: A JSON file to save the counts to. The same call resumes from it, and one that
            asks for more extends it. Without one, nothing is saved.
        workers: How many threads decode. None takes one for each core.
        scheduler: The address of a Dask scheduler, to run on its cluster instead.
        progress: Whether to show progress and notes on standard error.
        **settings: The keys of a sweep file, such as `code`, `ebn0_db`, `channel` and `decoders`.
            A function, a code or a MinSum may stand in place of its name.

    Returns:
        The figures, with their tables and plots.

    Raises:
        ValueError: A setting is not allowed, a function of yours failed, or `results` holds the
            counts of another sweep.
        OSError: A file cannot be read or written.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> results = nr_ldpc.sweep(
        ...     code={"k": 64, "n": 192}, ebn0_db=[1, 2], decoders=["lbp", "dyn-pebp"], errors=20
        ... )
        >>> results.labels
        ['lbp', 'dyn-pebp']
    """
    document = Setting.of("the sweep", settings)
    if results is not None:
        document = Setting.of("the sweep", {"output": {"results": results}}).over(document)
    if file is not None:
        base = yaml_file.load(Path(file))
        if isinstance(base.data, dict):
            replaced = {*AXES} if AXES.keys() & settings else set()
            replaced |= settings.keys() - {"defaults", "output"}
            kept = {key: entry for key, entry in base.data.items() if key not in replaced}
            base = document.over(replace(base, data=kept))
        document = base
    session = Session(
        optional_integer("workers", workers),
        None if scheduler is None else text("scheduler", scheduler),
        saves_by_default=False,
        is_quiet=not flag("progress", progress),
    )
    counts, outputs = session.run(document, lambda _: None)
    found = SweepResults()
    found._counts, found._references = counts, outputs.look.references
    return found
