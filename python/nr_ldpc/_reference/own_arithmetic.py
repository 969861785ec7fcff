"""MinSum and a user's check rule, in place of equation (2). docs/min-sum.md states the first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import MinSum, OwnCheckRule
from .graph import Graph, Layer
from .paper.exact import ExactFrame, Floats

_MESSAGE_LIMIT = 1000.0
"""In LLRs. Without a bound, messages in floats would grow until they overflow."""
_SCALE_STEPS = 256


def _largest_in(bits: int) -> float:
    return 2.0 ** (bits - 1) - 1


class OwnArithmetic:
    """Its values count steps, which are whole numbers if there are word lengths."""

    def __init__(self, rule: MinSum | OwnCheckRule) -> None:
        self._function = rule.holder if isinstance(rule, OwnCheckRule) else None
        self._scale, self._offset, *words = rule.values if isinstance(rule, MinSum) else (1, 0)
        self._is_rounded, self.steps_per_llr = bool(words), 1.0
        self.channel_limit, self.known_zero = ExactFrame.channel_limit, ExactFrame.known_zero
        self._message_limit, self._posterior_limit = _MESSAGE_LIMIT, np.inf
        if words:
            step, *bits = words
            self.channel_limit, self._message_limit, self._posterior_limit = map(_largest_in, bits)
            self.steps_per_llr, self.known_zero = 1 / step, self._posterior_limit
            self._scale = round(self._scale * _SCALE_STEPS) / _SCALE_STEPS
            self._offset = round(self._offset / step)

    def channel_values(self, steps: NDArray[np.float32]) -> Floats:
        values = steps.clip(-self.channel_limit, self.channel_limit).astype(np.float64)
        return np.rint(values) if self._is_rounded else values

    def saturated(self, values: Floats) -> Floats:
        return values.clip(-self._posterior_limit, self._posterior_limit)

    def _min_sum(self, inputs: Floats) -> Floats:
        sizes, signs = np.abs(inputs), np.where(inputs < 0, -1, 1)
        smallest, second = np.sort([*sizes, np.full(sizes.shape[1], np.inf)], axis=0)[:2]
        scaled = self._scale * np.where(sizes == smallest, second, smallest)
        if self._is_rounded:
            scaled = np.floor(scaled + 0.5)
        return signs.prod(axis=0) * signs * np.maximum(scaled - self._offset, 0)

    def replies(self, inputs: Floats, old_messages: Floats) -> Floats:
        """For the checks of a layer. Both arrays go by edge, and then by check."""
        if not self._function:
            return self._min_sum(inputs).clip(-self._message_limit, self._message_limit)
        messages = old_messages.T.copy()
        for check, row in enumerate(messages):
            self._function(inputs[:, check], row)
        return messages.T.clip(-self._message_limit, self._message_limit)


class OwnFrame(ExactFrame):
    def __init__(
        self, graph: Graph, channel: Floats, arithmetic: OwnArithmetic, *priorities: Any
    ) -> None:
        super().__init__(graph, channel, *priorities)
        self._arithmetic, self.steps_per_llr = arithmetic, arithmetic.steps_per_llr

    def _update(self, posteriors: Floats, layer: Layer, messages: Floats) -> None:
        arithmetic, before = self._arithmetic, posteriors[layer.bits]
        inputs = arithmetic.saturated(before - messages)  # equation (1)
        if layer.gap:
            inputs[layer.gap] = arithmetic.known_zero
        messages[:] = arithmetic.replies(inputs, messages)
        if layer.gap:
            inputs[layer.gap], messages[layer.gap] = before[layer.gap], 0
        # Equation (3). Two checks of the layer may share a bit, so each adds only its change.
        np.add.at(posteriors, layer.bits, inputs + messages - before)
        posteriors[layer.bits] = arithmetic.saturated(posteriors[layer.bits])

    def flood(self) -> None:
        super().flood()
        self.posteriors = self._arithmetic.saturated(self.posteriors)
