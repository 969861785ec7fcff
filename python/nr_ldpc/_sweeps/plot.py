"""The waterfall plot of a sweep."""

import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._error_statistics.normal_approximation import best_bler
from .._files import Output, Writer
from .._modem import bits_per_symbol
from .._settings.link import SNR_AXES
from .report import Report

# Colour, marker and dash all change from curve to curve, so that a grey print stays readable.
_COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"),
    *("#000000", "#56b4e9", "#7b3294", "#8c564b", "#7f7f7f"),
)
_MARKERS = "osD^vPX<>*h"
_DASHES = ("-", "--", "-.")
_BEST_STYLE: dict[str, Any] = {"color": "0.3", "linestyle": (0, (1, 1)), "linewidth": 1.5}
_PANEL_NAMES = {"bler": "Block error rate", "ber": "Bit error rate", "work": "Mean work (passes)"}
# Labels are the user's text: neither TeX nor mathematics. The rest makes files repeatable.
_STYLE = {
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "nr-ldpc",
}


def curve_style(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "markerfacecolor": "none",
        "markersize": 5,
        "linewidth": 1.2,
    }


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
        if panel == "work":
            axes.plot([p["snr_db"] for p in points], [p["mean_work"] for p in points], **style)
        else:
            _draw_rates(axes, points, panel, style)
    if panel != "work":
        rates = [p[panel] for curve in report["curves"] for p in curve["points"] if p[panel]]
        axes.set_ylim(min(rates, default=1e-3) / 2, min(1.2, 2 * max(rates, default=1)))
        axes.set_yscale("log")
    if panel == "bler":
        axes.axhline(report["target_bler"], color="0.4", linewidth=0.8, linestyle=":")
    axes.set_xlabel(f"{SNR_AXES[report['settings']['snr_axis']]} (dB)")
    axes.set_ylabel(_PANEL_NAMES[panel])
    axes.grid(which="major", color="0.85")
    axes.grid(which="minor", color="0.95")
    axes.set_axisbelow(True)


def _draw_best(axes: Any, report: Report) -> None:
    """The normal approximation. The axis grows to the left as far as it takes to show it."""
    settings = report["settings"]
    k, n = settings["code"]["k"], settings["code"]["n"]
    bits = bits_per_symbol(settings["modulation"]) * k / n
    to_ebn0_db = -10 * math.log10(bits) if settings["snr_axis"] == "esn0_db" else 0
    measured = [point["snr_db"] for curve in report["curves"] for point in curve["points"]]
    left, right, top = min(measured), max(measured), axes.get_ylim()[1]
    while best_bler(k, n, left + to_ebn0_db) < min(top, 0.1) and left > -200:
        left -= 0.1
    snrs = np.linspace(left, right, 400)
    axes.plot(snrs, [best_bler(k, n, snr + to_ebn0_db) for snr in snrs], **_BEST_STYLE)


def save_plots(report: Report, panels: Sequence[str], paths: Sequence[Path]) -> None:
    with Writer(inputs=()) as writer:
        write_plots(report, panels, [writer.claim(path) for path in paths])


def write_plots(
    report: Report, panels: Sequence[str], outputs: Sequence[Output], with_best: bool = False
) -> None:
    """Each in the format that its name ends in."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    labels = [textwrap.fill(curve["label"], 32, max_lines=3) for curve in report["curves"]]
    styles = [curve_style(index) for index in range(len(labels))]
    if with_best and "bler" in panels:
        labels, styles = [*labels, "normal approximation"], [*styles, _BEST_STYLE]
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(1.5 + 5 * len(panels), 4.8))
        row: Any = figure.subplots(1, len(panels), squeeze=False)[0]
        for axes, panel in zip(row, panels, strict=True):
            _draw_panel(axes, report, panel)
            if with_best and panel == "bler":
                _draw_best(axes, report)
        # Beside the axes, the legend hides no curve however many there are.
        legend = row[-1].legend(
            [Line2D([], [], **style) for style in styles],
            ["label"] * len(labels),
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            frameon=False,
            handlelength=3,
            ncol=1 + (len(labels) - 1) // 20,
        )
        # Set afterwards, since the legend would drop a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False)
        figure.suptitle(textwrap.fill(report["title"], 70), y=0.9, va="bottom", parse_math=False)
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        for output in outputs:
            kind = str(output.name).rpartition(".")[2].lower()
            with output.open(seekable=True) as file:
                figure.savefig(
                    file, format=kind, dpi=110, bbox_inches="tight", metadata=undated.get(kind)
                )
