"""The report of `nr-ldpc bench` as tables for the terminal."""

from collections.abc import Iterator

from rich.table import Table
from rich.text import Text

from .._terminal import new_table
from .suite import Figures

_NOT_COUNTED = "(ratio): does not count, since ours has more block errors"


def _ratio(entry: Figures | None) -> str:
    if not entry or entry["ratio"] is None:
        return ""
    return f"{entry['ratio']:.2f}x" if entry["counts"] else f"({entry['ratio']:.2f}x)"


def _rate(mbps: float) -> str:
    return f"{mbps:.0f}" if mbps >= 100 else f"{mbps:.3g}"


def _code_name(case: Figures) -> str:
    return f"({case['k']}, {case['n']}) at {case['ebn0_db']:g} dB"


def _speeds(title: str, rows: list[Figures]) -> Table:
    rivals = list(dict.fromkeys(name for row in rows for name in row["ratios"]))
    table = new_table(title, "codec", "input", "Mb/s", "BLER", *(f"/ {name}" for name in rivals))
    for row in rows:
        figures = row["input"], _rate(row["mbps"]), f"{row['bler']:.1e}" if row["bler"] else "0"
        table.add_row(Text(row["name"]), *figures, *(_ratio(row["ratios"].get(r)) for r in rivals))
        if not all(entry["counts"] for entry in row["ratios"].values()):
            table.caption = _NOT_COUNTED
    return table


def part_table(case: Figures, part: str) -> Table:
    title, rows = f"{_code_name(case)}: {part}", case[part]["rows"]
    if part == "latency":
        table = new_table(title, "one frame", "median us", "99% us")
        for row in rows:
            table.add_row(Text(row["name"]), f"{row['median_us']:.0f}", f"{row['p99_us']:.0f}")
    elif part == "scaling":
        table = new_table(title, "frames in a call, default decoder", "Mb/s")
        for row in rows:
            table.add_row(str(row["frames"]), _rate(row["mbps"]))
    else:
        table = _speeds(f"{title}, {rows[0]['frames']} frames", rows)
    return table


def _summary_cells(found: Figures) -> Iterator[Text]:
    default, fixed = found["default"], found["best_fixed"]
    yield from map(Text, (found["fastest_rival"] or "", _rate(default["mbps"]), _ratio(default)))
    yield from map(
        Text, (fixed["name"], _rate(fixed["mbps"]), _ratio(fixed)) if fixed else ["none"]
    )


def summary_table(cases: list[Figures]) -> Table:
    figures = "fastest rival", "default Mb/s", "ratio", "best fixed", "Mb/s", "ratio"
    table = new_table("Decoding from int8 LLRs, on one core", "code", *figures)
    for case in cases:
        table.add_row(_code_name(case), *_summary_cells(case["decoding"]))
        if not case["decoding"]["default"]["counts"]:
            table.caption = _NOT_COUNTED
    return table
