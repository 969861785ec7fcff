"""Regression cases, each with the bands that its error rates and its work should lie in."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._codes.matrix_code import AnyCode
from .._io.inputs import note_input
from .._settings import link, yaml_file
from .._settings.setting import Section, Setting, SettingError
from .bands import FIGURES, Band

MAX_CASES = 1000
_MAX_FRAMES = 10**12
# With fewer, the mean work is too far from Gaussian for its test.
_MIN_FRAMES_FOR_WORK = 100
_COMMON_KEYS = ("name", "frames")
_LINK_KEYS = ("code", "modulation", "method", "fading", "decoder", "seed", *link.SNR_AXES)
_FLOWGRAPH_KEYS = ("flowgraph", "parameters", "sink", "decoder_block", "timeout")
_CASE_KEYS = (*_COMMON_KEYS, *FIGURES, *_LINK_KEYS, *_FLOWGRAPH_KEYS)


@dataclass(frozen=True)
class BuiltInLink:
    code: AnyCode
    modulation: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class Flowgraph:
    path: Path
    parameters: dict[str, Any]
    sink: str | None
    decoder_block: str | None
    timeout: float


@dataclass(frozen=True)
class Case:
    name: str
    frames: int
    bands: dict[str, Band]
    subject: BuiltInLink | Flowgraph


def _read_band(figure: str, setting: Setting, frames: Setting, tail: float) -> Band:
    ends, top = setting.section(("min", "max")), math.inf if figure == "work" else 1
    high = ends["max"].number(0, top) if "max" in ends else top
    band = Band(ends.value("min", 0).number(0, top), high, tail)
    if band.low > band.high or (band.low, band.high) == (0, top):
        below = " below 1" if top == 1 else ""
        setting.fail(f"{figure} needs a min above 0 or a max{below}, and min must not exceed max")
    count = frames.integer(1, _MAX_FRAMES)
    if figure == "work":
        if count < _MIN_FRAMES_FOR_WORK:
            frames.refuse(f"at least {_MIN_FRAMES_FOR_WORK}, to test the mean work")
    elif (band.low > 0 and band.admits(0, count)) or (band.high < 1 and band.admits(count, count)):
        frames.refuse(
            f"larger: with so few, no count of errors could fall outside an end of {figure}"
        )
    return band


def _read_link(owner: Setting, entries: Section) -> BuiltInLink:
    if "code" not in entries:
        owner.fail("a case needs the key code, or the key flowgraph")
    modulation = link.read_modulation(entries)
    code = link.read_code(entries["code"], modulation)
    decoder = entries.value("decoder", {}).section(link.DECODER_KEYS)
    checked = link.read_decoder(owner, decoder, code)
    if checked["crc"]:
        decoder["crc"].refuse("left out, since the link's messages are random bits")
    axis = link.read_snr_axis(owner, entries)
    # Options that are left out take the defaults of the block, not those of Decoder.
    settings = {key: checked[key] for key in decoder} | {
        axis: link.read_snr(entries[axis]),
        "seed": link.read_seed(entries),
        "method": link.read_method(entries),
        "fading": link.read_fading(entries),
    }
    return BuiltInLink(code, modulation, settings)


def _parameter(setting: Setting) -> Any:
    for read in (setting.integer, setting.number):
        try:
            return read()
        except SettingError:
            continue
    return setting.flag() if setting.text().lower() in ("true", "false") else setting.text()


def _read_flowgraph(entries: Section, folder: Path) -> Flowgraph:
    path = folder / Path(entries["flowgraph"].text()).expanduser()
    if not path.is_file():
        entries["flowgraph"].fail(f"there is no file {path}")
    note_input(path)
    parameters = entries.value("parameters", {})
    if not isinstance(parameters.data, dict):
        parameters.refuse("lines of `id: value`")
    return Flowgraph(
        path.resolve(),
        {key: _parameter(value) for key, value in parameters.data.items()},
        sink=entries["sink"].text() if "sink" in entries else None,
        decoder_block=entries["decoder_block"].text() if "decoder_block" in entries else None,
        timeout=entries.value("timeout", 600).number(1, 1e6),
    )


def _read_case(item: Setting, defaults: Section, risk: float, folder: Path) -> Case:
    own = item.section(_CASE_KEYS, required=("name",))
    inherited = {key: entry for key, entry in defaults.items() if key not in link.SNR_AXES}
    entries = Section(inherited if own.keys() & link.SNR_AXES else defaults)
    for key, entry in own.items():
        entries[key] = entry.over(entries.get(key)) if key in ("decoder", "parameters") else entry
    for key in _COMMON_KEYS:
        if key not in entries:
            item.fail(f"a case needs the key {key}")
    for key in own.keys() & set(_LINK_KEYS if "flowgraph" in entries else _FLOWGRAPH_KEYS):
        own[key].fail(f"{key} does not go {'with' if key in _LINK_KEYS else 'without'} flowgraph")
    figures = [figure for figure in FIGURES if figure in entries]
    if not figures:
        item.fail(f"a case needs the key bler, or another of {', '.join(FIGURES)}")
    tail = risk / (2 * len(figures))
    return Case(
        entries["name"].text(),
        entries["frames"].integer(1, _MAX_FRAMES),
        {key: _read_band(key, entries[key], entries["frames"], tail) for key in figures},
        _read_flowgraph(entries, folder) if "flowgraph" in entries else _read_link(item, entries),
    )


def read_scenario(path: Path) -> list[Case]:
    top = yaml_file.load(path).section(("version", "false_alarm", "defaults", "cases"), ("cases",))
    link.require_version(top)
    defaults = top.value("defaults", {}).section(_CASE_KEYS[1:])
    items = top["cases"].items(MAX_CASES)
    # Bonferroni: the cases, their bands and the two ends of each share the chance of a false alarm.
    risk = top.value("false_alarm", 1e-3).number(1e-12, 0.5) / len(items)
    cases: dict[str, Case] = {}
    for item in items:
        case = _read_case(Setting("a case", item.where, item.data), defaults, risk, path.parent)
        if cases.setdefault(case.name, case) is not case:
            item.fail(f"two cases are called {case.name!r}: give each its own name")
    return list(cases.values())
