"""The report of `nr-ldpc bench` as tables for the terminal."""

from collections.abc import Iterator

from rich.table import Table
from rich.text import Text

from .._io.terminal import new_table
from .summary import ALLOWED_BLER, SETTINGS, Figures

_NOT_COUNTED = (
    f"(ratio): does not count, since ours has more errors and a BLER above {ALLOWED_BLER}"
)


def _ratio(entry: Figures | None, key: str = "ratio") -> str:
    if not entry or entry[key] is None:
        return ""
    return f"{entry[key]:.2f}x" if entry["counts"] else f"({entry[key]:.2f}x)"


def _rate(mbps: float) -> str:
    return f"{mbps:.0f}" if mbps >= 100 else f"{mbps:.3g}"


def _bler(row: Figures) -> str:
    return f"{row['bler']:.1e}" if row["bler"] else "0"


def _point(case: Figures) -> str:
    return f"{case['k']}, {case['n']}, {case['ebn0_db']:g} dB"


def _table(title: str, headings: list[str], lines: list[list[str]]) -> Table:
    """Columns without any figure, such as those of absent peers, are left out."""
    kept = [place for place in range(len(headings)) if any(line[place] for line in lines)]
    table = new_table(title, *(headings[place] for place in kept))
    for line in lines:
        table.add_row(*(Text(line[place]) for place in kept))
    if any(cell.endswith("x)") for line in lines for cell in line[1:]):
        table.caption = _NOT_COUNTED
    return table


def _rival(found: Figures) -> Figures | None:
    return next((row for row in found["rows"] if row["name"] == found["fastest_rival"]), None)


def _speed_line(label: str, found: Figures, keys: tuple[str, ...]) -> list[str]:
    rival = _rival(found)
    line = [label, rival["name"], _rate(rival["mbps"])] if rival else [label, "", ""]
    return line + [cell for key in keys for cell in (_rate(found[key]["mbps"]), _ratio(found[key]))]


def _decoding(cases: list[Figures], overall: Figures) -> Table:
    lines = [_speed_line(_point(case), case["decoding"], SETTINGS) for case in cases]
    for key in ("geometric_mean", "least") if overall and len(cases) > 1 else ():
        ratios = [cell for role in SETTINGS for cell in ("", _ratio(overall[role], key))]
        lines.append([key.replace("_", " "), "", "", *ratios])
    headings = ["k, n, Eb/N0", "fastest rival", "Mb/s", "default", "ratio", "adaptive", "ratio"]
    return _table("Decoding from int8 LLRs, Mb/s", headings, lines)


def _waterfall(cases: list[Figures]) -> Table:
    lines = []
    for case in cases:
        found, rival = case["decoding"], _rival(case["decoding"])
        lines.append([_point(case), rival["name"] if rival else ""])
        for row in rival, *(found[role] for role in SETTINGS):
            lines[-1] += [_bler(row), _rate(row["mbps"])] if row else ["", ""]
    headings = ["k, n, Eb/N0", "best rival", "BLER", "Mb/s", "default", "Mb/s", "adaptive", "Mb/s"]
    return _table("Near the waterfall, BLER and Mb/s", headings, lines)


def _encoding(cases: list[Figures]) -> Table:
    by_code = {f"{case['k']}, {case['n']}": case["encoding"] for case in cases}
    lines = [_speed_line(code, found, ("bits", "packed")) for code, found in by_code.items()]
    headings = ["k, n", "fastest rival", "Mb/s", "a bit in a byte", "ratio", "packed", "ratio"]
    return _table("Encoding, Mb/s", headings, lines)


def _latency(cases: list[Figures]) -> Table:
    timings = [
        {
            row["name"]: f"{row['median_us']:.1f}, {row['p99_us']:.0f}"
            for row in case["latency"]["rows"]
        }
        for case in cases
    ]
    names = list(dict.fromkeys(name for timing in timings for name in timing))
    lines = [
        [_point(case), *(timing.get(name, "") for name in names)]
        for case, timing in zip(cases, timings, strict=True)
    ]
    return _table("One frame in a call, in us: median, 99%", ["k, n, Eb/N0", *names], lines)


def overview(cases: list[Figures], overall: Figures) -> Iterator[Table]:
    """One table for each question, and the summary of decoding first."""
    decoded = [case for case in cases if "decoding" in case]
    if clear := [case for case in decoded if not case["is_waterfall"]]:
        yield _decoding(clear, overall)
    if waterfalls := [case for case in decoded if case["is_waterfall"]]:
        yield _waterfall(waterfalls)
    for part, table_of in ("encoding", _encoding), ("latency", _latency):
        if measured := [case for case in cases if part in case]:
            yield table_of(measured)


def details(case: Figures, part: str) -> Table:
    """Every row of one part, at one point."""
    title, rows = f"{_point(case)}: {part}", case[part]["rows"]
    if part == "scaling":
        lines = [[str(row["frames"]), _rate(row["mbps"])] for row in rows]
        return _table(title, ["frames in a call, default decoder", "Mb/s"], lines)
    rival = "Numba" if part == "exact" else case[part]["fastest_rival"]
    lines = [
        [
            row["name"],
            row["input"],
            _rate(row["mbps"]),
            _bler(row),
            _ratio(row["ratios"].get(rival)),
        ]
        for row in rows
    ]
    headings = ["codec", "input", "Mb/s", "BLER", f"/ {rival}"]
    return _table(f"{title}, {rows[0]['frames']} frames", headings, lines)
