"""Checks a user's matrix or table of shifts, and hands its ones to C++."""

from typing import Any

import numpy as np

from .._core import MatrixCode
from .._core.matrix import Ones
from .._support.arguments import integer, wrong_type


def require_size(name: str, shape: tuple[int, ...], ones: int = 0) -> None:
    most, most_ones = MatrixCode.max_size, MatrixCode.max_edges
    if len(shape) != 2:
        raise ValueError(f"{name} of shape {shape} is not allowed: a matrix has two axes")
    if not 1 <= min(shape) <= max(shape) <= most:
        raise ValueError(f"{name} of shape {shape} is not allowed: each must be from 1 to {most}")
    if ones > most_ones:
        raise ValueError(f"{name} is not allowed: it has more than {most_ones} ones")


def ones_of_matrix(h: Any, name: str = "h") -> Ones:
    from scipy import sparse

    given: Any = h if sparse.issparse(h) else np.asarray(h)
    if given.ndim != 2 or given.dtype.kind not in "buif":
        wrong_type(name, h, "a matrix of zeros and ones, dense or SciPy sparse")
    require_size(name, given.shape)
    count = given.count_nonzero() if sparse.issparse(h) else np.count_nonzero(given)
    require_size(name, given.shape, count)
    if not sparse.issparse(h):  # SciPy takes neither every type nor every byte order
        places = np.nonzero(given)
        given = sparse.coo_matrix((given[places].astype(np.float64), places), given.shape)
    ones = sparse.csr_matrix(given, dtype=np.float64, copy=True)
    ones.sum_duplicates()
    ones.eliminate_zeros()
    if len(others := ones.data[ones.data != 1]):
        raise ValueError(
            f"{name} holds {others[0]:g}, which is not allowed: it must hold zeros and ones. "
            "For a table of shifts, use MatrixCode.from_shifts or a .qc file"
        )
    return Ones.from_rows(ones.shape[1], ones.indptr, ones.indices)


def ones_of_shifts(shifts: Any, z: int) -> Ones:
    def circulants(block: Any) -> list[int]:
        listed = [] if block is None else block if np.ndim(block) else [block]
        whole = (int(one) if isinstance(one, float) and one.is_integer() else one for one in listed)
        return [shift for one in whole if (shift := integer("a shift", one)) != -1]

    try:
        rows = [list(row) for row in shifts]
    except TypeError:
        wrong_type("shifts", shifts, "a table, with a shift or a list of shifts for each block")
    return Ones.from_shifts([list(map(circulants, row)) for row in rows], z)
