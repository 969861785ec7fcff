"""A tree of settings that remember where they were written, so that errors can point there.

Scalars stay text until their reader asks for a type: `1e-3` is a number, and the label `no` a word.
"""

import difflib
import math
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from .._support.refusals import is_refusal

MAX_TEXT = 1000
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_TRUE, _FALSE = ("true", "yes", "on", "1"), ("false", "no", "off", "0")


class SettingError(ValueError):
    """An error that already says where the setting stands."""


@dataclass(frozen=True)
class Setting:
    name: str
    where: str
    data: "str | list[Setting] | dict[str, Setting] | None"
    value: Any = field(default=None, compare=False)
    """From a program: the object that `data` is the text of, such as a function or a code."""

    @classmethod
    def of(cls, name: str, value: object, where: str = "") -> "Setting":
        """The tree of a Python value."""
        if isinstance(value, Mapping):
            return cls(name, where, {key: cls.of(key, value[key], where) for key in value})
        if isinstance(value, list | tuple | range) or (
            isinstance(value, np.ndarray) and value.ndim
        ):
            return cls(name, where, [cls.of(name, item, where) for item in value])
        return cls(name, where, None if value is None else str(value), value)

    def over(self, base: "Setting | None") -> "Setting":
        """This tree, completed by what only `base` has."""
        if base is None or base.data is None:
            return self
        if not isinstance(base.data, dict) or not isinstance(self.data, dict):
            return base if self.data == {} else self
        merged = {key: entry.over(base.data.get(key)) for key, entry in self.data.items()}
        return Setting(base.name, base.where, base.data | merged)

    @property
    def folder(self) -> Path:
        """Where the inputs that it names start from: its file's folder, or the current one."""
        return Path(self.where.rpartition(", line ")[0]).parent

    def fail(self, cause: str) -> NoReturn:
        raise SettingError(f"{self.where}: {cause}" if self.where else cause) from None

    def refuse(self, allowed: str) -> NoReturn:
        if isinstance(self.data, str):
            value = f"{self.name}={reprlib.repr(self.data)}"
        elif not self.data:
            value = f"{self.name} without a value"
        else:
            kind = "list" if isinstance(self.data, list) else "mapping"
            value = f"{self.name} as a {kind} of {len(self.data)}"
        self.fail(f"{value} is not allowed: it must be {allowed}")

    def text(self) -> str:
        if not isinstance(self.data, str) or not self.data.strip() or len(self.data) > MAX_TEXT:
            self.refuse(f"text of 1 to {MAX_TEXT} characters")
        text = self.data.strip()
        if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in text):
            self.refuse("one line of text, without control characters")
        return text

    def choice(self, allowed: Collection[str]) -> str:
        if self.text().lower() not in allowed:
            self.refuse(f"one of {', '.join(allowed)}")
        return self.text().lower()

    def flag(self) -> bool:
        if str(self.data).strip().lower() not in _TRUE + _FALSE:
            self.refuse("true or false")
        return self.text().lower() in _TRUE

    def _numeral(self) -> str:
        """The scalar as Python reads numbers, or "nan"."""
        text = str(self.data).strip().replace("\N{MINUS SIGN}", "-").replace("_", "")
        return text if len(text) < 100 and _NUMBER.fullmatch(text) else "nan"

    def number(self, low: float = -math.inf, high: float = math.inf) -> float:
        value = float(self._numeral())
        if not (math.isfinite(value) and low <= value <= high):
            span = f" from {low:g} to {high:g}" if math.isfinite(low) else ""
            self.refuse(f"a number{span}, written like 1.5 or 1e-3")
        return value

    def integer(self, low: float = -math.inf, high: float = math.inf) -> int:
        numeral = self._numeral()
        value = int(numeral) if numeral.isdigit() else float(numeral)
        if value % 1 != 0 or not low <= value <= high:
            self.refuse("an integer" + (f" from {low} to {high}" if math.isfinite(low) else ""))
        return int(value)

    def items(self, most: int) -> "list[Setting]":
        """The entries of a list. A single value counts as a list of one."""
        items = self.data if isinstance(self.data, list) else [self]
        if self.data is None or not 1 <= len(items) <= most:
            self.refuse(f"a list of 1 to {most} entries")
        return items

    def section(self, keys: Collection[str], required: Collection[str] = ()) -> "Section":
        """The entries of a mapping. A key without a value counts as left out."""
        if not isinstance(self.data, dict):
            self.refuse(f"lines of `key: value`, with keys among {', '.join(keys)}")
        for key, entry in self.data.items():
            if key not in keys:
                nearest = difflib.get_close_matches(key, keys, n=1, cutoff=0.5)
                hint = f"did you mean {nearest[0]}?" if nearest else f"use {', '.join(keys)}"
                entry.fail(f"{reprlib.repr(key)} is not a key of {self.name}: {hint}")
        entries = {key: entry for key, entry in self.data.items() if entry.data is not None}
        for key in required:
            if key not in entries:
                self.fail(f"{self.name} needs the key {key}")
        return Section(entries)

    @contextmanager
    def blamed(self, entries: "Mapping[str, Setting] | None" = None) -> Iterator[None]:
        """Gives the library's errors a place: that of the entry they name, or else this one."""
        try:
            yield
        except SettingError:
            raise
        except (ValueError, TypeError) as error:
            if not is_refusal(error):
                raise
            (entries or {}).get(re.split(r"\W", str(error))[0], self).fail(str(error))


class Section(dict[str, Setting]):
    def value(self, key: str, default: Any) -> Setting:
        return self.get(key) or Setting.of(key, default)
