"""Bases for blocks that are written in Python."""

import sys
from typing import Any, NoReturn

from gnuradio import gr

from .._gr import runtime as _native

# Blocks that have lost their last name, but that a flowgraph still uses.
_orphans: set["PythonBlock"] = set()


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
