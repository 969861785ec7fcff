"""What a function in a file depends on, so that results can tell an edited rule from the old one.

Comments and the file's other functions do not count. So a sweep can be extended with a new rule.
"""

import ast
import hashlib
import inspect
import numbers
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

# With any of these, a function may reach what it does not name.
_INDIRECT = {"globals", "locals", "vars", "eval", "exec", "__name__", "modules", "__globals__"}


def _names(node: ast.AST) -> set[str]:
    found = [getattr(inner, "id", None) or getattr(inner, "attr", None) for inner in ast.walk(node)]
    return {name for name in found if isinstance(name, str)}


def _is_factory(node: ast.FunctionDef) -> bool:
    """Whether a call does nothing but return a function that it defines."""
    *first, last = node.body
    returned = last.value if isinstance(last, ast.Return) else None
    return isinstance(returned, (ast.Name, ast.Lambda)) and all(
        _never_runs(inner) or (isinstance(inner, ast.FunctionDef) and _only_defines(inner, set()))
        for inner in first
    )


def _only_defines(node: ast.stmt, factories: set[str]) -> set[str]:
    """The names of a statement that does nothing but bind them. Any other has none."""
    if isinstance(node, ast.FunctionDef):
        is_plain = all({"jit", "njit"} & _names(one) for one in node.decorator_list)
        return {node.name} if is_plain else set()
    if isinstance(node, (ast.Import, ast.ImportFrom)):
        return {(one.asname or one.name).partition(".")[0] for one in node.names} - {"*"}

    def has_effects(inner: ast.AST) -> bool:
        is_call = isinstance(inner, ast.Call) and ast.unparse(inner.func) not in factories
        return is_call or isinstance(inner, ast.NamedExpr)

    if (
        isinstance(node, ast.Assign)
        and all(isinstance(target, ast.Name) for target in node.targets)
        and not any(map(has_effects, ast.walk(node)))
    ):
        return set().union(*map(_names, node.targets))
    return set()


def _never_runs(node: ast.stmt) -> bool:
    is_for_scripts = isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'"
    return (is_for_scripts and not getattr(node, "orelse", None)) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


def essence(source: bytes, name: str) -> tuple[str, set[str]]:
    """The statements that may bear on the function, and the names in them."""
    statements = [node for node in ast.parse(source).body if not _never_runs(node)]
    factories = {n.name for n in statements if isinstance(n, ast.FunctionDef) and _is_factory(n)}
    names, kept = {name}, list[ast.stmt]()
    while True:
        needed = [
            node
            for node in statements
            if not (defined := _only_defines(node, factories))
            or defined & names
            or names & _INDIRECT
        ]
        if len(needed) == len(kept):
            return "\n".join(map(ast.unparse, kept)), names
        kept, names = needed, names.union(*map(_names, needed))


def _users_module(value: Any) -> Any:
    """The module that a value is or comes from, unless that belongs to an installed package."""
    origin = getattr(value, "__module__", None)
    module = value if inspect.ismodule(value) else sys.modules.get(str(origin))
    path = Path(getattr(module, "__file__", None) or "")
    installed = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    is_installed = any(path.is_relative_to(folder) for folder in installed)
    return module if path.is_file() and not is_installed else None


def _content(value: Any, seen: set[int]) -> Iterator[bytes]:
    """Of data, which may have been read from anywhere, and of the user's other modules."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield value.tobytes()
    elif isinstance(value, (numbers.Number, str)):
        yield str(value).encode(errors="backslashreplace")
    elif id(value) not in seen:
        seen.add(id(value))
        inner: list[Any] = []
        if isinstance(value, (list, tuple, dict)):
            inner += [*value, *value.values()] if isinstance(value, dict) else value
        elif inspect.isfunction(function := getattr(value, "py_func", value)):
            inner += [cell.cell_contents for cell in function.__closure__ or ()]
            inner += function.__defaults__ or ()
        if (module := _users_module(value)) is value and module is not None:
            yield Path(module.__file__).read_bytes().replace(b"\r\n", b"\n")
            inner += [item for key, item in vars(module).items() if not key.startswith("__")]
        elif module is not None:
            inner.append(module)
        for item in inner:
            yield from _content(item, seen)


def digest(text: str, names: set[str], module: Any) -> str:
    """Of an essence, and of what its names stand for now that the module has run."""
    total, seen = hashlib.sha256(text.encode(errors="backslashreplace")), {id(module)}
    for name in sorted(names & vars(module).keys()):
        for part in () if name.startswith("__") else _content(vars(module)[name], seen):
            total.update(part + b"\0")
    return total.hexdigest()
