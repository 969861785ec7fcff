"""The files of NumPy and SciPy, and Matrix Market. Each size is checked before it is read."""

import io
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from ..._core import MatrixCode
from ..ones import require_size
from .content import chosen_variable, read_by_library, require_room


def _header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    reader: Any = npy
    is_first = reader.read_magic(stream) == (1, 0)
    read = reader.read_array_header_1_0 if is_first else reader.read_array_header_2_0
    shape, _, dtype = read(stream)
    return shape, dtype


def _require_dense(path: str, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    if dtype.hasobject:
        raise ValueError(
            f"{path} is not allowed: it holds pickled Python objects, which are unsafe to open. "
            "Save a sparse matrix with scipy.sparse.save_npz"
        )
    if dtype.kind not in "buif":
        raise ValueError(f"{path} holds {dtype}, which is not allowed: a matrix has real numbers")
    require_size(path, shape)
    require_room(path, math.prod(shape) * dtype.itemsize)


def read_npy(content: bytes, path: str) -> Any:
    with read_by_library(path, ".npy"):
        _require_dense(path, *_header(io.BytesIO(content)))
        return np.load(io.BytesIO(content), allow_pickle=False)


def checked_sparse(matrix: Any, path: str) -> Any:
    """SciPy's own code trusts the indices, and crashes on wrong ones."""
    require_size(path, matrix.shape)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError(f"{path} is damaged: the starts of its rows or columns do not rise")
    if matrix.dtype.kind not in "buif":
        raise ValueError(f"{path} holds {matrix.dtype}, which is not allowed: it must be real")
    return matrix


def read_npz(content: bytes, path: str) -> Any:
    from scipy import sparse

    with read_by_library(path, ".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        headers = {
            name.removesuffix(".npy"): _header(archive.open(name))
            for name in archive.namelist()
            if name.endswith(".npy")
        }
        if not headers:
            raise ValueError(f"{path} is not allowed: it is a ZIP archive without NumPy arrays")
        if not {"format", "shape", "data"} <= headers.keys():
            name = chosen_variable({name: shape for name, (shape, _) in headers.items()}, path)
            _require_dense(path, *headers[name])
            return np.load(archive.open(f"{name}.npy"), allow_pickle=False)
        for shape, dtype in headers.values():
            require_size(path, (1, 1), math.prod(shape))
            require_room(path, math.prod(shape) * dtype.itemsize, 16 * MatrixCode.max_edges)
        require_size(path, tuple(np.load(archive.open("shape.npy"), allow_pickle=False).tolist()))
        return checked_sparse(sparse.load_npz(io.BytesIO(content)), path)


def read_matrix_market(content: bytes, path: str) -> Any:
    from scipy import io as scipy_io

    content = b"\n".join(content.strip().splitlines()) + b"\n"
    with read_by_library(path, "Matrix Market"):
        rows, columns, entries, layout, field, _ = scipy_io.mminfo(io.BytesIO(content))
        is_sparse = layout == "coordinate"
        require_size(path, (rows, columns), entries if is_sparse else 0)
        require_room(path, 8 * entries)
        if field == "complex":
            raise ValueError(f"{path} holds complex numbers, which is not allowed")
        return scipy_io.mmread(io.BytesIO(content))
