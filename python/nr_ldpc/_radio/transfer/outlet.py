"""Writing to a pipe whose reader may be slow, or may never come."""

import os
import queue
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import IO

MAX_WAITING_WRITES = 256
_POLL_SECONDS = 0.02
# Once the deadline has passed, a reader that takes nothing for this long is given up.
_PATIENCE_SECONDS = 2.0


class Outlet:
    """Writes on a thread of its own. It waits for a reader until `deadline`, or while it reads."""

    def __init__(
        self, opened: Callable[[], AbstractContextManager[IO[bytes]]], deadline: float
    ) -> None:
        self.deadline, self._last_write = deadline, time.monotonic()
        self._queue: queue.Queue[bytes | None] = queue.Queue(MAX_WAITING_WRITES)
        self._error: OSError | None = None
        self._thread = threading.Thread(target=self._write, args=(opened,), daemon=True)
        self._thread.start()

    def _write(self, opened: Callable[[], AbstractContextManager[IO[bytes]]]) -> None:
        try:
            with opened() as file:
                # Past the buffer, whose lock this thread must not hold when Python exits.
                for data in iter(self._queue.get, None):
                    while data:
                        data = data[os.write(file.fileno(), data) :]
                        self._last_write = time.monotonic()
        except OSError as error:
            self._error = error

    def _is_stalled(self, since: float) -> bool:
        if self._error:
            raise self._error
        return time.monotonic() > max(self.deadline, since + _PATIENCE_SECONDS)

    def offer(self, data: bytes | None, may_wait: bool = True) -> bool:
        """Whether it was taken."""
        while True:
            is_stalled = self._is_stalled(self._last_write)
            try:
                self._queue.put(data, may_wait and not is_stalled, _POLL_SECONDS)
                return True
            except queue.Full:
                if is_stalled or not may_wait:
                    return False

    def close(self) -> bool:
        """Whether all that was taken has been written."""
        began = time.monotonic()
        self.offer(None)
        while self._thread.is_alive():
            if self._is_stalled(max(began, self._last_write)):
                return False
            self._thread.join(_POLL_SECONDS)
        if self._error:
            raise self._error
        return True
