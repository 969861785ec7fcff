"""A MatrixCode: the graph of its layers, and its encoder."""

import heapq

import numpy as np
from numpy.typing import NDArray

from .._codes.matrix_code import MatrixCode
from .._core import matrix as _native
from .graph import Graph, Layer


def graph_of_matrix(code: MatrixCode) -> Graph:
    """On the layers that the code was found to have."""
    found, is_punctured, message, sent, known, needed, _ = _native.layout(code)
    layers = []
    for number, (checks, layer) in enumerate(zip(code.layer_checks, found, strict=True)):
        bits, columns, work, punctured_degree, gap = layer
        bits, columns = np.reshape(bits, (-1, len(checks))), np.array(columns, np.int64)
        layers.append(
            Layer(number, bits, columns, work, punctured_degree, np.array(checks), gap=gap)
        )
    is_punctured = np.repeat(is_punctured, code.lifting_size)
    interleaver = np.arange(len(sent)).reshape(code.qm, -1).T.ravel()
    return Graph(
        z=code.lifting_size,
        layers=layers,
        is_punctured=is_punctured,
        message=np.array(message),
        known=np.array(known, np.int64),
        sent=np.array(sent)[interleaver],
        window=slice(0, len(is_punctured)),
        deciding=layers,
        interleaver=interleaver,
        needed_information=needed,
    )


class MatrixEncoder:
    """Richardson and Urbanke: a check with one unknown bit gives it, and other bits are guessed.

    A bit's value is a Python integer: one bit for each frame, and above those, one for each guess
    that it depends on.
    """

    def __init__(self, code: MatrixCode) -> None:
        h = code.parity_check_matrix()
        rows = [*h.tolil().rows, *_native.layout(code)[-1], *([one] for one in code.shortened)]
        self._message, self._columns = code.message_columns, h.shape[1]
        self._sent = np.reshape(_native.sent_columns(code), (code.qm, -1)).T.ravel()
        message = set(self._message)
        unknown = [set(row) - message for row in rows]
        rows_of: dict[int, list[int]] = {}
        for index, columns in enumerate(unknown):
            for column in columns:
                rows_of.setdefault(column, []).append(index)

        self._steps: list[tuple[int, list[int]]] = []
        self._guessed: list[int] = []
        left_over = dict(enumerate(rows))
        waiting = sorted((len(columns), index) for index, columns in enumerate(unknown) if columns)
        while waiting:
            count, index = heapq.heappop(waiting)
            if count != len(unknown[index]):
                continue
            column = max(unknown[index], key=lambda column: len(rows_of[column]))
            if count == 1:
                self._steps.append((column, left_over.pop(index)))
            else:
                self._guessed.append(column)
            for other in rows_of[column]:
                unknown[other].remove(column)
                if unknown[other]:
                    heapq.heappush(waiting, (len(unknown[other]), other))
        self._left_over = list(left_over.values())

    @staticmethod
    def _sum(values: list[int], row: list[int]) -> int:
        total = 0
        for column in row:
            total ^= values[column]
        return total

    def _substitute(self, message: list[int], guesses: list[int]) -> list[int]:
        values = [0] * self._columns
        for column, value in zip(self._message + self._guessed, message + guesses, strict=True):
            values[column] = value
        for column, row in self._steps:
            values[column] = self._sum(values, row)
        return values

    def encode(self, messages: NDArray[np.uint8]) -> NDArray[np.uint8]:
        packed = np.packbits(messages.T, axis=1, bitorder="little")
        message, width = (
            [int.from_bytes(row.tobytes(), "little") for row in packed],
            packed.shape[1],
        )
        places = range(8 * width, 8 * width + len(self._guessed))
        values = self._substitute(message, [1 << place for place in places])
        # Gaussian elimination: each guess comes to follow from the lower ones and the message.
        equations: dict[int, int] = {}
        for row in self._left_over:
            equation = self._sum(values, row)
            while equation.bit_length() - 1 in equations:
                equation ^= equations[equation.bit_length() - 1]
            if equation:
                equations[equation.bit_length() - 1] = equation
        guesses: list[int] = []
        for place in places:
            terms = bin(equations[place] >> places.start)[:2:-1]
            guess = equations[place] % (1 << places.start)
            guesses.append(guess ^ self._sum(guesses, [i for i, t in enumerate(terms) if t == "1"]))
        data = b"".join(v.to_bytes(width, "little") for v in self._substitute(message, guesses))
        words = np.frombuffer(data, np.uint8).reshape(self._columns, width)[self._sent]
        return np.unpackbits(words, axis=1, count=len(messages), bitorder="little").T.copy()
