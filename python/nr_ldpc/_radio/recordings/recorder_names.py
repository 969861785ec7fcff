"""What recorders say in the names of their files."""

import re
from typing import NamedTuple

from ..samples import Fact

_EXPONENTS = {"": 0, "k": 3, "m": 6, "g": 9}
_GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc(?![a-z])")
_KIWI = re.compile(r"\d{8}t\d{6}z_(\d+)_(?:.*_)?iq(?![a-z])")
_RTL_433 = re.compile(r"(?:^g\d+_)?([\d.,_]+)m_([\d.,_]+)k\.")
# Universal Radio Hacker writes _ for the decimal point: centre, sample rate and then bandwidth.
_URH = re.compile(r"(?:^|-)(\d+(?:_\d+)?)([kmg]?)hz-(\d+(?:_\d+)?)([kmg]?)sps(?![a-z])")
_TIMESTAMP = re.compile(
    r"(?<!\d)(?:19|20)\d\d-?\d\d-?\d\d(?:[_t -]\d\d[-.]?\d\d[-.]?\d\d)?(?=[_ -])"
)
# Digits, with all that people put between the digits of one figure.
_FIGURE = r"([.,]?\d+(?:(?:[.,_'\u2019 \u00a0\u202fpkmg-]|e[+-]?)\d+)*) ?([kmg]?)"


class Named(NamedTuple):
    sample_rate: Fact | None
    centre: Fact | None


def _own_digits(figure: str) -> str:
    """Without a number before it that cannot belong to it, as the 2 in take2_433920000Hz."""
    match = re.fullmatch(r"(.*?(\d+))[_ -](\d{5,}|(\d+)\.\d+)", figure)
    may_be_thousands = match and len(match[2]) <= 3 and len(match[4] or "") == 3
    return match[3] if match and not may_be_thousands else figure


def _fact(figure: str, prefix: str = "") -> Fact | None:
    """None for a figure that can be read in two ways, such as 1,024 or 2_4."""
    # A fraction of a megahertz may have five digits or more.
    figure = _own_digits(figure) if "." in figure or not prefix else figure
    if re.fullmatch(r"\d{1,3}([,' ])\d{3}(\1\d{3})+|\d{1,3}(\.\d{3}){2,}", figure):
        figure = re.sub(r"\D", "", figure)
    if not re.fullmatch(r"\d+(\.\d+|[,p](?!\d{3}$)\d+)?(e[+-]?\d{1,2})?", figure):
        return None
    hertz = round(float(re.sub("[,p]", ".", figure)) * 10 ** _EXPONENTS[prefix], 6)
    return Fact(hertz, "its name") if 0 < hertz < 1e12 else None


def _only_one(unit: str, name: str) -> Fact | None:
    """Of two values in a name, nothing tells which is meant."""
    found = set(re.findall(rf"{_FIGURE}{unit}(?![a-z])", name))
    return _fact(*found.pop()) if len(found) == 1 else None


def is_gqrx(name: str) -> bool:
    return bool(_GQRX.search(name.lower()))


def facts_in(name: str) -> Named:
    name = name.lower()
    if match := _GQRX.search(name):
        return Named(_fact(match[2]), _fact(match[1]))
    if match := _KIWI.search(name):
        return Named(None, _fact(match[1]))
    name = _TIMESTAMP.sub("/", name)
    if (match := _URH.search(name)) and "/" in name:
        centre, rate = (match[group].replace("_", ".") for group in (1, 3))
        return Named(_fact(rate, match[4]), _fact(centre, match[2]))
    if match := _RTL_433.search(name):
        return Named(_fact(match[2], "k"), _fact(match[1].lstrip("_"), "m"))
    # SDR#, SDR++, HDSDR, SDRuno and others.
    return Named(_only_one("sps", name), _only_one("hz", name))
