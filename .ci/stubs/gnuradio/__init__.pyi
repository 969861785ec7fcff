# Beside our typed package, mypy would take GNU Radio's untyped modules for missing attributes.
from typing import Any

def __getattr__(name: str) -> Any: ...
