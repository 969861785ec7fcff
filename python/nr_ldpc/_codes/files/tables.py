"""Matrices as text: tables of 0 and 1, Octave's files, and the shifts of a .qc file."""

import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ..ones import ones_of_shifts, require_size
from .content import FileMatrix, chosen_variable

Line = tuple[int, list[str]]
"""Its number, and its words."""
# A spreadsheet writes an error as #N/A or #DIV/0!, which must not hide the rest of its row.
_COMMENT = re.compile(r"%|#(?!N/A|[A-Z/0]+[!?])")
_SEPARATORS = str.maketrans(',;[]{}"', "       ")


def _refuse(path: str, line: int, cause: str) -> NoReturn:
    raise ValueError(f"{path}, line {line}: {cause}")


def _lines(content: bytes, first: int = 1) -> Iterator[Line]:
    """Without comments, and without the `H = [` of a script."""
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(content), "latin-1"), first):
        data = re.sub(r"^\s*\w+\s*=", "", _COMMENT.split(line, 1)[0])
        rows = data.split(";") if re.search(r"\d[ ,\t]+\d", data) else [data]
        for row in rows:
            if words := row.translate(_SEPARATORS).split():
                yield number, words


def _numbers(line: Line, path: str) -> NDArray[np.float64]:
    number, words = line
    try:
        return np.array(words, np.float64)
    except ValueError:
        word = next(word for word in words if not _is_number(word))
        _refuse(path, number, f"{word[:20]!r} is not allowed: it is no number")


def _is_number(word: str) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def _bits_apart(line: Line) -> Line:
    """A row may be written as one word, such as 0110."""
    number, words = line
    return (number, list(words[0])) if len(words) == 1 and words[0].isdigit() else line


def kind_of(content: bytes, suffix: str) -> str:
    """The first lines tell "qc", "table" and "alist" apart."""
    widths, first = [], None
    for line in islice(_lines(content), 6):
        first = first or line[1]
        widths.append(len(line[1]))
    if suffix == ".qc":
        return "qc"
    if suffix == ".csv" and len(first or ()) > 3:
        return "table"
    if not first or (suffix == ".alist" and len(first) == 2):
        return "alist"
    is_one_word = len(first) == 1 and len(first[0]) > 1 and set(first[0]) <= {"0", "1"}
    if (is_one_word and suffix != ".alist") or (
        len(first) > 1 and all(_is_number(word) and float(word) in (0, 1) for word in first)
    ):
        return "table"
    if len(first) == 3 and first[0].isdigit() and widths[1:2] == [int(first[0])]:
        return "qc"
    is_rectangular = len(first) > 2 and len(widths) > 1 and len(set(widths)) == 1
    return "table" if is_rectangular and suffix != ".alist" else "alist"


def _table(lines: Iterable[Line], path: str) -> Any:
    from scipy import sparse

    columns: list[NDArray[np.intp]] = []
    width, count = 0, 0
    for line in lines:
        row = _numbers(line, path)
        if len(others := row[(row != 0) & (row != 1)]):
            _refuse(
                path,
                line[0],
                f"{others[0]:g} is not allowed: a matrix holds zeros and ones. A table of shifts "
                "needs a first line with its columns, its rows and the size of its circulants",
            )
        if len(row) != (width := width or len(row)):
            _refuse(path, line[0], f"this row has {len(row)} numbers, and the first has {width}")
        columns.append(np.flatnonzero(row))
        require_size(path, (len(columns), width), count := count + len(columns[-1]))
    require_size(path, (len(columns), width))
    starts = np.cumsum([0, *map(len, columns)])
    return sparse.csr_matrix(
        (np.ones(count), np.concatenate(columns), starts), (len(columns), width)
    )


def read_table(content: bytes, path: str) -> Any:
    return _table(map(_bits_apart, _lines(content)), path)


def _whole_numbers(line: Line, length: int, what: str, path: str) -> list[int]:
    numbers = _numbers(line, path)
    if len(numbers) != length:
        _refuse(path, line[0], f"there are {len(numbers)} numbers, and {what} needs {length}")
    if len(others := numbers[~(np.abs(numbers) < 2**31) | (numbers != np.round(numbers))]):
        _refuse(path, line[0], f"{others[0]:g} is not allowed in {what}: it is no whole number")
    return numbers.astype(int).tolist()


def read_qc(content: bytes, path: str) -> FileMatrix:
    """AFF3CT's format: columns, rows and Z; the shifts; and perhaps a 1 for each column sent."""
    lines = _lines(content)
    head = next(lines, (1, []))
    columns, rows, z = _whole_numbers(head, 3, "the line of columns, rows and Z", path)
    if min(columns, rows, z) < 1:
        _refuse(path, head[0], "columns, rows and Z must be at least 1")
    require_size(path, (rows * z, columns * z))
    shifts, last, blocks = [], head[0], 0
    for line in islice(lines, rows):
        row, last = _whole_numbers(line, columns, "a row of shifts", path), line[0]
        if min(row) < -1:
            _refuse(path, last, f"{min(row)} is not allowed: a shift is -1 for none, or more")
        # Standards list their shifts for the largest Z, and take them modulo the one in use.
        shifts.append([shift % z if shift > 0 else shift for shift in row])
        require_size(path, (1, 1), z * (blocks := blocks + columns - row.count(-1)))
    if len(shifts) < rows:
        _refuse(path, last, f"the file ends here, after {len(shifts)} of its {rows} rows")
    is_sent = [1] * columns
    if pattern := next(lines, None):
        is_sent = _whole_numbers(pattern, columns, "the line of sent columns", path)
        if not set(is_sent) <= {0, 1}:
            _refuse(path, pattern[0], f"the {rows} rows have ended, so only 0 and 1 may follow")
    if more := next(lines, None):
        _refuse(path, more[0], "the matrix has ended, but the file goes on")
    punctured = np.flatnonzero(np.repeat(is_sent, z) == 0)
    return FileMatrix(ones_of_shifts(shifts, z), z, tuple(punctured.tolist()))


def is_octave(content: bytes) -> bool:
    return bool(re.search(rb"[#%] name: \w+\s+[#%] type: ", content[:4096]))


def _octave_field(variable: bytes, name: str) -> str:
    found = re.search(rb"[#%] " + name.encode() + rb": ([^\r\n]*)", variable[:1000])
    return found[1].decode("latin-1").strip() if found else ""


def _octave_shape(variable: bytes) -> tuple[int, ...]:
    sizes = [_octave_field(variable, "rows"), _octave_field(variable, "columns")]
    if _octave_field(variable, "ndims"):
        sizes = next(_lines(variable), (0, []))[1]
    return tuple(int(size) for size in sizes if size.isdecimal() and len(size) < 18)


def read_octave(content: bytes, path: str) -> Any:
    """What Octave's `save` writes by default."""
    from scipy import sparse

    variables, first_lines, line = {}, {}, 1
    for variable in re.split(rb"(?=[#%] name: )", content):
        if _octave_field(variable, "type").endswith("matrix"):
            name = _octave_field(variable, "name")
            variables[name], first_lines[name] = variable, line
        line += len(variable.splitlines())
    name = chosen_variable({name: _octave_shape(one) for name, one in variables.items()}, path)
    variable, first = variables[name], first_lines[name]
    require_size(path, shape := _octave_shape(variable))
    lines = _lines(variable, first)
    if "sparse" in _octave_field(variable, "type"):
        require_size(path, shape, variable.count(b"\n") - 10)
        entries = [_whole_numbers(line, 3, "an entry", path) for line in lines]
        if str(len(entries)) != (stated := _octave_field(variable, "nnz")):
            _refuse(path, first, f"{name} has {len(entries)} entries, and not {stated}")
        rows, columns, values = np.array(entries, int).reshape(-1, 3).T
        if ((rows < 1) | (rows > shape[0]) | (columns < 1) | (columns > shape[1])).any():
            _refuse(path, first, f"{name} has an entry outside its {shape[0]} by {shape[1]}")
        return sparse.coo_matrix((values, (rows - 1, columns - 1)), shape)
    if _octave_field(variable, "ndims"):  # one number on a line, column by column
        words = chain.from_iterable(words for _, words in islice(lines, 1, None))
        by_column = iter(lambda: list(islice(words, shape[0])), [])
        matrix = _table(((first, column) for column in by_column), path).T
    else:
        matrix = _table(lines, path)
    if matrix.shape != shape:
        _refuse(path, first, f"{name} has the shape {matrix.shape}, and not {shape}")
    return matrix
