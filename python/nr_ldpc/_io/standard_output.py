"""Keeps what a user's function or a driver prints out of a command's JSON or file."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TextIO

_reserved: list[TextIO] = []


def standard_output() -> TextIO:
    """The real one, also while it is reserved."""
    return _reserved[-1] if _reserved else sys.stdout


@contextmanager
def reserving_standard_output() -> Iterator[None]:
    """Meanwhile, print() goes to standard error."""
    _reserved.append(standard_output())
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _reserved.pop().flush()


def leave_descriptor_to_drivers() -> None:
    """Some drivers print to descriptor 1, so the reserved output moves to another."""
    if _reserved and (old := _reserved[-1]) is sys.__stdout__:
        _reserved[-1] = open(os.dup(1), "w", 1, old.encoding, "backslashreplace")  # noqa: SIM115
        os.dup2(2, 1)
