"""Parity-check matrices of many shapes, and gr-fec's own files."""

from pathlib import Path

import numpy as np
from gnuradio import gr
from scipy import sparse

GR_FEC = Path(gr.prefix()) / "share" / "gnuradio" / "fec" / "ldpc"
GENERATORS = [GR_FEC / "n_0100_k_0058_gen_matrix.alist", GR_FEC / "simple_g_matrix.alist"]


def random_checks(rows, columns, weight, seed=0):
    """Each column has about that weight, and the rows have what they get."""
    ones = np.random.default_rng(seed).integers(0, rows, columns * weight)
    h = sparse.csr_matrix((np.ones(len(ones)), (ones, np.arange(len(ones)) // weight)))
    h.resize(rows, columns)
    return (h > 0).astype(np.uint8)


def rank(h):
    pivots = {}
    for row in h.toarray().astype(int):
        value = int("".join(map(str, row)), 2)
        while value.bit_length() in pivots:
            value ^= pivots[value.bit_length()]
        if value:
            pivots[value.bit_length()] = value
    return len(pivots)


def satisfies(h, words):
    return not (h.astype(int) @ words.T % 2).any()
