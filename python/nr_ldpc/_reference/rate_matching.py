"""TS 38.212 5.4.2, as a list of which codeword bit is sent when."""

import numpy as np
from numpy.typing import NDArray

from .._code import Code
from .graph import INFORMATION_COLUMNS, PUNCTURED_COLUMNS
from .jit import jit

SUM_LIMIT = np.float32(2.0**120)
"""Sums of repeats stay within this, so that opposite infinities cancel."""
_COLUMNS_SENT = {1: 66, 2: 50}
_START_COLUMNS = {1: (0, 17, 33, 56), 2: (0, 13, 25, 43)}  # table 5.4.2.1-2


class RateMatching:
    """Positions count from the first punctured bit of the codeword."""

    def __init__(self, code: Code) -> None:
        z = code.lifting_size
        mother_length = _COLUMNS_SENT[code.base_graph] * z
        buffer_length = min(mother_length, code.n_ref or mother_length)
        start = _START_COLUMNS[code.base_graph][code.rv] * buffer_length // mother_length * z

        self.codeword_length = PUNCTURED_COLUMNS * z + mother_length
        self.buffer = slice(PUNCTURED_COLUMNS * z, PUNCTURED_COLUMNS * z + buffer_length)
        self.filler = slice(code.k, INFORMATION_COLUMNS[code.base_graph] * z)
        circle = np.roll(np.arange(self.buffer.start, self.buffer.stop), -start)
        circle = circle[(circle < self.filler.start) | (circle >= self.filler.stop)]
        self.repeats = code.n > len(circle)
        # e of 5.4.2.1, and which of its bits each bit of f (5.4.2.2) is.
        self.selected = np.resize(circle, code.n)
        self.interleaver = np.arange(code.n).reshape(code.qm, -1).T.ravel()
        self.sent = self.selected[self.interleaver]

    def combine(self, llr: NDArray[np.float32]) -> NDArray[np.float32]:
        """The circular buffer, with the sum of each bit's repeats."""
        ordered = np.empty_like(llr)
        ordered[self.interleaver] = llr
        sums = np.zeros(self.codeword_length, np.float32)
        _add_up(ordered, self.selected, sums)
        return sums[self.buffer]


@jit
def _add_up(
    llr: NDArray[np.float32], positions: NDArray[np.int64], sums: NDArray[np.float32]
) -> None:
    limit = SUM_LIMIT
    for index, position in enumerate(positions):
        if not np.isnan(llr[index]):
            total = sums[position] + min(max(llr[index], -limit), limit)
            sums[position] = min(max(total, -limit), limit)
