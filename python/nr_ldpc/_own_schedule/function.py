"""Calls a user's function with errors that name it, and compiles it if Numba can."""

import inspect
import numbers
import re
import reprlib
import threading
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import plain

Function = Callable[[NDArray[np.float64], NDArray[np.int64], int], Any]
_COLOUR = re.compile(r"\x1b\[\d*m")
_PREAMBLES = ("Failed in", "Internal error")


def describe(error: BaseException) -> str:
    """An error of a user's code, with the last place in that code where it passed."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


def _machine_code(function: Any) -> Any:
    """A C function that gives -1 for any failure. Raises if Numba cannot make one."""
    import numba
    from numba import types

    is_jitted = numba.extending.is_jitted(function)
    jitted = function if is_jitted else numba.njit(function, boundscheck=True)
    arguments = types.CPointer(types.float64), types.CPointer(types.int64), types.int64, types.int64

    @numba.cfunc(types.int64(*arguments))
    def compiled(priorities: Any, updates: Any, layers: int, step: int) -> int:
        arrays = numba.carray(priorities, layers), numba.carray(updates, layers)
        try:
            return jitted(arrays[0].copy(), arrays[1].copy(), step)
        except Exception:
            return -1

    # A float would have been cut down to an index without a word.
    for signature in jitted.nopython_signatures:
        if not isinstance(signature.return_type, types.Integer):
            raise TypeError(f"it returns {signature.return_type}, and not always an integer")
    return compiled


class OwnSchedule:
    """Stands for the function in a decoder's options, and keeps its machine code."""

    def __init__(self, function: Function, name: str | None = None) -> None:
        self.function = function
        self.name = name or getattr(function, "__name__", None) or reprlib.repr(function)
        self._lock = threading.Lock()
        self._compiled: Any = None
        self._obstacle: str | None = None
        try:
            inspect.signature(function).bind("priorities", "updates", "step")
        except TypeError as error:
            raise TypeError(
                f"schedule={self.name} is not allowed: "
                f"it must take (priorities, updates, step), but: {error}"
            ) from None
        except ValueError:
            pass  # some callables have no signature to check

    def obstacle(self) -> str | None:
        """Why it has to run as plain Python, or None. The first call compiles it."""
        with self._lock:
            if self._compiled is None and self._obstacle is None:
                try:
                    self._compiled = _machine_code(self.function)
                except Exception as error:
                    lines = filter(str.strip, _COLOUR.sub("", str(error)).splitlines())
                    causes = (line for line in lines if not line.startswith(_PREAMBLES))
                    self._obstacle = next(causes, type(error).__name__)
        return self._obstacle

    def address(self) -> int:
        """Of its machine code, or 0."""
        return 0 if self.obstacle() else int(self._compiled.address)

    def choose_in_buffers(self, priorities: bytearray, updates: bytearray, step: int) -> int:
        return self(np.frombuffer(priorities, np.float64), np.frombuffer(updates, np.int64), step)

    def __call__(
        self, priorities: NDArray[np.float64], updates: NDArray[np.int64], step: int
    ) -> int:
        try:
            index = plain(self.function(priorities, updates, step))
        except (Exception, SystemExit) as error:
            cause = describe(error)
            raise ValueError(f"the schedule {self.name} raised, at step {step}, {cause}") from error
        is_integer = type(index) is int or (
            isinstance(index, numbers.Integral) and not isinstance(index, bool)
        )
        if not is_integer or not 0 <= index < len(priorities):
            raise ValueError(
                f"the schedule {self.name} returned {reprlib.repr(index)} at step {step}, "
                f"which is not allowed: it must be an index from 0 to {len(priorities) - 1}"
            )
        return int(index)

    def __eq__(self, other: object) -> bool:
        return self.function == (other.function if isinstance(other, OwnSchedule) else other)

    def __hash__(self) -> int:
        return hash(self.function)

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnSchedule, (self.function, self.name)
