"""Opening a radio through gr-soapy, with settings that it can take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gnuradio import soapy


@dataclass(frozen=True)
class Tuning:
    device: str
    frequency: float
    sample_rate: float
    signal_width: float
    gain: float | None = None
    antenna: str | None = None


def _nearest(value: float, ranges: Sequence[Any], least: float = -float("inf")) -> float:
    """The allowed value nearest to `value`, and not under `least` if that can be helped."""
    choices = [min(max(value, span.minimum()), span.maximum()) for span in ranges]
    return min(choices, key=lambda choice: (choice < least, abs(choice - value)), default=value)


def _require_within(flag: str, value: float, ranges: Sequence[Any]) -> float:
    # gr-soapy itself only logs a gain that is out of range, and passes any frequency on.
    if _nearest(value, ranges) != value:
        allowed = ", ".join(f"{span.minimum():g} to {span.maximum():g}" for span in ranges)
        raise ValueError(f"{flag} {value:g} is not allowed: this radio takes {allowed}")
    return value


def _tune(radio: Any, tuning: Tuning) -> None:
    radio.set_sample_rate(0, tuning.sample_rate)
    # Left alone, some drivers keep a filter that is narrower than the signal.
    wanted = max(tuning.signal_width, 0.8 * tuning.sample_rate)
    radio.set_bandwidth(0, _nearest(wanted, radio.get_bandwidth_range(0), tuning.signal_width))
    if tuning.antenna:
        radio.set_antenna(0, tuning.antenna)
    frequencies, gains = radio.get_frequency_range(0), radio.get_gain_range(0)
    radio.set_frequency(0, _require_within("--frequency", tuning.frequency, frequencies))
    middle = (gains.minimum() + gains.maximum()) / 2
    gain = middle if tuning.gain is None else _require_within("--gain", tuning.gain, [gains])
    radio.set_gain(0, gain)


def open_radio(tuning: Tuning, transmit: bool) -> Any:
    """A Soapy sink or source of complex floats."""
    device = tuning.device if "=" in tuning.device else f"driver={tuning.device}"
    try:
        radio = (soapy.sink if transmit else soapy.source)(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        raise OSError(
            f"cannot open {device} to {'transmit' if transmit else 'receive'}: {error}. "
            "`SoapySDRUtil --find` lists the radios; each kind needs its module, such as Debian's "
            "soapysdr-module-hackrf"
        ) from None
    try:
        _tune(radio, tuning)
    except RuntimeError as error:
        raise OSError(f"{device} refused a setting: {error}") from None
    return radio


def describe(radio: Any) -> str:
    return (
        f"{radio.get_frequency(0) / 1e6:.6g} MHz, {radio.get_sample_rate(0) / 1e6:.6g} Msamples/s, "
        f"bandwidth {radio.get_bandwidth(0) / 1e6:.3g} MHz, gain {radio.get_gain(0):g} dB"
    )
