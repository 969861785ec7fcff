from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import MatrixCode

_Message = str | Sequence[int]

class Ones:
    @staticmethod
    def from_rows(columns: int, starts: NDArray[Any], ones: NDArray[Any], /) -> Ones: ...
    @staticmethod
    def from_shifts(shifts: list[list[list[int]]], z: int, /) -> Ones: ...
    @staticmethod
    def from_alist(text: bytes, file: bytes, /) -> Ones: ...

def make(
    ones: Ones, z: int, punctured: list[int], message: _Message, shortened: list[int], /
) -> MatrixCode: ...
def of_file(
    ones: Ones,
    z: int,
    punctured: list[int],
    message: _Message,
    shortened: list[int],
    qm: int,
    file: bytes,
    holds: str,
    is_alist: bool,
    /,
) -> MatrixCode: ...
def load(
    name: bytes,
    punctured: list[int],
    message: _Message,
    holds: str,
    shortened: list[int],
    qm: int,
    /,
) -> MatrixCode: ...
def has_reordered_rows(code: MatrixCode, /) -> bool: ...
def to_rows(code: MatrixCode, /) -> tuple[int, NDArray[np.int32], NDArray[np.int32]]: ...
def source_of(code: MatrixCode, /) -> str: ...
def layout(code: MatrixCode, /) -> tuple[Any, ...]: ...
def code_names() -> list[str]: ...
def sent_columns(code: MatrixCode, /) -> list[int]: ...
