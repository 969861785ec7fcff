"""Equation (7) on the mean reliability of each column, in integers."""

from functools import reduce

import numpy as np

from ..graph import Graph, Integers, Layer
from ..jit import jit
from .check_rules import KNOWN_ZERO, STEPS_PER_LLR

CERTAINTY = 8192
"""A product of certain bits. A priority is half of what a product lacks."""
_MOST_SAMPLES = 32

# 255 tanh(|L| / 2), which is 1 - 2p for equation (6), for |L| of 0, 1 or 2, 3 or 4... steps.
_RELIABILITY = np.rint(255 * np.tanh((2 * np.arange(16) - 0.5) / STEPS_PER_LLR / 2)).astype(int)
_RELIABILITY[[0, -1]] = 0, 255


@jit
def _times(a: int, b: int) -> int:
    return a * b + (1 << 14) >> 15


@jit
def _product(means: Integers, columns: Integers, count: int) -> int:
    """Of some among so many columns, rounded as the vectors do: in four parts that take turns."""
    factors = np.full(-(-count // 4) * 4, 32767)
    for column in columns:
        factors[column] = means[column]
    for column in range(4, len(factors)):
        factors[column % 4] = _times(factors[column % 4], factors[column])
    return _times(_times(factors[0], factors[1]), _times(factors[2], factors[3]))


class MeanField:
    """Means are in 32,768ths. Each is over the first bits that a layer saw of a column."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._samples = min(graph.z, _MOST_SAMPLES) if graph.z > 1 else _MOST_SAMPLES
        factor = 128 // self._samples + 1
        self._table = factor * ((_RELIABILITY * (32767 // (factor * self._samples)) + 127) // 255)
        self._certain = int(self._mean(np.full(self._samples, KNOWN_ZERO)))
        self._means = np.zeros(graph.length // graph.z, np.int64)
        self._columns = graph.shared_length // graph.z if graph.z > 1 else 4
        self._of_listed: dict[Layer, int] = {}

    def _mean(self, posteriors: Integers) -> Integers:
        sizes = np.abs(posteriors[..., : self._samples])
        return self._table[np.minimum((sizes + 1) // 2, 15)].sum(axis=-1)

    def observe(self, posteriors: Integers, layer: Layer | None) -> None:
        if self._graph.z == 1:  # without columns, a layer takes one mean for all its edges
            for each in self._graph.layers:
                sample = each.bits.flat[np.arange(_MOST_SAMPLES) * each.bits.size // _MOST_SAMPLES]
                self._of_listed[each] = int(self._mean(posteriors[sample]))
        elif layer is None:
            self._means[:] = self._mean(posteriors.reshape(-1, self._graph.z))
        else:
            for column, mean in zip(layer.columns, self._mean(posteriors[layer.bits]), strict=True):
                self._means[column] = mean

    def product(self, layer: Layer) -> int:
        shared, own = layer.columns, self._certain >> 2
        if self._graph.z == 1:
            own = reduce(_times, [self._of_listed[layer]] * layer.degree, CERTAINTY)
        elif layer.owns_last:
            shared, own = shared[:-1], self._means[shared[-1]] >> 2
        return _times(_product(self._means, shared, self._columns), own)
