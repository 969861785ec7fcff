"""The source and the data that a function names, which a sweep stores beside its counts."""

import ast
import inspect
import numbers
from collections.abc import Iterator
from types import CodeType, SimpleNamespace
from typing import Any

import numpy as np

from .running import is_users


def _bound_by(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(one.asname or one.name).partition(".")[0] for one in statement.names}
    targets = statement.targets if isinstance(statement, ast.Assign) else []
    if isinstance(statement, ast.AnnAssign | ast.AugAssign):
        targets = [statement.target]
    return set().union(*map(_names_in, targets))


def _names_in(node: ast.AST) -> set[str]:
    return {inner.id for inner in ast.walk(node) if isinstance(inner, ast.Name)}


def essence(source: bytes | str, function: str) -> str:
    """The statements that define the function and what it names, without comments."""
    statements, names = ast.parse(source).body, {function}
    while True:
        kept = [statement for statement in statements if _bound_by(statement) & names]
        if (more := names.union(*map(_names_in, kept))) == names:
            return "\n".join(map(ast.unparse, kept))
        names = more


def decimals_in(source: str) -> list[float]:
    """A change to one of these may be too small to show on a few frames."""
    nodes = ast.walk(ast.parse(source))
    values = [node.value for node in nodes if isinstance(node, ast.Constant)]
    return sorted({value for value in values if isinstance(value, float)})


def _names_used_by(code: CodeType) -> set[str]:
    inner = [_names_used_by(one) for one in code.co_consts if isinstance(one, CodeType)]
    return set(code.co_names).union(*inner)


def _parts(value: Any, names: set[str]) -> dict[Any, Any]:
    if isinstance(value, dict):
        return value
    if isinstance(value, list | tuple):
        return dict(enumerate(value))
    if inspect.isfunction(function := getattr(value, "py_func", value)):
        if not is_users(inspect.getmodule(function)):
            return {}
        names.update(used := sorted(_names_used_by(function.__code__)))
        named = {name: function.__globals__.get(name) for name in used}
        return named | {
            0: function.__closure__,
            1: function.__defaults__,
            2: function.__kwdefaults__,
        }
    if inspect.ismodule(value):
        return {name: vars(value).get(name) for name in sorted(names)} if is_users(value) else {}
    # Those of a cell, a method and a partial.
    links = "cell_contents", "__self__", "__func__", "func", "args", "keywords", "__call__"
    is_open = isinstance(value, SimpleNamespace) or is_users(inspect.getmodule(type(value)))
    found = {name: getattr(value, name, None) for name in links[: None if is_open else -1]}
    return found | (getattr(value, "__dict__", {}) if is_open else {})


def _data(
    value: Any, path: str, names: set[str], seen: dict[int, Any]
) -> Iterator[tuple[str, str]]:
    """Numbers have six digits, since the last ones may differ between machines."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "buifc":
        yield path, f"{np.abs(value).ravel() @ np.linspace(1, 2, value.size):.6g}"
    elif isinstance(value, numbers.Complex | str):
        yield path, value if isinstance(value, str) else f"{complex(value):.6g}"
    elif id(value) not in seen:
        seen[id(value)] = value  # which keeps its id from being used again
        for key, part in list(_parts(value, names).items()):
            yield from _data(part, f"{path}/{key}", names, seen)


def data_of(function: Any) -> set[tuple[str, str]]:
    """The numbers and texts that it can reach, each with the way to it."""
    try:
        return set(_data(function, "", set(), {}))
    except Exception:  # a user's object may do anything when it is looked at
        return set()
