"""Joining any sample rate to the transmitter's whole number of samples a symbol."""

import math
from dataclasses import dataclass

from gnuradio import filter as filters
from gnuradio import gr

_PHASES = 32
_LEAST_RATIO, _MOST_RATIO = 1.4, 10_000


@dataclass(frozen=True)
class Rates:
    symbol_rate: float
    sample_rate: float

    @staticmethod
    def fit(symbol_rate: float, sample_rate: float) -> bool:
        return _LEAST_RATIO <= sample_rate / symbol_rate <= _MOST_RATIO

    def __post_init__(self) -> None:
        if not self.fit(self.symbol_rate, self.sample_rate):
            raise ValueError(
                f"a sample rate of {self.sample_rate:g} does not fit a symbol rate of "
                f"{self.symbol_rate:g}: it must be from {_LEAST_RATIO} to {_MOST_RATIO} times that"
            )

    @property
    def ratio(self) -> float:
        return self.sample_rate / self.symbol_rate

    @property
    def is_resampled(self) -> bool:
        # The receiver takes what is left for a clock error.
        return self.ratio > 256.5 or not math.isclose(self.ratio, round(self.ratio), rel_tol=1e-6)

    @property
    def samples_per_symbol(self) -> int:
        """The transmitter's."""
        return min(max(int(self.ratio), 2), 4) if self.is_resampled else round(self.ratio)

    def from_modem(self) -> list[gr.basic_block]:
        if not self.is_resampled:
            return []
        before, after = self.samples_per_symbol, self.ratio
        narrower = min(before, after)
        passband = max(0.4 * narrower, min(0.95, 0.48 * narrower))
        taps = filters.firdes.low_pass_2(
            _PHASES, _PHASES * before, narrower / 2, (narrower - 2 * passband) / 1.4, 60
        )
        return [filters.pfb_arb_resampler_ccf(after / before, taps, _PHASES)]
