"""Reads a matrix from a file. The content decides the format, since people's file names do not."""

import codecs
import gzip
import io
import os
import zlib
from pathlib import Path

from ..._core.matrix import Ones
from ..ones import ones_of_matrix
from . import arrays, matlab, tables
from .content import MAX_BYTES, FileMatrix

_HEAD_BYTES = 4096


def _all_of(path: str, stream: io.BufferedIOBase) -> bytes:
    """The first bytes decide whether the rest is worth reading."""
    head = stream.read(_HEAD_BYTES)
    starts = (b"\x1f\x8b", b"\x93NUMPY", b"PK", b"MATLAB", codecs.BOM_LE, codecs.BOM_BE)
    if b"\0" in head and not head.startswith(starts) and not path.lower().endswith(".mat"):
        raise ValueError(
            f"{path} is not allowed: it is neither plain text nor a .mat, .npy or .npz file"
        )
    content = io.BytesIO()
    while head:
        if content.tell() + content.write(head) > MAX_BYTES:
            raise ValueError(
                f"{path} is too large: a matrix may take {MAX_BYTES >> 20} MiB. Save it as sparse"
            )
        head = stream.read(1 << 20)
    return content.getvalue()


def _content(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            content = _all_of(path, file)
    except OSError as error:
        raise ValueError(
            f"code={path!r} is not allowed: it is no file that can be read ({error.strerror})"
        ) from None
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _all_of(path.removesuffix(".gz"), gzip.GzipFile(fileobj=io.BytesIO(content)))
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"{path} is a damaged gzip file: {error}") from None


def read_matrix(path: str) -> FileMatrix:
    content = _content(path)
    suffix = Path(path.lower().removesuffix(".gz")).suffix
    if content.startswith((codecs.BOM_LE, codecs.BOM_BE)):
        content = content.decode("utf-16", "replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.startswith(b"\x93NUMPY"):
        matrix = arrays.read_npy(content, path)
    elif content.startswith(b"PK"):
        matrix = arrays.read_npz(content, path)
    elif b"\0" in content[:_HEAD_BYTES] and (content.startswith(b"MATLAB") or suffix == ".mat"):
        matrix = matlab.read_mat(content, path)
    elif content[:_HEAD_BYTES].lstrip().lower().startswith(b"%%matrixmarket"):
        matrix = arrays.read_matrix_market(content, path)
    elif tables.is_octave(content):
        matrix = tables.read_octave(content, path)
    elif (kind := tables.kind_of(content, suffix)) == "qc":
        return tables.read_qc(content, path)
    elif kind == "table":
        matrix = tables.read_table(content, path)
    else:
        return FileMatrix(Ones.from_alist(content, os.fsencode(path)), is_alist=True)
    return FileMatrix(ones_of_matrix(matrix, path))
