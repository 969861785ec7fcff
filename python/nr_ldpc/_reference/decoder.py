"""From LLRs to results: rate recovery, the choice of schedule, and the stopping rule."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _interruption
from .._code import Code
from .._core import DecoderOptions
from .._options import as_keywords, native_options
from . import crc, layered, single_checks
from .adaptive import Plan, Planner, Rung
from .exact import ExactFrame
from .graph import CORE_ROWS, Layer, edge_count, lifted_layers, shortened
from .llr_scale import Scale, estimate_scale, scale_for_weak_group
from .quantised import QuantisedFrame
from .rate_matching import SUM_LIMIT, RateMatching
from .retries import Attempt, Retries
from .tuned import QUICK_DESIGN, tuned

Frame = ExactFrame | QuantisedFrame
# At each point where decoding may stop: the iterations begun, and the base-graph edges updated.
StopPoints = Iterator[tuple[int, float]]


@dataclass
class Outcome:
    """Of one frame."""

    ok: bool
    posteriors: NDArray[Any]
    iterations: int
    work: np.float32
    steps: list[int]
    attempts: int = 1
    extrinsic: NDArray[np.float32] | None = None


class Decoder:
    def __init__(self, code: Code, options: DecoderOptions) -> None:
        self._code, self._options = code, options
        self._matching = RateMatching(code)
        self._kind = ExactFrame if options.arithmetic == "exact" else QuantisedFrame
        self._signed_steps = self._kind.steps_per_llr * (-1 if options.positive_bit else 1)
        columns_sent = set(np.unique(self._matching.sent // code.lifting_size))
        self._layers = [
            layer
            for layer in lifted_layers(code.base_graph, code.lifting_size)
            if layer.row < CORE_ROWS or layer.columns[-1] in columns_sent
        ]
        self._shortened = [shortened(layer, code) for layer in self._layers]
        self._planner = Planner(code, self._layers, int(self._matching.sent.max()) + 1, options)

    def decode(
        self, llr: NDArray[Any], soft: bool, trace: bool, extrinsic: bool
    ) -> tuple[Any, ...]:
        """The fields of DecodeResult, for LLRs of shape (..., n)."""
        outputs = self._decode_rows(llr.reshape(-1, self._code.n), soft, trace, extrinsic)
        return tuple(
            None if output is None else output.reshape(llr.shape[:-1] + output.shape[1:])[()]
            for output in outputs
        )

    def _decode_rows(
        self, llr: NDArray[Any], soft: bool, trace: bool, extrinsic: bool
    ) -> tuple[Any, ...]:
        k, count = self._code.k, len(llr)
        posteriors, work = np.empty((count, k), np.float32), np.empty(count, np.float32)
        ok = np.empty(count, np.bool_)
        iterations, attempts = np.empty(count, np.int32), np.ones(count, np.int32)
        extrinsics = np.empty(llr.shape if extrinsic else 0, np.float32)
        traces = []
        for index, received in enumerate(llr.astype(np.float32)):
            outcome = self._decode_frame(received, extrinsic)
            if not outcome.ok and not self._options.llr_scale:
                outcome = self._try_larger_scale(received, outcome, extrinsic)
            ok[index], posteriors[index], work[index] = outcome.ok, outcome.posteriors, outcome.work
            iterations[index], attempts[index] = outcome.iterations, outcome.attempts
            traces.append(outcome.steps if trace else [])
            if extrinsic:
                extrinsics[index] = outcome.extrinsic

        padded = np.full((len(llr), max(map(len, traces), default=0)), -1, np.int32)
        for row, steps in zip(padded, traces, strict=True):
            row[: len(steps)] = steps
        return (
            (posteriors < 0).astype(np.uint8),  # equation (4)
            ok,
            iterations,
            work,
            posteriors / np.float32(self._signed_steps) if soft else None,
            padded if trace else None,
            extrinsics if extrinsic else None,
            attempts,
        )

    def _decode_frame(self, llr: NDArray[np.float32], extrinsic: bool) -> Outcome:
        options, k = self._options, self._code.k
        frame, plan = self._new_frame(llr)
        steps: list[int] = []
        for stop_point in self._run(frame, plan, steps):
            _interruption.poll()
            iterations, edges = stop_point
            if options.early_stop and self._may_stop(frame):
                break
        # At the limit, a CRC vouches for the message even if some parity bits are still wrong.
        ok = self._is_message(frame) if options.crc else self._is_sure(frame)
        outcome = Outcome(
            ok, frame.posteriors[:k].copy(), iterations, self._in_passes(edges), steps
        )
        if not ok and options.retries and isinstance(frame, QuantisedFrame):
            search = Retries(self._code, frame.channel, frame.posteriors[:k])
            for more in search.run(options.retries, bool(options.crc), self._attempt):
                outcome.work += more
                outcome.attempts += 1
            if search.best is not None:
                outcome.ok, outcome.posteriors = True, search.best
        if extrinsic:
            outcome.extrinsic = self._extrinsic(frame, llr)
        return outcome

    @cached_property
    def _rescaled_decoder(self) -> "Decoder":
        plain = as_keywords(self._options) | {"llr_scale": 1.0, "retries": 0}
        return Decoder(self._code, native_options(**plain))

    def _try_larger_scale(
        self, llr: NDArray[np.float32], first: Outcome, extrinsic: bool
    ) -> Outcome:
        """After a step in level, the estimated scale may have wiped out the weak LLRs."""
        factor = scale_for_weak_group(llr, self._code.k / len(llr))
        if factor is None:
            return first
        with np.errstate(over="ignore", under="ignore"):
            rescaled = llr * np.float32(factor)
        second = self._rescaled_decoder._decode_frame(rescaled, extrinsic)
        return replace(
            second if second.ok else first,
            iterations=first.iterations,
            work=first.work + second.work,
            attempts=first.attempts + 1,
        )

    def _in_passes(self, edges: float) -> np.float32:
        return np.float32(edges) / np.float32(edge_count(self._layers))

    def _attempt(self, channel: NDArray[np.int64], limits: int) -> Attempt:
        """A retry: the layers by low degree, with a test of the parity checks after each pass."""
        frame = QuantisedFrame(channel, self._shortened, self._code.base_graph)
        frame.corrected = self._options.arithmetic != "min-sum"
        passes, has_stopped, order = 0, False, layered.low_degree(self._layers)
        while not has_stopped and passes < limits * self._options.iterations:
            _interruption.poll()
            for layer in order:
                frame.update(layer)
            passes, has_stopped = passes + 1, frame.satisfied(has_crc=bool(self._options.crc))
        message = frame.posteriors[: self._code.k]
        return Attempt(message, has_stopped, self._is_message(frame), np.float32(passes))

    def _scale(self, llr: NDArray[np.float32]) -> Scale:
        given = self._options.llr_scale
        return Scale(given) if given else estimate_scale(llr, self._code.k / len(llr))

    def _gain(self, scale: Scale) -> np.float32:
        return np.float32(self._signed_steps * scale.factor)

    def _extrinsic(self, frame: Frame, llr: NDArray[np.float32]) -> NDArray[np.float32]:
        """Equation (3) without the channel's term, and with the other copies of a repeated bit."""
        learnt = frame.posteriors - frame.channel
        if isinstance(frame, QuantisedFrame):
            frame.corrected = self._options.arithmetic != "min-sum"
        # An extension parity bit hears only from its own layer, which may be stale or unvisited.
        for layer in self._layers[CORE_ROWS:]:
            frame.update(layer)
            learnt[layer.bits[-1]] = (frame.posteriors - frame.channel)[layer.bits[-1]]
        matching, limit = self._matching, self._kind.channel_limit
        steps = learnt[matching.sent].astype(np.float32)
        if matching.repeats:
            sums = matching.combine(llr)
            own = np.nan_to_num(llr).clip(-SUM_LIMIT, SUM_LIMIT)
            others = sums[matching.sent - matching.buffer.start] - own
            with np.errstate(over="ignore", under="ignore"):
                steps += (self._gain(self._scale(sums)) * others).clip(-limit, limit)
        return steps / np.float32(self._signed_steps)

    def _new_frame(self, llr: NDArray[np.float32]) -> tuple[Frame, Plan]:
        options, matching = self._options, self._matching
        if matching.repeats:
            llr = matching.combine(llr)
        scale = self._scale(llr)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            values = self._kind.channel_values(np.nan_to_num(llr * self._gain(scale)))
        channel: NDArray[Any] = np.zeros(matching.codeword_length, values.dtype)
        channel[matching.buffer if matching.repeats else matching.sent] = values
        channel[matching.filler] = self._kind.known_zero
        if self._kind is QuantisedFrame:
            frame = QuantisedFrame(channel, self._shortened, self._code.base_graph)
            return frame, self._planner.choose(channel, scale.clarity)
        steps = QuantisedFrame.channel_values(
            channel.astype(np.float32) * np.float32(QuantisedFrame.steps_per_llr)
        )
        mean_field = options.priorities == "mean-field"
        exact = ExactFrame(channel, self._layers, mean_field, options.prior_ratio)
        return exact, self._planner.choose(steps, scale.clarity)

    def _may_stop(self, frame: Frame) -> bool:
        return frame.satisfied(has_crc=bool(self._options.crc)) and self._is_message(frame)

    def _is_sure(self, frame: Frame) -> bool:
        """At the limit. Weak LLRs never reach the 8-bit margin, but may all have been right."""
        if isinstance(frame, QuantisedFrame) and frame.received_a_codeword():
            return self._is_message(frame)
        return self._may_stop(frame)

    def _is_message(self, frame: Frame) -> bool:
        """Whether every bit is decided, the filler is zero and any CRC passes."""
        message, name = frame.posteriors[: self._code.k], self._options.crc
        if (message == 0).any() or (frame.posteriors[self._matching.filler] < 0).any():
            return False
        return not name or crc.remainder((message < 0).view(np.uint8), crc.GENERATORS[name]) == 0

    def _run(self, frame: Frame, plan: Plan, trace: list[int]) -> StopPoints:
        options = self._options
        if isinstance(frame, ExactFrame):
            if options.schedule == "flooding":
                return self._flood(frame, trace)
            if options.schedule == "rd-rbp":
                return self._run_singly(
                    single_checks.rd_rbp(self._layers, frame, options.beta), trace
                )
            if options.granularity == "check":
                gamma = options.gamma if options.schedule == "dyn-pebp" else None
                schedule = single_checks.by_check(self._layers, frame, gamma, options.prior_ratio)
                return self._run_singly(schedule, trace)
        if plan.rung:
            return self._climb(frame, plan, plan.rung, trace)
        return self._run_layers(frame, plan, trace)

    def _layer_schedule(self, frame: Frame) -> layered.Iterations:
        layers, options = self._layers, self._options
        if isinstance(options.schedule, list):
            return repeat(layered.listed(layers, options.schedule))
        return {
            "dyn-ebp": lambda: layered.dyn_ebp(layers, frame),
            "dyn-pebp": lambda: layered.dyn_pebp(layers, frame, options.gamma),
            "adaptive": lambda: layered.dyn_pebp(layers, frame, options.gamma),
            "channel": lambda: layered.by_channel(layers, frame),
            "lphd": lambda: repeat(layered.lphd(layers)),
            "lbp": lambda: repeat(layers),
            "low-degree": lambda: repeat(layered.low_degree(layers)),
            "tuned": lambda: tuned(self._code, layers, options.iterations),
            "quick": lambda: tuned(self._code, layers, min(options.iterations, QUICK_DESIGN)),
        }[options.schedule]()

    @staticmethod
    def _update(frame: Frame, layer: Layer, plan: Plan, edges: int, trace: list[int]) -> int:
        """Returns the edge work after the update."""
        if isinstance(frame, QuantisedFrame):
            frame.corrected = edges not in plan.min_sum
        frame.update(layer)
        trace.append(layer.row)
        return edges + layer.degree

    def _climb(self, frame: Frame, plan: Plan, rung: Rung, trace: list[int]) -> StopPoints:
        """An iteration is here the edge work of one pass."""
        one_pass = edge_count(self._layers)
        spacing = int(min(frame.edges_between_stop_tests(one_pass), one_pass // 2))
        edges, next_test = 0, rung.first_test
        for layer, ends_a_part in rung.steps():
            edges = self._update(frame, layer, plan, edges, trace)
            if ends_a_part or edges >= next_test:
                next_test = edges + spacing
                yield -(-edges // one_pass), edges
        yield -(-edges // one_pass), edges

    def _run_layers(self, frame: Frame, plan: Plan, trace: list[int]) -> StopPoints:
        spacing = frame.edges_between_stop_tests(edge_count(self._layers))
        edges = tested_at = 0
        schedule = islice(self._layer_schedule(frame), self._options.iterations)
        for iteration, layers in enumerate(schedule, 1):
            for layer in layers:
                edges = self._update(frame, layer, plan, edges, trace)
                if edges - tested_at >= spacing:
                    tested_at = edges
                    yield iteration, edges
            tested_at = edges
            yield iteration, edges

    def _run_singly(self, schedule: single_checks.Iterations, trace: list[int]) -> StopPoints:
        edges = 0
        for iteration, (steps, updated) in enumerate(islice(schedule, self._options.iterations), 1):
            trace.extend(steps)
            edges += updated
            yield iteration, edges / self._code.lifting_size

    def _flood(self, frame: ExactFrame, trace: list[int]) -> StopPoints:
        for iteration in range(1, self._options.iterations + 1):
            frame.flood()
            trace.extend(layer.row for layer in self._layers)
            yield iteration, iteration * edge_count(self._layers)
