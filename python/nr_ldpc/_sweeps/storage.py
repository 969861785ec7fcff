"""A sweep's JSON and CSV files. The JSON file is also what a sweep resumes from."""

import csv
import io
import json
from dataclasses import dataclass, fields
from typing import Any, NoReturn

from .._files import Output, read_within
from .counts import Counts, Tally
from .plan import Plan
from .report import FORMAT, FORMAT_VERSION, Report, report_of

_MAX_BYTES = 1 << 26


def _existing_text(output: Output) -> str:
    if output.is_stream or not output.path.exists():
        return ""
    return read_within(output.path, _MAX_BYTES, "a file of results").decode("utf-8-sig", "replace")


def _keep_off(output: Output, cause: str) -> NoReturn:
    raise ValueError(
        f"{output.name} {cause}, and is left as it is: name another file, or delete it"
    )


def _difference(name: str, saved: Any, wanted: Any) -> str:
    """The first setting that differs."""
    if isinstance(saved, list) and isinstance(wanted, list):
        if len(saved) != len(wanted):
            return f"{name} has {len(saved)} entries there and {len(wanted)} here"
        saved, wanted = dict(enumerate(saved)), dict(enumerate(wanted))
    if isinstance(saved, dict) and isinstance(wanted, dict):
        for key in wanted | saved:
            if saved.get(key) != wanted.get(key):
                return _difference(f"{name}[{key!r}]", saved.get(key), wanted.get(key))
    return f"{name} is {saved!r} there and {wanted!r} here"


def _restore(counts: Counts, curves: list[Any]) -> None:
    plan = counts.plan
    for index, (curve, saved) in enumerate(zip(plan.curves, curves, strict=True)):
        for point in saved["points"]:
            values = [point[field.name] for field in fields(Tally)]
            tally = Tally(*values)
            if not all(isinstance(value, int) and value >= 0 for value in values) or not (
                tally.block_errors <= tally.frames <= curve.frames
            ):
                raise ValueError("impossible counts")
            counts.rows[plan.snrs.index(point["snr_db"])][index] = tally
    for number, row in enumerate(counts.rows):
        if len({row[curve].frames for curve in counts.open_curves(number)}) > 1:
            raise ValueError("open curves differ in their frames")


def _load_counts(output: Output, plan: Plan) -> Counts:
    """What an earlier run of the same plan saved, or empty counts."""
    counts = Counts(plan)
    if not (text := _existing_text(output)):
        return counts
    try:
        saved = json.loads(text)
        readable = (saved["format"], saved["format_version"]) == (FORMAT, FORMAT_VERSION)
        if readable and saved["settings"] == plan.settings():
            _restore(counts, saved["curves"])
            counts.releases = [str(release) for release in saved["nr_ldpc_versions"]]
            return counts
    except (ValueError, LookupError, TypeError, RecursionError):
        readable = False
    if not readable:
        _keep_off(output, f"is not an intact results file of format version {FORMAT_VERSION}")
    difference = _difference("settings", saved["settings"], plan.settings())
    _keep_off(output, f"was made with other settings ({difference})")


def _require_own_csv(output: Output, plan: Plan) -> None:
    lines = _existing_text(output).splitlines()
    if lines and plan.settings_id() not in "".join(lines[1:2]):
        _keep_off(output, "was not made with these settings")


def json_text(report: Report) -> str:
    return json.dumps(report, indent=1, allow_nan=False) + "\n"


def _plain(label: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{label}" if label.startswith(("=", "+", "-", "@")) else label


def csv_text(report: Report) -> str:
    """One row for each point, with every setting, so that a row stands on its own."""
    settings = report["settings"]
    shared = {key: report[key] for key in ("format_version", "settings_id")} | settings["code"]
    shared |= {key: value for key, value in settings.items() if not isinstance(value, (list, dict))}
    shared["nr_ldpc_versions"] = _plain(" ".join(report["nr_ldpc_versions"]))
    rows = []
    for curve, decoder in zip(report["curves"], settings["decoders"], strict=True):
        options = dict(decoder)
        limits = {f"max_{key}": options.pop(key) for key in ("errors", "frames")}
        label = {"label": _plain(curve["label"])}
        rows += [label | point | shared | options | limits for point in curve["points"]]
    text = io.StringIO()
    if rows:
        # Only a decoder that has retries names them.
        writer = csv.DictWriter(text, max(rows, key=len), restval=0)
        writer.writeheader()
        writer.writerows(rows)
    return text.getvalue()


@dataclass(frozen=True)
class Store:
    """Where a sweep keeps its counts. A stream cannot be rewritten, so it gets only the last."""

    results: Output
    table: Output | None

    def load(self, plan: Plan) -> Counts:
        counts = _load_counts(self.results, plan)
        if self.table:
            _require_own_csv(self.table, plan)
        return counts

    def checkpoint(self, counts: Counts) -> None:
        self._write(report_of(counts), to_streams=False)

    def finish(self, report: Report) -> None:
        self._write(report, to_streams=False)
        self._write(report, to_streams=True)

    def _write(self, report: Report, to_streams: bool) -> None:
        for output, text_of in ((self.results, json_text), (self.table, csv_text)):
            if output and output.is_stream == to_streams:
                output.write(text_of(report))
