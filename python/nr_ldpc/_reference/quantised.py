"""The `fast` and `min-sum` arithmetics: 8-bit values, and mean-field priorities in integers."""

import numpy as np
from numpy.typing import NDArray

from .check_rules import STEPS_PER_LLR, corrected_min_sum, offset_min_sum
from .graph import CORE_ROWS, PUNCTURED_COLUMNS, Layer
from .jit import jit

Integers = NDArray[np.int64]

FAST_MESSAGE_LIMIT = 63
MIN_SUM_MESSAGE_LIMIT = 40
CHANNEL_LIMIT = 63
SAMPLED_LANES = 64
SMALL_Z = 32
PRIORITY_OF_ONE = 8192

# 255 tanh(|L| / 2), which is 1 - 2p for equation (6), for |L| of 0, 1 or 2, 3 or 4... steps.
_RELIABILITY = np.rint(255 * np.tanh((2 * np.arange(16) - 0.5) / STEPS_PER_LLR / 2)).astype(int)
_RELIABILITY[[0, -1]] = 0, 255


@jit
def _saturated(value: int) -> int:
    return min(max(value, -128), 127)


@jit
def _update_layer(
    posteriors: Integers,
    channel: Integers,
    bits: Integers,
    messages: Integers,
    has_own_parity: bool,
    corrected: bool,
) -> None:
    degree, z = bits.shape
    limit = FAST_MESSAGE_LIMIT if corrected else MIN_SUM_MESSAGE_LIMIT
    inputs, sizes = np.empty(degree, np.int64), np.empty(degree, np.int64)
    for lane in range(z):
        negative = False
        for edge in range(degree):
            bit = bits[edge, lane]
            if has_own_parity and edge == degree - 1:
                inputs[edge] = channel[bit]  # equation (1), for a bit with one check
            else:
                inputs[edge] = _saturated(posteriors[bit] - messages[edge, lane])
            negative ^= inputs[edge] < 0
            # An insertion sort: np.sort would take most of the compile time.
            place = edge
            while place > 0 and sizes[place - 1] > abs(inputs[edge]):
                sizes[place] = sizes[place - 1]
                place -= 1
            sizes[place] = abs(inputs[edge])

        to_smallest, to_others = corrected_min_sum(sizes) if corrected else offset_min_sum(sizes)
        for edge in range(degree):
            size = min(to_smallest if abs(inputs[edge]) == sizes[0] else to_others, limit)
            message = -size if negative ^ (inputs[edge] < 0) else size
            bit, rest = bits[edge, lane], inputs[edge]
            if corrected and not (has_own_parity and edge == degree - 1):
                rest = posteriors[bit] - messages[edge, lane]  # the input, before it saturated
            posteriors[bit] = _saturated(rest + message)
            # The next visit must take out only what fitted. Min-sum skips that where it is rare.
            if corrected or not has_own_parity or edge < PUNCTURED_COLUMNS:
                message = posteriors[bit] - rest
            messages[edge, lane] = message


@jit
def _observe(posteriors: Integers, bits: Integers, columns: Integers, costs: Integers) -> None:
    """A column's cost is -256 log2 of its mean reliability, linear between the powers of two."""
    samples = min(bits.shape[1], SAMPLED_LANES)
    for edge, column in enumerate(columns):
        total = 0
        for bit in bits[edge, :samples]:
            total += _RELIABILITY[min((abs(posteriors[bit]) + 1) // 2, 15)]
        mean = (total * (2**24 // (255 * samples)) + 2**15) >> 16  # in 256ths
        octave = 0
        while mean >> octave > 1:
            octave += 1
        costs[column] = (9 - octave) * 256 - (mean << 8 >> octave) if mean else 13 * 256


@jit
def _layer_priority(costs: Integers, columns: Integers) -> int:
    """Equation (7) on the columns' means. The power of two undoes the logarithm of _observe."""
    logarithm = 12 * 256
    for column in columns:
        logarithm -= costs[column]
    product = (256 + logarithm % 256) << logarithm // 256 >> 8 if logarithm >= 0 else 0
    return PRIORITY_OF_ONE // 2 - product


class QuantisedFrame:
    """The posteriors and messages of one frame."""

    steps_per_llr = STEPS_PER_LLR
    channel_limit = CHANNEL_LIMIT
    known_zero = 127

    @staticmethod
    def channel_values(llr: NDArray[np.float32]) -> Integers:
        return np.rint(llr.clip(-CHANNEL_LIMIT, CHANNEL_LIMIT)).astype(np.int64)

    def __init__(self, channel: Integers, layers: list[Layer], base_graph: int) -> None:
        """`layers` are shortened. They stand in for those of the same row that the methods get."""
        self.corrected = True
        """Whether the next update is `fast`, rather than min-sum."""
        self.posteriors = channel.copy()
        self.channel = channel
        self._core = layers[:CORE_ROWS]
        self._extension = layers[CORE_ROWS:]
        self._z = layers[0].bits.shape[1]
        self._layers = {layer.row: layer for layer in layers}
        self._base_graph = base_graph
        self._messages = {layer.row: np.zeros_like(layer.bits) for layer in layers}
        self._costs = np.zeros(len(channel) // self._z, np.int64)

    def update(self, layer: Layer) -> None:
        layer = self._layers[layer.row]
        messages, has_own_parity = self._messages[layer.row], layer.row >= CORE_ROWS
        _update_layer(
            self.posteriors, self.channel, layer.bits, messages, has_own_parity, self.corrected
        )

    def observe(self, layer: Layer | None = None) -> None:
        """Takes note of the posteriors of a layer's bits, or of all."""
        if layer is None:
            bits = np.arange(len(self.channel)).reshape(-1, self._z)
            _observe(self.posteriors, bits, np.arange(len(bits)), self._costs)
        else:
            layer = self._layers[layer.row]
            _observe(self.posteriors, layer.bits, layer.columns, self._costs)

    def priority(self, layer: Layer) -> float:
        return _layer_priority(self._costs, self._layers[layer.row].columns)

    @staticmethod
    def penalty(gamma: float) -> float:
        return int(gamma * PRIORITY_OF_ONE + 0.5)

    @staticmethod
    def edges_between_stop_tests(edges: int) -> float:
        return max(edges // 6, 19)

    def satisfied(self, has_crc: bool) -> bool:
        """Whether the core rows hold. With a small Z they have light codewords, so ask for more."""
        margin = 4 if self._z < SMALL_Z and not has_crc else 0
        return self._core_holds(margin) and (has_crc or not self._is_negated())

    def received_a_codeword(self) -> bool:
        """Whether, with a small Z, the decisions make a codeword that no input contradicts."""
        if self._z >= SMALL_Z or not self._core_holds(margin=1):
            return False
        word = self.posteriors < 0
        for layer in self._extension:
            word[layer.bits[-1]] = np.logical_xor.reduce(word[layer.bits[:-1]])
        return bool((np.where(word, -1, 1) * self.channel >= 0).all())

    def _core_holds(self, margin: int) -> bool:
        return not any(
            np.logical_xor.reduce(values < 0).any() or np.abs(values).min() < margin
            for values in (self.posteriors[layer.bits] for layer in self._core)
        )

    def _is_negated(self) -> bool:
        """The core rows also hold with all bits flipped, but for column 0 on base graph 1.

        So ask the received parity bits of the first layer that such a flip would break.
        """
        first_flipped = int(self._base_graph == 1)
        for layer in self._extension:
            if (layer.columns >= first_flipped).sum() % 2:
                *others, own = layer.bits[:, :32]
                is_one = np.logical_xor.reduce(self.posteriors[np.array(others)] < 0)
                agreement = np.where(is_one, -1, 1) @ self.channel[own]
                return agreement < -16 * STEPS_PER_LLR
        return False
