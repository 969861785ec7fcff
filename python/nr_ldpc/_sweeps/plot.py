"""The waterfall plot of a sweep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._error_statistics.normal_approximation import best_bler
from .._io import figures
from .._io.files import Output
from .._settings.link import SNR_AXES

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


def _draw_rates(axes: Any, points: list[Any], rate: str, style: dict[str, Any]) -> None:
    # A point without errors has no place on a logarithmic axis.
    snrs, rates, lows, highs = (
        [point[key] for point in points if point["block_errors"]]
        for key in ("snr_db", rate, f"{rate}_low", f"{rate}_high")
    )
    axes.plot(snrs, rates, **style)
    axes.vlines(snrs, lows, highs, color=style["color"], linewidth=0.8, alpha=0.6)


def _draw_panel(axes: Any, report: Report, panel: str) -> None:
    for index, curve in enumerate(report["curves"]):
        points, style = curve["points"], curve_style(index)
        if panel in ("bler", "ber"):
            _draw_rates(axes, points, panel, style)
            continue
        values = [p["mean_work"] if panel == "work" else throughput(curve, p) for p in points]
        spacing = max(1, len(points) // 15)
        axes.plot([point["snr_db"] for point in points], values, markevery=spacing, **style)
    if panel in ("bler", "ber"):
        rates = [p[panel] for curve in report["curves"] for p in curve["points"] if p[panel]]
        axes.set_ylim(min(rates, default=1e-3) / 2, min(1.2, 2 * max(rates, default=1)))
        axes.set_yscale("log")
    if panel == "throughput":
        axes.set_ylim(bottom=0)
    axes.set_ylabel(PANELS[panel])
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
    if look.best and "bler" in panels:
        legend.append(("normal approximation", _BEST_STYLE))
    axis = (_PRINTED_AXES if look.size else SNR_AXES)[report["settings"]["snr_axis"]]
    with figures.style(look.size):
        figure, row = figures.new_figure(look.size, len(panels), f"{axis} (dB)")
        for axes, panel in zip(row, panels, strict=True):
            _draw_panel(axes, report, panel)
            for best in look.best if panel == "bler" else ():
                _draw_best(axes, report, best)
            if panel == "bler" and not look.size:
                axes.axhline(report["target_bler"], color="0.4", linewidth=0.8, linestyle=":")
        figures.finish(figure, look.size, legend, report["title"] if look.show_title else "")
        figures.write(figure, look.size, outputs)
