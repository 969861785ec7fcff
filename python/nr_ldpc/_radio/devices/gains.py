"""Setting a radio's gain so that more means louder, and no amplifier comes on unasked."""

import math
from typing import Any

# A HackRF's. Strong signals destroy the one that receives, and a missing antenna harms the other.
AMPLIFIER = "AMP"
# An SDRplay's stages are set by how much they reduce the gain.
_REDUCTIONS = ("IFGR", "RFGR")
# Its driver states the highest LNA state of any band, which tells the model. For each model, this
# has each band's upper edge in MHz, and its highest state. From SDRplay's API, version 3.15.
_HIGHEST_LNA_STATES = {
    8: {420: 8, math.inf: 5},
    9: {60: 6, 1000: 9, math.inf: 8},
    27: {12: 18, 50: 19, 60: 24, 250: 26, 420: 27, 1000: 20, math.inf: 18},
}
_HIGHEST_LNA_STATE_AT_HI_Z = 4


def _highest_lna_state(radio: Any, stated: float) -> float:
    if "Hi-Z" in radio.get_antenna(0):
        return min(stated, _HIGHEST_LNA_STATE_AT_HI_Z)
    bands = _HIGHEST_LNA_STATES.get(int(stated), {math.inf: stated})
    return next(state for edge, state in bands.items() if radio.get_frequency(0) < 1e6 * edge)


def _chosen(gain: float | None, least: float, most: float, default: float) -> float:
    # gr-soapy itself only logs a gain that is out of range.
    if gain is not None and not least <= gain <= most:
        raise ValueError(f"--gain {gain:g} is not allowed: this radio takes {least:g} to {most:g}")
    return default if gain is None else gain


def _set_stages(radio: Any, names: list[str], gain: float | None) -> str:
    """Gives each stage the same share of its range."""
    ranges = {name: radio.get_gain_range(0, name) for name in names}
    spans = {name: span.maximum() - span.minimum() for name, span in ranges.items()}
    boost = spans.pop(AMPLIFIER, 0)
    room = sum(spans.values())
    total = left = _chosen(gain, 0, room + boost, room // 2)
    is_boosted = total > room
    if AMPLIFIER in names:
        radio.set_gain(0, AMPLIFIER, ranges[AMPLIFIER].maximum() if is_boosted else 0)
        left -= boost * is_boosted
    for name, span in spans.items():
        step = ranges[name].step() or 1
        share = min(max(round(left * span / room / step) * step, 0), span) if span else 0
        least, most = ranges[name].minimum(), ranges[name].maximum()
        setting = most - share if name in _REDUCTIONS else least + share
        if name == "RFGR":
            setting = min(setting, _highest_lna_state(radio, most))
        radio.set_gain(0, name, setting)
        left, room = left - share, room - span
    amplifier = f", amplifier {'ON' if is_boosted else 'off'}" if AMPLIFIER in names else ""
    return f"gain {total - left:g} dB{amplifier}"


def _was_filled_in_order(radio: Any, names: list[str], gain: float) -> bool:
    """SoapySDR's own split, for drivers that have none, leaves the last stages at their least."""
    for name in names:
        span = radio.get_gain_range(0, name)
        share = min(gain, span.maximum() - span.minimum())
        if abs(radio.get_gain(0, name) - span.minimum() - share) > max(span.step(), 1):
            return False
        gain -= share
    return len(names) > 1


def set_gain(radio: Any, gain: float | None) -> str:
    """By default, the middle of the range. Returns what was set, in words."""
    # An AGC moves the level within a burst, and some drivers ignore the gain while it is on.
    if radio.has_gain_mode(0):
        radio.set_gain_mode(0, False)
    names = list(radio.list_gains(0))
    # These drivers' own split switches the amplifier on half way, or runs backwards.
    if {AMPLIFIER, *_REDUCTIONS} & set(names):
        return _set_stages(radio, names, gain)
    least, most = radio.get_gain_range(0).minimum(), radio.get_gain_range(0).maximum()
    radio.set_gain(0, overall := _chosen(gain, least, most, (least + most) / 2))
    if least == 0 and _was_filled_in_order(radio, names, overall):
        return _set_stages(radio, names, gain)
    return f"gain {radio.get_gain(0):g} dB"
