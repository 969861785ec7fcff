"""SIGTERM and SIGHUP end a command as Ctrl-C does, by a KeyboardInterrupt in the main thread."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")
# `timeout` and a closing terminal each signal twice. The second must not cut the clean-up short.
_ECHO_SECONDS = 2.0

_received: list[int] = []


def received() -> int | None:
    """The signal that asked the running command to end, if any has."""
    return _received[0] if _received else None


def _silence(descriptor: int) -> None:
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), descriptor)


@contextmanager
def as_interrupts() -> Iterator[None]:
    terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]
    quiet_until = 0.0

    def interrupt(number: int, _: object) -> None:
        nonlocal quiet_until
        # Printing to a terminal that has hung up would fail in the middle of the clean-up.
        for descriptor in terminals:
            if not os.isatty(descriptor):
                _silence(descriptor)
        if number == signal.SIGINT or time.monotonic() >= quiet_until:
            quiet_until = time.monotonic() + _ECHO_SECONDS
            _received.append(number)
            raise KeyboardInterrupt

    _received.clear()
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # A signal that is ignored, as under nohup, stays so.
    usual = (signal.SIG_DFL, signal.default_int_handler)
    before = {n: signal.signal(n, interrupt) for n in numbers if signal.getsignal(n) in usual}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
