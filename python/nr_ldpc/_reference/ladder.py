"""schedule="adaptive" on 5G codes: stored sequences of growing length.

Each sequence of the *ladder* is the best for some load, which planner.py measures. A frame takes
the first *rung* that can carry its own.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from typing import NamedTuple

import numpy as np

from .base_graphs import TABLES
from .graph import Graph, Layer, edge_count
from .paper.layered import listed, longest_idle_first
from .tuned import LETTERS

FULL_LOAD = 1 << 16


class _Stored(NamedTuple):
    crc: int
    base_graph: int
    columns: int
    layers: int
    sixteenths: int
    short_load: int
    long_load: int
    sequence: str


@cache
def _table() -> list[_Stored]:
    with open(TABLES / "ladder.csv", newline="") as file:
        _, *lines = csv.reader(file)
    return [_Stored._make([*map(int, numbers), letters]) for *numbers, letters in lines]


def _last_layers(sequence: list[Layer], edges: int) -> list[Layer]:
    """The end of a sequence, as far as it fits into so many edges."""
    fitting = np.cumsum([layer.work for layer in reversed(sequence)]) <= edges
    return sequence[len(sequence) - fitting.sum() :]


@dataclass(frozen=True)
class Rung:
    load: int
    """The highest that the sequence is likely to decode."""
    sixteenths: int
    """The sequence's budget, in sixteenths of a pass."""
    sequence: list[Layer]
    layers: list[Layer]
    longest: list[Layer]
    """The longest sequence that fits in the limit."""
    iterations: int

    @property
    def first_test(self) -> int:
        """The edge work before which a stop test would hardly ever pass."""
        quarters = 2 if self.sixteenths < 16 or len(self.layers) < 10 else 3
        return edge_count(self.sequence) * quarters // 4

    def steps(self) -> Iterator[tuple[Layer, bool]]:
        """Each layer, and whether it ends the sequence or a plain pass, which calls for a test.

        Plain passes finish a frame that nearly made it. The end of the longest sequence comes
        last, since that leaves the fewest errors at the limit.
        """
        one_pass = edge_count(self.layers)
        room = self.iterations * one_pass - edge_count(self.sequence)
        ending = _last_layers(self.longest, min(room - one_pass // 2, 3 * one_pass))
        room -= edge_count(ending)
        plain = longest_idle_first(self.layers, self.sequence)
        for step, layer in enumerate(self.sequence, 1):
            yield layer, step == len(self.sequence)
        for layer in cycle(plain):
            if (room := room - layer.work) < 0:
                break
            yield layer, layer is plain[-1]
        for layer in ending:
            yield layer, False


def ladder(graph: Graph, iterations: int, has_crc: bool) -> list[Rung]:
    """The rungs that fit in the limit, easiest first.

    Without a CRC the sequences hear more of the extension layers, which alone can prevent a stop
    on a wrong word.
    """
    layers, shape = graph.layers, graph.stored
    if not shape or layers[-1].number != len(layers) - 1:  # the sequences know no gaps
        return []
    z, one_pass = graph.z, edge_count(layers)
    stored = [
        line for line in _table() if (line.crc, line.base_graph) == (has_crc, shape.base_graph)
    ]
    columns = min((line.columns for line in stored), key=lambda count: abs(count * z - graph.k))
    # A short sequence leans on each of its layers, and a long one needs all that there are.
    below = max(line.layers for line in stored if line.layers <= shape.whole_layers)
    above = min(line.layers for line in stored if line.layers >= len(layers))
    # A short frame has few bits that can be wrong, so it gets by with a higher bit error rate.
    # So does a frame with few layers, where one more pass over them costs less than a higher rung.
    # Without a CRC the rungs are longer, so that holds for more layers.
    has_few_layers = len(layers) < (10 if has_crc else 16)
    weight = min(max(24 * graph.k.bit_length() - 80, 0), 192 if has_few_layers else 256)
    rungs = [
        (
            (line.short_load * (256 - weight) + line.long_load * weight) // 256,
            line.sixteenths,
            _last_layers(listed(layers, map(LETTERS.index, line.sequence)), iterations * one_pass),
        )
        for line in stored
        if (line.columns, line.layers) == (columns, below if line.sixteenths < 32 else above)
        and line.sixteenths <= 16 * iterations
    ]
    load, sixteenths, longest = rungs.pop()
    if iterations > 5:  # the hardest frames save the longest sequence's end for the limit
        rungs.append((load + load // 64, sixteenths, longest))
        rungs.append((4 * FULL_LOAD, 16 * iterations, longest[: len(longest) // 2]))
    else:
        rungs.append((4 * FULL_LOAD, sixteenths, longest))
    return [Rung(*rung, layers, longest, iterations) for rung in rungs]
