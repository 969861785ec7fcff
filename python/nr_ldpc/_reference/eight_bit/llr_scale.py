"""llr_scale="auto": the scale of a frame's LLRs, without an estimate of the noise.

It brings the mean of 1 - H2(1 / (1 + e^|L|)) a little above the rate. That is the true scale near
the waterfall, the only place where the scale matters. Zeros and NaN count as bits that were not
sent. The top bits of a float are its logarithm, in 16ths of an octave: its *bin*.
"""

from bisect import bisect_left
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..graph import Integers

Floats = NDArray[np.float32]

_RUN = 16
_OCTAVE, _BIN_SHIFT = 16, 19
_BIN_OF_ONE, _LOWEST_BIN, _HIGHEST_BIN = 127 * _OCTAVE, _OCTAVE, 250 * _OCTAVE
# In 255ths. Each entry is for six bins, from 45 bins below an LLR of 1.
_INFORMATION = np.array([0, 2, 4, 6, 11, 18, 29, 46, 71, 104, 145, 186, 220, 241, 251, 255])
# What a bit lacks on the Gaussian channel, by the variance of |L| over its squared mean, in 32nds.
_EQUIVOCATION = (0, 0, 1, 9, 41, 102, 193, 312, 457, 625, 814, 1024, 1255, 1508, 1787, 2098, 2455,
                   2891, 3559, 4093)  # fmt: skip
_WIDEST_GAUSSIAN = 680


class Evidence(Enum):
    """How to tell the information that a frame's LLRs lack, which is their equivocation."""

    SIZES = "they are true LLRs, so their sizes tell"
    SPREAD = "scaled LLRs have the same sizes at every SNR, but vary less the higher it is"
    NONE = "their spread fits no Gaussian channel, as with QAM or fading"


class Scale(NamedTuple):
    factor: np.float32
    evidence: Evidence = Evidence.SIZES
    equivocation: int = 0
    """Of each LLR by that spread, in 4096ths of a bit."""


def _sizes(llr: Floats) -> Floats:
    return np.where(np.isnan(llr), np.float32(0), np.abs(llr))


def _bins(llr: Floats) -> Integers:
    return (_sizes(llr).view(np.uint32) >> _BIN_SHIFT).astype(np.int64)


def _value(bin_: int) -> np.float32:
    return np.array([bin_ << _BIN_SHIFT], np.uint32).view(np.float32)[0]


def _sample(llr: Floats) -> Floats:
    """Runs of consecutive LLRs, spread evenly over the frame."""
    runs = min(len(llr) // _RUN, min(max(len(llr) // 128, 16), 64))
    stride = (len(llr) - _RUN) // max(runs - 1, 1)
    return llr[(stride * np.arange(runs)[:, None] + np.arange(_RUN)).ravel()]


def _equivocation_by_spread(sample: Floats, factor: np.float32, count: int) -> int | None:
    sizes = (np.minimum(_sizes(sample) * factor, 32) * 32).astype(np.int64)
    total = int(sizes.sum())
    spread = int(sizes @ sizes) * 1024 * count // (total * total + 1) - 1024
    if spread > _WIDEST_GAUSSIAN:
        return None
    place, part = divmod(min(max(spread, 0), 19 * 32 - 1), 32)
    gaussian = (_EQUIVOCATION[place] * (32 - part) + _EQUIVOCATION[place + 1] * part) // 32
    # 16QAM has a wide spread even without noise, but then has no weak LLRs.
    weak = 4096 * (int((sizes <= total // (4 * count)).sum()) - (len(sample) - count)) // count
    # An eighth more, since LLRs that are too small decode a little more slowly.
    return min(gaussian, weak // 2 + weak * weak // 128) * 9 // 8


def find_scale(llr: Floats, bits: int, iterations: int, overhead: float) -> Scale:
    """For LLRs that carry so many bits, on a code that needs `overhead` times that information."""
    sample = _sample(llr)
    if 4 * np.count_nonzero(_bins(sample)) <= len(sample):  # few LLRs, or few where it fell
        llr = llr[_bins(llr) > 0]
        llr = np.pad(llr, (0, max(_RUN - len(llr), 0)))
        sample = _sample(llr)
    bins = _bins(sample)
    if not (count := np.count_nonzero(bins)):
        return Scale(np.float32(1))
    rate = min(bits / len(llr) * len(sample) / count, 1.0)
    # The fewer iterations a decoder has, the further above the rate it works.
    headroom = min(0.25 + 1.25 / iterations, 0.5)
    wanted = min(max(rate + rate * (1 - rate) * headroom, rate * overhead), 0.98) * 255 * count

    def information(scale_bin: int) -> int:
        return _INFORMATION[((bins + scale_bin - 2 * _BIN_OF_ONE + 45) // 6).clip(0, 15)].sum()

    factor = _value(bisect_left(range(_HIGHEST_BIN), wanted, _LOWEST_BIN, key=information))
    lacking = _equivocation_by_spread(sample, factor, count)
    return Scale(factor, Evidence.NONE if lacking is None else Evidence.SPREAD, lacking or 0)


def _sorted_bins(llr: Floats) -> Integers:
    bins = np.sort(_bins(llr))
    return bins[bins > 0]


def weak_group_factor(llr: Floats) -> float | None:
    """After a step in level, the strong LLRs alone can set the scale, and the weak ones vanish.

    If the magnitudes fall into two such groups, this makes the weak group's median an LLR of 2.
    """
    bins = _sorted_bins(llr)
    if not len(bins):
        return None
    edges = np.arange(bins[0], bins[-1])
    weak = np.searchsorted(bins, edges, "right")
    # A little over 3 times, so the levels 1 and 3 of a coarse quantiser make no valley.
    valley = np.searchsorted(bins, edges + 26, "right") - weak
    # Smaller groups come about by chance.
    least = np.maximum(max(24, len(bins) // 8), 3 * valley)
    counts = weak[np.minimum(weak, len(bins) - weak - valley) >= least]
    if not len(counts):
        return None
    wanted = 2 * _BIN_OF_ONE + _OCTAVE - int(bins[counts[0] // 2])
    return float(_value(min(max(wanted, _LOWEST_BIN), _HIGHEST_BIN)))


def outlier_size(llr: Floats) -> np.float32 | None:
    """Even under fading, hardly an LLR is eight times as large as seven in eight are."""
    bins = _sorted_bins(llr)
    if not len(bins) or bins[-1] <= (usual := int(bins[-1 - len(bins) // 8])) + 3 * _OCTAVE:
        return None
    return _value(usual + 2 * _OCTAVE)
