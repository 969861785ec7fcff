"""What this copy was built with, and whether the installed NumPy fits it."""

import json
import os
import sys
from functools import cache
from pathlib import Path

import numpy as np

PACKAGE = Path(__file__).parents[1]


def build_facts() -> dict[str, str]:
    return json.loads((PACKAGE / "_build.json").read_text())


if sys.platform == "win32":
    # There an extension cannot name the folder of the libraries that it needs.
    os.add_dll_directory(str((PACKAGE / build_facts()["libraries"]).resolve()))


@cache
def numpy_misfit() -> str | None:
    """Before 2.12, pybind11 misreads NumPy 2's arrays, and returns wrong results in silence."""
    pybind11 = build_facts()["pybind11"]
    if np.__version__.startswith("1.") or [int(x) for x in pybind11.split(".")[:2]] >= [2, 12]:
        return None
    return f"NumPy {np.__version__} does not work with pybind11 {pybind11}, which built nr_ldpc"


def require_fitting_numpy() -> None:
    if misfit := numpy_misfit():
        raise ImportError(f"{misfit}. `nr-ldpc doctor` names the cure.")
