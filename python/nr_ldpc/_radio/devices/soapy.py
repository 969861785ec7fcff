"""Opening a radio through gr-soapy, with settings that it can take."""

import sys
from collections.abc import Sequence
from typing import Any

from ..._io.standard_output import leave_descriptor_to_drivers
from ..._support.refusals import is_refusal
from ..flowgraphs.rates import Rates
from ..settings import DEFAULT_SYMBOL_RATE, AirSettings
from . import gains, rtlsdr_v4

_USUAL_SAMPLE_RATE = 2e6
# Under this, a HackRF's filter lets its neighbours in, and its makers advise against it.
_HACKRF_SAMPLE_RATE = 8e6


def _nearest(value: float, ranges: Sequence[Any], least: float = -float("inf")) -> float:
    """The allowed value nearest to `value`, and not under `least` if that can be helped."""
    choices = [min(max(value, span.minimum()), span.maximum()) for span in ranges]
    return min(choices, key=lambda choice: (choice < least, abs(choice - value)), default=value)


def _listed(ranges: Sequence[Any]) -> str:
    ends = ((span.minimum(), span.maximum()) for span in ranges)
    return ", ".join(f"{low:g}" if low == high else f"{low:g} to {high:g}" for low, high in ends)


def _require_within(flag: str, value: float, ranges: Sequence[Any]) -> float:
    # gr-soapy itself passes any frequency on.
    if _nearest(value, ranges) != value:
        raise ValueError(f"{flag} {value:g} is not allowed: this radio takes {_listed(ranges)}")
    return value


def _sample_rate(radio: Any, tuning: AirSettings, symbol_rate: float) -> float:
    ranges = radio.get_sample_rate_range(0)
    if tuning.sample_rate:
        return _require_within("--sample-rate", tuning.sample_rate, ranges)
    if gains.AMPLIFIER in radio.list_gains(0):
        usual = min(_HACKRF_SAMPLE_RATE, 5000 * symbol_rate)
    else:
        usual = min(_USUAL_SAMPLE_RATE, 1000 * symbol_rate)
    wanted = max(usual, 2 * symbol_rate)
    fitting = [span for span in ranges if Rates.fit(symbol_rate, _nearest(wanted, [span]))]
    if ranges and not fitting:
        raise ValueError(
            f"--symbol-rate {symbol_rate:g} fits none of this radio's sample rates: "
            f"{_listed(ranges)}"
        )
    return _nearest(wanted, fitting, least=wanted)


def _tune(radio: Any, tuning: AirSettings, frequency: float, width: float) -> str:
    """Returns the settings in words."""
    symbol_rate = tuning.symbol_rate or DEFAULT_SYMBOL_RATE
    signal_width = width * symbol_rate
    radio.set_sample_rate(0, _sample_rate(radio, tuning, symbol_rate))
    # Left alone, some drivers keep a filter that is narrower than the signal.
    wanted = max(signal_width, 0.8 * radio.get_sample_rate(0))
    radio.set_bandwidth(0, _nearest(wanted, radio.get_bandwidth_range(0), signal_width))
    if tuning.antenna:
        radio.set_antenna(0, tuning.antenna)
    frequencies = radio.get_frequency_range(0)
    radio.set_frequency(0, _require_within("--frequency", frequency, frequencies))
    gain = gains.set_gain(radio, tuning.gain)
    # Of the radios, only an RTL-SDR has a gain of this name.
    warning = rtlsdr_v4.warning() if "TUNER" in radio.list_gains(0) else None
    return (
        f"{radio.get_frequency(0) / 1e6:.9g} MHz, {radio.get_sample_rate(0) / 1e6:.6g} Msamples/s, "
        f"bandwidth {radio.get_bandwidth(0) / 1e6:.3g} MHz, {gain}"
    ) + (f"\nnr-ldpc: {warning}" if warning else "")


def open_radio(tuning: AirSettings, width: float, transmit: bool) -> Any:
    """A Soapy sink or source of complex floats, for a signal `width` symbol rates wide."""
    if tuning.frequency is None:
        band = ", in a band that you are permitted to use" if transmit else ""
        raise ValueError(f"a radio needs --frequency{band}")
    try:
        from gnuradio import soapy
    except ImportError as error:
        raise ImportError(
            f"a radio needs GNU Radio's Soapy blocks ({error}). `nr-ldpc doctor` names the cure"
        ) from None
    leave_descriptor_to_drivers()
    device = tuning.radio if "=" in tuning.radio else f"driver={tuning.radio}"
    try:
        radio = (soapy.sink if transmit else soapy.source)(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        raise OSError(
            f"cannot open {device} to {'transmit' if transmit else 'receive'}: {error}. "
            "`SoapySDRUtil --find` lists the radios; each kind needs its module, such as Debian's "
            "soapysdr-module-hackrf"
        ) from None
    try:
        print(f"{tuning.radio}: {_tune(radio, tuning, tuning.frequency, width)}", file=sys.stderr)
    except (RuntimeError, ValueError) as error:
        if is_refusal(error):
            raise
        raise OSError(f"{device} refused a setting: {error}") from None
    return radio
