"""LDPC codes other than 5G's: those of other standards, of alist files and of any matrix."""

import hashlib
import os
import re
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._core import matrix as _native
from .._io.inputs import note_input
from .._support.arguments import integer, text, wrong_type
from .code import CODE_FIELDS, Code

if TYPE_CHECKING:
    from scipy import sparse

Message = str | Sequence[int]


def _columns(name: str, values: Iterable[int]) -> list[int]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        wrong_type(name, values, "a list of columns")
    columns: list[int] = []
    for value in values:
        if len(columns) == _core.MatrixCode.max_size:
            raise ValueError(f"{name} is not allowed: it lists more columns than a matrix may have")
        columns.append(integer(f"a column of {name}", value))
    return columns


def _message(message: Message) -> str | list[int]:
    return message if isinstance(message, str) else _columns("message", message)


def _ones_of(h: Any) -> "sparse.csr_matrix":
    from scipy import sparse

    given: Any = h if sparse.issparse(h) else np.asarray(h)
    if given.ndim != 2 or given.dtype.kind not in "buif":
        wrong_type("h", h, "a matrix of zeros and ones, dense or SciPy sparse")
    most, most_ones = _core.MatrixCode.max_size, _core.MatrixCode.max_edges
    if not 1 <= min(given.shape) <= max(given.shape) <= most:
        raise ValueError(f"h of shape {given.shape} is not allowed: each must be from 1 to {most}")
    if (given.count_nonzero() if sparse.issparse(h) else np.count_nonzero(given)) > most_ones:
        raise ValueError(f"a matrix with more than {most_ones} ones is not allowed")
    ones = sparse.csr_matrix(given, dtype=np.float64, copy=True)
    ones.sum_duplicates()
    ones.eliminate_zeros()
    if len(others := ones.data[ones.data != 1]):
        raise ValueError(
            f"h holds {others[0]:g}, which is not allowed: it must hold zeros and ones. "
            "For a table of shifts, use MatrixCode.from_shifts"
        )
    return ones


def _blocks(shifts: Any) -> list[list[list[int]]]:
    def circulants(block: Any) -> list[int]:
        listed = [] if block is None else block if np.ndim(block) else [block]
        whole = (int(one) if isinstance(one, float) and one.is_integer() else one for one in listed)
        return [shift for one in whole if (shift := integer("a shift", one)) != -1]

    try:
        rows = [list(row) for row in shifts]
    except TypeError:
        wrong_type("shifts", shifts, "a table, with a shift or a list of shifts for each block")
    return [list(map(circulants, row)) for row in rows]


class MatrixCode(_core.MatrixCode):
    """Any binary LDPC code. A frame holds the columns in their order, without the punctured ones.

    Args:
        h: The parity checks, dense or SciPy sparse. Its rows may depend on each other.
        punctured: The columns that are not sent.
        message: The columns that hold the message, in its order. Or "first" or "last" for those k.
            "auto" takes the first k, but for a few if the others cannot all be parity bits.
            "gr-fec" takes those of GNU Radio's own ldpc_encoder.
    """

    def __init__(
        self, h: ArrayLike, punctured: Iterable[int] = (), message: Message = "auto"
    ) -> None:
        ones, unsent = _ones_of(h), _columns("punctured", punctured)
        super().__init__(
            _native.from_rows(
                ones.shape[1], ones.indptr, ones.indices, 0, unsent, _message(message)
            )
        )

    @classmethod
    def _wrapping(cls, native: _core.MatrixCode) -> "MatrixCode":
        code = cls.__new__(cls)
        _core.MatrixCode.__init__(code, native)
        return code

    @classmethod
    def from_shifts(
        cls, shifts: Any, z: int, punctured: Iterable[int] = (), message: Message = "auto"
    ) -> "MatrixCode":
        """A quasi-cyclic code. Each block of the table is a shift, a list of shifts, or -1.

        Row i of a circulant has its 1 in column (i + shift) mod z.
        """
        unsent, wanted = _columns("punctured", punctured), _message(message)
        return cls._wrapping(_native.from_shifts(_blocks(shifts), integer("z", z), unsent, wanted))

    def parity_check_matrix(self) -> "sparse.csr_matrix":
        """H, with its punctured columns."""
        from scipy import sparse

        columns, starts, ones = _native.to_rows(self)
        shape = len(starts) - 1, columns
        return sparse.csr_matrix((np.ones(len(ones), np.uint8), ones, starts), shape)

    @cached_property
    def _digest(self) -> str:
        columns, starts, ones = _native.to_rows(self)
        parts = [columns, self.lifting_size], starts, ones, self.punctured, self.message_columns
        return hashlib.sha256(b"|".join(np.array(p, "<i4").tobytes() for p in parts)).hexdigest()

    def __repr__(self) -> str:
        if self.name:
            return f"load_code({self.name!r})"
        return f"<MatrixCode with k={self.k}, n={self.n}, {len(self.layers)} layers>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MatrixCode) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.name:
            return _named, (self.name,)
        choices = self.punctured, self.message_columns
        if source := _native.source_of(self):
            return load_code, (source, *choices)
        return _remade, (self._digest, *_native.to_rows(self), self.lifting_size, *choices)


# A sweep sends its code with every task, so these two remember what they have made.
@lru_cache(8)
def _named(name: str) -> MatrixCode:
    return load_code(name)


_latest: dict[str, MatrixCode] = {}


def _remade(digest: str, *arguments: Any) -> MatrixCode:
    if (code := _latest.get(digest)) is None:
        code = MatrixCode._wrapping(_native.from_rows(*arguments))
        _latest.clear()
        _latest[digest] = code
    return code


AnyCode = Code | MatrixCode


def any_code(code: object) -> AnyCode:
    if not isinstance(code, AnyCode):
        wrong_type("code", code, "an nr_ldpc.Code or an nr_ldpc.MatrixCode")
    return code


def code_names() -> list[str]:
    """The names of the standards' codes, for load_code."""
    return _native.code_names()


def load_code(
    name: str | os.PathLike[str],
    punctured: Iterable[int] = (),
    message: Message = "auto",
    holds: str = "auto",
) -> MatrixCode:
    """A standard's code, such as "802.11n-1944-1/2", or the code of an alist file.

    Args:
        name: One of code_names(), or a path.
        punctured, message: As for MatrixCode. For a file of up to 10,000 columns, a message of
            "auto" is that of "gr-fec".
        holds: What the file holds: "checks", "transposed" or "generator". With "auto" it holds
            checks, but is refused if it looks like one of the others.
    """
    if not isinstance(name, str | os.PathLike):
        wrong_type("name", name, "the name of a code, or the path of an alist file")
    path, unsent = os.fsencode(os.path.expanduser(name)), _columns("punctured", punctured)
    note_input(path)
    return MatrixCode._wrapping(_native.load(path, unsent, _message(message), text("holds", holds)))


def _written_columns(name: str, written: str) -> list[int]:
    found = [re.fullmatch(r"\s*(\d{1,6})(?:-(\d{1,6}))?\s*", part) for part in written.split(",")]
    runs = [range(int(run[1]), int(run[2] or run[1]) + 1) for run in found if run]
    if len(runs) < len(found) or not all(runs):
        raise ValueError(f"{name}={written!r} is not allowed: it must be columns like 0,5,90-99")
    return _columns(name, chain(*runs))


def load_written(
    name: str, punctured: str = "", message: str = "auto", holds: str = "auto"
) -> MatrixCode:
    """load_code, for the text of flags and of YAML files."""
    unsent = _written_columns("punctured", punctured) if punctured else []
    wanted = _written_columns("message", message) if message[:1].isdigit() else message
    return load_code(name, unsent, wanted, holds)


def recorded_as(code: AnyCode) -> dict[str, Any]:
    """What a file of results knows a code by."""
    if isinstance(code, Code):
        return {key: getattr(code, key) for key in CODE_FIELDS}
    return {"k": code.k, "n": code.n, "name": code.name, "sha256": code._digest}
