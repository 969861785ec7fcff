"""The `exact` arithmetic: the paper's sum-product, in floats."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Graph, Layer
from ..jit import jit

Floats = NDArray[np.float64]
Bits = NDArray[np.int64]

# These keep tanh away from 1, and let two messages overturn any channel value.
INPUT_LIMIT = 30.0
CHANNEL_LIMIT = 50.0


@jit
def check_to_variable(inputs: Floats, messages: Floats) -> None:
    """Equation (2), for one check."""
    factors = np.empty(len(inputs))
    for edge, value in enumerate(inputs):
        factors[edge] = math.tanh(min(max(value, -INPUT_LIMIT), INPUT_LIMIT) / 2)
    for edge in range(len(inputs)):
        product = math.tanh(INPUT_LIMIT / 2) if len(inputs) == 1 else 1.0
        for other, factor in enumerate(factors):
            if other != edge:
                product *= factor
        messages[edge] = 2 * math.atanh(product)


@jit
def update_check(posteriors: Floats, bits: Bits, messages: Floats) -> None:
    """The two inner loops of Algorithms 1 and 2."""
    # Equation (1) is equation (3) without this check's own message.
    inputs = np.empty(len(bits))
    for edge, bit in enumerate(bits):
        inputs[edge] = posteriors[bit] - messages[edge]
    check_to_variable(inputs, messages)
    for edge, bit in enumerate(bits):
        posteriors[bit] = inputs[edge] + messages[edge]


@jit
def _update_layer(posteriors: Floats, bits: Bits, messages: Floats) -> None:
    """All its checks at once, which matters only where two of them share a bit."""
    changes = -messages
    inputs = np.empty(len(bits))
    for check in range(bits.shape[1]):
        for edge in range(len(bits)):
            inputs[edge] = posteriors[bits[edge, check]] - messages[edge, check]  # equation (1)
        check_to_variable(inputs, messages[:, check])
    for check in range(bits.shape[1]):
        for edge in range(len(bits)):
            posteriors[bits[edge, check]] += changes[edge, check] + messages[edge, check]


@jit
def reliability(posterior: float, prior_ratio: float) -> float:
    """1 - 2p, for the flip probability p of equation (5); with a ratio of 1, of equation (6)."""
    prior = 1 / prior_ratio if posterior < 0 else prior_ratio
    return 1 - 2 / (1 + prior * math.exp(min(abs(posterior), 100.0)))


@jit
def _observe(posteriors: Floats, bits: Bits, prior_ratio: float, reliabilities: Floats) -> None:
    for bit in bits:
        reliabilities[bit] = reliability(posteriors[bit], prior_ratio)


@jit
def _layer_priority(reliabilities: Floats, bits: Bits, mean_field: bool) -> float:
    """The mean of equation (7) over a layer's checks. Its mean field takes the mean first."""
    degree, z = bits.shape
    products = np.ones(z)
    for edge in range(degree):
        total = 0.0
        for lane in range(z):
            total += reliabilities[bits[edge, lane]]
        for lane in range(z):
            products[lane] *= total / z if mean_field else reliabilities[bits[edge, lane]]
    return (1 - products.sum() / z) / 2


class ExactFrame:
    """The posteriors and messages of one frame."""

    steps_per_llr = 1.0
    channel_limit = CHANNEL_LIMIT
    known_zero = 1000.0

    @staticmethod
    def channel_values(llr: NDArray[np.float32]) -> Floats:
        return llr.clip(-CHANNEL_LIMIT, CHANNEL_LIMIT).astype(np.float64)

    def __init__(self, graph: Graph, channel: Floats, mean_field: bool, prior_ratio: float) -> None:
        self.graph, self.channel = graph, channel
        self.posteriors: NDArray[Any] = channel.copy()
        self.messages = {layer: np.zeros(layer.bits.shape) for layer in graph.layers}
        self._mean_field = mean_field
        self._prior_ratio = prior_ratio
        self._reliabilities = np.empty_like(channel)

    def _update(self, posteriors: Floats, layer: Layer, messages: Floats) -> None:
        with layer.without_gap(posteriors, self.known_zero):
            _update_layer(posteriors, layer.bits, messages)
        if layer.gap:
            messages[layer.gap] = 0

    def update(self, layer: Layer) -> None:
        self._update(self.posteriors, layer, self.messages[layer])

    def flood(self) -> None:
        """Equations (1) and (2) for all checks at once, then equation (3)."""
        for layer, messages in self.messages.items():
            self._update(self.posteriors.copy(), layer, messages)
        self.posteriors = self.channel.copy()
        for layer, messages in self.messages.items():
            np.add.at(self.posteriors, layer.bits, messages)

    def observe(self, layer: Layer | None = None) -> None:
        """Takes note of the posteriors of a layer's bits, or of all."""
        bits = np.arange(len(self.channel)) if layer is None else layer.bits.ravel()
        _observe(self.posteriors / self.steps_per_llr, bits, self._prior_ratio, self._reliabilities)

    def priority(self, layer: Layer) -> float:
        return _layer_priority(self._reliabilities, layer.bits, self._mean_field)

    @staticmethod
    def penalty(gamma: float) -> float:
        return gamma

    def satisfied(self, has_crc: bool, is_last: bool = False) -> bool:
        """Whether every check holds. Beside a CRC, the deciding layers are enough."""
        return all(map(self._holds, self.graph.deciding if has_crc else self.graph.layers))

    def _holds(self, layer: Layer) -> bool:
        with layer.without_gap(self.posteriors, self.known_zero):
            decisions = self.posteriors[layer.bits] < 0  # equation (4)
        if layer.owns_last and np.logical_xor.reduce(decisions).any():
            # The layer's own parity bits hear nothing between its updates, so they may lag.
            updated = self.posteriors.copy()
            self._update(updated, layer, self.messages[layer].copy())
            decisions[-1] = updated[layer.bits[-1]] < 0
        return not np.logical_xor.reduce(decisions).any()
