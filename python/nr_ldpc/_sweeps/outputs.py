"""Where a sweep reports, and how its plots look."""

from dataclasses import dataclass
from pathlib import Path

from .._arrays.modem import bits_per_symbol
from .._io.figures import Size, checked_name, parse_size
from .._settings.setting import Setting
from .links import Link, sizes
from .plot import PANELS, Best, Look

OUTPUT_KEYS = ("results", "csv", "plot", "panels", "normal_approximation", "size", "show_title")


@dataclass(frozen=True)
class Outputs:
    results: Path
    csv: Path | None
    plots: list[Path]
    panels: list[str]
    look: Look


def _read_size(setting: Setting) -> Size:
    with setting.blamed():
        return parse_size(setting.text())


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
        with plot.blamed():
            checked_name(plot.text())
    panels = entries.value("panels", "bler").items(len(PANELS))
    return Outputs(
        results=Path(entries.value("results", f"{default_name}.json").text()).expanduser(),
        csv=Path(entries["csv"].text()).expanduser() if "csv" in entries else None,
        plots=[Path(plot.text()).expanduser() for plot in plots],
        panels=[panel.choice(PANELS) for panel in panels],
        look=Look(
            size=_read_size(entries["size"]) if "size" in entries else None,
            show_title=entries.value("show_title", True).flag(),
            best=_best_codes(entries.value("normal_approximation", False), channels),
        ),
    )
