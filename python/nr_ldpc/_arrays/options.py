"""The one declaration of the decoder's options, and their way to the checked C++ structure.

The flags and the settings reader are made from OPTIONS. Tests hold Decoder's signature, the
stubs, the manual and the C++ table to it.
"""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from .. import _core
from .._own_functions.check_rule import OwnCheckRule
from .._own_functions.function import OwnFunction
from .._own_functions.given import GivenFunction
from .._own_functions.schedule import OwnSchedule
from .._support.arguments import flag, integer, number, plain, text, wrong_type
from .min_sum import MinSum, is_written_min_sum, native_min_sum, read_min_sum


def _held(kind: type[OwnFunction], value: Any) -> tuple[str, OwnFunction]:
    function = value.loaded() if isinstance(value, GivenFunction) else value
    own = function if isinstance(function, kind) else kind(function)
    return own.name, own


def _arithmetic(name: str, value: object) -> str | _core.MinSum | _core.OwnCheckRule:
    if isinstance(value, str):
        return native_min_sum(read_min_sum(value)) if is_written_min_sum(value) else value
    if isinstance(value, MinSum):
        return native_min_sum(value)
    if not callable(value) or value is MinSum:
        wrong_type(name, value, "a name, a function, or one such as nr_ldpc.MinSum(scale=0.75)")
    return _core.OwnCheckRule(*_held(OwnCheckRule, value))


def _schedule(name: str, value: object) -> str | list[int] | _core.OwnSchedule:
    if isinstance(value, str):
        return value
    if callable(value):
        return _core.OwnSchedule(*_held(OwnSchedule, value))
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, Sequence) or isinstance(value, bytes):
        wrong_type(name, value, "a name, a list of layers or a function")
    if len(value) > _core.DecoderOptions.max_listed_layers:
        raise ValueError(
            f"{name} of {len(value)} layers is not allowed: "
            f"it may list up to {_core.DecoderOptions.max_listed_layers}"
        )
    return [integer(f"{name}[{index}]", layer) for index, layer in enumerate(value)]


def _llr_scale(name: str, value: object) -> float | None:
    if not isinstance(value, str):
        return number(name, value)
    if value.lower() != "auto":
        raise ValueError(f"{name}={value!r} is not allowed: it must be a number or 'auto'")
    return None


def _limit(name: str, value: object) -> int:
    """C++ takes 0 for the code's own limit."""
    if value is None or (isinstance(value, str) and value.lower() == "auto"):
        return 0
    if (limit := integer(name, value)) == 0:
        raise ValueError(f"{name}=0 is not allowed: it must be from 1 to 1000")
    return limit


Kind = Literal["schedule", "arithmetic", "integer", "limit", "number", "choice", "flag", "scale"]
_CONVERTERS: dict[Kind, Callable[[str, object], Any]] = {
    "schedule": _schedule,
    "arithmetic": _arithmetic,
    "integer": integer,
    "limit": _limit,
    "number": number,
    "choice": text,
    "flag": flag,
    "scale": _llr_scale,
}


@dataclass(frozen=True)
class Option:
    name: str
    kind: Kind
    default: Any
    allowed: tuple[Any, ...]
    """The names to choose from, or the lowest and the highest value."""
    help: str
    has_flag: bool = True
    """Whether the commands offer it among their decoder flags."""

    def convert(self, value: object) -> Any:
        value = plain(value)
        if value is None and self.kind != "limit" and self.default is None:
            return None
        return _CONVERTERS[self.kind](self.name, value)

    @property
    def summary(self) -> str:
        """The help, with what is allowed and the default."""
        if self.kind == "flag":
            return f"{self.help} (default: {'yes' if self.default else 'no'})"
        if self.kind in ("schedule", "arithmetic", "choice"):
            values = ", ".join(self.allowed)
        else:
            values = "{:g} to {:g}".format(*self.allowed)
        values += {
            "schedule": ", layers such as 3,1,0,2, or a function such as rules.py:mine",
            "arithmetic": ", MinSum(scale=0.75), or a function such as rules.py:mine",
            "scale": ", or auto",
        }.get(self.kind, "")
        default = "" if self.default is None else f" (default: {self.default})"
        return f"{self.help}: {values}{default}"


_SCHEDULES = (
    "dyn-pebp",
    "dyn-ebp",
    "adaptive",
    "tuned",
    "quick",
    "low-degree",
    "lbp",
    "lphd",
    "channel",
)
_EXACT_SCHEDULES = ("flooding", "rd-rbp")
# fmt: off
OPTIONS = {option.name: option for option in (
    Option("schedule", "schedule", "dyn-pebp", _SCHEDULES + _EXACT_SCHEDULES,
           "the order of the layers"),
    Option("iterations", "limit", None, (1, 1000),
           "the iteration limit, by default 10 on 5G's codes, and 50 or 100 on others"),
    Option("gamma", "number", 0.35, (0, 1), "Dyn-PEBP's penalty for each update"),
    Option("arithmetic", "arithmetic", "fast", ("fast", "min-sum", "auto", "exact"),
           "how messages are computed, of which the first three take 8 bits"),
    Option("granularity", "choice", "layer", ("layer", "check"),
           "what is scheduled; single checks need exact arithmetic"),
    Option("early_stop", "flag", True, (False, True), "stop once the checks hold"),
    Option("llr_scale", "scale", 1.0, (1e-36, 1e36), "the factor that makes the input a true LLR"),
    Option("positive_bit", "integer", 1, (0, 1), "the bit that a positive LLR stands for",
           has_flag=False),
    Option("threads", "integer", 1, (1, 256), "how many threads share the frames of a native call",
           has_flag=False),
    Option("crc", "choice", None, ("16", "24A", "24B"),
           "the CRC that ends each message, if any, which `ok` then requires", has_flag=False),
    Option("priorities", "choice", None, ("exact", "mean-field"),
           "how layers are ranked, by default as well as the arithmetic can"),
    Option("prior_ratio", "number", 1.0, (1e-9, 1e9),
           "the paper's lambda, P(bit 0) / P(bit 1), for exact arithmetic", has_flag=False),
    Option("beta", "number", 0.95, (0, 1), "the decay of residuals in rd-rbp", has_flag=False),
    Option("retries", "integer", 0, (0, 1024),
           "how many more attempts a frame that failed may get, which helps short codes"),
    Option("osd", "integer", 0, (0, 64),
           "how many searches by ordered statistics it may get after those, for k up to 512"),
    Option("false_alarm", "number", None, (1e-30, 1),
           "the chance that retries or searches call noise `ok`, by default that of the CRC"),
)}
# fmt: on
OPTION_NAMES = tuple(OPTIONS)


def native_options(**options: object) -> _core.DecoderOptions:
    """Checked options with canonical names. Those left out take the defaults of Decoder."""
    native = _core.DecoderOptions()
    for name, value in options.items():
        if name not in OPTIONS:
            nearest = difflib.get_close_matches(name, OPTION_NAMES, n=1)
            hint = f"did you mean {nearest[0]}?" if nearest else f"use {', '.join(OPTION_NAMES)}"
            raise TypeError(f"{name} is not a decoder option: {hint}")
        converted = OPTIONS[name].convert(value)
        is_rule = isinstance(converted, _core.MinSum | _core.OwnCheckRule)
        setattr(native, "check_rule" if is_rule else name, converted)
    return _core.validated(native)


def as_keywords(native: _core.DecoderOptions) -> dict[str, Any]:
    """The inverse of native_options."""
    options = {name: getattr(native, name) for name in OPTION_NAMES}
    if isinstance(native.schedule, _core.OwnSchedule):
        options["schedule"] = native.schedule.holder
    if rule := native.check_rule:
        options["arithmetic"] = (
            MinSum(*rule.values) if isinstance(rule, _core.MinSum) else rule.holder
        )
    options["iterations"] = native.iterations or None
    return options | {"llr_scale": "auto" if native.llr_scale is None else native.llr_scale}
