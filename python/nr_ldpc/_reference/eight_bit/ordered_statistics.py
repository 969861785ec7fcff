"""The search by ordered statistics: the codewords near the surest of a decoder's posteriors.

The *pivots* are the surest bits that are independent, and so fix a codeword. The *judges* are the
surest other bits that were received, and that depend on many of the weakest pivots. The search
starts from the posteriors' signs at the pivots. It flips any one or two of them. It also flips
three or four of the weakest, wherever the first judges then agree with their posteriors. A word
that contradicts the judges too much is dropped.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ..._core import policy
from .. import crc
from ..graph import Graph, Integers
from ..jit import jit
from .check_rules import KNOWN_ZERO

Bits = NDArray[np.bool_]


@jit
def _reduce(matrix: Bits, order: Integers) -> Integers:
    """Gaussian elimination, in place. Row i then alone holds the i-th pivot that is returned."""
    pivots, count = np.empty(len(matrix), np.int64), 0
    for position in order:
        holders = np.flatnonzero(matrix[count:, position])
        if len(holders):
            row = matrix[count + holders[0]].copy()
            matrix[count + holders[0]] = matrix[count]
            for other in np.flatnonzero(matrix[:, position]):
                matrix[other] ^= row
            matrix[count], pivots[count] = row, position
            count += 1
    return pivots[:count]


def generator_of(graph: Graph, crc_name: str | None) -> Bits:
    """Its rows span the words that satisfy the checks, keep the known zeros and pass the CRC."""
    unit = np.eye(graph.length, dtype=np.bool_)
    constraints = [unit[graph.known]]
    for layer in graph.layers:
        terms = unit[layer.bits]
        if layer.gap:
            terms[layer.gap] = False
        constraints.append(np.logical_xor.reduce(terms))
    if crc_name:
        messages = np.eye(graph.k, dtype=np.uint8)
        remainders = np.array([crc.remainder(one, crc.GENERATORS[crc_name]) for one in messages])
        constraints.append(np.zeros((32, graph.length), np.bool_))
        constraints[-1][:, graph.message] = remainders >> np.arange(32)[:, None] & 1
    matrix = np.vstack(constraints)
    solved = _reduce(matrix, np.arange(graph.length)[::-1].copy())
    free = np.setdiff1d(np.arange(graph.length), solved)
    generator = unit[free]
    generator[:, solved] = matrix[: len(solved), free].T
    return generator


def _matched_flips(effects: list[int], wanted: int) -> Iterator[tuple[int, ...]]:
    """The threes and fours among the weakest pivots whose effects add up to `wanted`."""
    weakest = range(len(effects))[-policy.matched_pivots :]
    boxes: dict[int, list[tuple[int, ...]]] = defaultdict(list)
    for first in weakest:
        boxes[effects[first]].append((first,))
    for first, second in combinations(weakest, 2):
        boxes[effects[first] ^ effects[second]].append((first, second))
    for third, fourth in combinations(weakest, 2):
        for earlier in boxes[effects[third] ^ effects[fourth] ^ wanted]:
            if earlier[-1] < third:
                yield *earlier, third, fourth


def search(generator: Bits, posteriors: Integers, channel: Integers) -> Iterator[tuple[Bits, int]]:
    """The words that fit best, or nearly so, each with its discrepancy."""
    order = np.argsort(-np.abs(posteriors), kind="stable")
    rows = generator.copy()
    pivots = _reduce(rows, order)
    start = np.logical_xor.reduce(rows[posteriors[pivots] < 0])
    received = order[~np.isin(order, pivots) & ~np.isin(channel[order], (0, KNOWN_ZERO))]
    changes = rows[-policy.matched_pivots :, received]
    received = received[100 * changes.sum(axis=0) >= policy.least_judging_percent * len(changes)]

    every = range(len(pivots))
    flips = [flipped for count in range(3) for flipped in combinations(every, count)]
    if len(received) >= policy.matched_judges:
        matched, places = received[: policy.matched_judges], 1 << np.arange(policy.matched_judges)
        wanted = (start ^ (posteriors < 0))[matched] @ places
        flips += _matched_flips((rows[:, matched] @ places).tolist(), int(wanted))
    # Index -1 is a row of zeros.
    indices = np.array([flipped + (-1,) * (4 - len(flipped)) for flipped in flips])
    rows = np.vstack([rows, np.zeros_like(start)])
    sizes, wrong = np.abs(channel).astype(np.int64), start ^ (channel < 0)

    def discrepancies(among: Integers) -> Integers:
        changes = np.logical_xor.reduce(rows[:, among][indices], axis=1)
        return np.asarray((changes ^ wrong[among]) @ sizes[among])

    if len(received) > policy.judges:
        judges = received[: policy.judges]
        most = sizes[judges].sum() * policy.most_judged_percent // 100
        indices = indices[discrepancies(judges) <= most]
    found = discrepancies(order)
    for index in np.flatnonzero(found < found.min(initial=2**30) + policy.clear_lead):
        yield start ^ np.logical_xor.reduce(rows[indices[index]]), int(found[index])
