"""Simulated annealing of a sequence of layers, within a budget of edge updates."""

import math

import numpy as np

from .._reference.jit import jit
from .density_evolution import (
    Floats,
    Integers,
    Protograph,
    evolve,
    initial_state,
    log_error_rate,
    needed_mean,
    shortfall,
)

_FIRST_TEMPERATURE = 0.1


@jit
def _insert(rows: Integers, length: int, place: int, row: int) -> int:
    for index in range(length, place, -1):
        rows[index] = rows[index - 1]
    rows[place] = row
    return length + 1


@jit
def _delete(rows: Integers, length: int, place: int) -> int:
    for index in range(place, length - 1):
        rows[index] = rows[index + 1]
    return length - 1


@jit
def _edges(graph: Protograph, rows: Integers) -> int:
    total = 0
    for row in rows:
        total += graph.starts[row + 1] - graph.starts[row]
    return total


@jit
def _mutate(graph: Protograph, rows: Integers, length: int, first: int, budget: int) -> int:
    """Moves, deletes or inserts layers from `first` on, and returns the new length."""
    row_count = len(graph.starts) - 1
    reach = row_count // 2 if np.random.random() < 0.7 else length
    other = min(first + np.random.randint(reach), length - 1)
    source, target = (first, other) if np.random.random() < 0.5 else (other, first)
    kind = np.random.random()
    row = rows[source] if kind < 0.5 else np.random.randint(row_count)
    if kind < 0.85:
        length = _delete(rows, length, source)
    length = _insert(rows, length, target, row)
    while _edges(graph, rows[:length]) > budget:
        length = _delete(rows, length, np.random.randint(first, length))
    return length


@jit
def _score(graph: Protograph, state: Floats, mean: float, caution: float) -> float:
    return log_error_rate(graph, state) + (
        caution * shortfall(graph, state, mean) if caution else 0
    )


@jit
def anneal(
    graph: Protograph,
    start: Integers,
    budget: int,
    error_rate: float,
    caution: float,
    sweeps: int,
    seed: int,
) -> Integers:
    """The sequence is designed at the SNR where it is predicted to end on this bit error rate.
    Its score is the logarithm of that rate, plus `caution` times its shortfall.

    A sweep tries one change at each place, so the state before that place is already known.
    """
    np.random.seed(seed)
    rows = np.zeros(budget + 2, np.int64)
    length = len(start)
    for index in range(length):
        rows[index] = start[index]
    trial = rows.copy()
    mean = 0.0
    for sweep in range(sweeps):
        temperature = _FIRST_TEMPERATURE * (1 - sweep / sweeps) ** 2
        if sweep % 8 == 0:
            mean = needed_mean(graph, rows[:length], error_rate)
        before = initial_state(graph, mean)
        state = before.copy()
        evolve(graph, state, rows[:length])
        score = _score(graph, state, mean, caution)
        place = 0
        while place < length:
            for index in range(length):
                trial[index] = rows[index]
            trial_length = _mutate(graph, trial, length, place, budget)
            state = before.copy()
            evolve(graph, state, trial[place:trial_length])
            trial_score = _score(graph, state, mean, caution)
            if trial_score < score - temperature * math.log(1 - np.random.random()):
                rows, trial, length, score = trial, rows, trial_length, trial_score
            evolve(graph, before, rows[place : place + 1])
            place += 1
    return rows[:length].copy()
