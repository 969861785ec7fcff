"""Reads YAML as editors save it, within limits, into a tree of settings."""

import codecs
from pathlib import Path
from typing import Any

import yaml

from .._io.inputs import read_within
from .setting import Setting, SettingError

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 50_000

# UTF-32 goes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_NULLS = ("", "~", "null", "Null", "NULL")


def encoding_of(raw: bytes) -> str:
    for marks, encoding in _MARKS:
        if raw.startswith(marks):
            return encoding
    if b"\0" in raw[:2]:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return "utf-8"


def _text(path: Path) -> str:
    try:
        raw = read_within(path, MAX_BYTES, "a YAML file")
    except ValueError as error:
        raise SettingError(str(error)) from None
    encoding = encoding_of(raw)
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].decode(encoding, "replace").count("\n") + 1
        raise SettingError(
            f"{path}, line {line}: byte 0x{raw[error.start]:02x} is not {encoding.upper()}: "
            "save the file as UTF-8"
        ) from None
    # Text pasted from a web page is indented with no-break spaces.
    return text.lstrip("\ufeff").replace("\N{NO-BREAK SPACE}", " ")


class _Reader:
    """Builds the tree from the parser's events, so limits apply before anything grows."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._events = yaml.parse(text, yaml.SafeLoader)
        self._anchors: dict[str, tuple[Setting, int]] = {}
        self._values = 0

    def document(self) -> Setting:
        documents = [
            self._setting("the file", next(self._events), 0)
            for event in self._events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        documents = [document for document in documents if document.data is not None]
        if not documents:
            raise SettingError(f"{self._path} holds no settings")
        if len(documents) > 1:
            documents[1].fail("a second document starts here: a file may hold only one")
        return documents[0]

    def _setting(self, name: str, event: Any, depth: int) -> Setting:
        place = Setting(name, f"{self._path}, line {event.start_mark.line + 1}", None)
        before = self._values
        self._values += 1
        if depth > MAX_DEPTH:
            place.fail(f"nested too deeply: up to {MAX_DEPTH} levels are allowed")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                place.fail(f"*{event.anchor} names no anchor above it; put text in quotes")
            target, values = self._anchors[event.anchor]
            self._values += values
            setting = Setting(name, place.where, target.data)
        else:
            if event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool")):
                place.fail(f"the tag {event.tag} is not allowed; put text in quotes")
            setting = Setting(name, place.where, self._data(name, event, depth))
            if event.anchor:
                self._anchors[event.anchor] = setting, self._values - before
        if self._values > MAX_VALUES:
            place.fail(f"too many values: up to {MAX_VALUES} are allowed, with aliases expanded")
        return setting

    def _data(self, name: str, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.ScalarEvent):
            return None if event.style is None and event.value in _NULLS else event.value
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(depth + 1)
        items = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.append(self._setting(name, event, depth + 1))
        return items

    def _mapping(self, depth: int) -> dict[str, Setting]:
        entries: dict[str, Setting] = {}
        inherited: dict[str, Setting] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._setting("a key", event, depth)
            name = key.text().lower().replace("-", "_")
            if name in entries:
                key.fail(f"{name} is given twice")
            value = self._setting(name, next(self._events), depth)
            if name != "<<":
                entries[name] = Setting(name, key.where, value.data)
                continue
            for parent in value.items(MAX_VALUES):
                if not isinstance(parent.data, dict):
                    parent.refuse("a mapping to merge")
                inherited = parent.data | inherited
        return inherited | entries


def load(path: Path) -> Setting:
    text = _text(path)
    try:
        return _Reader(path, text).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = f"{error.problem}"
        if "'\\t'" in cause:
            cause = "YAML does not allow a tab here: use spaces"
        elif error.context and error.context_mark:
            cause += f", {error.context} from line {error.context_mark.line + 1}"
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        cause = f"the character U+{ord(text[error.position]):04X} is not allowed in YAML"
    raise SettingError(f"{path}, line {line}: {cause}")
