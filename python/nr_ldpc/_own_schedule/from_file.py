"""A schedule that is named as rules.py:mine. Its source travels with it to other machines."""

import hashlib
import sys
import threading
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any

from .._io.inputs import read_within
from . import identity
from .function import OwnSchedule, describe

_MAX_BYTES = 1 << 20
_lock = threading.Lock()
_loaded: dict["FileSchedule", OwnSchedule] = {}


def names_a_file(schedule: str) -> bool:
    return any(part.strip().lower().endswith(".py") for part in schedule.rsplit(":", 1))


def _run(path: Path, source: bytes, function: str) -> tuple[OwnSchedule, str, str]:
    """The function, the source that bears on it, and its digest."""
    name = f"{path.name}:{function}"
    # Dataclasses and Numba's cache look a module up by its name.
    module = ModuleType(f"_nr_ldpc_schedule_{hashlib.sha256(source).hexdigest()[:16]}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    # As for a script, the modules beside it can be imported.
    sys.path.append(folder := str(path.absolute().parent))
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"schedule={name} cannot be loaded: {describe(error)}") from error
    finally:
        sys.path.remove(folder)
    if not callable(found := vars(module).get(function)):
        others = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise ValueError(
            f"schedule={name} is not allowed: {path} has no function {function!r}"
            + (f", only {', '.join(others)}" if others else "")
        )
    text, names = identity.essence(source, function)
    return OwnSchedule(found, name), text, identity.digest(text, names, module)


@dataclass(frozen=True, repr=False)
class FileSchedule:
    """Plain data, which runs its source on first use in each process."""

    path: Path = field(compare=False)
    function: str
    file_name: str
    sha256: str
    essence: str = field(compare=False)
    source: bytes = field(compare=False)

    @classmethod
    def read(cls, schedule: str, folder: Path = Path()) -> "FileSchedule":
        file, _, function = (part.strip() for part in schedule.rpartition(":"))
        if not function.isidentifier():
            raise ValueError(
                f"schedule={schedule!r} is not allowed: name a function too, as in rules.py:mine"
            )
        path = folder / Path(file).expanduser()
        try:
            source = read_within(path, _MAX_BYTES, "a file of schedules")
        except OSError as error:
            raise ValueError(
                f"schedule={schedule!r}: cannot read {path}: {error.strerror}"
            ) from None
        with _lock:
            loaded, essence, sha256 = _run(path, source, function)
            found = cls(path, function, path.name, sha256, essence, source)
            _loaded.setdefault(found, loaded)
        return found

    def loaded(self) -> OwnSchedule:
        with _lock:
            if self not in _loaded:
                loaded, essence, sha256 = _run(self.path, self.source, self.function)
                # Another release of Python may print the same statements in another way.
                if sha256 != self.sha256 and essence == self.essence:
                    raise ValueError(
                        f"schedule={self} differs on a worker: "
                        "it reads other modules or data there than where the sweep began"
                    )
                _loaded[self] = loaded
            return _loaded[self]

    def __call__(self, *arguments: Any) -> int:
        return self.loaded()(*arguments)

    def __repr__(self) -> str:
        return f"{self.file_name}:{self.function}"
