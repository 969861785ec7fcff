"""Where a sweep reports, and how its plots look."""

import re
from dataclasses import dataclass
from pathlib import Path

from .._modem import bits_per_symbol
from .._settings.setting import Setting
from .figures import NAMED_WIDTHS, Size
from .links import Link, sizes
from .plot import PANELS, Best, Look

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
OUTPUT_KEYS = ("results", "csv", "plot", "panels", "normal_approximation", "size", "show_title")
_UNITS_IN_AN_INCH = {"in": 1, "cm": 2.54, "mm": 25.4, "pt": 72}
_SIZE = re.compile(r"(\d*\.?\d+)(in|cm|mm|pt)?(?:[x×](\d*\.?\d+)(in|cm|mm|pt)?)?")
_MIN_INCHES, _MAX_INCHES = 1.5, 20


@dataclass(frozen=True)
class Outputs:
    results: Path
    csv: Path | None
    plots: list[Path]
    panels: list[str]
    look: Look


def read_size(setting: Setting) -> Size:
    text = "".join(setting.text().lower().split()) if isinstance(setting.data, str) else ""
    if text in NAMED_WIDTHS:
        return Size(NAMED_WIDTHS[text])
    inches = []
    if found := _SIZE.fullmatch(text):
        width, width_unit, height, height_unit = found.groups()
        sides = [(width, width_unit or height_unit), (height, height_unit or width_unit)]
        inches = [float(side) / _UNITS_IN_AN_INCH[unit or "in"] for side, unit in sides if side]
    if not inches or not all(_MIN_INCHES <= side <= _MAX_INCHES for side in inches):
        setting.refuse(
            f"{', '.join(NAMED_WIDTHS)}, a width such as 88mm, or a width and a height such as "
            f"3.5x2.6in, each from {_MIN_INCHES} to {_MAX_INCHES} inches"
        )
    return Size(*inches)


def _best_codes(setting: Setting, channels: list[Link]) -> tuple[Best, ...]:
    if not setting.flag():
        return ()
    best = [Best(*sizes(channel), bits_per_symbol(channel.modulation)) for channel in channels]
    if any(code.qm > 2 for code in best) or any(channel.fading != "none" for channel in channels):
        setting.refuse("false, except on BPSK or QPSK without fading")
    return tuple(dict.fromkeys(best))


def read_outputs(setting: Setting, default_name: str, channels: list[Link]) -> Outputs:
    entries = setting.section(OUTPUT_KEYS)
    plots = entries["plot"].items(10) if "plot" in entries else []
    for plot in plots:
        if not plot.text().lower().endswith(PLOT_SUFFIXES):
            plot.refuse(f"a file name that ends in one of {', '.join(PLOT_SUFFIXES)}")
    panels = entries.value("panels", "bler").items(len(PANELS))
    return Outputs(
        results=Path(entries.value("results", f"{default_name}.json").text()).expanduser(),
        csv=Path(entries["csv"].text()).expanduser() if "csv" in entries else None,
        plots=[Path(plot.text()).expanduser() for plot in plots],
        panels=[panel.choice(PANELS) for panel in panels],
        look=Look(
            size=read_size(entries["size"]) if "size" in entries else None,
            show_title=entries.value("show_title", True).flag(),
            best=_best_codes(entries.value("normal_approximation", False), channels),
        ),
    )
