"""What a sweep measures and where it reports, read from a tree of settings."""

import hashlib
import json
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from .._channel import Channel
from .._code import CODE_FIELDS, Code
from .._modem import FADINGS, bits_per_symbol
from .._settings import link
from .._settings.link import read_snr
from .._settings.setting import Section, Setting

MAX_POINTS = 1000
MAX_CURVES = 64
PANELS = ("bler", "ber", "work")
PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_LIMIT_KEYS = ("errors", "frames", "min_bler")
_KEYS = (
    *("version", "title", "code", "modulation", "method", "fading", "seed", "target_bler"),
    *("defaults", "decoders", "output", *link.SNR_AXES, *_LIMIT_KEYS),
)


@dataclass(frozen=True)
class Curve:
    """One decoder. A point ends at `errors` or `frames`, and the curve below `min_bler`."""

    label: str
    options: dict[str, Any]
    errors: int
    frames: int
    min_bler: float

    def settings(self) -> dict[str, Any]:
        return self.options | {key: getattr(self, key) for key in _LIMIT_KEYS}


@dataclass(frozen=True)
class Plan:
    channel: Channel
    snrs: list[float]
    curves: list[Curve]
    title: str
    target_bler: float

    def settings(self) -> dict[str, Any]:
        """All that the counts depend on. Titles, labels and the target are not among it."""
        return {
            "code": {key: getattr(self.channel.code, key) for key in CODE_FIELDS},
            "modulation": self.channel.modulation,
            "method": self.channel.method,
            # Left out without fading, so that the files of earlier releases keep their id.
            **({} if self.channel.fading == "none" else {"fading": self.channel.fading}),
            "seed": self.channel.seed,
            "snr_axis": self.channel.axis,
            "snr_db": self.snrs,
            "decoders": [curve.settings() for curve in self.curves],
        }

    def settings_id(self) -> str:
        digest = hashlib.sha256(json.dumps(self.settings(), sort_keys=True).encode())
        return f"sweep-{digest.hexdigest()[:12]}"


@dataclass(frozen=True)
class Outputs:
    results: Path
    csv: Path | None
    plots: list[Path]
    panels: list[str]
    normal_approximation: bool = False
    """Whether the plot also shows what the best possible code would do."""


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
    points = int((last - first) / step + 1e-6) + 1
    if points > MAX_POINTS:
        span["step"].refuse(f"large enough for at most {MAX_POINTS} points, not {points}")
    return [round(first + index * step, 6) + 0.0 for index in range(points)]


def _default_label(options: dict[str, Any], own_keys: Section) -> str:
    schedule = options["schedule"]
    name = schedule if isinstance(schedule, str) else "listed layers"
    others = [key for key in link.DECODER_KEYS if key in own_keys and key != "schedule"]
    return ", ".join([name, *(f"{key}={options[key]}" for key in others)])


def _read_curves(top: Section, code: Code) -> list[Curve]:
    keys = (*link.DECODER_KEYS, *_LIMIT_KEYS)
    shared = {key: top[key] for key in _LIMIT_KEYS if key in top}
    shared |= top.value("defaults", {}).section(keys)
    curves: list[Curve] = []
    for item in top.value("decoders", [{}]).items(MAX_CURVES):
        if isinstance(item.data, str):
            own = Section(schedule=Setting("schedule", item.where, item.data))
        else:
            own = item.section(("label", *keys))
        entries = Section(shared | own)
        options = link.read_decoder(item, entries, code)
        label = entries.value("label", _default_label(options, own)).text()
        if any(curve.label == label for curve in curves):
            item.fail(f"two decoders are called {label!r}: give each its own label")
        if options["crc"] and any(c.options["crc"] not in (None, options["crc"]) for c in curves):
            entries["crc"].refuse("the same for all decoders, since they share their messages")
        curves.append(
            Curve(
                label,
                options,
                errors=entries.value("errors", 100).integer(1, link.MAX_FRAMES),
                frames=entries.value("frames", 100_000).integer(1, link.MAX_FRAMES),
                min_bler=entries.value("min_bler", 0).number(0, 1),
            )
        )
    return curves


def _read_outputs(setting: Setting, plan: Plan) -> Outputs:
    entries = setting.section(("results", "csv", "plot", "panels", "normal_approximation"))
    plots = entries["plot"].items(10) if "plot" in entries else []
    for plot in plots:
        if not plot.text().lower().endswith(PLOT_SUFFIXES):
            plot.refuse(f"a file name that ends in one of {', '.join(PLOT_SUFFIXES)}")
    outputs = Outputs(
        results=Path(entries.value("results", f"{plan.settings_id()}.json").text()).expanduser(),
        csv=Path(entries["csv"].text()).expanduser() if "csv" in entries else None,
        plots=[Path(plot.text()).expanduser() for plot in plots],
        panels=[panel.choice(PANELS) for panel in entries.value("panels", "bler").items(3)],
        normal_approximation=entries.value("normal_approximation", False).flag(),
    )
    is_binary_awgn = bits_per_symbol(plan.channel.modulation) <= 2 and plan.channel.fading == "none"
    if outputs.normal_approximation and not is_binary_awgn:
        entries["normal_approximation"].refuse("false, except on BPSK or QPSK without fading")
    return outputs


def read_plan(document: Setting) -> tuple[Plan, Outputs]:
    top = document.section(_KEYS, required=("code",))
    link.require_version(top)
    modulation = link.read_modulation(top)
    code = link.read_code(top["code"], modulation)
    axis = link.read_snr_axis(document, top)
    snrs = _read_snrs(top[axis])
    curves = _read_curves(top, code)
    channel = Channel(
        code,
        modulation,
        method=link.read_method(top),
        axis=axis,
        seed=link.read_seed(top),
        crc=next((curve.options["crc"] for curve in curves if curve.options["crc"]), None),
        fading=link.read_fading(top),
    )
    fading = "" if channel.fading == "none" else f", {FADINGS[channel.fading]}"
    title = top.value(
        "title", f"({code.k}, {code.n}), BG{code.base_graph}, {modulation}{fading}"
    ).text()
    plan = Plan(channel, snrs, curves, title, top.value("target_bler", 0.01).number(1e-15, 0.99))
    return plan, _read_outputs(top.value("output", {}), plan)
