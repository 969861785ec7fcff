"""The flags that `send` and `receive` share: where the samples go or come from."""

import argparse
import math
import re
from dataclasses import fields
from typing import TypeVar

from .._radio.recordings import TYPES
from .._radio.settings import AirSettings
from .._radio.units import PREFIXES

_Settings = TypeVar("_Settings", bound=AirSettings)


def quantity(text: str) -> float:
    """A positive number such as 433.9M, 500k, 2.4GHz or 2e6."""
    match = re.fullmatch(r"\s*([\d.]+(?:[eE][+-]?\d+)?)\s*([kKMG]?)(?:[Hh]z|B)?\s*", text)
    try:
        value = round(float(match[1]) * PREFIXES[match[2]], 6) if match else 0
    except ValueError:
        value = 0
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number such as 433.9M")
    return value


def require_range(flag: str, value: float, lowest: float, highest: float) -> None:
    if not lowest <= value <= highest:
        raise ValueError(f"{flag} {value} is not allowed: it must be from {lowest} to {highest}")


def add_arguments(parser: argparse.ArgumentParser, recording_rate: str) -> None:
    group = parser.add_argument_group("radio or recording")
    ends = group.add_mutually_exclusive_group(required=True)
    ends.add_argument("--radio", metavar="DEVICE", help="SoapySDR's arguments, as driver=hackrf")
    ends.add_argument("--iq", metavar="FILE", help="a recording, or - for the standard stream")
    group.add_argument("--type", help=f"{', '.join(TYPES)} (default: from the recording's name)")
    group.add_argument("--frequency", type=quantity, help="in Hz, as 433.9M; a radio needs it")
    group.add_argument("--symbol-rate", type=quantity, help="(default: 500k)")
    group.add_argument(
        "--sample-rate",
        type=quantity,
        help=f"(default: one that the radio has; for a recording, {recording_rate})",
    )
    group.add_argument(
        "--gain", type=float, help="in dB (default: the middle of the radio's range)"
    )
    group.add_argument("--antenna", help="(default: the radio's own choice)")
    parser.add_argument("--json", action="store_true", help="print the totals as JSON")


def settings_from(args: argparse.Namespace, kind: type[_Settings]) -> _Settings:
    return kind(**{field.name: getattr(args, field.name) for field in fields(kind)})
