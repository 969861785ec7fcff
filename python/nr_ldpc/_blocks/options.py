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
        """Returns the options in force, as a dictionary of keywords for `Decoder`."""

    @abstractmethod
    def _replace_options(self, options: dict[str, Any]) -> None: ...

    def set_options(self, **changes: Any) -> None:
        """Changes several options in one step, from the next batch of frames on.

        This and the other setters are safe while the block runs.

        Args:
            **changes: Any of the options of `Decoder`, except `backend`.

        Raises:
            TypeError: A value has the wrong type, or there is no such option.
            ValueError: A value is not allowed. Nothing changes then.
        """
        with _setter_lock:
            self._replace_options(self.options() | changes)

    def set_schedule(self, schedule: str | Sequence[int] | Function) -> None:
        """Changes the schedule from the next batch of frames on.

        Args:
            schedule: A name, a list of layers or a function, as for `Decoder`.

        Raises:
            ValueError: There is no such schedule, or it does not suit the other options.
        """
        self.set_options(schedule=schedule)

    def set_iterations(self, iterations: int | None) -> None:
        """Changes the iteration limit from the next batch of frames on.

        Args:
            iterations: From 1 to 1000. None takes the code's default.

        Raises:
            ValueError: It is out of range.
        """
        self.set_options(iterations=iterations)

    def set_gamma(self, gamma: float) -> None:
        """Changes Dyn-PEBP's penalty from the next batch of frames on.

        Args:
            gamma: The penalty for each earlier update of a layer, from 0 to 1.

        Raises:
            ValueError: It is out of range.
        """
        self.set_options(gamma=gamma)
