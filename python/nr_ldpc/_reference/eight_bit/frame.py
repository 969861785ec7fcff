"""The `fast` and `min-sum` arithmetics: equations (1) and (3) on 8-bit values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._core import policy
from ..graph import Graph, Integers, Layer
from ..jit import jit
from .check_rules import CHANNEL_LIMIT, KNOWN_ZERO, STEPS_PER_LLR, Rule, replies
from .likelihood import discrepancy
from .mean_field import CERTAINTY, MeanField


@jit
def _saturated(value: int) -> int:
    return min(max(value, -128), 127)


@jit
def _update_layer(
    posteriors: Integers,
    bits: Integers,
    messages: Integers,
    own: Integers,
    rule: int,
) -> None:
    """`own` are the channel values of the checks' own parity bits, and become their posteriors."""
    degree, checks = bits.shape
    before, after = np.empty_like(bits), np.empty_like(bits)
    inputs = np.empty(degree + 1, np.int64)
    for check in range(checks):
        inputs[degree] = own[check]  # equation (1), for a bit with one check
        for edge in range(degree):
            before[edge, check] = posteriors[bits[edge, check]]
            inputs[edge] = _saturated(before[edge, check] - messages[edge, check])
        answers = replies(inputs, rule)
        own[check] = _saturated(own[check] + answers[degree])
        for edge in range(degree):
            rest = before[edge, check] - messages[edge, check]  # the input, before it saturated
            if rule == Rule.MIN_SUM:  # whose smaller messages lose too little to matter
                rest = inputs[edge]
            after[edge, check] = _saturated(rest + answers[edge])
            # The next visit must take out only what fitted.
            messages[edge, check] = after[edge, check] - rest
    # Two circulants may lead to one column, so each edge adds its change to what is there.
    for edge in range(degree):
        for check in range(checks):
            wanted = posteriors[bits[edge, check]] + after[edge, check] - before[edge, check]
            posteriors[bits[edge, check]] = _saturated(wanted)
            messages[edge, check] += _saturated(wanted) - wanted


class QuantisedFrame:
    """The posteriors and messages of one frame."""

    steps_per_llr = STEPS_PER_LLR
    channel_limit = CHANNEL_LIMIT
    known_zero = KNOWN_ZERO

    @staticmethod
    def channel_values(llr: NDArray[np.float32]) -> Integers:
        return np.rint(llr.clip(-CHANNEL_LIMIT, CHANNEL_LIMIT)).astype(np.int64)

    def __init__(self, graph: Graph, channel: Integers) -> None:
        self.graph, self.channel = graph, channel
        self.posteriors: NDArray[Any] = channel.copy()
        self.rule = Rule.FAST
        """For the next update."""
        self._messages = {layer: np.zeros_like(layer.bits) for layer in graph.layers}
        self._field = MeanField(graph)

    def update(self, layer: Layer) -> None:
        shared = layer.bits[:-1] if layer.owns_last else layer.bits
        own = self.channel[layer.bits[-1]]
        if not layer.owns_last:
            own[:] = KNOWN_ZERO
        with layer.without_gap(self.posteriors, KNOWN_ZERO):
            _update_layer(self.posteriors, shared, self._messages[layer], own, int(self.rule))
        if layer.owns_last:
            self.posteriors[layer.bits[-1]] = own

    def observe(self, layer: Layer | None = None) -> None:
        """Takes note of the posteriors of a layer's bits, or of all."""
        self._field.observe(self.posteriors, layer)

    def priority(self, layer: Layer) -> float:
        return CERTAINTY - self._field.product(layer)

    @staticmethod
    def penalty(gamma: float) -> float:
        return int(2 * CERTAINTY * gamma + 0.5)

    def satisfied(self, has_crc: bool, is_last: bool = False) -> bool:
        """Whether the deciding layers hold. Without a CRC, that is not always enough."""
        if has_crc:
            return self._holds(margin=0)
        has_margin = self.graph.has_light_words
        if self._holds(policy.light_word_margin if has_margin else 0) and not self._is_negated():
            return True
        # Weak LLRs never reach the margin. If none of them was wrong, no other word is likelier.
        return (
            is_last
            and has_margin
            and self._holds(margin=1)
            and discrepancy(self.graph, self.posteriors, self.channel) == 0
        )

    def _holds(self, margin: int) -> bool:
        for layer in self.graph.deciding:
            with layer.without_gap(self.posteriors, KNOWN_ZERO):
                values = self.posteriors[layer.bits]
            if np.logical_xor.reduce(values < 0).any() or np.abs(values).min() < margin:
                return False
        return True

    def _is_negated(self) -> bool:
        """Whether the received parity bits of the witness contradict the decisions throughout."""
        if not self.graph.witness:
            return False
        bits = self.graph.witness.bits[:, :32]
        is_one = np.logical_xor.reduce(self.posteriors[bits[:-1]] < 0)
        return np.where(is_one, -1, 1) @ self.channel[bits[-1]] < -16 * STEPS_PER_LLR
