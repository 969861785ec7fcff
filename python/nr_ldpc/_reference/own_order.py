"""A user's function as a schedule on layers."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .graph import Layer
from .paper.layered import Iterations, Priorities, tie_order

_NUDGE = 2.0**-44
"""For each place in the order of ties, so that a plain minimum breaks them as Dyn-PEBP does."""


def probabilities(layers: list[Layer], frame: Priorities) -> NDArray[np.float64]:
    """Equation (7) for each layer. A frame has its own unit, in which a penalty of 1 is 1."""
    return np.array([frame.priority(layer) for layer in layers]) / frame.penalty(1)


def own_order(layers: list[Layer], frame: Priorities, choose: Callable[..., Any]) -> Iterations:
    ranks = {layer: rank for rank, layer in enumerate(tie_order(layers))}
    nudges = _NUDGE * np.array([ranks[layer] for layer in layers])
    updates, steps = np.zeros(len(layers), np.int64), count()

    def iteration() -> Iterator[Layer]:
        for _ in layers:
            index = choose(probabilities(layers, frame) + nudges, updates.copy(), next(steps))
            yield layers[index]
            frame.observe(layers[index])
            updates[index] += 1

    frame.observe()
    while True:
        yield iteration()
