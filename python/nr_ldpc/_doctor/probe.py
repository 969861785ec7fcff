"""Questions put to a fresh Python, since a bad import can crash the one that tries it."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from .._io.children import run_child
from .._support.build import PACKAGE

_SECONDS = 120


class Answer(NamedTuple):
    ok: bool
    output: str
    errors: str

    @property
    def cause(self) -> str:
        return self.errors.strip().rpartition("\n")[2] or "it crashed"


def gnuradio_folder() -> Path | None:
    """Where this Python would import GNU Radio from."""
    spec = importlib.util.find_spec("gnuradio.gr")
    return Path(spec.origin).resolve().parents[1] if spec and spec.origin else None


def environment_with_package() -> dict[str, str]:
    """For a child that must import this copy, which may lie outside Python's own paths."""
    root = str(PACKAGE.parent.parent)
    paths = [root] if root == sys.path[0] else []
    paths += filter(None, [os.environ.get("PYTHONPATH")])
    return os.environ | ({"PYTHONPATH": os.pathsep.join(paths)} if paths else {})


def ask(
    code: str, python: str = sys.executable, environment: dict[str, str] | None = None
) -> Answer:
    # With -c, Python would also import from the current folder.
    program = f"import sys; sys.path[:] = filter(None, sys.path)\n{code}"
    try:
        done = run_child([python, "-c", program], _SECONDS, environment)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Answer(False, "", str(error))
    return Answer(done.returncode == 0, done.stdout.strip(), done.stderr)


def ask_with_package(code: str) -> Answer:
    return ask(code, environment=environment_with_package())
