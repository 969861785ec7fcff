"""How well a codeword explains a frame's 8-bit channel values."""

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph, Integers
from .check_rules import CHANNEL_LIMIT, KNOWN_ZERO, STEPS_PER_LLR

_WHOLE_BIT = 4096
_SPARE_BITS = 1


def _in_units(bits: NDArray[np.float64]) -> Integers:
    return np.floor(_WHOLE_BIT * bits + 0.5).astype(np.int64)


_ERROR = 1 / (1 + np.exp(np.arange(CHANNEL_LIMIT + 1) / STEPS_PER_LLR))  # equation (6)
_EXPECTED = _in_units(1 + _ERROR * np.log2(_ERROR) + (1 - _ERROR) * np.log2(1 - _ERROR))
# The information density of a codeword, at scales from 1/8 to 8, since the given one may be wrong:
# what a value that agrees with it adds, and what each step of discrepancy takes away.
_STEPS = 2 ** (np.arange(13) / 2 - 3) / STEPS_PER_LLR
_AGREEING = _in_units(1 - np.log2(1 + np.exp(-np.outer(_STEPS, np.arange(CHANNEL_LIMIT + 1)))))
_PER_STEP = _in_units(_STEPS / np.log(2))


def discrepancy(graph: Graph, posteriors: Integers, channel: Integers) -> int:
    """The summed magnitudes of the values that contradict the codeword of some posteriors."""
    word = posteriors < 0
    for layer in graph.layers:
        if layer.owns_last:
            word[layer.bits[-1]] = np.logical_xor.reduce(word[layer.bits[:-1]])
    return int(np.where(word, channel, -channel).clip(0).sum())


def plausible_discrepancy(graph: Graph, channel: Integers) -> int:
    """Pure noise with these magnitudes would seldom come this close to any codeword at all.

    By Chernoff's bound, a random word has a density of i bits with a probability of at most
    2^-i. It is -1 for a frame that claims hardly as much information as a message has.
    """
    sizes = np.abs(channel[channel != KNOWN_ZERO])
    if _EXPECTED[sizes].sum() < graph.k * (_WHOLE_BIT + _WHOLE_BIT // 32):
        return -1
    spare = _AGREEING[:, sizes].sum(axis=1) - (graph.k + _SPARE_BITS) * _WHOLE_BIT
    return max(int((spare // _PER_STEP).max()), -1)
