"""The lifted graphs of TS 38.212 5.3.2. A layer is one base-graph row: Z checks."""

from functools import cache
from pathlib import Path

import numpy as np

from .graph import Integers, Layer

TABLES = Path(__file__).parent.parent / "tables"
CORE_ROWS = 4
PUNCTURED_COLUMNS = 2
INFORMATION_COLUMNS = {1: 22, 2: 10}


@cache
def _edge_table(base_graph: int) -> Integers:
    return np.loadtxt(TABLES / f"bg{base_graph}.csv", np.int64, delimiter=",", skiprows=1)


def lifted_layers(base_graph: int, z: int) -> list[Layer]:
    # Table 5.3.2-1: the set of Z goes by its odd factor, 1, 3, ... 15.
    set_index = z // (z & -z) // 2
    table, checks = _edge_table(base_graph), np.arange(z)
    layers = []
    for row in range(table[-1, 0] + 1):
        edges = table[table[:, 0] == row]
        columns, shifts = edges[:, 1].copy(), edges[:, 2 + set_index]
        bits = columns[:, None] * z + (shifts[:, None] + checks) % z
        punctured = int((columns < PUNCTURED_COLUMNS).sum())
        layers.append(
            Layer(row, bits, columns, len(edges), punctured, row * z + checks, row >= CORE_ROWS)
        )
    return layers
