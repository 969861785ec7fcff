"""Which bits the retries of a frame force.

A round forces the four bits that the attempts so far have least agreed on, in all sixteen ways. One
of those is right, and often tips the frame over.
"""

from collections.abc import Iterator

import numpy as np

from ..graph import Graph, Integers
from .check_rules import CHANNEL_LIMIT

ROUND_SIZE = 16


class ForcedBits:
    def __init__(self, graph: Graph, posteriors: Integers) -> None:
        """`posteriors` are those of the attempt that failed."""
        self._message = graph.message
        self._votes = posteriors[graph.message]
        # A punctured bit has the most checks, so forcing it tells the most.
        self._weights = np.where(graph.is_punctured[graph.message], 4, 7)
        self._was_forced = np.zeros(graph.k, np.bool_)
        self.guesses = False
        """Whether this round leaves out a way to force bits of which nothing is known."""

    def vote(self, posteriors: Integers) -> None:
        self._votes += posteriors[self._message]

    def next_round(self, channel: Integers, attempts: int) -> Iterator[Integers]:
        """The channel values of each attempt."""
        if 2 * self._was_forced.sum() >= len(self._message):
            self._was_forced[:] = False
        weakest = np.argsort(np.abs(self._votes) * self._weights, kind="stable")
        chosen = weakest[~self._was_forced[weakest]][: max(1, (attempts - 1).bit_length())]
        self._was_forced[chosen] = True
        self.guesses = attempts < 2 ** len(chosen) and not self._votes[chosen].all()
        for pattern in range(attempts):
            forced, ones = channel.copy(), pattern >> np.arange(len(chosen)) & 1
            forced[self._message[chosen]] = CHANNEL_LIMIT * (1 - 2 * ones)
            yield forced
