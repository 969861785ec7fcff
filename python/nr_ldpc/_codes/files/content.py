"""What the readers of all formats share."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from ..._core.matrix import Ones
from ..._support.refusals import is_refusal

MAX_BYTES = 1 << 28
"""Of a file, and of what it expands to. That is room for a short DVB-S2 matrix in dense bytes."""


@dataclass(frozen=True)
class FileMatrix:
    ones: Ones
    z: int = 0
    punctured: tuple[int, ...] = ()
    is_alist: bool = False


def chosen_variable(shapes: Mapping[str, tuple[int, ...]], path: str) -> str:
    """The only matrix among a file's variables, or else the one called H."""
    matrices = [name for name, shape in shapes.items() if len(shape) == 2 and min(shape) > 1]
    for names in matrices, [name for name in shapes if name.upper() == "H"], list(shapes):
        if len(names) == 1:
            return names[0]
    raise ValueError(
        f"{path} is not allowed: it must hold one matrix, or one that is called H, "
        f"but it has {', '.join(list(shapes)[:20]) or 'none'}"
    )


def require_room(path: str, size: int, most: int = MAX_BYTES) -> None:
    if size > most:
        raise ValueError(
            f"{path} is too large: its matrix expands to over {most >> 20} MiB. "
            "A large matrix must be sparse, and be saved as such"
        )


@contextmanager
def read_by_library(path: str, kind: str) -> Iterator[None]:
    """NumPy and SciPy meet a damaged file with nearly any exception."""
    try:
        yield
    except Exception as error:
        if is_refusal(error):
            raise
        raise ValueError(f"{path} is a damaged {kind} file: {error}") from None
