"""The settings of a transport block that is given by its MCS and allocation, with HARQ."""

from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

from .._arrays.transport import TransportBlock
from .setting import Setting

MAX_TRANSMISSIONS = 32
_DEFAULTS = {"n_re": 144, "mcs_table": 1, "layers": 1}
_KEYS = ("mcs", "n_prb", *_DEFAULTS, "pi2_bpsk", "tb_scaling", "n_ref", "transmissions", "rvs")
_MODULATIONS = {1: "pi/2-BPSK", 2: "QPSK", 4: "16QAM", 6: "64QAM", 8: "256QAM", 10: "1024QAM"}


@dataclass(frozen=True)
class Allocation:
    block: TransportBlock
    arguments: tuple[tuple[str, Any], ...]
    """Those of TransportBlock.from_mcs."""
    rvs: tuple[int, ...]
    """The redundancy version of each transmission that a block may get."""

    @property
    def modulation(self) -> str:
        return _MODULATIONS[self.block.qm]

    def settings(self) -> dict[str, Any]:
        return dict(self.arguments) | {"rvs": list(self.rvs), "a": self.block.a, "g": self.block.g}


def read_allocation(setting: Setting) -> Allocation:
    entries = setting.section(_KEYS, required=("mcs", "n_prb"))
    arguments: dict[str, Any] = {
        **{key: entries[key].integer() for key in ("mcs", "n_prb")},
        **{key: entries.value(key, default).integer() for key, default in _DEFAULTS.items()},
        "pi2_bpsk": entries.value("pi2_bpsk", False).flag(),
        "tb_scaling": entries.value("tb_scaling", 1).number(),
        "n_ref": entries["n_ref"].integer() if "n_ref" in entries else None,
    }
    rvs = [rv.integer(0, 3) for rv in entries.value("rvs", [0, 2, 3, 1]).items(MAX_TRANSMISSIONS)]
    count = entries.value("transmissions", len(rvs) if "rvs" in entries else 1)
    with setting.blamed(entries):
        block = TransportBlock.from_mcs(**arguments)
    sent = islice(cycle(rvs), count.integer(1, MAX_TRANSMISSIONS))
    return Allocation(block, tuple(arguments.items()), tuple(sent))
