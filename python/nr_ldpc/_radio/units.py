"""Rates and frequencies in words."""

PREFIXES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


def with_prefix(value: float, unit: str) -> str:
    prefix = "M" if abs(value) >= 1e6 else "k" if abs(value) >= 1e3 else ""
    return f"{value / PREFIXES[prefix]:.9g} {prefix}{unit}"


def signed_khz(hertz: float) -> str:
    return f"{round(hertz / 1e3, 1) + 0.0:+.1f} kHz"
