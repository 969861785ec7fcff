"""TS 38.212 5.4.2: which codeword bit is sent when, and the graph that is left to decode."""

from dataclasses import replace

import numpy as np

from .._codes.code import Code
from .._core import policy
from .base_graphs import CORE_ROWS, INFORMATION_COLUMNS, PUNCTURED_COLUMNS, lifted_layers
from .graph import Graph, Layer

_COLUMNS_SENT = {1: 66, 2: 50}
_START_COLUMNS = {1: (0, 17, 33, 56), 2: (0, 13, 25, 43)}  # table 5.4.2.1-2


class RateMatching:
    """Positions count from the first punctured bit of the codeword."""

    def __init__(self, code: Code) -> None:
        z = code.lifting_size
        mother_length = _COLUMNS_SENT[code.base_graph] * z
        buffer_length = min(mother_length, code.n_ref or mother_length)
        start = _START_COLUMNS[code.base_graph][code.rv] * buffer_length // mother_length * z

        self.codeword_length = PUNCTURED_COLUMNS * z + mother_length
        self.filler = slice(code.k, INFORMATION_COLUMNS[code.base_graph] * z)
        circle = np.roll(PUNCTURED_COLUMNS * z + np.arange(buffer_length), -start)
        circle = circle[(circle < self.filler.start) | (circle >= self.filler.stop)]
        # Which bit of e (5.4.2.1) each bit of f (5.4.2.2) is.
        self.interleaver = np.arange(code.n).reshape(code.qm, -1).T.ravel()
        self.sent = np.resize(circle, code.n)[self.interleaver]


def _sign_witness(layers: list[Layer], base_graph: int) -> Layer | None:
    """The core rows also hold with all bits flipped, but for column 0 on base graph 1."""
    first_flipped = int(base_graph == 1)
    broken = (layer for layer in layers[CORE_ROWS:] if (layer.columns >= first_flipped).sum() % 2)
    return next(broken, None)


def graph_of(code: Code, keeps_filler: bool) -> Graph:
    """Only the columns in use get a number. Whole columns of filler tell a check nothing."""
    z, matching = code.lifting_size, RateMatching(code)
    first_parity = message_columns = INFORMATION_COLUMNS[code.base_graph]
    if code.base_graph == 2 and not keeps_filler:
        message_columns = max(6, -(-code.k // z))
    is_used = np.zeros(matching.codeword_length // z, np.bool_)
    is_used[matching.sent // z] = True
    is_used[:message_columns] = is_used[first_parity : first_parity + CORE_ROWS] = True
    numbers = is_used.cumsum() - 1
    positions = (numbers[:, None] * z + np.arange(z)).ravel()

    layers = []
    for layer in lifted_layers(code.base_graph, z):
        if is_used[first_parity + layer.number]:
            kept = is_used[layer.columns]
            bits, columns = positions[layer.bits[kept]], numbers[layer.columns[kept]]
            layers.append(replace(layer, bits=bits, columns=columns))
    sent, known = positions[matching.sent], np.arange(code.k, message_columns * z)
    return Graph(
        z=z,
        layers=layers,
        is_punctured=np.arange(is_used.sum() * z) < PUNCTURED_COLUMNS * z,
        message=np.arange(code.k),
        known=known,
        sent=sent,
        window=slice(PUNCTURED_COLUMNS * z, max(int(sent.max()) + 1, message_columns * z)),
        deciding=layers[:CORE_ROWS],
        interleaver=matching.interleaver,
        has_light_words=z < policy.least_z_without_light_words,
        witness=_sign_witness(layers, code.base_graph),
    )
