"""One look at a frame decides how it is decoded.

The paper orders layers by their error probability after every update. Here the frame's *load* is
measured once: the information that its LLRs lack, as a share of the parity bits that were sent. It
is near 0 without noise, and 1 at the channel's capacity.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import Code, DecoderOptions, policy
from .channel_values import value_format
from .eight_bit.check_rules import STEPS_PER_LLR, Rule
from .eight_bit.frame import QuantisedFrame
from .eight_bit.llr_scale import Evidence, Scale
from .graph import Graph, Integers

_ERROR = 1 / (1 + np.exp((4 * np.arange(16) + 1.5) / STEPS_PER_LLR))  # equation (6)
_ENTROPY = -_ERROR * np.log2(_ERROR) - (1 - _ERROR) * np.log2(1 - _ERROR)
EQUIVOCATION = np.rint(255 * _ENTROPY).astype(int)
"""The information that a bit lacks, in 255ths, by its magnitude in groups of four steps."""


@dataclass(frozen=True)
class Plan:
    schedule: Any
    """A name, a list of layers or a function. Without steps, "adaptive" is Dyn-PEBP on 5G."""
    iterations: int
    gamma: float
    rule: Rule
    early_stop: bool = True
    test_spacing: float = np.inf
    """The edge work between stop tests within an iteration."""
    granularity: str = "layer"
    stored_passes: list[list[int]] | None = None
    """The layers of each iteration of a stored order. The last one repeats."""
    steps: Callable[[], list[tuple[int, bool]]] | None = None
    """Gives each layer of a stored sequence, and whether a stop test follows it."""
    min_sum: range = range(0)
    """Updates that begin within this range of the edge work use min-sum instead of the rule."""
    trusts_size: bool = False
    """Whether it was chosen by the size of the LLRs, which may have lied."""


class Planner:
    """Chooses among the plans that lib/codec/planner.cc has built."""

    def __init__(self, code: Code, graph: Graph, options: DecoderOptions) -> None:
        self._graph, self._options = graph, options
        built = policy.BuiltPlans(code, options)
        self._highest_loads = built.highest_loads()
        passes = built.passes()
        plans = [
            Plan(
                options.schedule,
                options.iterations,
                options.gamma,
                Rule(rule),
                options.early_stop,
                built.test_spacing(),
                options.granularity,
                passes,
                cache(partial(built.steps, number)) if has_steps else None,
                range(min_sum_from, min_sum_to),
                trusts_size=has_steps or min_sum_to > 0,
            )
            for number, (rule, min_sum_from, min_sum_to, has_steps) in enumerate(built.plans())
        ]
        *self._by_load, self._faint, self._faint_ordinary = plans
        self.ordinary, self._for_unknown_load = self._by_load[-1], plans[built.for_unknown_load()]

    def choose(self, channel: NDArray[Any], scale: Scale) -> Plan:
        graph = self._graph
        if self._options.arithmetic == "exact":
            gain = np.float32(STEPS_PER_LLR) / np.float32(value_format(self._options).steps_per_llr)
            channel = QuantisedFrame.channel_values(channel.astype(np.float32) * gain)
        sent = channel[graph.window]
        known = np.count_nonzero(graph.known >= graph.window.start)
        parity_bits = len(sent) - known - graph.k
        if parity_bits <= 0:
            return self.ordinary
        lacking = EQUIVOCATION[np.minimum(np.abs(sent) // 4, 15)]
        total = int(lacking.sum())
        if scale.evidence is Evidence.SPREAD:
            total = min(total, scale.equivocation * (len(sent) - known) // 16)
        load = total * ((policy.full_load << 16) // (255 * parity_bits)) >> 16
        # Such LLRs claim too little information to carry a message.
        is_faint = load >= policy.full_load
        if self._is_unforeseen(sent, lacking, known):
            return self._faint_ordinary if is_faint else self.ordinary
        if is_faint:
            return self._faint
        if scale.evidence is Evidence.NONE:
            return self._for_unknown_load
        return self._by_load[sum(load > highest for highest in self._highest_loads)]

    def _is_unforeseen(self, sent: Integers, lacking: Integers, known: int) -> bool:
        """Whether a frame is of a kind that no stored sequence expects."""
        runs = sent[: len(sent) - len(sent) % policy.erased_run].reshape(-1, policy.erased_run)
        if self._options.iterations <= policy.roomy_limit and not runs.any(axis=1).all():
            return True
        shared, others = np.split(lacking, [self._graph.shared_length - self._graph.window.start])
        tolerated = (
            others.sum() + policy.uneven_equivocation * len(others) + policy.uneven_by_chance
        )
        return shared.sum() * len(others) > tolerated * (len(shared) - known)
