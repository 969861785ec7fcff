"""TS 38.212 5.3.2: the parity bits, by back-substitution."""

import numpy as np
from numpy.typing import NDArray

from .._codes.code import Code
from .._codes.matrix_code import AnyCode
from .base_graphs import CORE_ROWS, lifted_layers
from .jit import jit
from .matrix import MatrixEncoder
from .rate_matching import RateMatching


@jit
def syndrome(codeword: NDArray[np.uint8], bits: NDArray[np.int64]) -> NDArray[np.uint8]:
    """The sum modulo 2 of each check of a layer."""
    sums = np.zeros(bits.shape[1], np.uint8)
    for edge in range(bits.shape[0]):
        for lane in range(bits.shape[1]):
            sums[lane] ^= codeword[bits[edge, lane]]
    return sums


class BaseGraphEncoder:
    def __init__(self, code: Code) -> None:
        self._k = code.k
        self._matching = RateMatching(code)
        layers = lifted_layers(code.base_graph, code.lifting_size)

        # Added up, the core rows leave one parity bit in each check, from the first parity column.
        core = np.concatenate([layer.bits for layer in layers[:CORE_ROWS]])
        parity_edges = core[core[:, 0] >= self._matching.filler.stop]
        edges, counts = np.unique(parity_edges, axis=0, return_counts=True)
        self._steps = [(core, edges[counts % 2 == 1][0])]
        # Then every row but the last core row ends in the one column that is still unknown.
        self._steps += [
            (layer.bits, layer.bits[-1]) for layer in layers if layer.number != CORE_ROWS - 1
        ]

    def encode(self, messages: NDArray[np.uint8]) -> NDArray[np.uint8]:
        coded = np.empty((len(messages), len(self._matching.sent)), np.uint8)
        for frame, message in enumerate(messages):
            codeword = np.zeros(self._matching.codeword_length, np.uint8)
            codeword[: self._k] = message
            for checks, unknown in self._steps:
                codeword[unknown] = syndrome(codeword, checks)
            coded[frame] = codeword[self._matching.sent]
        return coded


class Encoder:
    def __init__(self, code: AnyCode) -> None:
        self._k = code.k
        self.encode = (
            BaseGraphEncoder(code) if isinstance(code, Code) else MatrixEncoder(code)
        ).encode

    def encode_packed(self, messages: NDArray[np.uint8]) -> NDArray[np.uint8]:
        return np.packbits(self.encode(np.unpackbits(messages, axis=1, count=self._k)), axis=1)
