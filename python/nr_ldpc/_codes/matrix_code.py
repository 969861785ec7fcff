"""LDPC codes other than 5G's: those of other standards, of files and of any matrix."""

import hashlib
import os
import re
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._core import matrix as _native
from .._core.modem import Modulator
from .._support.arguments import integer, text, wrong_type
from .code import CODE_FIELDS, Code
from .ones import ones_of_matrix, ones_of_shifts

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


def _choices(
    punctured: Iterable[int], message: Message, shortened: Iterable[int]
) -> tuple[list[int], str | list[int], list[int]]:
    wanted = message if isinstance(message, str) else _columns("message", message)
    return _columns("punctured", punctured), wanted, _columns("shortened", shortened)


class MatrixCode(_core.MatrixCode):
    """Any binary LDPC code, given by its parity-check matrix.

    It goes wherever a `Code` does, except into HARQ and transport blocks. A frame holds the
    matrix's columns in their order, without the punctured and the shortened ones. Columns are
    counted from 0. For a standard's code or a file, use `load_code`.

    Args:
        h: Zeros and ones of shape (checks, columns), dense or SciPy sparse. Its rows may depend on
            each other.
        punctured: The columns that are not sent, and that the decoder must find.
        message: The columns that hold the message, in the message's order. "first" and "last" take
            the first or the last k. "gr-fec" takes those of GNU Radio's own `ldpc_encoder`. "auto"
            takes the first k columns that can hold a message.
        shortened: The columns that are known zeros. They are not sent, and hold no message.

    Attributes:
        max_size: The most rows that a matrix may have, and the most columns: 131,072.
        max_edges: The most ones that a matrix may have: 2,097,152.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: The matrix is too large, is not binary, or leaves no room for a message. Or a
            list of columns does not fit it.

    Warns:
        UserWarning: The message's columns were guessed, and another encoder may well use others.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> h = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
        >>> hamming = nr_ldpc.MatrixCode(h, message="first")
        >>> nr_ldpc.Encoder(hamming).encode([1, 0, 0, 0]).tolist()
        [1, 0, 0, 0, 1, 1, 0]
    """

    def __init__(
        self,
        h: ArrayLike,
        punctured: Iterable[int] = (),
        message: Message = "auto",
        *,
        shortened: Iterable[int] = (),
    ) -> None:
        choices = _choices(punctured, message, shortened)
        super().__init__(_native.make(ones_of_matrix(h), 0, *choices))
        self._warned()

    @classmethod
    def _wrapping(cls, native: _core.MatrixCode) -> "MatrixCode":
        code = cls.__new__(cls)
        _core.MatrixCode.__init__(code, native)
        return code

    def _warned(self) -> "MatrixCode":
        if self._warning:
            warnings.warn(self._warning, stacklevel=3)
        return self

    @classmethod
    def from_shifts(
        cls,
        shifts: Any,
        z: int,
        punctured: Iterable[int] = (),
        message: Message = "auto",
        *,
        shortened: Iterable[int] = (),
    ) -> "MatrixCode":
        """Makes a quasi-cyclic code from its table of shifts.

        Args:
            shifts: A table with an entry for each block of z by z bits. An entry is a shift, a list
                of shifts, or -1 for an empty block. Row i of a circulant has its 1 in column (i +
                shift) mod z.
            z: The size of a block.
            punctured: The columns of the whole matrix that are not sent.
            message: The columns that hold the message, as for `MatrixCode`.
            shortened: The columns of the whole matrix that are known zeros.

        Returns:
            The `MatrixCode`.

        Raises:
            TypeError: An argument has the wrong type.
            ValueError: The rows differ in length, a shift is out of range, or `MatrixCode` would
                refuse the matrix.
        """
        z, choices = integer("z", z), _choices(punctured, message, shortened)
        return cls._wrapping(_native.make(ones_of_shifts(shifts, z), z, *choices))._warned()

    def parity_check_matrix(self) -> "sparse.csr_matrix":
        """Builds the matrix H, with its punctured and shortened columns.

        Returns:
            A SciPy CSR matrix of uint8, of shape (checks, columns).
        """
        from scipy import sparse

        columns, starts, ones = _native.to_rows(self)
        shape = len(starts) - 1, columns
        return sparse.csr_matrix((np.ones(len(ones), np.uint8), ones, starts), shape)

    @cached_property
    def _digest(self) -> str:
        columns, starts, ones = _native.to_rows(self)
        # Stored sweeps know a code by this, so what release 1.2.0 lacked counts only if it is used.
        z = 1 if _native.has_reordered_rows(self) else self.lifting_size
        parts = [[columns, z], starts, ones, self.punctured, self.message_columns]
        if self.shortened or self.qm > 1:
            parts += [self.shortened, [self.qm]]
        return hashlib.sha256(b"|".join(np.array(p, "<i4").tobytes() for p in parts)).hexdigest()

    def __repr__(self) -> str:
        if self.name:
            return f"load_code({self.name!r}{f', qm={self.qm}' if self.qm > 1 else ''})"
        return f"<MatrixCode with k={self.k}, n={self.n}, {len(self.layers)} layers>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MatrixCode) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.name:
            return _named, (self.name, self.qm)
        choices = self.punctured, self.message_columns, self.shortened
        if source := _native.source_of(self):
            return _load, (source, *choices, "auto", self.qm)
        return _remade, (self._digest, *_native.to_rows(self), self.lifting_size, *choices)


# A sweep sends its code with every task, so these two remember what they have made.
@lru_cache(8)
def _named(name: str, qm: int = 1) -> MatrixCode:
    return load_code(name, qm=qm)


_latest: dict[str, MatrixCode] = {}


def _remade(
    digest: str,
    columns: int,
    starts: Any,
    indices: Any,
    z: int,
    punctured: list[int],
    message: list[int],
    shortened: Iterable[int] = (),
) -> MatrixCode:
    if (code := _latest.get(digest)) is None:
        ones = _native.Ones.from_rows(columns, starts, indices)
        code = MatrixCode._wrapping(_native.make(ones, z, punctured, message, list(shortened)))
        _latest.clear()
        _latest[digest] = code
    return code


AnyCode = Code | MatrixCode


def any_code(code: object) -> AnyCode:
    if not isinstance(code, AnyCode):
        wrong_type("code", code, "an nr_ldpc.Code or an nr_ldpc.MatrixCode")
    return code


def code_names() -> list[str]:
    """Returns the names of the standards' codes that `load_code` knows, as a list of strings."""
    return _native.code_names()


def is_named(name: str) -> bool:
    return name.lower().replace("_", "-") in code_names()


def _load(
    name: str,
    punctured: list[int],
    message: str | list[int],
    shortened: list[int],
    holds: str,
    qm: int,
) -> MatrixCode:
    file = os.fsencode(name)
    if is_named(name) or not os.path.exists(name):  # C++ then suggests names
        return MatrixCode._wrapping(_native.load(file, punctured, message, holds, shortened, qm))
    from .files import read_matrix

    found = read_matrix(name)
    punctured = punctured + sorted(set(found.punctured) - set(punctured))
    return MatrixCode._wrapping(
        _native.of_file(
            found.ones, found.z, punctured, message, shortened, qm, file, holds, found.is_alist
        )
    )


def load_code(
    name: str | os.PathLike[str],
    punctured: Iterable[int] = (),
    message: Message = "auto",
    holds: str = "auto",
    *,
    shortened: Iterable[int] = (),
    qm: int = 1,
) -> MatrixCode:
    """Loads a code of Wi-Fi, CCSDS or DVB by its name, or any code from a file.

    Args:
        name: One of `code_names()`, or a path. A file may be an alist, a .qc file, a table of 0 and
            1, Octave text, or a .mat, .npy, .npz or Matrix Market file. It may be compressed with
            gzip.
        punctured: The columns that are not sent, counted from 0.
        message: The columns that hold the message, as for `MatrixCode`. Here "auto" follows the
            standard for a named code, and means "gr-fec" for an alist of up to 10,000 columns.
        holds: What the file holds: "checks", "transposed" or "generator". "auto" takes it for
            checks, but refuses a file that looks like one of the others.
        shortened: The columns that are known zeros, and are not sent.
        qm: The bits in a symbol. Above 2, a code of DVB-S2 or DVB-S2X gets the standard's bit
            interleaver. All other codes allow only 1.

    Returns:
        The `MatrixCode`.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such name or readable file, the file is malformed, or another
            argument does not fit the code.

    Warns:
        UserWarning: The message's columns were guessed, and another encoder may well use others.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> code = nr_ldpc.load_code("802.11n-1944-1/2")
        >>> code.k, code.n
        (972, 1944)
    """
    if not isinstance(name, str | os.PathLike):
        wrong_type("name", name, "the name of a code, or the path of a file")
    choices = _choices(punctured, message, shortened)
    path = os.fsdecode(os.path.expanduser(name))
    return _load(path, *choices, text("holds", holds), integer("qm", qm))._warned()


def _written_columns(name: str, written: str) -> list[int]:
    found = [re.fullmatch(r"\s*(\d{1,6})(?:-(\d{1,6}))?\s*", part) for part in written.split(",")]
    runs = [range(int(run[1]), int(run[2] or run[1]) + 1) for run in found if run]
    if len(runs) < len(found) or not all(runs):
        raise ValueError(f"{name}={written!r} is not allowed: it must be columns like 0,5,90-99")
    return _columns(name, chain(*runs))


def load_written(
    name: str,
    punctured: str = "",
    message: str = "auto",
    holds: str = "auto",
    shortened: str = "",
    qm: int | None = None,
    modulation: str = "BPSK",
) -> MatrixCode:
    """load_code, for the text of flags and of YAML files.

    It does not warn of the message's columns, since a simulation has our code at both ends. Unless
    `qm` is given, a code of DVB-S2 gets the bit interleaver if the modulation is DVB-S2's too.
    """
    unsent = _written_columns("punctured", punctured) if punctured else []
    known = _written_columns("shortened", shortened) if shortened else []
    wanted = _written_columns("message", message) if message[:1].isdigit() else message
    if qm is None:
        is_dvb_s2 = is_named(name) and name.lower().replace("_", "-").startswith("dvb-s2")
        has_rings = modulation == "8PSK" or "APSK" in modulation
        qm = Modulator(modulation).qm if is_dvb_s2 and has_rings else 1
    return _load(os.path.expanduser(name), unsent, wanted, known, holds, integer("qm", qm))


def recorded_as(code: AnyCode) -> dict[str, Any]:
    """What a file of results knows a code by."""
    if isinstance(code, Code):
        return {key: getattr(code, key) for key in CODE_FIELDS}
    return {"k": code.k, "n": code.n, "name": code.name, "sha256": code._digest}
