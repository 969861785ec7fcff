"""llr_scale="auto". It works on integers, so that the C++ code can give the very same scale."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# The top bits of a float32 are its logarithm, in 16ths of an octave: its bin.
_BIN_SHIFT = 19
_OCTAVE = 16
_BIN_OF_ONE = 127 * _OCTAVE
_BIN_OF_INFINITY = 255 * _OCTAVE
_VALLEY_BINS = 26
_ONE_BIT = 1024


def _information(llr: float) -> int:
    p = 1 / (1 + math.exp(llr))
    return round(_ONE_BIT * (1 + p * math.log2(p) + (1 - p) * math.log2(1 - p)))


# A bin stands for its lower edge and understates the logarithm: two bins make up for both.
_TABLE_BINS = range(-5 * _OCTAVE, 4 * _OCTAVE + 1)
_INFORMATION = np.array([_information(2 ** ((bin + 2) / _OCTAVE)) for bin in _TABLE_BINS])


_MOMENT_LLRS = 2 ** ((np.arange(_TABLE_BINS.start, 5 * _OCTAVE - 2) + 2) / _OCTAVE)
_SIZE, _SQUARE = (
    np.append(0, np.floor(moment + 0.5).astype(int))
    for moment in (256 * _MOMENT_LLRS, 32 * _MOMENT_LLRS**2)
)
# The information that a bit lacks on a Gaussian channel, in 4096ths, by the spread in 32nds.
_GAUSSIAN_DOUBT = [0, 0, 1, 9, 41, 102, 193, 312, 457, 625, 814, 1024, 1255, 1508, 1787, 2098, 2455]
_GAUSSIAN_DOUBT += [2891, 3559, 4093]
_WIDEST_GAUSSIAN = 680
FULL_CLARITY = 256


class Scale(NamedTuple):
    factor: float
    clarity: int | None = FULL_CLARITY
    """Scaled LLRs claim the same doubt at every SNR. This much of it, in 256ths, is real, to judge
    by how little their magnitudes vary. Fading and dense constellations leave it unknown."""


def _clarity(bins: NDArray[np.int32], claimed: float) -> int | None:
    """`bins` are those of the scaled LLRs, relative to that of 1."""
    sizes, squares = (
        int(table.take(bins - _TABLE_BINS.start + 1, mode="clip").sum())
        for table in (_SIZE, _SQUARE)
    )
    # The variance over the squared mean, in 1024ths.
    spread = (squares << 19) * len(bins) // (sizes * sizes // 4 + 1) - 1024
    if spread > _WIDEST_GAUSSIAN:
        return None
    piece, part = divmod(min(max(spread, 0), 19 * 32 - 1), 32)
    doubt = (_GAUSSIAN_DOUBT[piece] * (32 - part) + _GAUSSIAN_DOUBT[piece + 1] * part) // 32
    # 16QAM has a wide spread even without noise, but then has no weak LLRs.
    quarter_of_mean = np.float32(sizes // len(bins) / 1024)
    weak_end = min((quarter_of_mean.view(np.int32) >> _BIN_SHIFT) - _BIN_OF_ONE, bins.max())
    weak = 4096 * int((bins < weak_end).sum()) // len(bins)
    doubt = min(doubt, weak // 2 + weak * weak // 128)
    # An eighth more, since LLRs that are too small decode a little more slowly.
    return int(FULL_CLARITY * min(doubt * 9 // 8 / (4096 * (1 - claimed)), 1.0))


def _sampled_bins(llr: NDArray[np.float32]) -> tuple[NDArray[np.int32], int]:
    """The bins of the magnitudes that are not zero, and how many LLRs were looked at."""
    stride = max(1, min(len(llr) // 256, 47), len(llr) // 8192)
    while math.gcd(stride, 30) != 1:  # to meet every bit of a symbol equally often
        stride -= 1
    samples = np.abs(llr[::stride])
    return samples[samples > 0].view(np.int32) >> _BIN_SHIFT, len(samples)


def _value_of(bin: int) -> float:
    return float(np.int32(bin << _BIN_SHIFT).view(np.float32))


def estimate_scale(llr: NDArray[np.float32], rate: float) -> Scale:
    """The least scale at which the LLRs carry a little more information than the message has."""
    bins, samples = _sampled_bins(llr)
    if len(bins) == 0:
        return Scale(1.0)
    rate = min(rate * samples / len(bins), 1.0)
    claimed = min(rate + rate * (1 - rate) / 2, 0.98)
    wanted = claimed * _ONE_BIT * len(bins)

    def information(scale_bin: int) -> int:
        product_bins = bins + scale_bin - 2 * _BIN_OF_ONE
        return int(_INFORMATION.take(product_bins - _TABLE_BINS.start, mode="clip").sum())

    scale_bin = bisect_left(range(250 * _OCTAVE), wanted, lo=_OCTAVE, key=information)
    return Scale(_value_of(scale_bin), _clarity(bins + scale_bin - 2 * _BIN_OF_ONE, claimed))


def scale_for_weak_group(llr: NDArray[np.float32], rate: float) -> float | None:
    """If a valley divides the magnitudes, the larger scale that gives the weak a median of 2."""
    bins = np.sort(_sampled_bins(llr)[0])
    edges = np.arange(_BIN_OF_INFINITY + 1)
    weak = np.searchsorted(bins, edges, "right")
    valley = np.searchsorted(bins, edges + _VALLEY_BINS, "right") - weak
    smaller_group = np.minimum(weak, len(bins) - weak - valley)
    sizes = weak[smaller_group >= np.maximum(max(24, len(bins) // 8), 3 * valley)]
    if len(sizes) == 0:
        return None
    scale_bin = 2 * _BIN_OF_ONE + _OCTAVE - int(bins[sizes[0] // 2])
    factor = _value_of(min(max(scale_bin, _OCTAVE), 250 * _OCTAVE))
    return factor if factor >= 2 * estimate_scale(llr, rate).factor else None
