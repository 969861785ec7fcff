"""A page for each public Python name, and what its docstrings lack."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gnuradio import nr_ldpc
from pages import first_sentence, table, toctree, write_page, write_rst_page


def _text(item: Any) -> str:
    """Its docstring, without the signature that pybind11 puts in front."""
    return re.sub(r"\A\w+\(.*\) -> .*", "", inspect.getdoc(item) or "").strip()


def _members(cls: type) -> dict[str, Any]:
    """Its public members, with those of our own base classes but not those of GNU Radio's."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith(nr_ldpc.__name__)]
    names = sorted({name for base in ours for name in vars(base) if not name.startswith("_")})
    return {name: getattr(cls, name) for name in names}


def _has_own_docstring(member: Any) -> bool:
    return inspect.isroutine(member) or inspect.isdatadescriptor(member)


def _unlisted(name: str, text: str, wanted: list[str]) -> Iterator[str]:
    listed = re.findall(r"^    \*{0,2}(\w+):", text, re.MULTILINE)
    for item in wanted:
        if item not in listed and item != "self" and not item.startswith("_"):
            yield f"{name}: its docstring does not list {item}"


def _function_gaps(name: str, function: Any) -> Iterator[str]:
    if not (text := _text(function)):
        yield f"{name}: it has no docstring"
    elif inspect.isfunction(function) or inspect.ismethod(function):
        signature = inspect.signature(function)
        yield from _unlisted(name, text, list(signature.parameters))
        if signature.return_annotation is not None and not re.search(r"^Returns", text, re.M):
            yield f"{name}: its docstring does not say what it returns"


def _class_gaps(name: str, cls: Any) -> Iterator[str]:
    text, members = inspect.cleandoc(cls.__doc__ or ""), _members(cls)
    if ">>>" not in text:
        yield f"{name}: its docstring has no example"
    wanted = [key for key, member in members.items() if not _has_own_docstring(member)]
    if dataclasses.is_dataclass(cls):
        wanted += [field.name for field in dataclasses.fields(cls) if field.name not in wanted]
    elif inspect.isfunction(cls.__init__):
        wanted += inspect.signature(cls.__init__).parameters
    yield from _unlisted(name, text, wanted)
    for key, member in members.items():
        if _has_own_docstring(member):
            yield from _function_gaps(f"{name}.{key}", member)


def _directive(name: str, item: Any) -> str:
    if not inspect.isclass(item):
        return f".. autofunction:: {name}"
    shown = [key for key, member in _members(item).items() if _has_own_docstring(member)]
    return f".. autoclass:: {name}" + (f"\n   :members: {', '.join(shown)}" if shown else "")


def write(folder: Path) -> list[str]:
    gaps: list[str] = []
    groups: dict[str, dict[str, str]] = {"Classes": {}, "Functions": {}, "For flowgraphs": {}}
    for name in sorted(nr_ldpc.__all__, key=str.lower):
        item = getattr(nr_ldpc, name)
        is_class = inspect.isclass(item)
        gaps += (_class_gaps if is_class else _function_gaps)(name, item)
        group = "Functions" if not is_class else "For flowgraphs" if name.islower() else "Classes"
        groups[group][name] = first_sentence(_text(item))
        module = f".. currentmodule:: {nr_ldpc.__name__}"
        write_rst_page(folder / f"{name}.rst", name, module, _directive(name, item))

    index = [
        "# Python",
        "These are the names in `gnuradio.nr_ldpc`. Python's `help()` shows the same text. A bad "
        "argument raises `ValueError`, or `TypeError` if its type is wrong. The message names the "
        "argument, its value and what is allowed.",
        toctree(name for group in groups.values() for name in group),
    ]
    for title, summaries in groups.items():
        rows = [(f"[`{name}`]({name}.rst)", summary) for name, summary in summaries.items()]
        index += [f"## {title}", table(["name", "summary"], rows)]
    write_page(folder / "index.md", *index)
    return gaps
