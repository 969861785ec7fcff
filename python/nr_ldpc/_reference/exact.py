"""The `exact` arithmetic: the paper's sum-product, in floats."""

import math

import numpy as np
from numpy.typing import NDArray

from .graph import CORE_ROWS, Layer
from .jit import jit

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
        product = 1.0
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
    for lane in range(bits.shape[1]):
        update_check(posteriors, bits[:, lane], messages[:, lane])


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

    steps_per_llr = 1
    channel_limit = CHANNEL_LIMIT
    known_zero = 1000.0

    @staticmethod
    def channel_values(llr: NDArray[np.float32]) -> Floats:
        return llr.clip(-CHANNEL_LIMIT, CHANNEL_LIMIT).astype(np.float64)

    def __init__(
        self, channel: Floats, layers: list[Layer], mean_field: bool, prior_ratio: float
    ) -> None:
        self.channel = channel
        self.posteriors = channel.copy()
        self.messages = {layer.row: np.zeros(layer.bits.shape) for layer in layers}
        self._layers = layers
        self._mean_field = mean_field
        self._prior_ratio = prior_ratio
        self._reliabilities = np.empty_like(channel)

    def update(self, layer: Layer) -> None:
        _update_layer(self.posteriors, layer.bits, self.messages[layer.row])

    def flood(self) -> None:
        """Equations (1) and (2) for all checks at once, then equation (3)."""
        for layer in self._layers:
            _update_layer(self.posteriors.copy(), layer.bits, self.messages[layer.row])
        self.posteriors = self.channel.copy()
        for layer in self._layers:
            self.posteriors[layer.bits] += self.messages[layer.row]

    def observe(self, layer: Layer | None = None) -> None:
        """Takes note of the posteriors of a layer's bits, or of all."""
        bits = np.arange(len(self.channel)) if layer is None else layer.bits.ravel()
        _observe(self.posteriors, bits, self._prior_ratio, self._reliabilities)

    def priority(self, layer: Layer) -> float:
        return _layer_priority(self._reliabilities, layer.bits, self._mean_field)

    @staticmethod
    def penalty(gamma: float) -> float:
        return gamma

    @staticmethod
    def edges_between_stop_tests(edges: int) -> float:
        return math.inf

    def satisfied(self, has_crc: bool) -> bool:
        """Whether every check holds. Beside a CRC, the core rows are enough."""
        return all(map(self._holds, self._layers[: CORE_ROWS if has_crc else None]))

    def _holds(self, layer: Layer) -> bool:
        decisions = self.posteriors[layer.bits] < 0  # equation (4)
        if layer.row >= CORE_ROWS and np.logical_xor.reduce(decisions).any():
            # The layer's own parity bits hear nothing between its updates, so they may lag.
            updated = self.posteriors.copy()
            _update_layer(updated, layer.bits, self.messages[layer.row].copy())
            decisions[-1] = updated[layer.bits[-1]] < 0
        return not np.logical_xor.reduce(decisions).any()
