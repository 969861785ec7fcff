"""retries=N: more attempts at a frame that failed, each with a few of its bits pinned.

A round pins the four bits that the attempts so far have least agreed on, in all sixteen ways. One
of those is right, and often tips the frame over. The likeliest codeword that is found wins.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._code import Code
from .check_rules import STEPS_PER_LLR
from .encoder import Encoder
from .graph import INFORMATION_COLUMNS, PUNCTURED_COLUMNS
from .quantised import CHANNEL_LIMIT, QuantisedFrame
from .rate_matching import RateMatching

Integers = NDArray[np.int64]

ROUND_SIZE = 16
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


class Attempt(NamedTuple):
    posteriors: Integers
    """Those of the message."""
    has_stopped: bool
    """Whether the parity checks came to hold."""
    is_message: bool
    work: np.float32


class Retries:
    """The search on one frame. `attempt(channel, limits)` decodes for so many iteration limits."""

    def __init__(self, code: Code, channel: Integers, posteriors: Integers) -> None:
        z = code.lifting_size
        filler = min(
            code.filler_bits, (INFORMATION_COLUMNS[code.base_graph] - PUNCTURED_COLUMNS) * z
        )
        self._whole = Code(code.k, code.mother_length - filler, code.base_graph, lifting_size=z)
        self._channel = channel
        self._votes = posteriors.copy()
        self.best: Integers | None = None
        """The posteriors of the likeliest plausible codeword so far."""

    def _plausible_discrepancy(self) -> int:
        """Pure noise with these magnitudes would seldom come this close to any codeword at all.

        By Chernoff's bound, a random word has a density of i bits with a probability of at most
        2^-i. It is -1 for a frame that claims hardly as much information as a message has.
        """
        k, sizes = self._whole.k, np.abs(self._channel[self._channel != QuantisedFrame.known_zero])
        if _EXPECTED[sizes].sum() < k * (_WHOLE_BIT + _WHOLE_BIT // 32):
            return -1
        spare = _AGREEING[:, sizes].sum(axis=1) - (k + _SPARE_BITS) * _WHOLE_BIT
        return max(int((spare // _PER_STEP).max()), -1)

    def _discrepancy(self, posteriors: Integers) -> int:
        """The summed magnitudes of the values that contradict a codeword."""
        [word] = Encoder(self._whole).encode((posteriors[None] < 0).view(np.uint8))
        received = self._channel[RateMatching(self._whole).sent]
        return int(np.where(word, received, -received).clip(0).sum())

    def _pins(self, retries: int) -> Iterator[tuple[int, Integers]]:
        """For each round, its number of attempts and its bits."""
        k = self._whole.k
        # A punctured bit has the most checks, so pinning it tells the most.
        weights = np.where(np.arange(k) < PUNCTURED_COLUMNS * self._whole.lifting_size, 4, 7)
        was_pinned = np.zeros(k, np.bool_)
        for done in range(0, retries, ROUND_SIZE):
            if 2 * was_pinned.sum() >= k:
                was_pinned[:] = False
            attempts = min(ROUND_SIZE, retries - done)
            weakest = np.argsort(np.abs(self._votes) * weights, kind="stable")
            pins = weakest[~was_pinned[weakest]][: max(1, (attempts - 1).bit_length())]
            was_pinned[pins] = True
            yield attempts, pins

    def run(
        self, retries: int, has_crc: bool, attempt: Callable[[Integers, int], Attempt]
    ) -> Iterator[np.float32]:
        """Yields the work of each attempt."""
        least, times_found = self._plausible_discrepancy() + 1, 0
        for number, (attempts, pins) in enumerate(self._pins(retries if least else 0), 1):
            for pattern in range(attempts):
                channel = self._channel.copy()
                channel[pins] = CHANNEL_LIMIT * (1 - 2 * (pattern >> np.arange(len(pins)) & 1))
                # Most frames that can be saved are saved soon, so early rounds are the short ones.
                posteriors, has_stopped, is_message, work = attempt(channel, min(number, 3))
                yield work
                if not has_stopped:
                    self._votes += posteriors
                elif not is_message:
                    continue
                elif self.best is not None and ((self.best < 0) == (posteriors < 0)).all():
                    times_found += 1
                elif (discrepancy := self._discrepancy(posteriors)) < least:
                    self.best, least, times_found = posteriors, discrepancy, 1
            # Without a CRC a likelier word may yet turn up, but hardly once the best came twice.
            if times_found >= (1 if has_crc else 2):
                return
