"""Predicts a sequence's bit error rate, in the reciprocal-channel approximation (Chung 2000).

Each message is taken to come from a Gaussian channel, and is described by its mean LLR. A variable
node adds means. A check adds the means of the reciprocal channels, whose capacity is 1 - C.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._reference.base_graphs import (
    CORE_ROWS,
    INFORMATION_COLUMNS,
    PUNCTURED_COLUMNS,
    lifted_layers,
)
from .._reference.jit import jit

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# The table is indexed by the top bits of a float: 16 entries for each octave.
_SMALLEST, _LARGEST = 2.0**-40, 2.0**7
_INDEX_SHIFT = 48
_FIRST_INDEX = int(np.float64(_SMALLEST).view(np.int64)) >> _INDEX_SHIFT
# A column knows enough with this share of all that it could, or with this mean LLR.
_ENOUGH_SHARE, _ENOUGH_MEAN = 0.88, 26.0


def _reciprocal_table() -> Floats:
    """The slope and the intercept of each piece."""
    means = np.geomspace(1e-4, 200, 1000)
    llr = means[:, None] + np.sqrt(2 * means[:, None]) * np.linspace(-14, 14, 1401)
    density = np.exp(-((llr - means[:, None]) ** 2) / (4 * means[:, None]))
    loss = (density * np.logaddexp(0, -llr)).sum(1) / density.sum(1) / math.log(2)
    log_means, logits = np.log(means), np.log((1 - loss) / loss)
    # The capacity of a weak channel is proportional to its mean.
    log_means, logits = np.append(log_means[0] - 60, log_means), np.append(logits[0] - 60, logits)

    knots = ((_FIRST_INDEX + np.arange(47 * 16 + 2)) << _INDEX_SHIFT).view(np.float64)
    values = np.exp(np.interp(-np.interp(np.log(knots), log_means, logits), logits, log_means))
    slopes = np.diff(values) / np.diff(knots)
    return np.stack([slopes, values[:-1] - slopes * knots[:-1]], axis=1)


_RECIPROCAL = _reciprocal_table()


class Protograph(NamedTuple):
    starts: Integers
    """Row r has the edges from starts[r] to starts[r + 1]."""
    columns: Integers
    sent: Floats
    """For each column: 0 if it is punctured, 1 if it is sent, and huge if it is filler."""
    weights: Floats
    """How much each core column's errors count."""


def protograph(
    base_graph: int, message_columns: int, layer_count: int, parity_weight: float
) -> Protograph:
    """`parity_weight` is how much an error in a core parity bit counts."""
    layers = lifted_layers(base_graph, 2)[:layer_count]
    information = INFORMATION_COLUMNS[base_graph]
    sent = np.ones(information + layer_count)
    sent[:PUNCTURED_COLUMNS] = 0
    sent[message_columns:information] = 1e4
    weights = np.append(np.ones(information), np.full(CORE_ROWS, parity_weight))
    starts = np.cumsum([0] + [layer.degree for layer in layers])
    columns = np.concatenate([layer.columns for layer in layers])
    return Protograph(starts, columns, sent, weights / message_columns)


@jit
def _reciprocal(mean: float) -> float:
    mean = min(max(mean, _SMALLEST), _LARGEST)
    piece = np.uint64((np.float64(mean).view(np.int64) >> _INDEX_SHIFT) - _FIRST_INDEX)
    return _RECIPROCAL[piece, 0] * mean + _RECIPROCAL[piece, 1]


@jit
def initial_state(graph: Protograph, channel_mean: float) -> Floats:
    """The mean of each column's posterior, followed by that of each edge's message."""
    return np.concatenate((graph.sent * channel_mean, np.zeros(len(graph.columns))))


@jit
def evolve(graph: Protograph, state: Floats, rows: Integers) -> None:
    posteriors, messages = state[: len(graph.sent)], state[len(graph.sent) :]
    for row in rows:
        edges = range(np.uint64(graph.starts[row]), np.uint64(graph.starts[row + 1]))
        total = 0.0
        for edge in edges:
            column = np.uint64(graph.columns[edge])
            posteriors[column] -= messages[edge]
            messages[edge] = _reciprocal(posteriors[column])
            total += messages[edge]
        for edge in edges:
            messages[edge] = _reciprocal(total - messages[edge])
            posteriors[np.uint64(graph.columns[edge])] += messages[edge]


@jit
def log_error_rate(graph: Protograph, state: Floats) -> float:
    total = 1e-300
    for column, weight in enumerate(graph.weights):
        total += weight * math.erfc(math.sqrt(max(state[column], 0.0)) / 2) / 2
    return math.log(total)


@jit
def shortfall(graph: Protograph, state: Floats, channel_mean: float) -> float:
    """How far the core columns are from knowing enough without the core rows' help, from 0 to 1.

    The core rows alone have light codewords, so they cannot tell a stop test that it has found a
    wrong one. Only the channel and the extension layers can rule those out.
    """
    count, first_extension = len(graph.weights), graph.starts[CORE_ROWS]
    known = graph.sent[:count] * channel_mean
    possible = known.copy()
    for edge in range(first_extension, len(graph.columns)):
        column = graph.columns[edge]
        if column < count:
            known[column] += state[len(graph.sent) + edge]
            possible[column] += channel_mean
    total = 0.0
    for column in range(PUNCTURED_COLUMNS, count):
        total += max(0.0, 1 - known[column] / min(_ENOUGH_SHARE * possible[column], _ENOUGH_MEAN))
    return total / count


@jit
def needed_mean(graph: Protograph, rows: Integers, error_rate: float) -> float:
    """The channel's mean LLR, which is 4 Es/N0, at which a sequence ends on this error rate."""
    low, high = 0.05, 200.0
    for _ in range(18):
        middle = math.sqrt(low * high)
        state = initial_state(graph, middle)
        evolve(graph, state, rows)
        if log_error_rate(graph, state) > math.log(error_rate):
            low = middle
        else:
            high = middle
    return high
