"""How well a codeword explains a frame's 8-bit channel values."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._core import policy
from ..graph import Graph, Integers
from .check_rules import CHANNEL_LIMIT, KNOWN_ZERO, STEPS_PER_LLR

_WHOLE_BIT = 4096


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


class NoiseTest:
    """Whether a word fits a frame better than noise would fit any of 2^free_bits words.

    Noise passes with a chance of at most `false_alarm`, if its signs are independent and even.
    """

    def __init__(self, channel: Integers, k: int, free_bits: int, false_alarm: float) -> None:
        self._sizes = sizes = np.sort(np.abs(channel[channel != KNOWN_ZERO]))
        self._allowed_chance = math.ldexp(false_alarm, -free_bits) if k <= policy.max_osd_k else 0
        needed = free_bits * _WHOLE_BIT - int(_WHOLE_BIT * math.log2(false_alarm))
        # Chernoff's bound: a random word has a density of i bits with a chance of at most 2^-i.
        spare = _AGREEING[:, sizes].sum(axis=1) - needed
        self._easy = int((spare // _PER_STEP).max())
        message = min(needed, k * _WHOLE_BIT)
        self.is_hopeless = _EXPECTED[sizes].sum() < message + message // 32
        """Whether the frame claims hardly as much information as a message has."""

    def passes_easily(self, discrepancy: int) -> bool:
        return discrepancy <= self._easy

    def passes(self, discrepancy: int) -> bool:
        """A long code has only the bound. A short one has the exact chance of a random word."""
        if self.passes_easily(discrepancy) or not self._allowed_chance:
            return self.passes_easily(discrepancy)
        at_most = np.ones(discrepancy + 1)
        for size in self._sizes:
            at_most = (at_most + np.concatenate([np.zeros(size), at_most])[: len(at_most)]) / 2
        return bool(at_most[-1] <= self._allowed_chance)


class Contest:
    """The words that retries and searches have found for a frame, by their messages."""

    def __init__(self) -> None:
        self._discrepancies: dict[bytes, int] = {}
        self._leader, self._doubted = b"", 2**30
        self.least, self.times_found = 2**30, 0

    def takes_lead(self, message: NDArray[np.bool_], discrepancy: int) -> bool:
        """Of equals, the lowest message leads."""
        key = message.tobytes()
        self._discrepancies[key] = discrepancy
        self.times_found += key == self._leader
        if (discrepancy, key) >= (self.least, self._leader):
            return False
        self.least, self._leader, self.times_found = discrepancy, key, 1
        return True

    def doubt_leader(self) -> None:
        """It was guessed, so another word may fit as well."""
        self._doubted = self.least

    @property
    def is_clear(self) -> bool:
        """Whether there is a word, and no other fits nearly as well."""
        rivals = [found for key, found in self._discrepancies.items() if key != self._leader]
        return min([*rivals, self._doubted]) >= self.least + policy.clear_lead
