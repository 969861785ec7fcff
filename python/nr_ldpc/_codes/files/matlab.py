"""MATLAB's binary files. SciPy reads the one variable, once it is known to be sound and small."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

from ..._core import MatrixCode
from ..ones import require_size
from .arrays import checked_sparse
from .content import MAX_BYTES, chosen_variable, read_by_library, require_room

_HEADER_BYTES = 128
_COMPRESSED = 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16}
"""The numbers, and UTF-8 for a name."""
_CLASSES = {"double", "single", "sparse", "logical"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}
_MAX_SPARSE_BYTES = 16 * MatrixCode.max_edges
_SPARSE_CLASS, _COMPLEX_FLAG = 5, 0x800


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type of each, and all its bytes."""
    while len(data) >= 8:
        kind, size = struct.unpack_from(order + "II", data)
        if kind >> 16:  # a short one, which lies within its tag
            kind, size = kind & 0xFFFF, 0
        elif size > len(data) - 8:
            raise EOFError("it ends inside a variable")
        end = 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        yield kind, data[:end]
        data = data[end:]


def _expanded(element: memoryview, order: str, path: str) -> bytes:
    start = zlib.decompressobj().decompress(element[8:], 24)
    size, flags = struct.unpack_from(order + "4xI8xI", start)
    require_room(path, size, _MAX_SPARSE_BYTES if flags & 0xFF == _SPARSE_CLASS else MAX_BYTES)
    return zlib.decompressobj().decompress(element[8:], 8 + size)


def _only_variable(content: bytes, index: int, path: str) -> bytes:
    """A file of version 5 with that one alone. SciPy would crash on a part of an unknown type."""
    order = "<" if content[126:128] == b"IM" else ">"
    kind, element = list(_elements(memoryview(content)[_HEADER_BYTES:], order))[index]
    variable = _expanded(element, order, path) if kind == _COMPRESSED else bytes(element)
    if struct.unpack_from(order + "16xI", variable)[0] & _COMPLEX_FLAG:
        raise ValueError(f"{path} holds complex numbers, which is not allowed")
    if any(kind not in _PLAIN_TYPES for kind, _ in _elements(memoryview(variable)[8:], order)):
        raise ValueError(f"{path} is a damaged .mat file: its matrix has a part of an unknown type")
    return content[:_HEADER_BYTES] + variable


def read_mat(content: bytes, path: str) -> Any:
    from scipy import io as scipy_io
    from scipy import sparse

    if content.startswith(b"MATLAB 7.3"):
        raise ValueError(
            f"{path} is not allowed: SciPy cannot read version 7.3. In MATLAB, save it with -v7"
        )
    with read_by_library(path, ".mat"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        variables = scipy_io.whosmat(io.BytesIO(content))
        shapes = {name: shape for name, shape, kind in variables if kind in _CLASSES}
        if not shapes:
            kinds = ", ".join(f"the {kind} {name}" for name, _, kind in variables[:20])
            raise ValueError(f"{path} is not allowed: it holds {kinds or 'nothing'}, and no matrix")
        name = chosen_variable(shapes, path)
        require_size(path, shapes[name])
        index = [found for found, _, _ in variables].index(name)
        if content.startswith(b"MATLAB"):
            content = _only_variable(content, index, path)
        elif variables[index][2] != "sparse":
            require_room(path, math.prod(shapes[name]))
        matrix = scipy_io.loadmat(io.BytesIO(content), variable_names=[name])[name]
        return checked_sparse(matrix, path) if sparse.issparse(matrix) else matrix
