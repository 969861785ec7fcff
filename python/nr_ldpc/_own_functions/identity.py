"""The source that a function names, which a sweep stores beside its counts."""

import ast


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
