"""A function that computes the messages of one check."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .function import OwnFunction

Floats = NDArray[np.float64]
CheckRule = Callable[[Floats, Floats], Any]


def _shown(inputs: Floats) -> str:
    return np.array2string(inputs, separator=", ", precision=6, threshold=20, max_line_width=999)


class OwnCheckRule(OwnFunction):
    key, noun = "arithmetic", "check rule"
    parameters = "inputs", "messages"

    def __init__(
        self, function: Callable[..., Any], name: str | None = None, compiles: bool = True
    ) -> None:
        super().__init__(function, name, compiles)
        # A rule that returns its messages would fail every frame without a word.
        messages, is_mute = np.zeros(4), False
        # It need not know a check of this size.
        with suppress(Exception, SystemExit), np.errstate(all="ignore"):
            getattr(function, "py_func", function)(np.array([20.0, -21, 22, 23]), messages)
            is_mute = not messages.any()
        if is_mute:
            raise ValueError(
                f"arithmetic={self.name} is not allowed: it leaves all its messages at 0. "
                "It must write into the array, as in messages[:] = ..."
            )

    def _machine_code(self, jitted: Any) -> Any:
        import numba
        from numba.types import CPointer, float64, int64

        @numba.cfunc(int64(CPointer(float64), CPointer(float64), int64))
        def compiled(inputs: Any, messages: Any, degree: int) -> int:
            try:
                jitted(numba.carray(inputs, degree), numba.carray(messages, degree))
            except Exception:
                return -1
            return 0

        return compiled

    def call_on_buffers(self, inputs: bytearray, messages: bytearray) -> int:
        self(np.frombuffer(inputs, np.float64), np.frombuffer(messages, np.float64))
        return 0

    def __call__(self, inputs: Floats, messages: Floats) -> None:
        self._call(lambda: f"for the inputs {_shown(inputs)}", inputs.copy(), messages)
        if np.isnan(messages).any():
            raise ValueError(f"the check rule {self.name} gave NaN for the inputs {_shown(inputs)}")
