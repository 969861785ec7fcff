"""The modulations and rates of a station, and the choice among them."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

MOST_BYTES = 4095
USUAL_SYMBOLS = 8192
"""Of a full burst. Its head then costs 6%, and its channel has hardly changed by its end."""
LONGEST_SYMBOLS = 2 * USUAL_SYMBOLS
"""Of a repeat at a lower rate. In half duplex, a station is silent this long for its peer."""
_HEAD_AND_SILENCE_SYMBOLS = 448 + 80
_BITS = {"QPSK": 2, "16QAM": 4, "64QAM": 6, "256QAM": 8}
# For rates in 120ths, the Es/N0 in dB at which the modem loses 5% of full bursts. They are from
# `benchmarks/errors/station.py --parts thresholds`.
THRESHOLDS = {
    "QPSK": {30: -2.5, 45: -0.5, 60: 1.2, 80: 3.3, 100: 5.4},
    "16QAM": {45: 4.4, 60: 6.5, 80: 9.1, 100: 11.8},
    "64QAM": {60: 10.7, 80: 13.9, 100: 17.3},
    "256QAM": {70: 16.6, 90: 20.5, 100: 22.6, 110: 25.0},
}
# In dB. The margin comes to rest where one first transmission in 25 fails.
_MARGIN_UP, _MARGIN_DOWN = 0.12, 0.005
_LEAST_MARGIN, _FIRST_MARGIN, _MOST_MARGIN = -1.0, 0.2, 10.0
# Losses in a row show that the table is far off, as behind an echo, so the steps then grow.
_MOST_STEP = 1.0


class Format(NamedTuple):
    threshold_db: float
    modulation: str
    rate: float

    @property
    def bits_per_symbol(self) -> float:
        return _BITS[self.modulation] * self.rate

    def symbols(self, length: int) -> int:
        """Of a burst of so many bytes, with its CRCs and pilots. It is a few too many."""
        bits = 8 * length + 24 * (1 + math.ceil(length / 477))
        return _HEAD_AND_SILENCE_SYMBOLS + math.ceil(bits / self.bits_per_symbol * 16 / 15)

    @property
    def full_bytes(self) -> int:
        return min(MOST_BYTES, int(USUAL_SYMBOLS * self.bits_per_symbol / 8))


def _worth_using() -> list[Format]:
    """By rising threshold, each faster than all before it."""
    every = [
        Format(float(np.interp(steps, list(known), list(known.values()))), name, steps / 120)
        for name, known in THRESHOLDS.items()
        for steps in range(min(known), max(known) + 1)
    ]
    kept: list[Format] = []
    for one in sorted(every):
        if not kept or one.bits_per_symbol > kept[-1].bits_per_symbol:
            kept.append(one)
    return kept


FORMATS = _worth_using()
# A lost acknowledgement costs far more than a long one, so these leave about 6 dB.
_FOR_REPORTS = [Format(-math.inf, "QPSK", 0.1), Format(4, "QPSK", 0.25), Format(9, "QPSK", 0.5)]


def _best(formats: list[Format], snr_db: float) -> Format:
    return formats[max(0, bisect_right(formats, snr_db, key=lambda one: one.threshold_db) - 1)]


class Adaptation:
    """Follows the SNR that the peer reports, with a margin that follows the losses."""

    def __init__(self) -> None:
        self.snr_db = -math.inf
        self._margin_db, self._step_db = _FIRST_MARGIN, _MARGIN_UP

    def for_data(self) -> Format:
        return _best(FORMATS, self.snr_db - self._margin_db)

    def for_report(self, heard_db: float) -> Format:
        """`heard_db` is the SNR the other way, which shows a fade sooner."""
        return _best(_FOR_REPORTS, min(self.snr_db - max(self._margin_db, 0), heard_db))

    def for_repeat(self, last: Format, length: int) -> Format:
        """New redundancy makes up for 3 dB. After a deeper fade, a lower format is quicker."""
        wanted = self.for_data().threshold_db
        if wanted > last.threshold_db - 3:
            return last
        fitting = [one for one in FORMATS if one.symbols(length) <= LONGEST_SYMBOLS]
        return _best(fitting, wanted)

    def learn(self, used: Format, has_arrived: bool) -> None:
        """From a first transmission. One whose format is no longer the choice says little."""
        if abs(used.threshold_db - self.for_data().threshold_db) > 1:
            return
        if has_arrived:
            self._step_db = _MARGIN_UP
            if used != FORMATS[-1]:
                # A wide margin shrinks sooner, since its cause may be gone.
                self._margin_db -= _MARGIN_DOWN * max(1, 3 * self._margin_db)
        elif used != FORMATS[0]:
            self._margin_db += self._step_db
            self._step_db = min(2 * self._step_db, _MOST_STEP)
        self._margin_db = min(max(self._margin_db, _LEAST_MARGIN), _MOST_MARGIN)
