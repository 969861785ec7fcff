"""A function as settings name it: rules.py:mine, or itself. It can travel to other machines."""

import hashlib
import inspect
import json
import textwrap
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from .._io.inputs import read_within
from .function import OwnFunction, describe, name_of
from .identity import data_of, decimals_in, essence
from .running import run_file

_MAX_BYTES = 1 << 20
Probe = Callable[[Any], str]
"""Gives a digest of what a function does on fixed frames."""


@dataclass
class _Place:
    """Each has its own lock, since a file may itself run a sweep while it loads."""

    lock: Any = field(default_factory=threading.Lock)
    own: OwnFunction | None = None


@lru_cache(maxsize=256)
def _place_of(token: str) -> _Place:
    return _Place()


def names_a_file(name: str) -> bool:
    return any(part.strip().lower().endswith(".py") for part in name.rsplit(":", 1))


@dataclass(frozen=True)
class _File:
    path: Path
    source: bytes
    function: str

    def run(self, setting: str) -> Any:
        try:
            module = run_file(self.path, self.source)
        except (Exception, SystemExit) as error:
            cause = describe(error, self.path.name)
            raise ValueError(f"{setting} cannot be loaded: {cause}") from error
        if callable(found := vars(module).get(self.function)):
            return found
        others = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise ValueError(
            f"{setting} is not allowed: {self.path} has no function {self.function!r}"
            + (f", only {', '.join(others)}" if others else "")
        )


def _digest(known: Any) -> str:
    return hashlib.sha256(json.dumps(known).encode()).hexdigest()


def _source_of(function: Any) -> str:
    """As far as Python knows it."""
    inner = getattr(function, "func", function)
    try:
        return essence(textwrap.dedent(inspect.getsource(inner)), name_of(inner))
    except (OSError, TypeError, SyntaxError):
        return ""


@dataclass(frozen=True, repr=False)
class GivenFunction:
    """Plain data. Each process loads and compiles it once."""

    kind: type[OwnFunction]
    name: str
    origin: Any = field(compare=False)
    """A _File, or the function."""
    essence: str = field(default="", compare=False)
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    """New each time that settings are read, since the function's data may have changed."""
    behaviour: str | None = field(default=None, compare=False)
    """What a probe gave, unless the function failed or drew random numbers."""
    probe: Probe | None = field(default=None, compare=False)
    """That probe, if the function gives the same each time."""
    data: str = field(default="", compare=False)
    """A digest of the values that it can reach. Unlike its behaviour, they may not matter."""

    @classmethod
    def of(cls, kind: type[OwnFunction], function: Any) -> "GivenFunction":
        if isinstance(function, OwnFunction):
            function = function.function
        given = cls(kind, name_of(function), function, _source_of(function))
        given.loaded()
        return given

    @classmethod
    def read(cls, kind: type[OwnFunction], name: str, folder: Path = Path()) -> "GivenFunction":
        file, _, function = (part.strip() for part in name.rpartition(":"))
        if not function.isidentifier():
            raise ValueError(
                f"{kind.key}={name!r} is not allowed: name a function too, as in rules.py:mine"
            )
        path = folder / Path(file).expanduser()
        try:
            source = read_within(path, _MAX_BYTES, "a file of functions")
        except OSError as error:
            raise ValueError(f"{kind.key}={name!r}: cannot read {path}: {error.strerror}") from None
        given = cls(kind, f"{path.name}:{function}", _File(path, source, function))
        given.loaded()
        return replace(given, essence=essence(source, function))

    def judged(self, probe: Probe) -> "GivenFunction":
        own = self.loaded()
        before = data_of(own.function)
        behaviour, again = (self._behaviour(own, probe) for _ in range(2))
        # What its own calls change, such as a count of them, is no data.
        values = sorted(text for _, text in before & data_of(own.function))
        judged = replace(self, behaviour=behaviour, data=_digest(values))
        if behaviour and behaviour == again:
            return replace(judged, probe=probe)
        # It may keep a state, which begins anew when its file runs again.
        if behaviour and behaviour != self._behaviour(self._load(), probe):
            behaviour = None
        return replace(judged, behaviour=behaviour, token=uuid.uuid4().hex)

    @property
    def fingerprint(self) -> str:
        """Stored counts belong to a function with the same."""
        return _digest(
            [self.behaviour, decimals_in(self.essence)] if self.behaviour else self.essence
        )

    def _behaviour(self, own: OwnFunction, probe: Probe) -> str | None:
        try:
            with np.errstate(all="ignore"):
                return probe(self.kind(own.function, self.name, compiles=False))
        except ValueError:
            return None

    def _load(self) -> OwnFunction:
        if not isinstance(self.origin, _File):
            return self.kind(self.origin, self.name)
        own = self.kind(self.origin.run(f"{self.kind.key}={self}"), self.name)
        if self.probe and self._behaviour(own, self.probe) != self.behaviour:
            raise ValueError(
                f"{self.kind.key}={self} differs on a worker: "
                "it reads other modules or data there than where the sweep began"
            )
        return own

    def loaded(self) -> Any:
        place = _place_of(self.token)
        with place.lock:
            if place.own is None:
                place.own = self._load()
            return place.own

    def __call__(self, *arguments: Any) -> Any:
        return self.loaded()(*arguments)

    def __repr__(self) -> str:
        return self.name
