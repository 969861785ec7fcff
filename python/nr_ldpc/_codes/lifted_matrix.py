"""The lifted parity-check matrix of a 5G code, and the alist form of any matrix."""

import os
from pathlib import Path

import numpy as np
from scipy import sparse

from .._core import Code
from .._io.files import write_file


def parity_check_matrix(code: Code) -> sparse.csr_matrix:
    z = code.lifting_size
    path = Path(__file__).parents[1] / "tables" / f"bg{code.base_graph}.csv"
    edges = np.loadtxt(path, np.int64, delimiter=",", skiprows=1)
    edges = edges[np.isin(edges[:, 0], code.layers)]
    rows, columns = (np.unique(edges[:, axis], return_inverse=True)[1] for axis in (0, 1))
    odd_part = z // (z & -z)
    shifts = edges[:, 2 + odd_part // 2]
    checks = np.arange(z)
    lifted_rows = (rows[:, None] * z + checks).ravel()
    lifted_columns = (columns[:, None] * z + (checks + shifts[:, None]) % z).ravel()
    return sparse.csr_matrix((np.ones(lifted_rows.size, np.uint8), (lifted_rows, lifted_columns)))


def write_alist(matrix: sparse.csr_matrix, path: str | os.PathLike[str]) -> None:
    """In MacKay's format: counted from 1, and padded with 0."""
    sides = [matrix.T.tolil().rows, matrix.tolil().rows]
    degrees = [[len(entries) for entries in side] for side in sides]
    widths = [max(side) for side in degrees]
    lines = [[len(side) for side in sides], widths, *degrees]
    for side, width in zip(sides, widths, strict=True):
        lines += [[i + 1 for i in entries] + [0] * (width - len(entries)) for entries in side]
    write_file(path, "".join(" ".join(map(str, line)) + "\n" for line in lines))
