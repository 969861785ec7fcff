"""Setting a radio's gain so that more means louder, and no amplifier comes on unasked."""

from typing import Any

# A HackRF's. Strong signals destroy the one that receives, and a missing antenna harms the other.
AMPLIFIER = "AMP"
# An SDRplay's stages are set by how much they reduce the gain.
_REDUCTIONS = ("IFGR", "RFGR")


def _chosen(gain: float | None, least: float, most: float, default: float) -> float:
    # gr-soapy itself only logs a gain that is out of range.
    if gain is not None and not least <= gain <= most:
        raise ValueError(f"--gain {gain:g} is not allowed: this radio takes {least:g} to {most:g}")
    return default if gain is None else gain


def _set_stages(radio: Any, names: list[str], gain: float | None) -> str:
    """The driver's own split switches the amplifier on half way, or runs backwards."""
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
        radio.set_gain(0, name, most - share if name in _REDUCTIONS else least + share)
        left, room = left - share, room - span
    amplifier = f", amplifier {'ON' if is_boosted else 'off'}" if AMPLIFIER in names else ""
    return f"gain {total - left:g} dB{amplifier}"


def set_gain(radio: Any, gain: float | None) -> str:
    """By default, the middle of the range. Returns what was set, in words."""
    # An AGC moves the level within a burst, and some drivers ignore the gain while it is on.
    if radio.has_gain_mode(0):
        radio.set_gain_mode(0, False)
    names = list(radio.list_gains(0))
    if {AMPLIFIER, *_REDUCTIONS} & set(names):
        return _set_stages(radio, names, gain)
    least, most = radio.get_gain_range(0).minimum(), radio.get_gain_range(0).maximum()
    radio.set_gain(0, _chosen(gain, least, most, (least + most) / 2))
    return f"gain {radio.get_gain(0):g} dB"
