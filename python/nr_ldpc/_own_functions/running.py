"""Runs a user's file as a module, apart from every other such file and from Numba's cache."""

import gc
import importlib
import site
import sys
import sysconfig
import tempfile
import threading
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType

from .._io.inputs import note_input

_lock = threading.RLock()
_running: set[Path] = set()


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="nr-ldpc-")


def _file_of(module: object) -> Path | None:
    """That of one of the user's own modules, as opposed to an installed one."""
    names = getattr(module, "__dict__", {})
    file = names.get("__file__") or next(iter(getattr(names.get("__path__"), "_path", ())), None)
    installed = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    if not isinstance(file, str) or any(map(Path(file).is_relative_to, installed)):
        return None
    return Path(file).absolute()


def is_users(module: object) -> bool:
    """A notebook is a module without a file."""
    return getattr(module, "__name__", None) == "__main__" or _file_of(module) is not None


def _rename(modules: list[ModuleType], prefix: str) -> None:
    """Numba looks up a function's module by its name, and may do so at any time."""
    for referrer in gc.get_referrers(*map(vars, modules)) if modules else ():
        if isinstance(referrer, FunctionType):
            referrer.__module__ = f"{prefix}_{referrer.__globals__['__name__']}"
    for module in modules:
        module.__name__ = f"{prefix}_{module.__name__}"
        sys.modules[module.__name__] = module


@contextmanager
def _own_imports(folder: Path, prefix: str) -> Iterator[None]:
    """As for a script, the modules in the folder come first. No other file gets to share them."""

    def is_in_folder(name: str) -> bool:
        top = folder / name.partition(".")[0]
        is_there = top.with_suffix(".py").is_file() or (top / "__init__.py").is_file()
        return is_there and top.name not in ("__main__", __name__.partition(".")[0])

    modules = sys.modules
    hidden = {n: m for n, m in list(modules.items()) if is_in_folder(n) and _file_of(m)}
    for name in hidden:
        del modules[name]
    known, search_path, is_writing = set(modules), list(sys.path), sys.dont_write_bytecode
    sys.path.insert(0, str(folder))
    # Python would take a module that was edited within a second for the one it has cached.
    sys.dont_write_bytecode = True
    importlib.invalidate_caches()
    try:
        yield
    finally:
        added = {Path(one).absolute() for one in sys.path if one not in search_path} | {folder}
        sys.path[:], sys.dont_write_bytecode = search_path, is_writing
        own = []
        for name in set(modules) - known:
            top = name.partition(".")[0]
            file = _file_of(modules[name])
            if file and any(
                file.is_relative_to(one / top) or file == one / f"{top}.py" for one in added
            ):
                note_input(file)
                own.append(modules.pop(name))
        _rename(own, prefix)
        modules.update(hidden)


@contextmanager
def _own_numba_cache(folder: Path) -> Iterator[None]:
    """The user's cache would learn our names for the modules, and it overlooks changes of data."""
    try:
        from numba.core import config
    except ImportError:
        yield
        return
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        config.CACHE_DIR = before


def run_file(path: Path, source: bytes) -> ModuleType:
    """The file need not exist on this machine. Raises whatever the source does."""
    module = ModuleType(f"_nr_ldpc_own_{uuid.uuid4().hex}")
    module.__file__ = str(path)
    with _lock, ExitStack() as stack:
        if (whole := path.resolve()) in _running:
            raise ValueError('it names itself as it runs: put that under if __name__ == "__main__"')
        _running.add(whole)
        stack.callback(_running.remove, whole)
        # Dataclasses and Numba look a module up by its name.
        sys.modules[module.__name__] = module
        scratch, shown = Path(_scratch().name, module.__name__), path
        if not path.is_file():  # Numba's cache wants one
            scratch.mkdir()
            (shown := scratch / path.name).write_bytes(source)
        with _own_numba_cache(scratch), _own_imports(path.absolute().parent, module.__name__):
            exec(compile(source, shown, "exec", dont_inherit=True), vars(module))
    return module
