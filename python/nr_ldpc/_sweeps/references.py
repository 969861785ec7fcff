"""Curves from elsewhere, such as a paper's, read from CSV files to be drawn beside a sweep's."""

import csv
import math
import re
from pathlib import Path
from typing import NamedTuple

from .._io.inputs import read_within
from .._settings.yaml_file import encoding_of

_MAX_BYTES = 1 << 24
# What a heading may start with, once it is cut down to its letters and digits.
_HEADINGS = {
    "ebn0_db": r"ebn[0o]",
    "esn0_db": r"esn[0o]",
    "probability": r"(p|ep|epsilon|.*probability)$",
    "snr_db": r"snr",
    "bler": r"(bler|fer|per|wer|cer|(block|frame|packet|word)errorrate)$",
    "ber": r"(ber|biterrorrate)$",
    "label": r"label$",
    "snr_axis": r"snraxis$",
}
_AXES = "ebn0_db", "esn0_db", "probability"
Row = tuple[int, list[str]]


class Reference(NamedTuple):
    label: str
    x: list[float]
    rates: dict[str, list[float]]
    """By panel. An empty cell is NaN."""


def _rows(path: Path) -> list[Row]:
    raw = read_within(path, _MAX_BYTES, "a file of curves")
    try:
        text = raw.decode(encoding_of(raw))
    except UnicodeDecodeError:
        text = raw.decode("cp1252", "replace")
    text = text.lstrip("\ufeff").replace("\N{MINUS SIGN}", "-").replace("\0", " ")
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    lines = [line for line in lines if not re.match(r"\s*(%|#(?!\S+[!?]|N/A)|sep=)", line[1])]
    delimiter = next((one for one in "\t;," if lines and one in lines[-1][1]), None)

    def cells(line: str) -> list[str]:
        if delimiter is None:
            return line.split()
        return [
            cell.strip()
            for cell in next(
                csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True)
            )
        ]

    return [(number, found) for number, line in lines if any(found := cells(line))]


def _number(cell: str) -> float | None:
    try:
        return float(cell.lstrip("'").replace(",", "."))
    except ValueError:
        return None


def _named_columns(headings: list[str]) -> dict[str, int]:
    plain = [re.sub(r"\(.*\)|[^a-z0-9]", "", heading.lower()) for heading in headings]
    found: dict[str, int] = {}
    for column, heading in enumerate(plain):
        for name, pattern in _HEADINGS.items():
            if re.match(pattern, heading):
                found.setdefault(name, column)
    return found


def _columns(path: Path, rows: list[Row], axis: str) -> dict[str, int]:
    """Those of x, the rates and the labels. It takes the headings off the rows."""
    first = rows[0][1]
    if _number(first[0]) is not None:
        if any(cell for _, cells in rows for cell in cells[2:]):
            raise ValueError(f"{path} has more than two columns, so it needs a line of headings")
        return {"x": 0, "bler": 1}
    named = _named_columns(rows.pop(0)[1])
    axes = [name for name in _AXES if name in named]
    if "snr_axis" in named and rows:
        axes = rows[0][1][named["snr_axis"] :][:1]
    if axes and axis not in axes:
        raise ValueError(f"{path} has its points as {axes[0]}, and this sweep as {axis}")
    if not named.keys() & {"bler", "ber"}:
        if any(first[2:]):
            raise ValueError(f"{path} has no column that is headed bler, fer or ber")
        named["bler"] = 1
    return named | {"x": named.get(axis, named.get("snr_db", int(named.get("label") == 0)))}


def read_references(path: Path, axis: str, label: str | None = None) -> list[Reference]:
    """One curve, or one for each text in a column that is headed label."""
    try:
        rows = _rows(path)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    columns = _columns(path, rows, axis) if rows else {}
    curves: dict[str, Reference] = {}
    for line, cells in rows:
        row = {name: "".join(cells[column : column + 1]) for name, column in columns.items()}
        name = ", ".join(filter(None, [label, row.get("label")])) or path.stem
        curve = curves.setdefault(name, Reference(name, [], {}))
        for key in (key for key in ("x", "bler", "ber") if key in row):
            value = _number(row[key])
            if key == "x" and value is not None and math.isfinite(value):
                curve.x.append(value)
            elif key != "x" and (not row[key] or (value is not None and 0 <= value <= 1.5)):
                # A point that was read off a figure may lie a little above 1.
                curve.rates.setdefault(key, []).append(value or math.nan)
            else:
                wanted = "a number" if key == "x" else "an error rate from 0 to 1"
                raise ValueError(f"{path}, line {line}: {row[key][:20]!r} is not {wanted}")
    if not curves:
        raise ValueError(f"{path} holds no points")
    return list(curves.values())
