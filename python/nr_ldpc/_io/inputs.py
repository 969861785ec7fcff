"""Reading files, and knowing which ones a command has read, so that no output replaces one.

Python reports each file that it opens to an audit hook, so no command has to list its inputs. Only
a file that C++ or a child process reads needs a call of `note_input`.
"""

import io
import os
import stat
import sys
import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any, cast

Name = str | os.PathLike[str]
STANDARD_STREAM = "-"
_MAX_LINKS = 40


def descriptor_of(name: Name, standard: int) -> int | None:
    """The open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for."""
    if name == STANDARD_STREAM:
        return standard
    path = Path(name)
    for _ in range(_MAX_LINKS):
        folder = os.path.realpath(path.parent)
        if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd") and path.name.isdigit():
            return int(path.name)
        if not os.path.islink(path := Path(folder, path.name)):
            break
        path = Path(folder, os.readlink(path))
    return None


def identity_of(name: Name, standard: int) -> Hashable | None:
    """Equal for all names of one file. None for what can be shared, such as a terminal."""
    descriptor = descriptor_of(name, standard)
    place = os.path.realpath(name) if descriptor is None else descriptor
    try:
        status = os.stat(place)
    except OSError:
        return place
    if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode):
        return None
    return status.st_dev, status.st_ino


class _Watch:
    def __init__(self) -> None:
        self.inputs: dict[Hashable, str] = {}
        self.standard_output = identity_of(STANDARD_STREAM, 1)


_watches: list[_Watch] = []
_this_thread = threading.local()


def refuse_to_overwrite(output: Name, source: str) -> ValueError:
    shown = "standard output" if output == STANDARD_STREAM else output
    read = "on standard input" if source == STANDARD_STREAM else source
    return ValueError(f"{shown} is not allowed as an output: it would overwrite the input {read}")


def note_input(file: Name | bytes | int) -> None:
    """Counts a path, or the descriptor 0, among the inputs of the running command."""
    try:
        watch, status = _watches[-1], os.stat(file)
    except (IndexError, OSError, ValueError):
        return
    identity = status.st_dev, status.st_ino
    source = STANDARD_STREAM if isinstance(file, int) else os.fsdecode(file)
    # What the command prints is an output too.
    if identity == watch.standard_output:
        raise refuse_to_overwrite(STANDARD_STREAM, source)
    watch.inputs.setdefault(identity, source)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or not _watches or getattr(_this_thread, "is_exempt", False):
        return
    file, _, flags = arguments
    if not flags & (os.O_WRONLY | os.O_RDWR) and (file == 0 or not isinstance(file, int)):
        note_input(file)


@cache
def _install_hook() -> None:
    sys.addaudithook(_audit)


@contextmanager
def watching_inputs() -> Iterator[None]:
    """Meanwhile, each file that any thread reads counts as an input."""
    _install_hook()
    _watches.append(_Watch())
    try:
        yield
    finally:
        _watches.pop()


@contextmanager
def not_an_input() -> Iterator[None]:
    """For a command that reads a file in order to update it."""
    _this_thread.is_exempt = True
    try:
        yield
    finally:
        _this_thread.is_exempt = False


def inputs_so_far() -> dict[Hashable, str]:
    """The name of each, by its identity."""
    if not _watches:
        return {}
    # A module that was loaded from its cache has not had its source opened.
    for module in list(sys.modules.values()):
        if isinstance(source := getattr(module, "__dict__", {}).get("__file__"), str):
            note_input(source)
    return _watches[-1].inputs


def input_at(name: Name) -> str | None:
    """The name of the input that an output of this name would overwrite, if any."""
    source = inputs_so_far().get(identity := identity_of(name, 1))
    # The system gives the identity of a deleted file to the next new one.
    return source if source and identity_of(source, 0) == identity else None


def open_input(name: Name) -> IO[bytes]:
    """Standard input, by any of its names, is read from where it stands.

    It has no buffer, so that a live pipe is not waited for, and no lock is held when Python exits.
    """
    is_standard = descriptor_of(name, 0) == 0
    return open(0 if is_standard else name, "rb", buffering=0, closefd=not is_standard)


def read_within(path: Path, max_bytes: int, kind: str) -> bytes:
    """All of an input. A file that is too large is refused by its size, before it is read."""
    with open_input(path) as raw, io.BufferedReader(cast(io.RawIOBase, raw)) as file:
        fits = os.fstat(file.fileno()).st_size <= max_bytes
        if fits and len(content := file.read(max_bytes + 1)) <= max_bytes:
            return content
    raise ValueError(f"{path} is too large: {kind} may have up to {max_bytes} bytes")
