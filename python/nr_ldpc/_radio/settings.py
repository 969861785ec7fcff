"""What the user asked of `send` or `receive`. Each field is the flag of the same name."""

from dataclasses import dataclass

DEFAULT_SAMPLE_RATE, DEFAULT_SYMBOL_RATE = 2e6, 500e3
SIGNAL_WIDTH = 1.35
"""In symbol rates."""
STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")


@dataclass(frozen=True)
class AirSettings:
    """The radio or the recording. The name of the other is None."""

    radio: str
    iq: str
    type: str | None
    frequency: float | None
    symbol_rate: float | None
    sample_rate: float | None
    gain: float | None
    antenna: str | None


@dataclass(frozen=True)
class ReceiveSettings(AirSettings):
    file: str | None
    stream: bool
    timeout: float | None
    max_size: float
    max_carrier_offset: float
    search_width: float | None
    centre: float | None
