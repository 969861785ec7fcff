"""A sweep's report as tables for the terminal."""

from typing import Any

from rich.table import Table
from rich.text import Text

from .._arrays.channel import probability_at
from .._io.terminal import new_table
from .._settings.link import AXES
from .plot import throughput
from .report import Report


def _place(report: Report, snr_db: float | None, decimals: int = 2) -> str:
    """A point on the sweep's axis."""
    if snr_db is None:
        return "?"
    if report["settings"]["snr_axis"] == "probability":
        return f"{probability_at(snr_db):.4g}"
    return f"{snr_db:.{decimals}f}"


def _points_table(report: Report) -> Table:
    axis = AXES[report["settings"]["snr_axis"]]
    figures = (axis, "frames", "errors", "BLER", "95% interval", "BER", "work")
    has_harq = any(point.get("retransmissions") for c in report["curves"] for point in c["points"])
    table = new_table(report["title"], "decoder", *figures, *["bits/symbol"] * has_harq)
    for curve in report["curves"]:
        for index, point in enumerate(curve["points"]):
            table.add_row(
                Text("" if index else curve["label"]),
                _place(report, point["snr_db"]),
                str(point["frames"]),
                str(point["block_errors"]),
                f"{point['bler']:.2e}",
                f"{point['bler_low']:.1e}..{point['bler_high']:.1e}",
                f"{point['ber']:.2e}",
                f"{point['mean_work']:.2f}",
                *[f"{throughput(curve, point):.3f}"] * has_harq,
            )
    return table


def _harq_table(report: Report, most: int) -> Table:
    axis, numbers = AXES[report["settings"]["snr_axis"]], range(1, most + 1)
    table = new_table("BLER after each transmission", "decoder", axis, *map(str, numbers))
    for curve in report["curves"]:
        for index, point in enumerate(p for p in curve["points"] if "bler_after" in p):
            rates = [f"{rate:.2e}" for rate in point["bler_after"]]
            table.add_row(
                Text("" if index else curve["label"]), _place(report, point["snr_db"]), *rates
            )
    return table


def _decibels(value: Any) -> str:
    return "?" if value is None else f"{value:.3f}"


def _target_table(report: Report) -> Table:
    axis = AXES[report["settings"]["snr_axis"]]
    title = f"At BLER {report['target_bler']:g}"
    is_in_db = axis != "probability"
    table = new_table(title, "decoder", axis + " (dB)" * is_in_db, "95% interval", "work")
    for curve in report["curves"]:
        label, after = curve["label"], curve.get("at_target_after", [None])
        rows = [(f"{label}, after transmission {n}", one) for n, one in enumerate(after[:-1], 1)]
        for name, found in [*rows, (label, curve["at_target"])]:
            figures = ["-"] * 3
            if found:
                ends = [_place(report, found[key], 3) for key in ("snr_db_low", "snr_db_high")]
                work = f"{found['mean_work']:.2f}" if "mean_work" in found else ""
                interval = "..".join(ends if is_in_db else ends[::-1])
                figures = [_place(report, found["snr_db"], 3), interval, work]
            else:
                table.caption = (
                    "-: no two points with errors enclose the target; add points or frames"
                )
            table.add_row(Text(name), *figures)
    return table


def _compared(report: Report) -> list[tuple[str, dict[str, Any]]]:
    return [
        (c["label"], c["against_baseline"]) for c in report["curves"] if "against_baseline" in c
    ]


def _pairs_table(report: Report) -> Table:
    axis = AXES[report["settings"]["snr_axis"]]
    figures = (axis, "frames", "both lost", "only it", "only the baseline", "p")
    table = new_table(f"Frame by frame against {report['baseline']}", "decoder", *figures)
    for label, against in _compared(report):
        for index, pair in enumerate(against["pairs"]):
            counts = [str(pair[key]) for key in ("frames", "both", "only_this", "only_baseline")]
            cells = [*counts, f"{pair['p_value']:.2g}"] if pair["frames"] else ["-"] * 5
            table.add_row(Text("" if index else label), _place(report, pair["snr_db"]), *cells)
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
    tables = [_points_table(report)]
    if most := max(len(curve.get("at_target_after", ())) for curve in report["curves"]):
        tables.append(_harq_table(report, most))
    if report["baseline"] is None:
        return [*tables, _target_table(report)]
    return [*tables, _pairs_table(report), _target_table(report), _gain_table(report)]
