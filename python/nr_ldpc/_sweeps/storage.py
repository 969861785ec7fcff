"""A sweep's JSON and CSV files. The JSON file is also what a sweep resumes from."""

import csv
import io
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from .._io.files import Output
from .._io.inputs import not_an_input, read_within
from .counts import Counts
from .lost_frames import MAX_LOST_FRAMES
from .plan import Plan, settings_id
from .report import FORMAT, FORMAT_VERSION, Report, format_version, report_of
from .resuming import OtherSettings, curve_settings, restored

_MAX_BYTES = 1 << 26
_BYTES_OF_A_LOST_FRAME = 16
_DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    RecursionError,
    ArithmeticError,
    SyntaxError,
)


def _existing_text(output: Output, plan: Plan) -> str:
    if output.is_stream or not output.path.exists():
        return ""
    lost = len(plan.snrs) * sum(min(curve.errors, MAX_LOST_FRAMES) for curve in plan.curves)
    most = _MAX_BYTES + min(_BYTES_OF_A_LOST_FRAME * lost, output.path.stat().st_size)
    with output.inspecting():
        return read_within(output.path, most, "a file of results").decode("utf-8-sig", "replace")


def _keep_off(output: Output, cause: str) -> NoReturn:
    raise ValueError(
        f"{output.name} {cause}, and is left as it is: name another file, or delete it"
    )


def _load_counts(output: Output | None, plan: Plan) -> tuple[Counts, dict[str, Any]]:
    """What an earlier run saved, and its settings. Without one, empty counts."""
    if not output or not (text := _existing_text(output, plan)):
        return Counts(plan), plan.settings()
    try:
        saved = json.loads(text)
        version = format_version(saved["settings"])
        if (saved["format"], saved["format_version"]) == (FORMAT, version):
            counts = restored(saved, plan)
            json_text(report_of(counts))  # Counts that contradict each other give no figures.
            return counts, saved["settings"]
    except OtherSettings as difference:
        _keep_off(output, f"was made with other settings ({difference})")
    except _DAMAGE:
        pass
    _keep_off(output, f"is not an intact results file of a format version up to {FORMAT_VERSION}")


def goes_on_from(path: Path, plan: Plan, having: str = "") -> bool:
    """Whether that file holds the start of this sweep, and has that word."""
    if not path.is_file():
        return False
    try:
        with not_an_input():
            text = read_within(path, _MAX_BYTES, "a file of results")
        return having.encode() in text and bool(restored(json.loads(text), plan))
    except (OtherSettings, OSError, *_DAMAGE):
        return False


def _require_own_csv(output: Output, plan: Plan, earlier: dict[str, Any]) -> None:
    lines = _existing_text(output, plan).splitlines()
    if lines and not any(
        settings_id(own) in "".join(lines[1:2]) for own in (plan.settings(), earlier)
    ):
        _keep_off(output, "was not made with these settings")


def json_text(report: Report) -> str:
    return json.dumps(report, indent=1, allow_nan=False) + "\n"


def _plain(cell: Any) -> Any:
    """A spreadsheet would run a text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell


def _setting_cells(settings: dict[str, Any], releases: list[str]) -> dict[str, Any]:
    cells = dict(settings.get("code") or settings["transport"])
    link = ("modulation", "method", "fading", "channel", "seed", "snr_axis")
    cells |= {key: settings[key] for key in link if key in settings}
    cells["nr_ldpc_versions"] = " ".join(releases)
    limits = ("errors", "frames")
    cells |= {key: settings[key] for key in settings if key not in ("code", "transport", *limits)}
    return cells | {f"max_{key}": settings[key] for key in limits}


def _point_cells(point: dict[str, Any]) -> dict[str, Any]:
    """A figure for each transmission gets a column for each."""
    cells: dict[str, Any] = {}
    for key, value in point.items():
        is_list = isinstance(value, list)
        cells |= {f"{key}_{n}": one for n, one in enumerate(value, 1)} if is_list else {key: value}
    return cells


def _paired_cells(curve: dict[str, Any], snr_db: float) -> dict[str, Any]:
    against = dict(curve.get("against_baseline", {"pairs": []}))
    pair = {pair["snr_db"]: pair for pair in against.pop("pairs")}.get(snr_db, {})
    return against | {f"paired_{key}": pair[key] for key in pair if key != "snr_db"}


def csv_text(report: Report) -> str:
    """One row for each point, with every setting, so that a row stands on its own."""
    rows = []
    for curve, settings in zip(report["curves"], curve_settings(report["settings"]), strict=True):
        cells = {key: report[key] for key in ("format_version", "settings_id")}
        cells |= _setting_cells(settings, report["nr_ldpc_versions"])
        cells |= {"baseline": report["baseline"]} if report["baseline"] else {}
        for point in curve["points"]:
            row = (
                {"label": curve["label"]}
                | _point_cells(point)
                | cells
                | _paired_cells(curve, point["snr_db"])
            )
            rows.append({key: _plain(cell) for key, cell in row.items()})
    text = io.StringIO()
    if rows:
        columns = {key: None for row in sorted(rows, key=len, reverse=True) for key in row}
        # Settings name these only where they are in use.
        defaults = {"retries": 0, "osd": 0, "fading": "none", "channel": "awgn"}
        unused = {key: cell for key, cell in defaults.items() if key in columns}
        writer = csv.DictWriter(text, list(columns))
        writer.writeheader()
        writer.writerows(unused | row for row in rows)
    return text.getvalue()


@dataclass(frozen=True)
class Store:
    """Where a sweep keeps its counts. A stream cannot be rewritten, so it gets only the last."""

    results: Output | None
    table: Output | None

    def load(self, plan: Plan) -> Counts:
        counts, earlier = _load_counts(self.results, plan)
        if self.table:
            _require_own_csv(self.table, plan, earlier)
        return counts

    def checkpoint(self, counts: Counts) -> None:
        if self.results or self.table:
            self._write(report_of(counts), to_streams=False)

    def finish(self, report: Report) -> None:
        self._write(report, to_streams=False)
        self._write(report, to_streams=True)

    def _write(self, report: Report, to_streams: bool) -> None:
        # A CSV file is known by the settings of the JSON file or by the new ones. So it goes first,
        # and a kill between the two does not orphan it.
        for output, text_of in ((self.table, csv_text), (self.results, json_text)):
            if output and output.is_stream == to_streams:
                output.write(text_of(report))
