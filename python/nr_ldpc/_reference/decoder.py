"""The way of a frame: LLRs, channel values, plan, engine, rescue and results."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._codes.code import Code
from .._codes.matrix_code import AnyCode
from .._core import DecoderOptions
from .channel_values import ChannelValues
from .engine import Engine
from .history import replay
from .matrix import graph_of_matrix
from .planner import Planner
from .rate_matching import graph_of
from .rescue import Outcome, Rescue


class Decoder:
    def __init__(self, code: AnyCode, options: DecoderOptions) -> None:
        is_exact = options.arithmetic == "exact"
        self._n, self._llr_scale = code.n, options.llr_scale
        self._graph = graph = (
            graph_of(code, keeps_filler=is_exact)
            if isinstance(code, Code)
            else graph_of_matrix(code)
        )
        self._values = ChannelValues(graph, options)
        self._planner = Planner(code, graph, options)
        self._engine = Engine(graph, options)
        self._rescue = Rescue(graph, options, self._values, self._engine, self._planner.ordinary)

    def decode(
        self, llr: NDArray[Any], soft: bool, trace: bool, extrinsic: bool
    ) -> tuple[Any, ...]:
        """The fields of DecodeResult, for LLRs of shape (..., n)."""
        outputs = self._decode_rows(llr.reshape(-1, self._n), soft, trace, extrinsic)
        return tuple(
            None if output is None else output.reshape(llr.shape[:-1] + output.shape[1:])[()]
            for output in outputs
        )

    def history(self, llr: NDArray[Any], trace: NDArray[Any]) -> tuple[Any, Any]:
        """The priorities and the failed checks along the traces that either backend gave."""
        priorities = np.full((*trace.shape, len(self._graph.layers)), np.nan, np.float32)
        failed = np.full(trace.shape, -1, np.int32)
        for frame in np.ndindex(*llr.shape[:-1]):
            winner = self._decode_frame(llr[frame].astype(np.float32)).winner
            replay(self._engine, winner, trace[frame], priorities[frame], failed[frame])
        return priorities, failed

    def _decode_frame(self, llr: NDArray[np.float32]) -> Outcome:
        source = self._values.recover(llr, self._llr_scale)
        plan = self._planner.choose(source.channel, source.scale)
        return self._rescue.run(self._engine.run(source.channel, plan), source)

    def _decode_rows(
        self, llr: NDArray[Any], soft: bool, trace: bool, extrinsic: bool
    ) -> tuple[Any, ...]:
        message, count = self._graph.message, len(llr)
        posteriors = np.empty((count, len(message)), np.float32)
        ok, work = np.empty(count, np.bool_), np.empty(count, np.float32)
        iterations, attempts = np.empty(count, np.int32), np.empty(count, np.int32)
        extrinsics = np.empty(llr.shape if extrinsic else 0, np.float32)
        traces = []
        for index, received in enumerate(llr.astype(np.float32)):
            outcome = self._decode_frame(received)
            winner = outcome.winner
            ok[index], iterations[index] = outcome.ok, winner.iterations
            work[index], attempts[index] = outcome.work, outcome.attempts
            searched = outcome.searched
            posteriors[index] = (winner.frame.posteriors if searched is None else searched)[message]
            traces.append(winner.trace if trace else [])
            if extrinsic:
                every = winner.all_posteriors() if searched is None else searched
                extrinsics[index] = self._values.extrinsic(outcome.source, every)

        padded = np.full((len(llr), max(map(len, traces), default=0)), -1, np.int32)
        for row, steps in zip(padded, traces, strict=True):
            row[: len(steps)] = steps
        return (
            (posteriors < 0).astype(np.uint8),  # equation (4)
            ok,
            iterations,
            work,
            posteriors / self._values.signed_steps if soft else None,
            padded if trace else None,
            extrinsics if extrinsic else None,
            attempts,
        )
