"""Checks that each folder of lib/ includes only from itself and from earlier lines of LAYERS."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = """
    base policy
    code
    matrix kernels schedule
    codec
    transport modem framing
    burst/dsp
    burst
    burst/transmit burst/detect
    burst/sync
    burst/receive
    blocks/runtime blocks/hints
    blocks/stream blocks/fec blocks/pdu
"""
LEVELS = {name: level for level, line in enumerate(LAYERS.splitlines()) for name in line.split()}
# The core, which is all before these, must build without GNU Radio.
FIRST_WITH_GNURADIO = LEVELS["burst/dsp"]


def faults(path: Path) -> Iterator[str]:
    folder = path.parent.relative_to("lib").as_posix()
    if folder not in LEVELS:
        yield f"{folder} is not among the layers"
        return
    for header in re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.MULTILINE):
        other = Path(header).parent.as_posix()
        if other != folder and LEVELS.get(other, -1) >= LEVELS[folder]:
            yield f"{folder} may not include {header}"
        is_gnuradio = header.startswith("gnuradio/") and other != "gnuradio/nr_ldpc"
        if is_gnuradio and LEVELS[folder] < FIRST_WITH_GNURADIO:
            yield f"the core may not include {header}"


sources = [*Path("lib").rglob("*.h"), *Path("lib").rglob("*.cc")]
found = [f"{path}: {fault}" for path in sorted(sources) for fault in faults(path)]
sys.exit("\n".join(found) or None)
