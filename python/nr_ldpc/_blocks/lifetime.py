"""Bases for blocks that are written in Python."""

import atexit
import sys
import threading
import time
from typing import Any, NoReturn

from gnuradio import gr

from .._gr import runtime as _native

# Blocks that have lost their last name, but that a flowgraph still uses.
_orphans: set["PythonBlock"] = set()
_running_threads: set[int] = set()
python_exits = threading.Event()


@atexit.register
def _let_blocks_end() -> None:
    """The process would abort if a block's thread wanted the GIL later on."""
    python_exits.set()
    threads, running = set(_running_threads), len(_running_threads)
    start = last_call = time.monotonic()
    # Numba may be compiling.
    while threads and (now := time.monotonic()) < start + 60:
        # A short last call may fall between two looks.
        if not threads.isdisjoint(sys._current_frames()) or len(_running_threads) != running:
            last_call, running = now, len(_running_threads)
        # An idle block is called four times a second, but one whose output is full may never be.
        # Once all have stopped, their neighbours need a moment too.
        if now > last_call + (1 if _running_threads else 0.1):
            return
        time.sleep(0.001)


class Unpicklable:
    """Pickle's oldest protocols abort the process when they meet one of GNU Radio's own objects."""

    def __reduce__(self) -> NoReturn:
        name = type(self).__name__
        raise TypeError(f"cannot pickle a {name}: pickle its arguments, and make it anew")


class PythonBlock(Unpicklable, gr.basic_block):
    """Lives as long as it is connected, as a C++ block does.

    A flowgraph holds only the block's C++ gateway, which calls the Python object without holding
    it. So when that object is about to go and the gateway has other owners, it is kept.
    """

    def __init__(self, name: str, inputs: Any, outputs: Any) -> None:
        super().__init__(name, inputs, outputs)
        self._own_references = self._references()
        self._release_orphans()

    def start(self) -> bool:
        """Returns True once the block is ready. GNU Radio calls this when the flowgraph starts."""
        _running_threads.add(threading.get_ident())
        return True

    def stop(self) -> bool:
        """Returns True once the block is at rest. GNU Radio calls this when the flowgraph stops."""
        _running_threads.discard(threading.get_ident())
        return True

    def _references(self) -> int:
        return _native.owners(self.gateway) + sys.getrefcount(self.gateway)

    @staticmethod
    def _release_orphans() -> None:
        for block in list(_orphans):
            if block._references() <= block._own_references:
                _orphans.discard(block)

    def __del__(self) -> None:
        if "_own_references" in vars(self) and not sys.is_finalizing():
            self._release_orphans()
            if self._references() > self._own_references:
                _orphans.add(self)
