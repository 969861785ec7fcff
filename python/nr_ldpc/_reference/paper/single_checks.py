"""The schedules on single checks and single edges, in the exact arithmetic."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..graph import Integers, Layer
from ..jit import jit
from .exact import ExactFrame, Floats, check_to_variable, reliability, update_check
from .heap import Heap, new_heap, set_key
from .layered import tie_order

# Each iteration yields its trace and its work, in passes.
Iterations = Iterator[tuple[Integers, float]]


class Tanner(NamedTuple):
    """Edges are numbered check by check. Check c has those from starts[c] to starts[c + 1]."""

    starts: Integers
    bits: Integers
    bit_starts: Integers
    checks_of_bits: Integers


def _tanner(layers: list[Layer], frame: ExactFrame) -> tuple[Tanner, Floats]:
    """The graph, and one array of messages that those of the layers with own bits are views of."""
    checks = [list(bits) for layer in layers for bits in layer.bits.T]
    messages, first_check, first = np.zeros(sum(layer.bits.size for layer in layers)), 0, 0
    for layer in layers:
        if layer.gap:
            del checks[first_check + layer.gap[1]][layer.gap[0]]
        if layer.owns_last:
            own = messages[first : first + layer.bits.size]
            frame.messages[layer] = own.reshape(-1, len(layer.bits)).T
        first_check, first = first_check + layer.bits.shape[1], first + layer.bits.size
    bits, degrees = np.concatenate(checks), np.array(list(map(len, checks)))
    by_bit = np.argsort(bits, kind="stable")
    bit_starts = np.searchsorted(bits[by_bit], np.arange(len(frame.channel) + 1))
    checks_of_bits = np.repeat(np.arange(len(degrees)), degrees)[by_bit]
    starts = np.append(0, degrees.cumsum())
    return Tanner(starts, bits, bit_starts, checks_of_bits), messages[: len(bits)]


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


def by_check(frame: ExactFrame, gamma: float | None, prior_ratio: float) -> Iterations:
    """Algorithm 2, or without a gamma Algorithm 1."""
    layers = tie_order(frame.graph.layers)
    graph, messages = _tanner(layers, frame)
    numbers = np.concatenate([layer.check_numbers for layer in layers])
    heap, penalties = new_heap(len(numbers)), np.zeros(len(numbers))
    while True:
        if gamma is None:
            penalties[:] = 0
        # An infinite penalty removes a check from P for the rest of the iteration.
        penalty = np.inf if gamma is None else gamma
        checks = _check_iteration(
            graph, heap, frame.posteriors, messages, penalties, penalty, prior_ratio
        )
        yield numbers[checks], np.diff(graph.starts)[checks].sum() / len(messages)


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


def rd_rbp(frame: ExactFrame, beta: float) -> Iterations:
    """The edge whose message would change most, discounted for its updates in this iteration."""
    graph, messages = _tanner(frame.graph.layers, frame)
    heap = new_heap(len(messages))
    while True:
        yield _residual_iteration(graph, heap, frame.posteriors, messages, beta), 1.0
