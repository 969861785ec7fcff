"""The options that all decoder blocks share, and their setters."""

import os
import threading
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from .._arrays.options import native_options
from .._core import DecoderOptions
from .._own_functions.schedule import Function
from .._support.arguments import text

DEFAULTS = {"llr_scale": "auto"}
_setter_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A child must not inherit it from a thread that it does not have.
    os.register_at_fork(
        before=_setter_lock.acquire,
        after_in_parent=_setter_lock.release,
        after_in_child=_setter_lock.release,
    )


def block_options(backend: str = "native", **options: Any) -> DecoderOptions:
    """Decoder's keywords, checked, with the defaults of the blocks."""
    if text("backend", backend).lower() != "native":
        raise ValueError(
            f"backend={backend!r} is not allowed: it must be native. "
            "For the Numba path, use reference_decoder_fb"
        )
    return native_options(**DEFAULTS | options)


class AdjustableDecoder:
    """Setters that are safe while the block runs. A refused value changes nothing."""

    @abstractmethod
    def options(self) -> dict[str, Any]:
        """The options in force, as Decoder's keywords."""

    @abstractmethod
    def _replace_options(self, options: dict[str, Any]) -> None: ...

    def set_options(self, **changes: Any) -> None:
        """Changes any of Decoder's options in one step, from the next batch of frames on."""
        with _setter_lock:
            self._replace_options(self.options() | changes)

    def set_schedule(self, schedule: str | Sequence[int] | Function) -> None:
        self.set_options(schedule=schedule)

    def set_iterations(self, iterations: int | None) -> None:
        self.set_options(iterations=iterations)

    def set_gamma(self, gamma: float) -> None:
        self.set_options(gamma=gamma)
