"""Prints tables/tuned.csv. It takes about five minutes:

./run python -m gnuradio.nr_ldpc._tuning --seed 1 > tuned.csv
"""

import argparse
from collections.abc import Iterator
from itertools import product

import numpy as np

from .._reference.graph import edge_count, lifted_layers
from .._reference.layered import low_degree
from .._reference.tuned import KEY_FIELDS, LETTERS
from .annealing import anneal
from .density_evolution import protograph

# Columns that hold message bits; the rest are filler.
MESSAGE_COLUMNS = {1: (22, 20), 2: (10, 8, 6)}
LAYERS = {1: 46, 2: 42}
SWEEPS_BY_ITERATIONS = {1: 1000, 2: 1000, 3: 1000, 4: 600, 5: 1000, 10: 400}


def keys() -> Iterator[tuple[int, int, int, int]]:
    for base_graph, most in LAYERS.items():
        # Beyond 12 layers, a sequence serves just as well with its last layer left out.
        layers = [*range(4, 12), *range(12, most + 1, 2)]
        yield from product([base_graph], MESSAGE_COLUMNS[base_graph], layers, SWEEPS_BY_ITERATIONS)


def design(base_graph: int, columns: int, layer_count: int, iterations: int, seed: int) -> str:
    layers = lifted_layers(base_graph, 2)[:layer_count]
    own_seed = np.random.SeedSequence([seed, base_graph, columns, layer_count, iterations])
    rows = anneal(
        protograph(base_graph, columns, layer_count),
        np.array([layer.row for layer in low_degree(layers)] * iterations),
        iterations * edge_count(layers),
        SWEEPS_BY_ITERATIONS[iterations],
        int(own_seed.generate_state(1)[0]),
    )
    return "".join(LETTERS[row] for row in rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    seed = parser.parse_args().seed
    print(*KEY_FIELDS, "sequence", sep=",")
    for key in keys():
        print(*key, design(*key, seed), sep=",", flush=True)
