"""What GNU Radio Companion needs to use the blocks, and how to give it that."""

import configparser
import io
import os
import shlex
import shutil
import sys
from pathlib import Path

from .._io.files import write_file
from .._io.inputs import not_an_input
from .._support.build import PACKAGE, build_facts
from .probe import Answer, ask, environment_with_package, gnuradio_folder

_PROGRAMS = ("gnuradio-companion", "grcc")
_MARK = "# Written by `nr-ldpc doctor --fix`."
_SEARCH_PATHS = """
import inspect
from gnuradio import gr
from gnuradio.grc.core.Config import Config
known = {"version": gr.version(), "prefs": gr.prefs(), "install_prefix": gr.prefix()}
taken = {name: known[name] for name in inspect.signature(Config).parameters if name in known}
print(*Config(**taken).block_paths, sep="\\n")
"""


def blocks_folder() -> Path:
    return (PACKAGE / build_facts()["grc_blocks"]).resolve()


def search_paths() -> Answer:
    """One to a line, as GRC itself works them out."""
    return ask(_SEARCH_PATHS)


def sees_blocks(paths: Answer) -> bool:
    folder = blocks_folder()
    return any(folder.is_relative_to(Path(path).resolve()) for path in paths.output.splitlines())


def _is_launcher(path: Path) -> bool:
    with not_an_input(), path.open("rb") as file:
        return _MARK.encode() in file.read(200)


def stock_program(name: str) -> Path | None:
    """That of the GNU Radio which this Python sees. Another's may come first on the PATH."""
    prefixes = folder.parents[:4] if (folder := gnuradio_folder()) else ()
    folders = [*(str(prefix / "bin") for prefix in prefixes), *os.get_exec_path()]
    found = (shutil.which(name, path=folder) for folder in folders)
    return next((Path(path) for path in found if path and not _is_launcher(Path(path))), None)


def stock_python() -> str | None:
    """The Python that GRC starts with."""
    if not (program := stock_program("grcc")):
        return None
    with program.open(errors="replace") as file:
        words = file.readline(500).removeprefix("#!").split()
    return shutil.which(words[-1]) if words and "python" in words[-1] else None


def imports_package(python: str) -> bool:
    answer = ask("from gnuradio import nr_ldpc; print(nr_ldpc.__path__[0])", python)
    return answer.ok and Path(answer.output).resolve() == PACKAGE.resolve()


def launcher_folder() -> Path:
    """Beside the nr-ldpc command, so that whoever has it on the PATH has the launchers too."""
    command = Path(sys.argv[0]).resolve()
    return command.parent if command.name == "nr-ldpc" else Path(sys.executable).parent


def has_launchers() -> bool:
    paths = [launcher_folder() / name for name in _PROGRAMS]
    return all(path.exists() and _is_launcher(path) for path in paths)


def write_launchers() -> list[Path]:
    """Scripts that start GRC's programs with this Python."""
    written = []
    for name in _PROGRAMS:
        launcher, program = launcher_folder() / name, stock_program(name)
        if not program or (launcher.exists() and not _is_launcher(launcher)):
            raise OSError(f"cannot write {launcher}: start {name} with {sys.executable} yourself")
        lines = ["#!/bin/sh", _MARK]
        if environment_with_package().get("PYTHONPATH") != os.environ.get("PYTHONPATH"):
            root = shlex.quote(str(PACKAGE.parent.parent))
            lines.append(f'export PYTHONPATH={root}"${{PYTHONPATH:+:$PYTHONPATH}}"')
        lines.append(f'exec {shlex.join([sys.executable, str(program)])} "$@"\n')
        write_file(launcher, "\n".join(lines))
        launcher.chmod(0o755)
        written.append(launcher)
    return written


def register_blocks() -> Path:
    """Adds our folder to local_blocks_path in the user's preferences, keeping what is there."""
    from gnuradio import gr

    path = Path(ask("from gnuradio import gr; print(gr.userconf_path())").output) / "config.conf"
    folders = gr.prefs().get_string("grc", "local_blocks_path", "").split(os.pathsep)
    settings = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        with not_an_input():
            settings.read(path)
    except configparser.Error as error:
        raise ValueError(f"cannot read {path}: {error}") from None
    folders = [folder for folder in folders if folder] + [str(blocks_folder())]
    settings.read_dict({"grc": {"local_blocks_path": os.pathsep.join(folders)}})
    settings.write(text := io.StringIO())
    write_file(path, text.getvalue())
    return path
