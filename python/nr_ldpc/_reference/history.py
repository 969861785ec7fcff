"""What a decoder saw after each update, found by going through its trace again."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .engine import Attempt, Engine, Frame
from .own_order import probabilities


def _failed_checks(frame: Frame) -> int:
    failed = 0
    for layer in frame.graph.layers:
        with layer.without_gap(frame.posteriors, frame.known_zero):
            failed += np.logical_xor.reduce(frame.posteriors[layer.bits] < 0).sum()  # equation (4)
    return int(failed)


def replay(
    engine: Engine,
    attempt: Attempt,
    trace: NDArray[Any],
    priorities: NDArray[np.float32],
    failed_checks: NDArray[np.int32],
) -> None:
    """Fills a row of each for every layer in the trace, from the attempt's channel values."""
    frame, edges = engine.new_frame(attempt.frame.channel), 0
    layers = {layer.number: layer for layer in frame.graph.layers}
    frame.observe()
    for step, number in enumerate(trace[trace >= 0]):
        edges = engine.update(frame, layers[number], attempt.plan, edges, [])
        frame.observe(layers[number])
        priorities[step] = probabilities(frame.graph.layers, frame)
        failed_checks[step] = _failed_checks(frame)
