"""One attempt at a frame: the updates of its plan, until the stop rule ends it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import DecoderOptions, OwnSchedule
from .._support import interruption as _interruption
from . import crc
from .eight_bit.check_rules import Rule
from .eight_bit.frame import QuantisedFrame
from .graph import Graph, Layer, edge_count
from .own_arithmetic import OwnArithmetic, OwnFrame
from .own_order import own_order
from .paper import layered, single_checks
from .paper.exact import ExactFrame
from .planner import Plan

Frame = ExactFrame | QuantisedFrame
# At each point where decoding may stop: the iterations begun, and the edge work.
StopPoints = Iterator[tuple[int, float]]


@dataclass(frozen=True)
class Attempt:
    plan: Plan
    frame: Frame
    trace: list[int]
    iterations: int
    work: np.float32
    ok: bool
    is_proven: bool
    """Whether `ok` rests on the parity checks, and not on the CRC alone."""

    @property
    def bits(self) -> NDArray[np.bool_]:
        return self.frame.posteriors[self.frame.graph.message] < 0  # equation (4)

    def all_posteriors(self) -> NDArray[Any]:
        """This spends the frame. A layer's own parity bits may be stale or never visited."""
        frame, posteriors = self.frame, self.frame.posteriors.copy()
        if isinstance(frame, QuantisedFrame):
            frame.rule = self.plan.rule
        for layer in frame.graph.layers:
            if layer.owns_last:
                frame.update(layer)
                posteriors[layer.bits[-1]] = frame.posteriors[layer.bits[-1]]
        return posteriors


class Engine:
    def __init__(self, graph: Graph, options: DecoderOptions) -> None:
        self._graph, self._options = graph, options
        self._one_pass = edge_count(graph.layers)

    def new_frame(self, channel: NDArray[Any]) -> Frame:
        options = self._options
        if options.arithmetic != "exact":
            return QuantisedFrame(self._graph, channel)
        mean_field = options.priorities == "mean-field"
        if options.check_rule:
            arithmetic = OwnArithmetic(options.check_rule)
            return OwnFrame(self._graph, channel, arithmetic, mean_field, options.prior_ratio)
        return ExactFrame(self._graph, channel, mean_field, options.prior_ratio)

    def run(self, channel: NDArray[Any], plan: Plan) -> Attempt:
        frame, has_crc = self.new_frame(channel), bool(self._options.crc)
        trace: list[int] = []
        for stop_point in self._stop_points(frame, plan, trace):
            _interruption.poll()
            iterations, edges = stop_point
            if plan.early_stop and frame.satisfied(has_crc) and self._is_message(frame):
                break
        is_message = self._is_message(frame)
        is_proven = is_message and frame.satisfied(has_crc, is_last=True)
        work = np.float32(edges) / np.float32(self._one_pass)
        # At the limit, a CRC vouches for the message even if some parity bits are still wrong.
        ok = is_message if has_crc else is_proven
        return Attempt(plan, frame, trace, iterations, work, ok, is_proven)

    def _is_message(self, frame: Frame) -> bool:
        """Whether every bit is decided, the known bits are zero and any CRC passes."""
        message, name = frame.posteriors[self._graph.message], self._options.crc
        if (message == 0).any() or (frame.posteriors[self._graph.known] < 0).any():
            return False
        return not name or crc.remainder((message < 0).view(np.uint8), crc.GENERATORS[name]) == 0

    def _stop_points(self, frame: Frame, plan: Plan, trace: list[int]) -> StopPoints:
        if isinstance(frame, ExactFrame):
            if plan.schedule == "flooding":
                return self._flood(frame, plan, trace)
            if plan.schedule == "rd-rbp":
                return self._singly(single_checks.rd_rbp(frame, self._options.beta), plan, trace)
            if plan.granularity == "check":
                gamma = plan.gamma if plan.schedule == "dyn-pebp" else None
                schedule = single_checks.by_check(frame, gamma, self._options.prior_ratio)
                return self._singly(schedule, plan, trace)
        if plan.steps:
            return self._by_steps(frame, plan, plan.steps(), trace)
        return self._by_layers(frame, plan, trace)

    def _layer_schedule(self, frame: Frame, plan: Plan) -> layered.Iterations:
        layers = self._graph.layers
        if isinstance(plan.schedule, list):
            return repeat(layered.listed(layers, plan.schedule))
        if isinstance(plan.schedule, OwnSchedule):
            return own_order(layers, frame, plan.schedule.holder)
        if plan.schedule in ("tuned", "quick", "adaptive") and plan.stored_passes:
            passes = [[layers[index] for index in indices] for indices in plan.stored_passes]
            return chain(passes, repeat(passes[-1]))
        return {
            "dyn-ebp": lambda: layered.dyn_ebp(layers, frame),
            "dyn-pebp": lambda: layered.dyn_pebp(layers, frame, plan.gamma),
            "adaptive": lambda: layered.dyn_pebp(layers, frame, plan.gamma),
            "channel": lambda: layered.by_channel(layers, frame),
            "lphd": lambda: repeat(layered.lphd(layers)),
            "lbp": lambda: repeat(layers),
            "low-degree": lambda: repeat(layered.low_degree(layers)),
        }[plan.schedule]()

    def update(self, frame: Frame, layer: Layer, plan: Plan, edges: int, trace: list[int]) -> int:
        """Returns the edge work after the update."""
        if isinstance(frame, QuantisedFrame):
            frame.rule = Rule.MIN_SUM if edges in plan.min_sum else plan.rule
        frame.update(layer)
        trace.append(layer.number)
        return edges + layer.work

    def _by_steps(
        self, frame: Frame, plan: Plan, steps: list[tuple[int, bool]], trace: list[int]
    ) -> StopPoints:
        """An iteration is here the edge work of one pass."""
        edges = 0
        for index, is_tested in steps:
            edges = self.update(frame, self._graph.layers[index], plan, edges, trace)
            if is_tested:
                yield math.ceil(edges / self._one_pass), edges

    def _by_layers(self, frame: Frame, plan: Plan, trace: list[int]) -> StopPoints:
        spacing, edges, tested_at = plan.test_spacing, 0, 0
        schedule = islice(self._layer_schedule(frame, plan), plan.iterations)
        for iteration, layers in enumerate(schedule, 1):
            for layer in layers:
                edges = self.update(frame, layer, plan, edges, trace)
                if edges - tested_at >= spacing:
                    tested_at = edges
                    yield iteration, edges
            tested_at = edges
            yield iteration, edges

    def _singly(
        self, schedule: single_checks.Iterations, plan: Plan, trace: list[int]
    ) -> StopPoints:
        passes = 0.0
        for iteration, (steps, more) in enumerate(islice(schedule, plan.iterations), 1):
            trace.extend(steps)
            passes += more
            yield iteration, passes * self._one_pass

    def _flood(self, frame: ExactFrame, plan: Plan, trace: list[int]) -> StopPoints:
        for iteration in range(1, plan.iterations + 1):
            frame.flood()
            trace.extend(layer.number for layer in self._graph.layers)
            yield iteration, iteration * self._one_pass
