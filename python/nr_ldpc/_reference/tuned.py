"""The `tuned` and `quick` schedules: stored sequences, filled up with whole passes."""

import csv
import string
from collections.abc import Iterator
from functools import cache
from itertools import chain, cycle

from .base_graphs import TABLES
from .graph import Graph, Layer, edge_count
from .paper.layered import listed, longest_idle_first, low_degree

LETTERS = string.ascii_uppercase + string.ascii_lowercase
"""One for each row."""
KEY_FIELDS = ("base_graph", "columns", "layers", "iterations")
QUICK_DESIGN = 3
"""`quick` takes the sequence for this many iterations, whatever the limit."""


@cache
def _table() -> dict[tuple[int, ...], str]:
    with open(TABLES / "tuned.csv", newline="") as file:
        return {
            tuple(int(line[field]) for field in KEY_FIELDS): line["sequence"]
            for line in csv.DictReader(file)
        }


def _design(graph: Graph, iterations: int) -> tuple[list[int], int]:
    """The nearest stored rows, and the iterations that they are for."""
    shape, last = graph.stored, graph.layers[-1].number
    # The sequences count on the information bits having been sent.
    if not shape or not shape.sends_message_first:
        return [], 0
    _, _, minus_limit, _, letters = min(
        (
            (abs(columns * graph.z - graph.k), count, -limit, -columns, sequence)
            for (base_graph, columns, count, limit), sequence in _table().items()
            if base_graph == shape.base_graph and count > last and limit <= iterations
        ),
        default=(0, 0, 0, 0, ""),
    )
    return [LETTERS.index(letter) for letter in letters], -minus_limit


def tuned(graph: Graph, iterations: int) -> Iterator[list[Layer]]:
    """Cut so that i iterations stay within the edge work of i passes."""
    layers = graph.layers
    rows, designed_for = _design(graph, iterations)
    middle = len(rows) // 2
    first_half = listed(layers, rows[:middle])
    # Spare passes go in the middle, since a sequence's end only suits a nearly decoded frame.
    sequence = chain(
        first_half,
        longest_idle_first(layers, first_half) * (iterations - designed_for),
        listed(layers, rows[middle:]),
        cycle(low_degree(layers)),
    )
    edges = budget = edge_count(layers)
    iteration: list[Layer] = []
    for layer in sequence:
        if layer.work > budget:
            yield iteration
            iteration, budget = [], budget + edges
        iteration.append(layer)
        budget -= layer.work
