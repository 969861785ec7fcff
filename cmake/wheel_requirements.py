"""What a wheel needs, which depends on whether the Python that builds it sees GNU Radio.

scikit-build-core calls the hooks, and CMake runs the file to learn ON or OFF for the blocks.
"""

import os
import subprocess
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

_PROBE = """
from gnuradio import gr
import importlib.metadata, sys
print(importlib.metadata.version("numpy") if sys.implementation.cache_tag == sys.argv[1] else "")
"""


@cache
def gnuradio_numpy() -> str | None:
    """The version of NumPy beside GNU Radio, or None for a wheel without blocks."""
    wanted = os.environ.get("NR_LDPC_GNURADIO", "AUTO").upper()
    if wanted == "OFF":
        return None
    # pip hides the venv from a build through variables, which -E ignores.
    pythons = [[sys.executable], [sys.executable, "-E"]]
    # `python -m build` makes a bare venv, which says nothing about where the wheel will go.
    if wanted == "ON" or Path(sys.prefix).name.startswith("build-env-"):
        pythons += [[f"{prefix}/bin/python3", "-E"] for prefix in (sys.base_prefix, "/usr")]
    for python in pythons:
        if Path(python[0]).exists():
            command = [*python, "-c", _PROBE, sys.implementation.cache_tag]
            if version := subprocess.run(command, capture_output=True, text=True).stdout.strip():
                return version
    if wanted == "ON":
        sys.exit("NR_LDPC_GNURADIO=ON, but no Python of this version can import gnuradio.gr")
    return None


def dynamic_metadata(settings: Mapping[str, Any], project: Mapping[str, Any]) -> dict[str, Any]:
    # Another NumPy can break GNU Radio's bindings, so pip must fit the rest to the one in place.
    numpy = gnuradio_numpy()
    pin = "=={}.{}.*".format(*numpy.split(".")) if numpy else ""
    for_radios = settings["with-blocks"] if numpy else []
    return {"dependencies": [f"numpy{pin}", *settings["others"], *for_radios]}


def dynamic_wheel(settings: Mapping[str, Any]) -> dict[str, bool]:
    return {"dependencies": True}


def get_requires_for_dynamic_metadata(settings: Mapping[str, Any]) -> list[str]:
    """The blocks take GNU Radio's own pybind11. NumPy 2 needs a recent one."""
    return [] if gnuradio_numpy() else ["pybind11>=2.13.6,<3"]


if __name__ == "__main__":
    print("ON" if gnuradio_numpy() else "OFF")
