"""tables/tuned.csv: for each graph and iteration limit, the sequence with the fewest errors."""

import string
from collections.abc import Iterator
from itertools import product

import numpy as np

from .._reference.base_graphs import lifted_layers
from .._reference.graph import edge_count
from .._reference.paper.layered import low_degree
from .annealing import anneal
from .density_evolution import protograph

LETTERS = string.ascii_uppercase + string.ascii_lowercase
"""One for each row."""
KEY_FIELDS = ("base_graph", "columns", "layers", "iterations")

# Columns that hold message bits; the rest are filler.
MESSAGE_COLUMNS = {1: (22, 20), 2: (10, 8, 6)}
LAYERS = {1: 46, 2: 42}
SWEEPS_BY_ITERATIONS = {1: 1000, 2: 1000, 3: 1000, 4: 600, 5: 1000, 10: 400}
# A rate of 1e-10 gave 1.3 to 1.5 times the block errors on short codes, and no lower floor.
_DESIGN_ERROR_RATE = 1e-5
# Only `ok` needs the core parity bits, so their errors count for less.
PARITY_WEIGHT = 0.02


def graphs() -> Iterator[tuple[int, int, int]]:
    """Base graph, message columns and layers."""
    for base_graph, most in LAYERS.items():
        # Beyond 12 layers, a sequence serves just as well with its last layer left out.
        layers = [*range(4, 12), *range(12, most + 1, 2)]
        yield from product([base_graph], MESSAGE_COLUMNS[base_graph], layers)


def keys() -> Iterator[tuple[int, int, int, int]]:
    return ((*graph, iterations) for graph in graphs() for iterations in SWEEPS_BY_ITERATIONS)


def design(base_graph: int, columns: int, layer_count: int, iterations: int, seed: int) -> str:
    layers = lifted_layers(base_graph, 2)[:layer_count]
    own_seed = np.random.SeedSequence([seed, base_graph, columns, layer_count, iterations])
    rows = anneal(
        protograph(base_graph, columns, layer_count, PARITY_WEIGHT),
        np.array([layer.number for layer in low_degree(layers)] * iterations),
        iterations * edge_count(layers),
        _DESIGN_ERROR_RATE,
        0.0,
        SWEEPS_BY_ITERATIONS[iterations],
        int(own_seed.generate_state(1)[0]),
    )
    return "".join(LETTERS[row] for row in rows)


def lines(seed: int) -> Iterator[tuple[object, ...]]:
    yield (*KEY_FIELDS, "sequence")
    for key in keys():
        yield (*key, design(*key, seed))
