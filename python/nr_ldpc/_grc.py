"""Shows in GNU Radio Companion why a block's parameters are refused."""

import inspect
import sys
from typing import Any


def _block_being_validated() -> Any:
    frame = inspect.currentframe()
    while frame and not hasattr(frame.f_locals.get("self"), "asserts"):
        frame = frame.f_back
    return frame.f_locals["self"] if frame else None


def can_be_made() -> bool:
    """The `asserts` entry of every block. It makes the block as the generated program will.

    Of an assertion that fails or raises, GRC shows only the expression. So this hands the reason to
    GRC's block, which is found among its callers, and the assertion itself holds.
    """
    block = _block_being_validated()
    if block is None or not all(parameter.is_valid() for parameter in block.params.values()):
        return True
    # A disabled block's import is not among the flowgraph's.
    names = {"nr_ldpc": sys.modules[__name__.rpartition(".")[0]], **block.parent.namespace}
    try:
        block.parent.evaluate(block.templates.render("make"), names)
    except Exception as error:
        block.add_error_message(str(error))
    return True
