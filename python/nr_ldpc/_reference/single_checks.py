"""The schedules on single checks and single edges, in the exact arithmetic."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .exact import ExactFrame, Floats, check_to_variable, reliability, update_check
from .graph import Layer
from .heap import Heap, new_heap, set_key
from .jit import jit
from .layered import tie_order

Integers = NDArray[np.int64]
# Each iteration yields its trace and how many edges it updated.
Iterations = Iterator[tuple[Integers, int]]


class Tanner(NamedTuple):
    """Edges are numbered check by check. Check c has those from starts[c] to starts[c + 1]."""

    starts: Integers
    bits: Integers
    bit_starts: Integers
    checks_of_bits: Integers


def _tanner(layers: list[Layer], frame: ExactFrame) -> tuple[Tanner, Floats]:
    """The graph, and one array of messages that the frame's own become views of."""
    bits = np.concatenate([layer.bits.T.ravel() for layer in layers])
    degrees = np.repeat([layer.degree for layer in layers], layers[0].bits.shape[1])
    checks = np.repeat(np.arange(len(degrees)), degrees)
    by_bit = np.argsort(bits, kind="stable")
    bit_starts = np.searchsorted(bits[by_bit], np.arange(len(frame.channel) + 1))
    messages, first = np.zeros(len(bits)), 0
    for layer in layers:
        frame.messages[layer.row] = (
            messages[first : first + layer.bits.size].reshape(-1, layer.degree).T
        )
        first += layer.bits.size
    return Tanner(np.append(0, degrees.cumsum()), bits, bit_starts, checks[by_bit]), messages


@jit
def _checks_of(graph: Tanner, bit: int) -> Integers:
    return graph.checks_of_bits[graph.bit_starts[bit] : graph.bit_starts[bit + 1]]


@jit
def _priority(graph: Tanner, reliabilities: Floats, check: int) -> float:
    """Equation (7)."""
    product = 1.0
    for edge in range(graph.starts[check], graph.starts[check + 1]):
        product *= reliabilities[graph.bits[edge]]
    return (1 - product) / 2


@jit
def _check_iteration(
    graph: Tanner,
    heap: Heap,
    posteriors: Floats,
    messages: Floats,
    penalties: Floats,
    penalty: float,
    prior_ratio: float,
) -> Integers:
    reliabilities = np.empty(len(posteriors))
    for bit, posterior in enumerate(posteriors):
        reliabilities[bit] = reliability(posterior, prior_ratio)
    for check in range(len(penalties)):
        set_key(heap, check, _priority(graph, reliabilities, check) + penalties[check])

    trace = np.empty(len(penalties), np.int64)
    for step in range(len(trace)):
        check = trace[step] = heap.items[0]
        first, end = graph.starts[check], graph.starts[check + 1]
        update_check(posteriors, graph.bits[first:end], messages[first:end])
        penalties[check] += penalty
        for bit in graph.bits[first:end]:
            reliabilities[bit] = reliability(posteriors[bit], prior_ratio)
        for bit in graph.bits[first:end]:
            for other in _checks_of(graph, bit):
                key = _priority(graph, reliabilities, other) + penalties[other]  # equation (8)
                set_key(heap, other, key)
    return trace


def by_check(
    layers: list[Layer], frame: ExactFrame, gamma: float | None, prior_ratio: float
) -> Iterations:
    """Algorithm 2, or without a gamma Algorithm 1. The trace holds row * Z + lane."""
    layers, z = tie_order(layers), layers[0].bits.shape[1]
    graph, messages = _tanner(layers, frame)
    numbers = np.concatenate([layer.row * z + np.arange(z) for layer in layers])
    heap, penalties = new_heap(len(numbers)), np.zeros(len(numbers))
    while True:
        if gamma is None:
            penalties[:] = 0
        # An infinite penalty removes a check from P for the rest of the iteration.
        penalty = np.inf if gamma is None else gamma
        checks = _check_iteration(
            graph, heap, frame.posteriors, messages, penalties, penalty, prior_ratio
        )
        yield numbers[checks], int(np.diff(graph.starts)[checks].sum())


@jit
def _residual_iteration(
    graph: Tanner, heap: Heap, posteriors: Floats, messages: Floats, beta: float
) -> Integers:
    proposals, discounts = np.empty(len(messages)), np.ones(len(messages))

    def propose(check: int) -> None:
        first, end = graph.starts[check], graph.starts[check + 1]
        inputs = np.empty(end - first)
        for edge in range(first, end):
            inputs[edge - first] = posteriors[graph.bits[edge]] - messages[edge]
        check_to_variable(inputs, proposals[first:end])
        for edge in range(first, end):
            set_key(heap, edge, -discounts[edge] * abs(proposals[edge] - messages[edge]))

    for check in range(len(graph.starts) - 1):
        propose(check)
    trace = np.empty(len(messages), np.int64)
    for step in range(len(trace)):
        edge = trace[step] = heap.items[0]
        posteriors[graph.bits[edge]] += proposals[edge] - messages[edge]
        messages[edge] = proposals[edge]
        discounts[edge] *= beta
        for check in _checks_of(graph, graph.bits[edge]):
            propose(check)
    return trace


def rd_rbp(layers: list[Layer], frame: ExactFrame, beta: float) -> Iterations:
    """The edge whose message would change most, discounted for its updates in this iteration."""
    graph, messages = _tanner(layers, frame)
    heap = new_heap(len(messages))
    while True:
        yield _residual_iteration(graph, heap, frame.posteriors, messages, beta), len(messages)
