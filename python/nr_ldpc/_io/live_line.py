"""One line of progress, with messages above it."""

import sys
import time


class LiveLine:
    """Progress on standard error: redrawn in place on a terminal, and seldom anywhere else."""

    def __init__(self, seconds_between_logged_lines: float = 2) -> None:
        # A notebook redraws a line as a terminal does.
        self._is_terminal = sys.stderr.isatty() or type(sys.stderr).__module__.startswith(
            "ipykernel"
        )
        self._pause = 0.1 if self._is_terminal else seconds_between_logged_lines
        self._due = time.monotonic() + (0 if self._is_terminal else 1)
        self._width = 0

    def show(self, text: str) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + self._pause
        if self._is_terminal:
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)
        else:
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = 0

    def say(self, text: str) -> None:
        self.clear()
        print(text, file=sys.stderr, flush=True)
