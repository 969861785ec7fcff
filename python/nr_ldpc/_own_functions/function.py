"""What all of a user's functions share: a name for errors, and machine code if Numba can."""

import inspect
import re
import threading
import traceback
from collections.abc import Callable
from typing import Any, ClassVar

from .._support import interruption

_COLOUR = re.compile(r"\x1b\[\d*m")
_PREAMBLES = ("Failed in", "Internal error")


def describe(error: BaseException, file_name: str | None = None) -> str:
    """An error of a user's code, with the last place where it passed in that file or the first."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [f for f in frames if f.filename.endswith(file_name or frames[0].filename)]
    place = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


def name_of(function: Any) -> str:
    """Without an address, since stored sweeps know a function by it."""
    inner = getattr(function, "func", function)
    return str(getattr(inner, "__name__", type(inner).__name__))


class OwnFunction:
    """Stands for the function in a decoder's options or in a sweep."""

    key: ClassVar[str]
    """The option that takes it."""
    noun: ClassVar[str]
    parameters: ClassVar[tuple[str, ...]]

    def __init__(
        self, function: Callable[..., Any], name: str | None = None, compiles: bool = True
    ) -> None:
        self.function, self.name = function, name or name_of(function)
        self._lock = threading.Lock()
        self._compiled: Any = None
        self._obstacle = None if compiles else "it is only being tried"
        try:
            inspect.signature(function).bind(*self.parameters)
        except TypeError as error:
            raise TypeError(
                f"{self.key}={self.name} is not allowed: "
                f"it must take ({', '.join(self.parameters)}), but: {error}"
            ) from None
        except ValueError:
            pass  # some callables have no signature to check

    def _machine_code(self, jitted: Any) -> Any:
        """A C function that gives -1 for any failure. Raises if Numba cannot make one."""
        raise NotImplementedError

    def _compile(self) -> Any:
        import numba

        if numba.extending.is_jitted(self.function):
            return self._machine_code(self.function)
        return self._machine_code(numba.njit(self.function, boundscheck=True))

    def obstacle(self) -> str | None:
        """Why it has to run as plain Python, or None. The first call compiles it."""
        with self._lock:
            if self._compiled is None and self._obstacle is None:
                try:
                    self._compiled = self._compile()
                except Exception as error:
                    lines = filter(str.strip, _COLOUR.sub("", str(error)).splitlines())
                    causes = (line for line in lines if not line.startswith(_PREAMBLES))
                    self._obstacle = next(causes, type(error).__name__)
        return self._obstacle

    def address(self) -> int:
        """Of its machine code, or 0."""
        return 0 if self.obstacle() else int(self._compiled.address)

    def _call(self, occasion: Callable[[], str], *arguments: Any) -> Any:
        interruption.poll()
        try:
            return self.function(*arguments)
        except (Exception, SystemExit) as error:
            cause = f"{occasion()}, {describe(error)}"
            raise ValueError(f"the {self.noun} {self.name} raised, {cause}") from error

    def __eq__(self, other: object) -> bool:
        return self.function == (other.function if isinstance(other, OwnFunction) else other)

    def __hash__(self) -> int:
        return hash(self.function)

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.function, self.name)
