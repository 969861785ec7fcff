"""What `send` and `receive` share: where the samples go or come from, and the live line."""

import argparse
import math
import os
import re
import sys
import time
from typing import Any

from .._radio.recordings import TYPES

DEFAULT_SAMPLE_RATE, DEFAULT_SYMBOL_RATE = 2e6, 500e3
SIGNAL_WIDTH = 1.35
"""In symbol rates."""
STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")
_PREFIXES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


def quantity(text: str) -> float:
    """A positive number such as 433.9M, 500k, 2.4GHz or 2e6."""
    match = re.fullmatch(r"\s*([\d.]+(?:[eE][+-]?\d+)?)\s*([kKMG]?)(?:[Hh]z|B)?\s*", text)
    try:
        value = round(float(match[1]) * _PREFIXES[match[2]], 6) if match else 0
    except ValueError:
        value = 0
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number such as 433.9M")
    return value


def with_prefix(value: float, unit: str) -> str:
    prefix = "M" if abs(value) >= 1e6 else "k" if abs(value) >= 1e3 else ""
    return f"{value / _PREFIXES[prefix]:.9g} {prefix}{unit}"


def signed_khz(hertz: float) -> str:
    return f"{round(hertz / 1e3, 1) + 0.0:+.1f} kHz"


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


def _keep_drivers_out_of_the_output() -> None:
    """Some print to descriptor 1. From here on, only Python's own output goes there."""
    if sys.stdout is sys.__stdout__:
        sys.stdout = open(os.dup(1), "w", 1, sys.stdout.encoding, "backslashreplace")  # noqa: SIM115
        os.dup2(2, 1)


def open_radio(args: argparse.Namespace, width_in_symbol_rates: float, transmit: bool) -> Any:
    if args.frequency is None:
        band = ", in a band that you are permitted to use" if transmit else ""
        raise ValueError(f"a radio needs --frequency{band}")
    from .._radio import soapy

    _keep_drivers_out_of_the_output()
    symbol_rate = args.symbol_rate or DEFAULT_SYMBOL_RATE
    tuning = soapy.Tuning(
        args.radio,
        args.frequency,
        symbol_rate,
        width_in_symbol_rates * symbol_rate,
        args.sample_rate,
        args.gain,
        args.antenna,
    )
    radio, settings = soapy.open_radio(tuning, transmit)
    print(f"{args.radio}: {settings}", file=sys.stderr)
    return radio


class LiveLine:
    """Progress on standard error: redrawn in place on a terminal, and seldom anywhere else."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + (0 if self._is_terminal else 1)
        self._width = 0

    def show(self, text: str) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + (0.1 if self._is_terminal else 2)
        if self._is_terminal:
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = 0

    def say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)
