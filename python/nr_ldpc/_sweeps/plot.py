"""The waterfall plot of a sweep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._error_statistics.intervals import rate_interval
from .._error_statistics.normal_approximation import best_bler
from .._io import figures
from .._io.files import Output
from .._settings.link import AXES
from .references import Reference

Report = dict[str, Any]

# Marker, dash and lightness all change from curve to curve, so that a grey print stays readable.
_COLOURS = (
    *("#00487a", "#e8710a", "#000000", "#2fb58c", "#8e1a5c"),
    *("#56b4e9", "#6b3f1d", "#d9a400", "#4b2a8a", "#8a8a8a"),
)
_MARKERS = "osD^vPX<>*h"
_DASHES = ((), (4, 1.5), (5, 1.2, 1, 1.2), (1.5, 1), (8, 2), (4, 1, 1, 1, 1, 1))
_BEST_STYLE: dict[str, Any] = {"color": "0.3", "linestyle": (0, (1, 2))}
PANELS = {
    "bler": "Block error rate",
    "first-bler": "Block error rate of the first transmission",
    "ber": "Bit error rate",
    "work": "Mean work (passes)",
    "throughput": "Throughput (bits/symbol)",
}
_PRINTED_AXES = {"ebn0_db": "$E_b/N_0$", "esn0_db": "$E_s/N_0$"}


class Best(NamedTuple):
    """The size of a code whose normal approximation is drawn."""

    k: int
    n: int
    qm: int


@dataclass(frozen=True)
class Look:
    size: figures.Size | None = None
    """For print. Without one, the plot is for a screen."""
    show_title: bool = True
    best: tuple[Best, ...] = ()
    references: tuple[Reference, ...] = ()


def curve_style(index: int) -> dict[str, Any]:
    """No two of the first 66 have the same marker and dash."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": (0, dashes) if (dashes := _DASHES[index % len(_DASHES)]) else "-",
        "markerfacecolor": "none",
    }


def throughput(curve: dict[str, Any], point: dict[str, Any]) -> float:
    return float(point.get("throughput", curve["peak_throughput"] * (1 - point["bler"])))


def x_label(report: Report, is_for_print: bool = False) -> str:
    if (axis := report["settings"]["snr_axis"]) == "probability":
        return "Probability of a flip or an erasure"
    return f"{(_PRINTED_AXES if is_for_print else AXES)[axis]} (dB)"


def _x(point: dict[str, Any]) -> float:
    return float(point.get("probability", point["snr_db"]))


def _rates(curve: dict[str, Any], panel: str) -> list[tuple[float, ...]]:
    """Each point's x, rate and interval. One without errors has no place on a logarithmic axis."""
    rows = []
    for point in curve["points"]:
        if panel == "first-bler" and "bler_after" in point:
            interval = rate_interval(point["block_errors_after"][0], point["harq_frames"])
            rows.append((_x(point), point["bler_after"][0], *interval))
        elif panel != "first-bler" or not point.get("retransmissions"):
            rate = panel.removeprefix("first-")
            rows.append((_x(point), point[rate], point[f"{rate}_low"], point[f"{rate}_high"]))
    return [row for row in rows if row[1]]


def _reference_style(index: int) -> dict[str, Any]:
    """Filled markers tell a curve that this sweep did not measure."""
    style = curve_style(index)
    return style | {"markerfacecolor": style["color"], "linewidth": 0.7}


def draw_panel(
    axes: Any, report: Report, panel: str, references: Sequence[Reference], first_style: int = 0
) -> None:
    is_rate = panel.endswith(("bler", "ber"))
    for index, curve in enumerate(report["curves"], first_style):
        points, style = curve["points"], curve_style(index) | {"label": curve["label"]}
        if is_rate:
            x, rates, lows, highs = np.reshape(_rates(curve, panel), (-1, 4)).T
            axes.plot(x, rates, **style)
            bars = [[(at, low), (at, high)] for at, low, high in zip(x, lows, highs, strict=True)]
            axes.add_collection(_bars(bars, style["color"]), autolim=False)
            continue
        values = [p["mean_work"] if panel == "work" else throughput(curve, p) for p in points]
        axes.plot(list(map(_x, points)), values, markevery=max(1, len(points) // 15), **style)
    for index, (label, x, columns) in enumerate(references, first_style + len(report["curves"])):
        if drawn := sorted(zip(x, columns.get(panel.removeprefix("first-"), ()), strict=False)):
            axes.plot(*np.transpose(drawn), label=label, **_reference_style(index))
    if is_rate:
        # Matplotlib has no logarithmic limits for axes without points.
        if not any(len(line.get_ydata()) for line in axes.lines):
            axes.set_ylim(5e-4, 1.2)
        axes.set_yscale("log")
    axes.set_ylabel(PANELS[panel])


def _bars(segments: list[Any], colour: str) -> Any:
    from matplotlib.collections import LineCollection

    return LineCollection(segments, colors=colour, linewidths=0.8, alpha=0.6)


def _frame_panel(axes: Any, panel: str) -> None:
    if axes.get_yscale() == "log":
        rates = [rate for line in axes.lines for rate in line.get_ydata() if rate > 0]
        axes.set_ylim(min(rates, default=1e-3) / 2, min(1.2, 2 * max(rates, default=1)))
    if panel == "throughput":
        axes.set_ylim(bottom=0)
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", color="0.95")
    axes.set_axisbelow(True)


def _draw_best(axes: Any, report: Report, best: Best) -> None:
    """The normal approximation. The axis grows to the left as far as it takes to show it."""
    k, n, qm = best
    is_esn0 = report["settings"]["snr_axis"] == "esn0_db"
    to_ebn0_db = -10 * math.log10(qm * k / n) if is_esn0 else 0
    measured = [point["snr_db"] for curve in report["curves"] for point in curve["points"]]
    left, right, top = min(measured), max(measured), axes.get_ylim()[1]
    while best_bler(k, n, left + to_ebn0_db) < min(top, 0.1) and left > -200:
        left -= 0.1
    snrs = np.linspace(left, right, 400)
    axes.plot(snrs, [best_bler(k, n, snr + to_ebn0_db) for snr in snrs], **_BEST_STYLE)


def write_plots(
    report: Report, panels: Sequence[str], outputs: Sequence[Output], look: Look | None = None
) -> None:
    """Each in the format that its name ends in."""
    look = look or Look()
    legend = [(curve["label"], curve_style(index)) for index, curve in enumerate(report["curves"])]
    for index, reference in enumerate(look.references, len(legend)):
        legend.append((reference.label, _reference_style(index)))
    if look.best and "bler" in panels:
        legend.append(("normal approximation", _BEST_STYLE))
    with figures.style(look.size):
        figure, row = figures.new_figure(look.size, len(panels), x_label(report, bool(look.size)))
        for axes, panel in zip(row, panels, strict=True):
            draw_panel(axes, report, panel, look.references)
            _frame_panel(axes, panel)
            for best in look.best if panel == "bler" else ():
                _draw_best(axes, report, best)
            if panel.endswith("bler") and not look.size:
                axes.axhline(report["target_bler"], color="0.4", linewidth=0.8, linestyle=":")
        figures.finish(figure, look.size, legend, report["title"] if look.show_title else "")
        figures.write(figure, look.size, outputs)
