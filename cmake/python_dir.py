"""Prints where Python packages go, relative to a prefix: if possible, where this Python looks."""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1]).resolve()
searched = [Path(path).resolve() for path in (*site.getsitepackages(), site.getusersitepackages())]
inside = [path.relative_to(prefix) for path in searched if path.is_relative_to(prefix)]
# /usr/local/lib lies inside /usr, but belongs to another prefix.
own = [path for path in inside if path.parts[0].startswith("lib")]
print(own[0] if own else f"lib/python{sys.version_info[0]}.{sys.version_info[1]}/site-packages")
