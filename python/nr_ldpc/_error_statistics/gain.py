"""How much less SNR one decoder needs than another, from the frames that both have decoded."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from .crossing import DRAWS, crossings, middle, snr_at


class Pair(NamedTuple):
    """The frames of one point that two decoders have both seen, by which of them lost each."""

    frames: int = 0
    both: int = 0
    only_this: int = 0
    only_baseline: int = 0

    def p_value(self) -> float:
        """McNemar's exact test: between equals, a frame that only one loses is a coin's toss."""
        fewer, more = sorted((self.only_this, self.only_baseline))
        return min(1.0, 2 * float(bdtr(fewer, fewer + more, 0.5))) if more else 1.0


class Measured(NamedTuple):
    snrs: Sequence[float]
    errors: Sequence[int]
    frames: Sequence[int]


class Gain(NamedTuple):
    """A bound is None where it lies outside the measured points."""

    db: float
    low: float | None
    high: float | None

    def is_significant(self) -> bool:
        return (self.low or 0) > 0 or (self.high or 0) < 0


def gain_at(
    target: float, this: Measured, baseline: Measured, pairs: dict[float, Pair]
) -> Gain | None:
    """The baseline's SNR at the target less this decoder's. None unless both have one.

    The interval is a Bayesian bootstrap of the frames: each draw gives every frame a random weight,
    and a frame that both decoders saw has the same weight in both curves. So the luck of the noise
    cancels as far as they lose the same frames. Frames outside `pairs` count as independent.
    """
    ours, theirs = snr_at(target, *this), snr_at(target, *baseline)
    if ours is None or theirs is None:
        return None
    random = np.random.RandomState(0)
    shared = {
        snr: random.standard_gamma(
            [both, only_this, only_baseline, frames - both - only_this - only_baseline], (DRAWS, 4)
        )
        for snr, (frames, both, only_this, only_baseline) in sorted(pairs.items())
    }
    drawn = []
    for column, curve in ((1, this), (2, baseline)):
        rates = []
        for snr, errors, frames in zip(*curve, strict=True):
            pair, weights = pairs.get(snr, Pair()), shared.get(snr, np.zeros((DRAWS, 4)))
            other_errors = errors - pair.both - pair[1 + column]
            other_good = frames - pair.frames - other_errors
            # The halves are Jeffreys's prior, as in the interval of a single curve.
            lost, good = random.standard_gamma([other_errors + 0.5, other_good + 0.5], (DRAWS, 2)).T
            total = lost + good + weights.sum(axis=1)
            rates.append((lost + weights[:, 0] + weights[:, column]) / total)
        drawn.append(crossings(np.array(curve.snrs), np.column_stack(rates), target))
    with np.errstate(invalid="ignore"):
        gains = drawn[1] - drawn[0]
    # Where both curves left their points on one side, the gain could be anything.
    low, _ = middle(np.where(np.isnan(gains), -math.inf, gains))
    _, high = middle(np.where(np.isnan(gains), math.inf, gains))
    return Gain(theirs.snr_db - ours.snr_db, low, high)
