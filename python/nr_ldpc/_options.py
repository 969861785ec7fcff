"""Decoder options, from Python keywords to the checked C++ structure."""

import difflib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _core
from ._arguments import flag, integer, number, text, wrong_type


def _schedule(name: str, value: object) -> str | list[int]:
    if isinstance(value, str):
        return value
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not isinstance(value, Sequence) or isinstance(value, bytes):
        wrong_type(name, value, "a name or a list of layers")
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


def _optional_text(name: str, value: object) -> str | None:
    return None if value is None else text(name, value)


_CONVERTERS: dict[str, Callable[[str, object], Any]] = {
    "schedule": _schedule,
    "iterations": integer,
    "gamma": number,
    "arithmetic": text,
    "granularity": text,
    "early_stop": flag,
    "llr_scale": _llr_scale,
    "positive_bit": integer,
    "threads": integer,
    "crc": _optional_text,
    "priorities": _optional_text,
    "prior_ratio": number,
    "beta": number,
}
OPTION_NAMES = tuple(_CONVERTERS)


def native_options(**options: object) -> _core.DecoderOptions:
    """Checked options with canonical names. Those left out take the defaults of Decoder."""
    native = _core.DecoderOptions()
    for name, value in options.items():
        if name not in _CONVERTERS:
            nearest = difflib.get_close_matches(name, OPTION_NAMES, n=1)
            hint = f"did you mean {nearest[0]}?" if nearest else f"use {', '.join(OPTION_NAMES)}"
            raise TypeError(f"{name} is not a decoder option: {hint}")
        setattr(native, name, _CONVERTERS[name](name, value))
    return _core.validated(native)


def as_keywords(native: _core.DecoderOptions) -> dict[str, Any]:
    """The inverse of native_options."""
    options = {name: getattr(native, name) for name in OPTION_NAMES}
    return options | {"llr_scale": "auto" if native.llr_scale is None else native.llr_scale}
