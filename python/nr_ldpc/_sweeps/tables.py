"""A sweep's report as tables for the terminal."""

from typing import Any

from rich.table import Table
from rich.text import Text

from .._settings.link import SNR_AXES
from .._terminal import new_table
from .report import Report


def points_table(report: Report) -> Table:
    axis = SNR_AXES[report["settings"]["snr_axis"]]
    figures = (axis, "frames", "errors", "BLER", "95% interval", "BER", "work")
    table = new_table(report["title"], "decoder", *figures)
    for curve in report["curves"]:
        for index, point in enumerate(curve["points"]):
            table.add_row(
                Text("" if index else curve["label"]),
                f"{point['snr_db']:.2f}",
                str(point["frames"]),
                str(point["block_errors"]),
                f"{point['bler']:.2e}",
                f"{point['bler_low']:.1e}..{point['bler_high']:.1e}",
                f"{point['ber']:.2e}",
                f"{point['mean_work']:.2f}",
            )
    return table


def _decibels(value: Any) -> str:
    return "?" if value is None else f"{value:.3f}"


def target_table(report: Report) -> Table:
    axis = SNR_AXES[report["settings"]["snr_axis"]]
    title = f"At BLER {report['target_bler']:g}"
    table = new_table(title, "decoder", f"{axis} (dB)", "95% interval", "work")
    for curve in report["curves"]:
        if found := curve["at_target"]:
            interval = f"{_decibels(found['snr_db_low'])}..{_decibels(found['snr_db_high'])}"
            figures = [_decibels(found["snr_db"]), interval, f"{found['mean_work']:.2f}"]
        else:
            figures = ["-"] * 3
            table.caption = "-: no two points with errors enclose the target"
        table.add_row(Text(curve["label"]), *figures)
    return table
