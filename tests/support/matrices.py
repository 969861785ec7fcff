"""Parity-check matrices of many shapes, and gr-fec's own files."""

from pathlib import Path

import numpy as np
from gnuradio import gr, nr_ldpc
from scipy import sparse

GR_FEC = Path(gr.prefix()) / "share" / "gnuradio" / "fec" / "ldpc"
GENERATORS = [GR_FEC / "n_0100_k_0058_gen_matrix.alist", GR_FEC / "simple_g_matrix.alist"]


def random_checks(rows, columns, weight, seed=0):
    """Each column has about that weight, and the rows have what they get."""
    ones = np.random.default_rng(seed).integers(0, rows, columns * weight)
    h = sparse.csr_matrix((np.ones(len(ones)), (ones, np.arange(len(ones)) // weight)))
    h.resize(rows, columns)
    return (h > 0).astype(np.uint8)


def regular_checks(rows, columns, weight, seed=0):
    """The rows have equal weights too, but for the few ones that fall on each other."""
    ones = np.random.default_rng(seed).permutation(columns * weight) % rows
    return sparse.csr_matrix((np.ones(len(ones)), (ones, np.arange(len(ones)) // weight))).sign()


def coupled_checks(places, z, seed=0):
    """A spatially coupled (3, 6) code, whose matrix is a band."""
    random = np.random.default_rng(seed)
    rows = [
        [(block // 2 + step) * z + random.permutation(z) for step in range(3)]
        for block in range(2 * places)
    ]
    ones = np.transpose(rows, (0, 2, 1)).ravel()
    return sparse.csr_matrix((np.ones(len(ones)), (ones, np.arange(len(ones)) // 3)))


def projective_plane(order):
    """The cyclic code of the lines of PG(2, q), with q = 2**order. A column has q + 1 ones."""
    q, polynomial = 2**order, {3: 0x211, 4: 0x1053, 5: 0x8003}[order]
    powers, n = [1], q * q + q + 1
    while len(powers) < q**3 - 1:
        powers.append(min(powers[-1] << 1, powers[-1] << 1 ^ polynomial))
    powers, points = np.array(powers), np.arange(n)
    trace = powers[points] ^ powers[q * points % len(powers)] ^ powers[q * q * points % len(powers)]
    return nr_ldpc.MatrixCode.from_shifts([[points[trace == 0].tolist()]], z=n)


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
