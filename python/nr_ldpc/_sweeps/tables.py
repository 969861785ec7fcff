"""A sweep's report as tables for the terminal."""

from typing import Any

from rich.table import Table
from rich.text import Text

from .._io.terminal import new_table
from .._settings.link import SNR_AXES
from .plot import throughput
from .report import Report


def _points_table(report: Report) -> Table:
    axis = SNR_AXES[report["settings"]["snr_axis"]]
    figures = (axis, "frames", "errors", "BLER", "95% interval", "BER", "work")
    has_harq = any(point.get("retransmissions") for c in report["curves"] for point in c["points"])
    table = new_table(report["title"], "decoder", *figures, *["bits/symbol"] * has_harq)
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
                *[f"{throughput(curve, point):.3f}"] * has_harq,
            )
    return table


def _decibels(value: Any) -> str:
    return "?" if value is None else f"{value:.3f}"


def _target_table(report: Report) -> Table:
    axis = SNR_AXES[report["settings"]["snr_axis"]]
    title = f"At BLER {report['target_bler']:g}"
    table = new_table(title, "decoder", f"{axis} (dB)", "95% interval", "work")
    for curve in report["curves"]:
        if found := curve["at_target"]:
            interval = f"{_decibels(found['snr_db_low'])}..{_decibels(found['snr_db_high'])}"
            figures = [_decibels(found["snr_db"]), interval, f"{found['mean_work']:.2f}"]
        else:
            figures = ["-"] * 3
            table.caption = "-: no two points with errors enclose the target; add points or frames"
        table.add_row(Text(curve["label"]), *figures)
    return table


def _compared(report: Report) -> list[tuple[str, dict[str, Any]]]:
    return [
        (c["label"], c["against_baseline"]) for c in report["curves"] if "against_baseline" in c
    ]


def _pairs_table(report: Report) -> Table:
    axis = SNR_AXES[report["settings"]["snr_axis"]]
    figures = (axis, "frames", "both lost", "only it", "only the baseline", "p")
    table = new_table(f"Frame by frame against {report['baseline']}", "decoder", *figures)
    for label, against in _compared(report):
        for index, pair in enumerate(against["pairs"]):
            counts = [str(pair[key]) for key in ("frames", "both", "only_this", "only_baseline")]
            cells = [*counts, f"{pair['p_value']:.2g}"] if pair["frames"] else ["-"] * 5
            table.add_row(Text("" if index else label), f"{pair['snr_db']:.2f}", *cells)
            if not pair["frames"]:
                table.caption = "-: saved without its lost frames, so taken as independent"
    return table


def _gain_table(report: Report) -> Table:
    title = f"Gain over {report['baseline']} at BLER {report['target_bler']:g}"
    table = new_table(title, "decoder", "gain (dB)", "95% interval", "verdict")
    for label, against in _compared(report):
        gain, low, high = (against[key] for key in ("gain_db", "gain_db_low", "gain_db_high"))
        if gain is None:
            figures = ["-"] * 3
            table.caption = "-: one of the two has no SNR at the target"
        else:
            verdict = "better" if gain > 0 else "worse"
            figures = [f"{gain:+.3f}", f"{_decibels(low)}..{_decibels(high)}"]
            figures.append(verdict if against["significant"] else "not significant")
        table.add_row(Text(label), *figures)
    return table


def all_tables(report: Report) -> list[Table]:
    if report["baseline"] is None:
        return [_points_table(report), _target_table(report)]
    return [_points_table(report), _pairs_table(report), _target_table(report), _gain_table(report)]
