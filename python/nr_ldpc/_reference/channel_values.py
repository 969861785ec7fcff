"""From received LLRs to the values that a frame starts with, and back."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import DecoderOptions
from .eight_bit.frame import QuantisedFrame
from .eight_bit.llr_scale import Scale, find_scale
from .graph import Graph, Integers
from .jit import jit
from .own_arithmetic import OwnArithmetic
from .paper.exact import ExactFrame

Floats = NDArray[np.float32]
_SUM_LIMIT = np.float32(2.0**120)
"""Sums of repeats stay within this, so that opposite infinities cancel."""


@jit
def _add_up(llr: Floats, positions: Integers, sums: Floats) -> None:
    limit = _SUM_LIMIT
    for index, position in enumerate(positions):
        if not np.isnan(llr[index]):
            total = sums[position] + min(max(llr[index], -limit), limit)
            sums[position] = min(max(total, -limit), limit)


def value_format(options: DecoderOptions) -> Any:
    """What has the steps and the limits of the channel values."""
    if options.check_rule:
        return OwnArithmetic(options.check_rule)
    return ExactFrame if options.arithmetic == "exact" else QuantisedFrame


@dataclass(frozen=True)
class Source:
    """The LLRs of an attempt, and the channel values that they gave."""

    llr: Floats
    scale: Scale
    channel: NDArray[Any]


class ChannelValues:
    def __init__(self, graph: Graph, options: DecoderOptions) -> None:
        kind = value_format(options)
        self._graph, self._kind, self._iterations = graph, kind, options.iterations
        self.signed_steps = np.float32(kind.steps_per_llr * (-1 if options.positive_bit else 1))
        self._repeats = len(np.unique(graph.sent)) < len(graph.sent)

    def _sums(self, llr: Floats) -> Floats:
        """Repeats add up before they are rounded, since each alone may be less than a step."""
        graph, order = self._graph, np.argsort(self._graph.interleaver)
        sums = np.zeros(graph.length, np.float32)
        _add_up(llr[order], graph.sent[order], sums)
        return sums

    def recover(self, llr: Floats, factor: float | None) -> Source:
        """Without a factor, it finds one."""
        graph, kind = self._graph, self._kind
        values = self._sums(llr)[graph.window] if self._repeats else llr
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            scale = (
                Scale(np.float32(factor))
                if factor
                else find_scale(
                    values, graph.k, self._iterations, graph.needed_information / graph.k
                )
            )
            scaled = kind.channel_values(np.nan_to_num(values * (self.signed_steps * scale.factor)))
        channel: NDArray[Any] = np.zeros(graph.length, scaled.dtype)
        if self._repeats:
            channel[graph.window] = scaled
        else:
            channel[graph.sent] = scaled[: len(graph.sent)]
        channel[graph.known] = kind.known_zero
        return Source(llr, scale, channel)

    def extrinsic(self, source: Source, posteriors: NDArray[Any]) -> Floats:
        """Equation (3) without the channel's term, and with the other copies of a repeated bit."""
        sent, limit = self._graph.sent, self._kind.channel_limit
        steps = (posteriors - source.channel)[sent].astype(np.float32)
        if self._repeats:
            own = np.nan_to_num(source.llr).clip(-_SUM_LIMIT, _SUM_LIMIT)
            others = self._sums(source.llr)[sent] - own
            with np.errstate(over="ignore", under="ignore"):
                steps += (self.signed_steps * source.scale.factor * others).clip(-limit, limit)
        return np.pad(steps / self.signed_steps, (0, len(source.llr) - len(sent)))
