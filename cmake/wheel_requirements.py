"""What a wheel needs, which depends on whether the Python that builds it sees GNU Radio.

scikit-build-core calls the hooks, and CMake runs the file: with `blocks` to learn ON or OFF, and
with `prefix` to learn where that GNU Radio is installed.
"""

import os
import subprocess
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

_PROBE = """
from gnuradio import gr
import importlib.metadata, sys
if sys.implementation.cache_tag == sys.argv[1]:
    print(importlib.metadata.version("numpy"), gr.prefix(), sep="\\n")
"""


class GnuRadio(NamedTuple):
    numpy: str
    """The version beside it."""
    prefix: str


@cache
def gnuradio() -> GnuRadio | None:
    """The one to build for, or None for a wheel without blocks."""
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
            lines = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
            if len(lines) >= 2:
                return GnuRadio(*lines[-2:])
    if wanted == "ON":
        sys.exit("NR_LDPC_GNURADIO=ON, but no Python of this version can import gnuradio.gr")
    return None


def dynamic_metadata(settings: Mapping[str, Any], project: Mapping[str, Any]) -> dict[str, Any]:
    # Another NumPy can break GNU Radio's bindings, so pip must fit the rest to the one in place.
    found = gnuradio()
    pin = "=={}.{}.*".format(*found.numpy.split(".")) if found else ""
    for_radios = settings["with-blocks"] if found else []
    return {"dependencies": [f"numpy{pin}", *settings["others"], *for_radios]}


def dynamic_wheel(settings: Mapping[str, Any]) -> dict[str, bool]:
    return {"dependencies": True}


def get_requires_for_dynamic_metadata(settings: Mapping[str, Any]) -> list[str]:
    """The blocks take GNU Radio's own pybind11. NumPy 2 needs a recent one."""
    return [] if gnuradio() else ["pybind11>=2.13.6,<3"]


if __name__ == "__main__":
    if sys.argv[1] == "blocks":
        print("ON" if gnuradio() else "OFF")
    elif found := gnuradio():
        print(found.prefix)
