"""Where a sweep reports, and how its plots look."""

from dataclasses import dataclass
from pathlib import Path

from .._arrays.modem import bits_per_symbol
from .._io.figures import Size, checked_name, parse_size
from .._settings.setting import Setting
from .links import Link, sizes
from .plot import PANELS, Best, Look
from .references import Reference, read_references

OUTPUT_KEYS = (
    *("results", "csv", "lost_frames", "plot", "panels", "references"),
    *("normal_approximation", "size", "show_title"),
)


@dataclass(frozen=True)
class Outputs:
    results: Path
    names_results: bool
    """Whether the settings gave that name."""
    csv: Path | None
    lost_frames: Path | None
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
    if any(code.qm > 2 for code in best) or any(
        (c.fading, c.medium) != ("none", "awgn") for c in channels
    ):
        setting.refuse("false, except on BPSK or QPSK in Gaussian noise without fading")
    return tuple(dict.fromkeys(best))


def read_all_references(setting: Setting | None, axis: str) -> tuple[Reference, ...]:
    """Each is a file, or a file and a label."""
    found: list[Reference] = []
    for item in setting.items(64) if setting else ():
        entries = {"file": item}
        if isinstance(item.data, dict):
            entries = item.section(("file", "label"), required=("file",))
        path = item.folder / Path(entries["file"].text()).expanduser()
        with item.blamed():
            found += read_references(
                path, axis, entries["label"].text() if "label" in entries else None
            )
    return tuple(found)


def read_outputs(setting: Setting, default_name: str, channels: list[Link]) -> Outputs:
    entries = setting.section(OUTPUT_KEYS)
    plots = entries["plot"].items(10) if "plot" in entries else []
    for plot in plots:
        with plot.blamed():
            checked_name(plot.text())
    panels = entries.value("panels", "bler").items(len(PANELS))
    return Outputs(
        results=Path(entries.value("results", f"{default_name}.json").text()).expanduser(),
        names_results="results" in entries,
        lost_frames=Path(entries["lost_frames"].text()).expanduser()
        if "lost_frames" in entries
        else None,
        csv=Path(entries["csv"].text()).expanduser() if "csv" in entries else None,
        plots=[Path(plot.text()).expanduser() for plot in plots],
        panels=[panel.choice(PANELS) for panel in panels],
        look=Look(
            size=_read_size(entries["size"]) if "size" in entries else None,
            show_title=entries.value("show_title", True).flag(),
            best=_best_codes(entries.value("normal_approximation", False), channels),
            references=read_all_references(entries.get("references"), channels[0].axis),
        ),
    )
