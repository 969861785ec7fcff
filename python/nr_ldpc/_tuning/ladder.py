"""tables/ladder.csv: for each graph, sequences of growing length, and the load that each takes."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy.special import ndtr

from .._core.policy import full_load
from .._reference.base_graphs import PUNCTURED_COLUMNS, lifted_layers
from .._reference.eight_bit.check_rules import STEPS_PER_LLR
from .._reference.graph import edge_count
from .._reference.paper.layered import low_degree
from .._reference.planner import EQUIVOCATION
from .annealing import anneal
from .density_evolution import Integers, Protograph, needed_mean, protograph
from .tuned import LETTERS, graphs

BUDGETS = (1, 2, 3, 4, 6, 8, 10, 13, 16, 19, 23, 27, 32, 37, 42, 48, 52, 56, 64, 80)
"""In sixteenths of a pass."""
_DESIGN_ERROR_RATE = 1e-4
_ERROR_RATES = (2e-2, 1e-5)
"""The bit error rates that a very short and a very long frame get by with."""
_CAUTION = 60.0
"""Without a CRC, nothing but the extension layers keeps a frame from a wrong stop."""
_HIGHEST_MEAN = 150.0


def rung_graph(base_graph: int, columns: int, layer_count: int) -> Protograph:
    """A stop test needs the core parity bits as much as the message."""
    return protograph(base_graph, columns, layer_count, parity_weight=1.0)


def design(
    base_graph: int, columns: int, layer_count: int, sixteenths: int, has_crc: bool, seed: int
) -> Integers:
    layers = low_degree(lifted_layers(base_graph, 2)[:layer_count])
    budget = sixteenths * edge_count(layers) // 16
    start = layers * (sixteenths // 16 + 1)
    while start and edge_count(start) > budget:
        del start[0 if sixteenths > 16 else -1]
    if not start:
        return np.zeros(0, np.int64)
    own_seed = np.random.SeedSequence([seed, base_graph, columns, layer_count, sixteenths])
    return anneal(
        rung_graph(base_graph, columns, layer_count),
        np.array([layer.number for layer in start]),
        budget,
        _DESIGN_ERROR_RATE,
        0.0 if has_crc else _CAUTION,
        1000 if sixteenths <= 48 else 500,
        int(own_seed.generate_state(1)[0]),
    )


def load_for(key: tuple[int, int, int], mean: float) -> int:
    """The load that the decoder expects to measure on a Gaussian channel with this mean LLR."""
    _, columns, layer_count = key
    bounds = np.append(0, np.append(4 * np.arange(1, 16) - 0.5, np.inf)) / STEPS_PER_LLR
    deviation = np.sqrt(2 * mean)
    shares = np.diff(ndtr((bounds - mean) / deviation) - ndtr((-bounds - mean) / deviation))
    parity_columns = layer_count - PUNCTURED_COLUMNS
    return round(
        shares @ EQUIVOCATION / 255 * (columns + parity_columns) / parity_columns * full_load
    )


def rungs(key: tuple[int, int, int], has_crc: bool, seed: int) -> Iterator[tuple[object, ...]]:
    graph, previous_mean = rung_graph(*key), _HIGHEST_MEAN
    for sixteenths in BUDGETS:
        rows = design(*key, sixteenths, has_crc, seed)
        mean = needed_mean(graph, rows, _DESIGN_ERROR_RATE)
        # A rung must earn its place, unless it is the longest for some iteration limit.
        if mean <= 0.99 * previous_mean or sixteenths % 16 == 0:
            previous_mean = mean
            loads = [load_for(key, needed_mean(graph, rows, rate)) for rate in _ERROR_RATES]
            yield (int(has_crc), *key, sixteenths, *loads, "".join(LETTERS[row] for row in rows))


def lines(seed: int) -> Iterator[tuple[object, ...]]:
    yield (
        "crc",
        "base_graph",
        "columns",
        "layers",
        "sixteenths",
        "short_load",
        "long_load",
        "sequence",
    )
    for has_crc, key in product((True, False), graphs()):
        yield from rungs(key, has_crc, seed)
