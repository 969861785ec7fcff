"""A way to end a long Numba decoding in a thread that Ctrl-C does not reach, such as a block's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_must_stop: ContextVar[Callable[[], bool]] = ContextVar("must_stop", default=lambda: False)


@contextmanager
def interrupted_if(must_stop: Callable[[], bool]) -> Iterator[None]:
    token = _must_stop.set(must_stop)
    try:
        yield
    finally:
        _must_stop.reset(token)


def poll() -> None:
    if _must_stop.get()():
        raise InterruptedError("the decoding was given up")
