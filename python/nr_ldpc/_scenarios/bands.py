"""The figures that a case can bound, and the range that its counts leave open for each."""

from dataclasses import dataclass
from typing import Any

from .._error_statistics.intervals import ber_interval, mean_interval, rate_interval

FIGURES = {
    "bler": "the BLER",
    "ber": "the BER",
    "undetected": "the rate of undetected errors",
    "work": "the mean work",
}
# The work of a frame is held in 32 bits.
_WORK_PRECISION = 1e-6


@dataclass(frozen=True)
class Sample:
    """What a run counted."""

    frames: int
    bits: int
    block_errors: int
    bit_errors: int
    squared_bit_errors: int
    undetected_errors: int
    work: tuple[int, float, float] | None
    """The decoder's own count of frames, and the sums of their work and of its square."""

    @classmethod
    def of(cls, sink: Any, decoder: Any) -> "Sample":
        """From the blocks of a flowgraph that has stopped. The decoder may be None."""
        counts = sink._counts()
        return cls(
            counts.frames,
            counts.bits,
            counts.block_errors,
            counts.bit_errors,
            round(counts.squared_bit_errors),
            counts.undetected_errors,
            None if decoder is None else decoder.work_counts(),
        )

    def interval(self, figure: str, tail: float) -> tuple[float, float]:
        if figure == "work":
            assert self.work is not None
            low, high = mean_interval(*self.work, tail)
            return max(0, low) * (1 - _WORK_PRECISION), high * (1 + _WORK_PRECISION)
        if figure == "ber":
            k = self.bits // self.frames
            return ber_interval(self.frames, k, self.bit_errors, self.squared_bit_errors, tail)
        errors = self.block_errors if figure == "bler" else self.undetected_errors
        return rate_interval(errors, self.frames, tail)

    def evidence(self, figure: str) -> str:
        if figure == "work" and self.work:
            return f"{self.work[1]:.0f} passes in {self.work[0]} frames"
        counted = {
            "bler": f"{self.block_errors} errors",
            "ber": f"{self.bit_errors} bit errors",
            "undetected": f"{self.undetected_errors} undetected errors",
        }
        return f"{counted[figure]} in {self.frames} frames"


@dataclass(frozen=True)
class Band:
    """A case misses if a test, at the level `tail` on each side, excludes all of it."""

    low: float
    high: float
    tail: float

    def meets(self, interval: tuple[float, float]) -> bool:
        return interval[0] <= self.high and interval[1] >= self.low

    def admits(self, errors: int, frames: int) -> bool:
        return self.meets(rate_interval(errors, frames, self.tail))
