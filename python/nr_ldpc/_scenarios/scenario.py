"""Regression cases, each with the band that its BLER should lie in."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._code import Code
from .._error_statistics.intervals import rate_interval
from .._settings import link, yaml_file
from .._settings.setting import Section, Setting, SettingError

MAX_CASES = 1000
_MAX_FRAMES = 10**12
_COMMON_KEYS = ("name", "frames", "bler")
_LINK_KEYS = ("code", "modulation", "method", "fading", "decoder", "seed", *link.SNR_AXES)
_FLOWGRAPH_KEYS = ("flowgraph", "parameters", "sink", "timeout")
_CASE_KEYS = (*_COMMON_KEYS, *_LINK_KEYS, *_FLOWGRAPH_KEYS)


@dataclass(frozen=True)
class Band:
    """A case misses if an exact binomial test, at the level `tail` on each side, excludes it."""

    low: float
    high: float
    tail: float

    def admits(self, errors: int, frames: int) -> bool:
        low, high = rate_interval(errors, frames, self.tail)
        return low <= self.high and high >= self.low


@dataclass(frozen=True)
class BuiltInLink:
    code: Code
    modulation: str
    settings: dict[str, Any]


@dataclass(frozen=True)
class Flowgraph:
    path: Path
    parameters: dict[str, Any]
    sink: str | None
    timeout: float


@dataclass(frozen=True)
class Case:
    name: str
    frames: int
    band: Band
    subject: BuiltInLink | Flowgraph


def _read_band(setting: Setting, frames: Setting, tail: float) -> Band:
    ends = setting.section(("min", "max"))
    band = Band(ends.value("min", 0).number(0, 1), ends.value("max", 1).number(0, 1), tail)
    if band.low > band.high or (band.low, band.high) == (0, 1):
        setting.fail("bler needs a min above 0 or a max below 1, and min must not exceed max")
    count = frames.integer(1, _MAX_FRAMES)
    if (band.low > 0 and band.admits(0, count)) or (band.high < 1 and band.admits(count, count)):
        frames.refuse("larger: with so few, no count of errors could fall outside an end of bler")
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
    parameters = entries.value("parameters", {})
    if not isinstance(parameters.data, dict):
        parameters.refuse("lines of `id: value`")
    return Flowgraph(
        path.resolve(),
        {key: _parameter(value) for key, value in parameters.data.items()},
        sink=entries["sink"].text() if "sink" in entries else None,
        timeout=entries.value("timeout", 600).number(1, 1e6),
    )


def _read_case(item: Setting, defaults: Section, tail: float, folder: Path) -> Case:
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
    return Case(
        entries["name"].text(),
        entries["frames"].integer(1, _MAX_FRAMES),
        _read_band(entries["bler"], entries["frames"], tail),
        _read_flowgraph(entries, folder) if "flowgraph" in entries else _read_link(item, entries),
    )


def read_scenario(path: Path) -> list[Case]:
    top = yaml_file.load(path).section(("version", "false_alarm", "defaults", "cases"), ("cases",))
    link.require_version(top)
    defaults = top.value("defaults", {}).section(_CASE_KEYS[1:])
    items = top["cases"].items(MAX_CASES)
    # Bonferroni: the cases, and the two ends of each, share the chance of a false alarm.
    tail = top.value("false_alarm", 1e-3).number(1e-12, 0.5) / (2 * len(items))
    cases: dict[str, Case] = {}
    for item in items:
        case = _read_case(Setting("a case", item.where, item.data), defaults, tail, path.parent)
        if cases.setdefault(case.name, case) is not case:
            item.fail(f"two cases are called {case.name!r}: give each its own name")
    return list(cases.values())
