"""The checks of `nr-ldpc doctor`. Each names a cause and its cure."""

import os
import platform
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import numpy as np

from .._core import vector_target
from .._support.build import PACKAGE, build_facts, numpy_misfit
from . import grc
from .probe import ask, ask_with_package, gnuradio_folder

_LIBRARIES = {name: name for name in ("numba", "scipy", "rich", "matplotlib")} | {"yaml": "PyYAML"}
_REBUILD = "build and install gr-nr_ldpc again, in an empty build folder or with pip --no-cache-dir"
_IS_CONDA = Path(sys.prefix, "conda-meta").is_dir()
_ROUND_TRIP = """
import numpy
from gnuradio import nr_ldpc
code, bits = nr_ldpc.Code(100, 300), numpy.arange(200).reshape(2, 100) % 3 % 2
llrs = 8.0 * nr_ldpc.Encoder(code).encode(bits) - 4
assert (nr_ldpc.Decoder(code).decode(llrs).bits == bits).all(), "a clean frame decodes wrongly"
"""
_GNURADIO = "from gnuradio import gr, fec; print(gr.version(), gr.gr_python.__file__, sep='\\n')"
_EXTRAS = {
    "raptorq": "the repair packets of send and receive",
    "sigmf": "SigMF recordings that send writes",
    "soundfile": "WAV recordings in rare codecs",
}
# It lists the drivers without loading them, since some would search the network.
_SOAPY_MODULES = """
import ctypes, os
from gnuradio.soapy import soapy_python
listed, count = ctypes.CDLL(soapy_python.__file__).SoapySDR_listModules, ctypes.c_size_t()
listed.restype = ctypes.POINTER(ctypes.c_char_p)
paths = listed(ctypes.byref(count))[: count.value]
print("modules:", *(os.path.basename(os.fsdecode(path)) for path in paths))
"""


@dataclass(frozen=True)
class Finding:
    topic: str
    status: str
    """ok, note (it works, with a limit) or problem."""
    detail: str
    cure: str | None = None


def _numpy_version(python: str) -> str:
    return ask("import importlib.metadata as m; print(m.version('numpy'))", python).output


def _gnuradio_python() -> str | None:
    """Another Python that can import GNU Radio, without this one's variables.

    If this one sees a GNU Radio, only that one counts: a machine may have several.
    """
    on_path = (shutil.which("python3", path=folder) for folder in os.get_exec_path())
    clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    base, seen = shutil.which("python3", path=Path(sys.base_prefix, "bin")), gnuradio_folder()
    for python in dict.fromkeys([base, grc.stock_python(), "/usr/bin/python3", *on_path]):
        if python and python != sys.executable and (answer := ask(_GNURADIO, python, clean)).ok:
            extension = Path(answer.output.splitlines()[-1]).resolve()
            if not seen or extension.is_relative_to(seen):
                return python
    return None


def _install(*packages: str) -> str:
    """The command that installs these where this Python is."""
    if _IS_CONDA:
        return f"conda install --prefix {sys.prefix} --channel conda-forge {' '.join(packages)}"
    return f"{sys.executable} -m pip install {' '.join(packages)}"


def _numpy_mismatch() -> Finding | None:
    python = _gnuradio_python()
    ours, theirs = np.__version__, _numpy_version(python) if python else ""
    if not theirs or ours.split(".")[0] == theirs.split(".")[0]:
        return None
    detail = f"this Python has NumPy {ours}, but GNU Radio's bindings were built for {theirs}"
    return Finding("NumPy", "problem", detail, _install(f"numpy=={theirs}"))


def _arrays() -> Finding:
    if detail := numpy_misfit():
        cure = f"with pybind11 2.12 or later, {_REBUILD}"
        # Beside a GNU Radio that was built for NumPy 2, going back to NumPy 1 would break that.
        python = _gnuradio_python() if gnuradio_folder() else None
        if not python or _numpy_version(python).startswith("1."):
            older = _install("'numpy<2'")
            cure = f"{older}; or, without GNU Radio, {cure}"
        return Finding("NumPy", "problem", detail, cure)
    if not (answer := ask_with_package(_ROUND_TRIP)).ok:
        return Finding("arrays", "problem", answer.cause, _REBUILD)
    return Finding(
        "arrays", "ok", f"a frame decodes, on {vector_target()}, with NumPy {np.__version__}"
    )


def _libraries() -> Iterator[Finding]:
    if ask(f"import {', '.join(_LIBRARIES)}").ok:
        yield Finding("libraries", "ok", ", ".join(_LIBRARIES.values()))
        return
    for module, name in _LIBRARIES.items():
        if not (answer := ask(f"import {module}")).ok:
            # Naming NumPy keeps pip from replacing it.
            wanted = [name.lower()] if _IS_CONDA else ["--upgrade", name]
            cure = _install(*wanted, f"numpy=={np.__version__}")
            yield Finding("libraries", "problem", f"{name}: {answer.cause}", cure)


def _missing_gnuradio() -> Finding:
    # A conda environment cannot use another's GNU Radio.
    if not _IS_CONDA and (python := _gnuradio_python()):
        return Finding(
            "Python",
            "problem",
            f"wrong Python for the blocks: GNU Radio belongs to {python}, and {sys.executable} "
            "does not see it. Arrays and `nr-ldpc sweep` work without it",
            f"{python} -m venv --system-site-packages VENV, then install gr-nr_ldpc into VENV",
        )
    detail = "not installed. Arrays and `nr-ldpc sweep` work without it; the blocks do not"
    cure = "install GNU Radio 3.10 (Debian: gnuradio gnuradio-dev libspdlog-dev)"
    if _IS_CONDA:
        cure = f"conda env update --prefix {sys.prefix} --file environment.yml"
    return Finding("GNU Radio", "note", detail, f"{cure}, then {_REBUILD}")


def _pybind11_abi(extension: Path) -> str:
    """Extensions share their classes only if this name is the same."""
    found = re.search(rb"__pybind11_internals_(v\w+?)__\0", extension.read_bytes())
    return found[1].decode() if found else "unknown"


def _blocks(version: str, runtime_extension: Path) -> Finding:
    built = build_facts()
    candidates = (PACKAGE / f"_gr{suffix}" for suffix in EXTENSION_SUFFIXES)
    if not (extension := next(filter(Path.exists, candidates), None)):
        return Finding("blocks", "problem", "this copy was built without GNU Radio", _REBUILD)
    answer = ask_with_package("from gnuradio import nr_ldpc as n; n.encoder_bb(n.Code(100, 300))")
    if answer.ok:
        return Finding("blocks", "ok", f"they load into GNU Radio {version}")
    ours, theirs = _pybind11_abi(extension), _pybind11_abi(runtime_extension)
    if ours != theirs:
        tools = "the pybind11 of `gnuradio-config-info --pybind` and the compiler of "
        tools += "`gnuradio-config-info --cxx`"
        if _IS_CONDA:
            tools = f"{sys.prefix} activated and the packages of environment.yml in it"
        return Finding(
            "pybind11",
            "problem",
            f"the blocks were built with pybind11 {built['pybind11']} ({ours}), "
            f"which does not fit GNU Radio's ({theirs})",
            f"with {tools}, {_REBUILD}",
        )
    detail = f"built for GNU Radio {built['gnuradio']}, they fail in {version}: {answer.cause}"
    return Finding("blocks", "problem", detail, _REBUILD)


def _companion() -> Iterator[Finding]:
    paths, folder, fix = grc.search_paths(), grc.blocks_folder(), "nr-ldpc doctor --fix"
    if not paths.ok:
        cure = _install("gnuradio-grc") if _IS_CONDA else "install GRC to use it"
        yield Finding("GRC", "note", f"it does not start: {paths.cause}", cure)
        return
    if not any(folder.glob("nr_ldpc*.block.yml")):
        yield Finding("GRC", "problem", f"{folder} has lost the block definitions", _REBUILD)
    elif not grc.sees_blocks(paths):
        yield Finding("GRC", "problem", f"it does not look for blocks in {folder}", fix)
    else:
        yield Finding("GRC", "ok", f"it finds the blocks in {folder}")
    if not (python := grc.stock_python()) or grc.imports_package(python):
        return
    detail = f"by itself it starts with {python}, which does not import this copy of the package"
    if grc.has_launchers():
        yield Finding("GRC", "ok", f"start it as {grc.launcher_folder()}/gnuradio-companion")
    elif str(folder) in os.environ.get("GRC_BLOCKS_PATH", ""):
        # Whoever sets this variable, as ./run does, starts GRC in their own way.
        yield Finding("GRC", "note", detail, f"in a checkout, ./run grc; elsewhere, {fix}")
    else:
        yield Finding("GRC", "problem", detail, fix)


def _radios() -> Finding:
    if not (answer := ask(_SOAPY_MODULES)).ok:
        cure = _install("gnuradio-soapy") if _IS_CONDA else "install GNU Radio with gr-soapy"
        return Finding("radios", "note", f"--radio needs gr-soapy: {answer.cause}", cure)
    if answer.output.endswith("modules:"):
        wanted = "soapysdr-module-rtlsdr"
        cure = _install(wanted) if _IS_CONDA else f"apt install {wanted}"
        return Finding("radios", "note", "SoapySDR has no driver", f"{cure}, or that of your radio")
    return Finding("radios", "ok", f"SoapySDR has the {answer.output.splitlines()[-1]}")


def _extras() -> Iterator[Finding]:
    for module, use in _EXTRAS.items():
        if not (answer := ask(f"import {module}")).ok:
            cure = f"{sys.executable} -m pip install {module} numpy=={np.__version__}"
            if module == "raptorq" and (sys.platform, platform.machine()) != ("linux", "x86_64"):
                cure = f"install Rust, and then {cure}"
            yield Finding("libraries", "note", f"{use} need {module}: {answer.cause}", cure)


def _other_pythons() -> Iterator[Finding]:
    python = shutil.which("python3")
    if python and not grc.imports_package(python):
        yield Finding(
            "Python",
            "note",
            f"`python3` on the PATH is {python}, which does not import this copy of the package",
            f"run your programs with {sys.executable}"
            if grc.imports_package(sys.executable)
            else f"run your programs as PYTHONPATH={PACKAGE.parent.parent} {sys.executable} FILE",
        )


def findings() -> Iterator[Finding]:
    yield Finding("package", "ok", f"{PACKAGE}, in {sys.executable}")
    yield _arrays()
    yield from _libraries()
    if not gnuradio_folder():
        yield _missing_gnuradio()
        return
    answer = ask(_GNURADIO)
    if mismatch := _numpy_mismatch():
        yield mismatch
    elif not answer.ok:
        cure = f"use the Python that GNU Radio was built for, {_gnuradio_python() or 'if any'}"
        if _IS_CONDA:
            cure = f"unset PYTHONPATH, or {_install('--force-reinstall', 'gnuradio-core', 'numpy')}"
        yield Finding("Python", "problem", f"GNU Radio does not load: {answer.cause}", cure)
    else:
        version, runtime_extension = answer.output.splitlines()[-2:]
        yield _blocks(version, Path(runtime_extension))
        yield from _companion()
        yield _radios()
        yield from _extras()
        yield from _other_pythons()
