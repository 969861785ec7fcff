"""The schedules on layers. Each yields, for ever, one iteration after another: an iterable of the
layers to update. The dynamic ones choose a layer only when the one before has been updated."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Protocol

from ..graph import Layer

Iterations = Iterator[Iterable[Layer]]


class Priorities(Protocol):
    def observe(self, layer: Layer | None = None) -> None: ...
    def priority(self, layer: Layer) -> float: ...
    def penalty(self, gamma: float) -> float: ...


def tie_order(layers: list[Layer]) -> list[Layer]:
    return sorted(layers, key=lambda layer: (layer.punctured_degree, layer.degree, layer.number))


def dyn_ebp(layers: list[Layer], frame: Priorities) -> Iterations:
    """Algorithm 1: each layer once, always the one most likely to be satisfied."""

    def iteration() -> Iterator[Layer]:
        waiting = tie_order(layers)
        while waiting:
            layer = min(waiting, key=frame.priority)
            waiting.remove(layer)
            yield layer
            frame.observe(layer)

    frame.observe()
    while True:
        yield iteration()


def dyn_pebp(layers: list[Layer], frame: Priorities, gamma: float) -> Iterations:
    """Algorithm 2: any layer may come again, at a price."""
    counts = dict.fromkeys(tie_order(layers), 0)

    def penalised_priority(layer: Layer) -> float:
        return frame.priority(layer) + frame.penalty(gamma) * counts[layer]  # equations (8), (9)

    def iteration() -> Iterator[Layer]:
        for _ in layers:
            layer = min(counts, key=penalised_priority)
            yield layer
            frame.observe(layer)
            counts[layer] += 1

    frame.observe()
    while True:
        yield iteration()


def by_channel(layers: list[Layer], frame: Priorities) -> Iterations:
    """Sorted once, by the priorities of the channel LLRs."""
    frame.observe()
    return repeat(sorted(tie_order(layers), key=frame.priority))


def lphd(layers: list[Layer]) -> list[Layer]:
    return sorted(layers, key=lambda layer: (layer.punctured_degree, -layer.degree, layer.number))


def low_degree(layers: list[Layer]) -> list[Layer]:
    return sorted(layers, key=lambda layer: (layer.degree, layer.punctured_degree, layer.number))


def listed(layers: list[Layer], numbers: Iterable[int]) -> list[Layer]:
    """Layers that were not transmitted are left out."""
    by_number = {layer.number: layer for layer in layers}
    return [by_number[number] for number in numbers if number in by_number]
