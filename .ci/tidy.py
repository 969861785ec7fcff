"""Runs clang-tidy on all the C++.

Nearly all of its time goes on the headers of the standard library, GNU Radio, pybind11 and Highway,
so each folder is checked as one translation unit, with those inside it.
"""

import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

OUTPUT = Path("build/tidy")


def include_flags() -> list[str]:
    flags = set()
    for entry in json.loads(Path("build/cmake/compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags |= {
            word for word in words if word.startswith(("-I", "-isystem", "-DFMT", "-DSPDLOG"))
        }
    return sorted(flags)


def units() -> list[Path]:
    folders = defaultdict(list)
    alone = []
    for name in subprocess.check_output(["git", "ls-files", "*.cc"], text=True).split():
        path = Path(name)
        if path.parts[0] in ("lib", "python") and "foreach_target" not in path.read_text():
            folders[Path(*path.parts[:2]) if path.parts[0] == "lib" else path.parent].append(path)
        else:
            alone.append(path)
    OUTPUT.mkdir(exist_ok=True)
    together = []
    for folder, paths in folders.items():
        together.append(OUTPUT / f"{'-'.join(folder.parts)}.cc")
        together[-1].write_text("".join(f'#include "{path.resolve()}"\n' for path in paths))
    return together[::-1] + alone


def passes(unit: Path) -> bool:
    # One vector target is enough: Highway compiles the same source for each.
    flags = ["-std=c++17", "-DHWY_COMPILE_ONLY_STATIC", "-DNR_LDPC_MARKS_STAGES", *include_flags()]
    if os.uname().machine == "x86_64":
        flags += ["-march=haswell", "-maes"]
    run = subprocess.run(
        ["clang-tidy", "--quiet", unit, "--", *flags], capture_output=True, text=True
    )
    print(run.stdout + run.stderr if run.returncode else "", end="")
    return run.returncode == 0


with ThreadPoolExecutor(os.cpu_count()) as pool:
    sys.exit(not all(list(pool.map(passes, units()))))
