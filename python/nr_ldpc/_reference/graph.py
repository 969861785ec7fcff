"""The lifted graphs of TS 38.212 5.3.2. A layer is one base-graph row: Z checks."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._code import Code

TABLES = Path(__file__).parent.parent / "tables"
CORE_ROWS = 4
PUNCTURED_COLUMNS = 2
INFORMATION_COLUMNS = {1: 22, 2: 10}


@dataclass(frozen=True, eq=False)
class Layer:
    row: int
    columns: NDArray[np.int64]
    bits: NDArray[np.int64]
    """bits[edge, lane] is the variable node at that edge of the layer's check `lane`."""

    @property
    def degree(self) -> int:
        return len(self.columns)

    @property
    def punctured_degree(self) -> int:
        return int(np.count_nonzero(self.columns < PUNCTURED_COLUMNS))


@cache
def _edge_table(base_graph: int) -> NDArray[np.int64]:
    return np.loadtxt(TABLES / f"bg{base_graph}.csv", np.int64, delimiter=",", skiprows=1)


def lifted_layers(base_graph: int, z: int) -> list[Layer]:
    # Table 5.3.2-1: the set of Z goes by its odd factor, 1, 3, ... 15.
    set_index = z // (z & -z) // 2
    table = _edge_table(base_graph)
    layers = []
    for row in range(table[-1, 0] + 1):
        edges = table[table[:, 0] == row]
        columns, shifts = edges[:, 1], edges[:, 2 + set_index]
        bits = columns[:, None] * z + (shifts[:, None] + np.arange(z)) % z
        layers.append(Layer(row, columns.copy(), bits))
    return layers


def shortened(layer: Layer, code: Code) -> Layer:
    """Without the up to four columns of base graph 2 that a short message leaves to the filler."""
    if code.base_graph == 1:
        return layer
    message_columns = max(6, -(-code.k // code.lifting_size))
    kept = (layer.columns < message_columns) | (layer.columns >= INFORMATION_COLUMNS[2])
    return Layer(layer.row, layer.columns[kept], layer.bits[kept])


def edge_count(layers: list[Layer]) -> int:
    return sum(layer.degree for layer in layers)
