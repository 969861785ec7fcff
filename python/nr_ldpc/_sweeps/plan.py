"""What a sweep measures, read from a tree of settings."""

import hashlib
import json
import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from .._arrays.channel import Channel
from .._arrays.transport import TransportDecoder
from .._own_functions.given import GivenFunction
from .._settings import link
from .._settings.link import read_snr
from .._settings.setting import Section, Setting
from .links import LINK_KEYS, Link, link_settings, link_words, named, read_link
from .outputs import Outputs, read_outputs
from .probes import rule_probe, schedule_probe
from .transport_channel import TransportChannel

MAX_POINTS = 1000
MAX_CURVES = 64
_LEAST_PROBABILITY = 1e-9
LIMIT_KEYS = ("errors", "frames", "min_bler")
_KEYS = (
    *("version", "title", *LINK_KEYS, "seed", "target_bler", "baseline"),
    *("defaults", "decoders", "output", *link.AXES, *LIMIT_KEYS),
)


@dataclass(frozen=True)
class Curve:
    """A decoder on a link. A point ends at `errors` or `frames`, and the curve below `min_bler`."""

    label: str
    channel: Link
    options: dict[str, Any]
    errors: int
    frames: int
    min_bler: float
    has_limit: bool
    """Whether its iterations were given."""

    @property
    def functions(self) -> dict[str, GivenFunction]:
        """The user's own, by their keys."""
        given = self.options | {"channel": self.channel.medium}
        return {key: value for key, value in given.items() if isinstance(value, GivenFunction)}

    def settings(self) -> dict[str, Any]:
        given = self.options | {key: getattr(self, key) for key in LIMIT_KEYS}
        return dict(item for key in given for item in named(key, given[key]).items())


@dataclass(frozen=True)
class Plan:
    snrs: list[float]
    curves: list[Curve]
    title: str
    target_bler: float
    baseline: int | None
    """The curve that the others are compared with."""

    def settings(self) -> dict[str, Any]:
        """All that the counts depend on. A link stands once if all curves have the same."""
        links = [link_settings(curve.channel) for curve in self.curves]
        is_shared = all(own == links[0] for own in links)
        return (links[0] if is_shared else {}) | {
            "seed": self.curves[0].channel.seed,
            "snr_axis": self.curves[0].channel.axis,
            "snr_db": self.snrs,
            "decoders": [
                curve.settings() | ({} if is_shared else own)
                for curve, own in zip(self.curves, links, strict=True)
            ],
        }


def settings_id(settings: dict[str, Any]) -> str:
    digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode())
    return f"sweep-{digest.hexdigest()[:12]}"


def _points_within(distance: float, step: float, setting: Setting) -> range:
    if (points := int(distance / step + 1e-6) + 1) > MAX_POINTS:
        setting.refuse(f"large enough for at most {MAX_POINTS} points, not {points}")
    return range(points)


def _read_snrs(setting: Setting) -> list[float]:
    if not isinstance(setting.data, dict):
        items = setting.items(MAX_POINTS)
        # This also catches decimal commas, which YAML takes for separators.
        for before, item in pairwise(items):
            if read_snr(item) <= read_snr(before):
                item.refuse(f"above {read_snr(before):g}, since the values go in rising order")
        return [read_snr(item) for item in items]
    keys = ("from", "to", "step")
    span = setting.section(keys, required=keys)
    first, last, step = read_snr(span["from"]), read_snr(span["to"]), span["step"].number(1e-4, 100)
    if last < first:
        span["to"].refuse(f"at least {first:g}, where the range starts")
    points = _points_within(last - first, step, span["step"])
    return [round(first + index * step, 6) + 0.0 for index in points]


def _read_probabilities(setting: Setting, highest: float) -> list[float]:
    """As points in dB, so that they rise as the errors fall."""
    if isinstance(setting.data, dict):
        keys = ("from", "to", "step")
        span = setting.section(keys, required=keys)
        first, last, step = (span[key].number(_LEAST_PROBABILITY, highest) for key in keys)
        points = _points_within(abs(last - first), step, span["step"])
        values = [first + math.copysign(index * step, last - first) for index in points]
    else:
        values = [item.number(_LEAST_PROBABILITY, highest) for item in setting.items(MAX_POINTS)]
    return sorted({round(-10 * math.log10(value), 6) for value in values})


def _read_options(item: Setting, entries: Section, channel: Link) -> dict[str, Any]:
    code = (
        channel.allocation.block.code() if isinstance(channel, TransportChannel) else channel.code
    )
    options = link.read_decoder(item, entries, code)
    if isinstance(channel, TransportChannel):
        with item.blamed(entries):
            TransportDecoder(channel.allocation.block, **options)
    if isinstance(schedule := options["schedule"], GivenFunction):
        options["schedule"] = schedule.judged(schedule_probe(code, options["iterations"]))
    if isinstance(rule := options["arithmetic"], GivenFunction):
        options["arithmetic"] = rule.judged(rule_probe(code))
    return options


def _shared_words(channels: list[Link]) -> dict[str, str]:
    first, *others = map(link_words, channels)
    return {key: word for key, word in first.items() if all(o[key] == word for o in others)}


def _default_label(channel: Link, options: dict[str, Any], own: Section, known: set[str]) -> str:
    """What sets a curve apart. `known` are the parts of the link that all curves share."""
    words = link_words(channel)
    if isinstance(channel, TransportChannel):
        del words["modulation"]  # it follows from the MCS
    parts = [word for key, word in words.items() if word and key not in known]
    if "schedule" in own or not parts:
        schedule = options["schedule"]
        parts.append("listed layers" if isinstance(schedule, list) else str(schedule))
    others = [key for key in link.DECODER_KEYS if key in own and key != "schedule"]
    return ", ".join([*parts, *(f"{key}={options.get(key, 0)}" for key in others)])


def _own_keys(item: Setting) -> Section:
    if isinstance(item.data, str):
        return Section(schedule=replace(item, name="schedule"))
    return item.section(("label", *link.DECODER_KEYS, *LIMIT_KEYS, *LINK_KEYS))


def _read_curves(document: Setting, top: Section, axis: str) -> list[Curve]:
    shared = {key: top[key] for key in LIMIT_KEYS if key in top}
    shared |= top.value("defaults", {}).section((*link.DECODER_KEYS, *LIMIT_KEYS))
    items = top.value("decoders", [{}]).items(MAX_CURVES)
    owns = [_own_keys(item) for item in items]
    channels = [read_link(document, top, own, axis) for own in owns]
    known = set(_shared_words(channels))
    curves: list[Curve] = []
    crc = None
    for item, own, channel in zip(items, owns, channels, strict=True):
        entries = Section(shared | own)
        options = _read_options(item, entries, channel)
        label = entries.value("label", _default_label(channel, options, own, known)).text()
        if any(curve.label == label for curve in curves):
            item.fail(f"two decoders are called {label!r}: give each its own label")
        if options["crc"] and crc not in (None, options["crc"]):
            entries["crc"].refuse("the same for all decoders, since they share their messages")
        crc = crc or options["crc"]
        curves.append(
            Curve(
                label,
                channel,
                options,
                errors=entries.value("errors", 100).integer(1, link.MAX_FRAMES),
                frames=entries.value("frames", 100_000).integer(1, link.MAX_FRAMES),
                min_bler=entries.value("min_bler", 0).number(0, 1),
                has_limit="iterations" in entries,
            )
        )
    for index, (item, curve) in enumerate(zip(items, curves, strict=True)):
        if crc and isinstance(curve.channel, Channel):
            curves[index] = replace(curve, channel=replace(curve.channel, crc=crc))
            # Another curve's CRC must fit into this one's messages too.
            link.read_decoder(item, {"crc": Setting("crc", item.where, crc)}, curve.channel.code)
    return curves


def _read_baseline(setting: Setting, curves: list[Curve]) -> int:
    """By its label, or else by a schedule that only one curve has."""
    name, labels = setting.text(), [curve.label for curve in curves]
    ways = (
        (labels, name),
        ([label.lower() for label in labels], name.lower()),
        ([str(curve.options["schedule"]).lower() for curve in curves], name.lower()),
    )
    found = [names.index(wanted) for names, wanted in ways if names.count(wanted) == 1]
    if not found:
        setting.refuse(f"the label of a decoder: {', '.join(map(repr, labels))}")
    if len(curves) == 1:
        setting.fail("a baseline needs a second decoder to compare with it")
    return found[0]


def with_released_limit(plan: Plan) -> Plan:
    """Up to release 1.2.0, a decoder without a limit of its own had 10 iterations on any code."""
    curves = [
        curve if curve.has_limit else replace(curve, options=curve.options | {"iterations": 10})
        for curve in plan.curves
    ]
    return replace(plan, curves=curves)


def read_plan(document: Setting) -> tuple[Plan, Outputs]:
    top = document.section(_KEYS)
    link.require_version(top)
    axis = link.read_snr_axis(document, top)
    curves = _read_curves(document, top, axis)
    channels = [curve.channel for curve in curves]
    if axis == "probability":
        has_flips = any(channel.medium == "bsc" for channel in channels)
        snrs = _read_probabilities(top[axis], 0.5 if has_flips else 0.999)
    else:
        snrs = _read_snrs(top[axis])
    title = ", ".join(filter(None, _shared_words(channels).values())) or "Error rates"
    plan = Plan(
        snrs,
        curves,
        top.value("title", title).text(),
        top.value("target_bler", 0.01).number(1e-15, 0.99),
        _read_baseline(top["baseline"], curves) if "baseline" in top else None,
    )
    return plan, read_outputs(top.value("output", {}), settings_id(plan.settings()), channels)
