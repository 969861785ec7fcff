"""The SNR at which a curve of error rates meets a target, and its confidence interval."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .intervals import TAIL

DRAWS = 4000


class Crossing(NamedTuple):
    """A bound is None where it lies outside the measured points."""

    snr_db: float
    low: float | None
    high: float | None


def crossings(snrs: NDArray[Any], rates: NDArray[Any], target: float) -> NDArray[Any]:
    """Where each row of rates last falls through the target, linear in log rate; else ±inf."""
    above = rates >= target
    last = above.shape[1] - 1 - np.argmax(above[:, ::-1], axis=1)
    left = np.minimum(last, len(snrs) - 2)
    rows = np.arange(len(rates))
    with np.errstate(divide="ignore", invalid="ignore"):
        before, after = np.log(rates[rows, left]), np.log(rates[rows, left + 1])
        share = (before - math.log(target)) / (before - after)
    inside = snrs[left] + share * (snrs[left + 1] - snrs[left])
    return np.where(~above.any(axis=1), -np.inf, np.where(above[:, -1], np.inf, inside))


def middle(draws: NDArray[Any]) -> tuple[float | None, float | None]:
    """The ends of the middle 95%, or None for one that is infinite."""
    ordered, outside = np.sort(draws), int(TAIL * len(draws))
    low, high = (float(end) if math.isfinite(end) else None for end in ordered[[outside, ~outside]])
    return low, high


def snr_at(
    target: float, snrs: Sequence[float], errors: Sequence[int], frames: Sequence[int]
) -> Crossing | None:
    """None unless two points, both with errors, enclose the target.

    The interval holds the middle 95% of the crossings of curves drawn from each point's Jeffreys
    posterior. It covers the sampling error, and not the bend of the curve between two points.
    """
    if len(snrs) < 2:
        return None
    axis, failed, total = np.array(snrs), np.array(errors, float), np.array(frames, float)
    estimate = float(crossings(axis, (failed / total)[None], target)[0])
    if not math.isfinite(estimate) or not failed[np.flatnonzero(failed / total >= target)[-1] + 1]:
        return None
    # RandomState gives the same draws in every version of NumPy.
    draws = np.random.RandomState(0).beta(failed + 0.5, total - failed + 0.5, (DRAWS, len(axis)))
    return Crossing(estimate, *middle(crossings(axis, draws, target)))
