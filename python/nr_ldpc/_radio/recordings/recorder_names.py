"""What recorders say in the names of their files."""

import re
from typing import NamedTuple

from ..samples import Fact

_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
_NUMBER = r"(\d+(?:\.\d+)?)([kmg]?)"
_GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc(?![a-z])")
_KIWI = re.compile(r"\d{8}t\d{6}z_(\d+)_(?:.*_)?iq(?![a-z])")
_RTL_433 = re.compile(r"_(\d+(?:\.\d+)?)m_(\d+(?:\.\d+)?)k\.")


class Named(NamedTuple):
    sample_rate: Fact | None
    centre: Fact | None


def _fact(hertz: float) -> Fact | None:
    return Fact(hertz, "its name") if 0 < hertz < 1e12 else None


def _only_one(unit: str, name: str) -> Fact | None:
    """Of two values in a name, nothing tells which is meant."""
    found = set(re.findall(rf"(?<![\d.]){_NUMBER}{unit}(?![a-z])", name))
    return _fact(float((one := found.pop())[0]) * _PREFIXES[one[1]]) if len(found) == 1 else None


def is_gqrx(name: str) -> bool:
    return bool(_GQRX.search(name.lower()))


def facts_in(name: str) -> Named:
    name = name.lower()
    if match := _GQRX.search(name):
        return Named(_fact(float(match[2])), _fact(float(match[1])))
    if match := _KIWI.search(name):
        return Named(None, _fact(float(match[1])))
    if match := _RTL_433.search(name):
        return Named(_fact(1e3 * float(match[2])), _fact(1e6 * float(match[1])))
    # SDR#, SDR++, HDSDR, SDRuno and others.
    return Named(_only_one("sps", name), _only_one("hz", name))
