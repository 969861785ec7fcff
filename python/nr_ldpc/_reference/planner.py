"""One look at a frame decides how it is decoded.

The paper orders layers by their error probability after every update. Here the frame's *load* is
measured once: the information that its LLRs lack, as a share of the parity bits that were sent. It
is near 0 without noise, and 1 at the channel's capacity.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import DecoderOptions
from .eight_bit.check_rules import STEPS_PER_LLR, Rule
from .eight_bit.frame import QuantisedFrame
from .eight_bit.llr_scale import CLAIMED
from .graph import Graph, Integers, edge_count
from .ladder import FULL_LOAD, Rung, ladder

_ERROR = 1 / (1 + np.exp((4 * np.arange(16) + 1.5) / STEPS_PER_LLR))  # equation (6)
DOUBT = np.rint(-255 * (_ERROR * np.log2(_ERROR) + (1 - _ERROR) * np.log2(1 - _ERROR))).astype(int)
"""The information that a bit lacks, in 255ths, by its magnitude in groups of four steps."""
_ROOMY_LIMIT = 10
"""Below this limit, a frame that was misjudged has no time to make up for it."""
_MIDDLING_SIXTEENTHS = 37
"""With time to spare, this rung does for a frame whose load is unknown."""
_MIN_SUM_SIXTEENTHS = 32
"""Min-sum wastes work while LLRs are weak, so it takes only this much of the end of a sequence."""
_MIN_SUM_GRACE = 10
"""It goes on for this long behind a rung's sequence, which finishes most frames that are late."""


@dataclass(frozen=True)
class Plan:
    schedule: Any
    """A name, or a list of layers. Without a rung, "adaptive" is Dyn-PEBP on a 5G code."""
    iterations: int
    gamma: float
    rule: Rule
    early_stop: bool = True
    stop_tests: int = 1
    """About so many in an iteration."""
    granularity: str = "layer"
    rung: Rung | None = None
    min_sum: range = range(0)
    """Updates that begin within this range of the edge work use min-sum instead of the rule."""
    trusts_size: bool = False
    """Whether it was chosen by the size of the LLRs, which may have lied."""


class Planner:
    def __init__(self, graph: Graph, options: DecoderOptions) -> None:
        self._graph, self._options = graph, options
        # Without its first bits a message comes back only by long chains of weak messages.
        rule = Rule.CAREFUL if graph.stored and not graph.stored.sends_message_first else Rule.FAST
        # A code without stored sequences has no few layers that decide, so a test costs more.
        stop_tests = 6 if graph.stored or not graph.is_short else 2
        self.ordinary = Plan(
            options.schedule,
            options.iterations,
            options.gamma,
            Rule.MIN_SUM if options.arithmetic == "min-sum" else rule,
            options.early_stop,
            1 if options.arithmetic == "exact" else stop_tests,
            options.granularity,
        )
        has_plans = options.schedule == "adaptive" or options.arithmetic == "auto"
        self._plans = self._plans_by_load() if has_plans and graph.stored else self._cheap_plan()
        # For LLRs of unknown scale that fit no Gaussian channel, as with QAM or fading.
        self._unjudged = self.ordinary
        for _, plan in self._plans if options.iterations >= _ROOMY_LIMIT else []:
            if plan.rung and plan.rung.sixteenths <= _MIDDLING_SIXTEENTHS:
                self._unjudged = plan

    def _has_margin(self, rung: Rung) -> bool:
        """Whether min-sum costs little work on this rung, and leaves `fast` ample time after it."""
        options = self._options
        if options.schedule == "adaptive":
            # Without a CRC the sequences have less to spare, unless llr_scale="auto" has
            # judged the frame warily.
            longest = 56 if options.crc or not options.llr_scale else 27
        else:  # that scale's LLRs are small, so the offset takes much of them
            longest = 27 if options.llr_scale else 19
        fits = 7 * min(rung.sixteenths, _MIN_SUM_SIXTEENTHS) <= 16 * options.iterations
        return options.arithmetic == "auto" and rung.sixteenths <= longest and fits

    def _cheap_plan(self) -> list[tuple[int, Plan]]:
        """Without a ladder nothing says when a frame will end.

        So min-sum takes only the first passes of an easy frame, and only with a roomy limit.
        """
        limit = self._options.iterations
        if self._options.arithmetic != "auto" or limit < _ROOMY_LIMIT:
            return []
        min_sum = range(min(limit * 2 // 5, 10) * edge_count(self._graph.layers))
        plan = replace(self.ordinary, min_sum=min_sum, trusts_size=True)
        return [(FULL_LOAD // 16 * 9, plan)]

    def _plans_by_load(self) -> list[tuple[int, Plan]]:
        """Each with the highest load that it takes."""
        graph, limit = self._graph, self._options.iterations
        is_adaptive = self._options.schedule == "adaptive"
        # With few bits and few layers, chance decides which layer is best. Only Dyn-PEBP sees it.
        is_erratic = limit < _ROOMY_LIMIT and graph.k < 2000 and len(graph.layers) < 16
        one_pass = edge_count(graph.layers)
        plans: list[tuple[int, Plan]] = []
        for rung in ladder(graph, limit, bool(self._options.crc)):
            is_cheap = self._has_margin(rung)
            if is_erratic and rung.sixteenths > limit if is_adaptive else not is_cheap:
                break
            first = max(rung.sixteenths - _MIN_SUM_SIXTEENTHS, 0) * one_pass // 16
            end = (rung.sixteenths + _MIN_SUM_GRACE * is_adaptive) * one_pass // 16
            plan = replace(
                self.ordinary,
                rung=rung if is_adaptive else None,
                min_sum=range(first, end if is_cheap else 0),
                trusts_size=True,
            )
            # A frame that outlasts its sequence holds up a whole batch, so short codes keep more.
            spare = 3 if is_adaptive and graph.k < 2000 else 1
            load = rung.load - (rung.load * spare // 64 if is_cheap else 0)
            # Any other schedule has one plan for all the frames with margin.
            plans = [*(plans if is_adaptive else []), (load, plan)]
        return plans

    def choose(self, channel: NDArray[Any], doubt: int | None) -> Plan:
        """`doubt` is that of the frame's Scale."""
        graph = self._graph
        if self._options.arithmetic == "exact":
            channel = QuantisedFrame.channel_values(
                channel.astype(np.float32) * np.float32(STEPS_PER_LLR)
            )
        sent = channel[graph.window]
        known = graph.known.stop - max(graph.known.start, graph.window.start)
        parity_bits = len(sent) - known - graph.k
        if parity_bits <= 0:
            return self.ordinary
        doubts = DOUBT[np.minimum(np.abs(sent) // 4, 15)]
        lacking = int(doubts.sum())
        if doubt is not None and doubt != CLAIMED:
            lacking = min(lacking, doubt * (len(sent) - known) // 16)
        load = lacking * ((FULL_LOAD << 16) // (255 * parity_bits)) >> 16
        load = min(load, FULL_LOAD)
        plan = next((plan for highest, plan in self._plans if load <= highest), self.ordinary)
        if doubt is None and load < FULL_LOAD:
            plan = self._unjudged
        if self._is_unforeseen(sent, doubts, known):
            plan = self.ordinary
        # LLRs that claim too little to carry a message must not be rounded away.
        is_faint = load >= FULL_LOAD and plan.rule == Rule.FAST
        return replace(plan, rule=Rule.CAREFUL) if is_faint else plan

    def _is_unforeseen(self, sent: Integers, doubts: Integers, known: int) -> bool:
        """Whether a frame is of a kind that no stored sequence expects."""
        has_erased_run = not sent[: len(sent) // 8 * 8].reshape(-1, 8).any(axis=1).all()
        if self._options.iterations <= _ROOMY_LIMIT and has_erased_run:
            return True
        # The shared bits fared worse than the rest, by an eighth of a bit and by more than chance.
        core, rest = np.split(doubts, [self._graph.shared_length - self._graph.window.start])
        return core.sum() * len(rest) > (rest.sum() + 32 * len(rest) + 1024) * (len(core) - known)
