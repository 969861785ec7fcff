"""llr_scale="auto". It works on integers, so that the C++ code can give the very same scale."""

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

# The top bits of a float32 are its logarithm, in 16ths of an octave: its bin.
_BIN_SHIFT = 19
_OCTAVE = 16
_BIN_OF_ONE = 127 * _OCTAVE
_ONE_BIT = 1024


def _information(llr: float) -> int:
    p = 1 / (1 + math.exp(llr))
    return round(_ONE_BIT * (1 + p * math.log2(p) + (1 - p) * math.log2(1 - p)))


# A bin stands for its lower edge and understates the logarithm: two bins make up for both.
_TABLE_BINS = range(-5 * _OCTAVE, 4 * _OCTAVE + 1)
_INFORMATION = np.array([_information(2 ** ((bin + 2) / _OCTAVE)) for bin in _TABLE_BINS])


def estimate_scale(llr: NDArray[np.float32], rate: float) -> float:
    """The least scale at which the LLRs carry a little more information than the message has."""
    stride = max(1, min(len(llr) // 256, 47), len(llr) // 8192)
    while math.gcd(stride, 30) != 1:  # to meet every bit of a symbol equally often
        stride -= 1
    samples = np.abs(llr[::stride])
    bins = samples[samples > 0].view(np.int32) >> _BIN_SHIFT
    if len(bins) == 0:
        return 1.0
    rate = min(rate * len(samples) / len(bins), 1.0)
    wanted = min(rate + rate * (1 - rate) / 2, 0.98) * _ONE_BIT * len(bins)

    def information(scale_bin: int) -> int:
        product_bins = bins + scale_bin - 2 * _BIN_OF_ONE
        return int(_INFORMATION.take(product_bins - _TABLE_BINS.start, mode="clip").sum())

    scale_bin = bisect_left(range(250 * _OCTAVE), wanted, lo=_OCTAVE, key=information)
    return float(np.int32(scale_bin << _BIN_SHIFT).view(np.float32))
