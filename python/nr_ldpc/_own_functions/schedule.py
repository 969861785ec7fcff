"""A function that chooses each layer."""

import numbers
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._support.arguments import plain
from .function import OwnFunction

Function = Callable[[NDArray[np.float64], NDArray[np.int64], int], Any]


class OwnSchedule(OwnFunction):
    key = noun = "schedule"
    parameters = "priorities", "updates", "step"

    def _machine_code(self, jitted: Any) -> Any:
        import numba
        from numba.types import CPointer, Integer, float64, int64

        @numba.cfunc(int64(CPointer(float64), CPointer(int64), int64, int64))
        def compiled(priorities: Any, updates: Any, layers: int, step: int) -> int:
            arrays = numba.carray(priorities, layers), numba.carray(updates, layers)
            try:
                return jitted(arrays[0].copy(), arrays[1].copy(), step)
            except Exception:
                return -1

        # A float would have been cut down to an index without a word.
        for signature in jitted.nopython_signatures:
            if not isinstance(signature.return_type, Integer):
                raise TypeError(f"it returns {signature.return_type}, and not always an integer")
        return compiled

    def call_on_buffers(self, priorities: bytearray, updates: bytearray, step: int) -> int:
        return self(np.frombuffer(priorities, np.float64), np.frombuffer(updates, np.int64), step)

    def __call__(
        self, priorities: NDArray[np.float64], updates: NDArray[np.int64], step: int
    ) -> int:
        index = plain(self._call(lambda: f"at step {step}", priorities, updates, step))
        is_integer = type(index) is int or (
            isinstance(index, numbers.Integral) and not isinstance(index, bool)
        )
        if not is_integer or not 0 <= index < len(priorities):
            raise ValueError(
                f"the schedule {self.name} returned {reprlib.repr(index)} at step {step}, "
                f"which is not allowed: it must be an index from 0 to {len(priorities) - 1}"
            )
        return int(index)
