from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import MatrixCode

_Message = str | Sequence[int]

def from_rows(
    columns: int,
    starts: NDArray[Any],
    ones: NDArray[Any],
    z: int,
    punctured: list[int],
    message: _Message,
    /,
) -> MatrixCode: ...
def from_shifts(
    shifts: list[list[list[int]]], z: int, punctured: list[int], message: _Message, /
) -> MatrixCode: ...
def load(name: bytes, punctured: list[int], message: _Message, holds: str, /) -> MatrixCode: ...
def to_rows(code: MatrixCode, /) -> tuple[int, NDArray[np.int32], NDArray[np.int32]]: ...
def source_of(code: MatrixCode, /) -> str: ...
def layout(code: MatrixCode, /) -> tuple[Any, ...]: ...
def code_names() -> list[str]: ...
