"""schedule="adaptive" and arithmetic="auto": one look at a frame decides how it is decoded.

The paper orders layers by their error probability after every update. Here the frame's *load* is
measured once: the information that its LLRs lack, as a share of the parity bits that were sent. It
is near 0 without noise, and 1 at the channel's capacity. A *ladder* holds sequences of growing
length, each the best for some load, and the frame takes the first *rung* that can carry its own.
"""

import csv
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._code import Code
from .._core import DecoderOptions
from .check_rules import STEPS_PER_LLR
from .graph import CORE_ROWS, INFORMATION_COLUMNS, PUNCTURED_COLUMNS, TABLES, Layer, edge_count
from .layered import listed, longest_idle_first
from .llr_scale import FULL_CLARITY
from .tuned import LETTERS

FULL_LOAD = 1 << 16
_ERROR = 1 / (1 + np.exp((4 * np.arange(16) + 1.5) / STEPS_PER_LLR))  # equation (6)
DOUBT = np.rint(-255 * (_ERROR * np.log2(_ERROR) + (1 - _ERROR) * np.log2(1 - _ERROR))).astype(int)
"""The information that a bit lacks, in 255ths, by its magnitude in groups of four steps."""
_ROOMY_LIMIT = 10
"""Below this limit, a frame that was misjudged has no time to make up for it."""
_MIN_SUM_SIXTEENTHS = 32
"""Min-sum wastes work while LLRs are weak, so it takes only this much of the end of a sequence."""


class _Stored(NamedTuple):
    crc: int
    base_graph: int
    columns: int
    layers: int
    sixteenths: int
    short_load: int
    long_load: int
    sequence: str


@cache
def _table() -> list[_Stored]:
    with open(TABLES / "ladder.csv", newline="") as file:
        _, *lines = csv.reader(file)
    return [_Stored._make([*map(int, numbers), letters]) for *numbers, letters in lines]


def _last_layers(sequence: list[Layer], edges: int) -> list[Layer]:
    """The end of a sequence, as far as it fits into so many edges."""
    fitting = np.cumsum([layer.degree for layer in reversed(sequence)]) <= edges
    return sequence[len(sequence) - fitting.sum() :]


@dataclass(frozen=True)
class Rung:
    load: int
    """The highest that the sequence is likely to decode."""
    sixteenths: int
    """The sequence's budget, in sixteenths of a pass."""
    sequence: list[Layer]
    layers: list[Layer]
    longest: list[Layer]
    """The longest sequence that fits in the limit."""
    iterations: int

    @property
    def first_test(self) -> int:
        """The edge work before which a stop test would hardly ever pass."""
        quarters = 2 if self.sixteenths < 16 or len(self.layers) < 10 else 3
        return edge_count(self.sequence) * quarters // 4

    def steps(self) -> Iterator[tuple[Layer, bool]]:
        """Each layer, and whether it ends the sequence or a plain pass, which calls for a test.

        Plain passes finish a frame that nearly made it. The end of the longest sequence comes
        last, since that leaves the fewest errors at the limit.
        """
        one_pass = edge_count(self.layers)
        room = self.iterations * one_pass - edge_count(self.sequence)
        ending = _last_layers(self.longest, min(room - one_pass // 2, 3 * one_pass))
        room -= edge_count(ending)
        plain = longest_idle_first(self.layers, self.sequence)
        for step, layer in enumerate(self.sequence, 1):
            yield layer, step == len(self.sequence)
        for layer in cycle(plain):
            if (room := room - layer.degree) < 0:
                break
            yield layer, layer is plain[-1]
        for layer in ending:
            yield layer, False


def ladder(code: Code, layers: list[Layer], end: int, iterations: int, has_crc: bool) -> list[Rung]:
    """The rungs that fit in the limit, easiest first. The bits sent stop at position `end`.

    Without a CRC the sequences hear more of the extension layers, which alone can prevent a stop
    on a wrong word.
    """
    if layers[-1].row != len(layers) - 1:  # the sequences know no gaps
        return []
    z, one_pass = code.lifting_size, edge_count(layers)
    stored = [
        line for line in _table() if (line.crc, line.base_graph) == (has_crc, code.base_graph)
    ]
    columns = min((line.columns for line in stored), key=lambda count: abs(count * z - code.k))
    whole_layers = max((end + z // 8) // z - INFORMATION_COLUMNS[code.base_graph], CORE_ROWS)
    # A short sequence leans on each of its layers, and a long one needs all that there are.
    below = max(line.layers for line in stored if line.layers <= whole_layers)
    above = min(line.layers for line in stored if line.layers >= len(layers))
    # A short frame has few bits that can be wrong, so it gets by with a higher bit error rate.
    # So does a frame with few layers, where one more pass over them costs less than a higher rung.
    weight = min(max(24 * code.k.bit_length() - 80, 0), 192 if len(layers) < 10 else 256)
    rungs = [
        (
            (line.short_load * (256 - weight) + line.long_load * weight) // 256,
            line.sixteenths,
            _last_layers(listed(layers, map(LETTERS.index, line.sequence)), iterations * one_pass),
        )
        for line in stored
        if (line.columns, line.layers) == (columns, below if line.sixteenths < 32 else above)
        and line.sixteenths <= 16 * iterations
    ]
    load, sixteenths, longest = rungs.pop()
    if iterations > 5:  # the hardest frames save the longest sequence's end for the limit
        rungs.append((load + load // 64, sixteenths, longest))
        rungs.append((4 * FULL_LOAD, 16 * iterations, longest[: len(longest) // 2]))
    else:
        rungs.append((4 * FULL_LOAD, sixteenths, longest))
    return [Rung(*rung, layers, longest, iterations) for rung in rungs]


class Plan(NamedTuple):
    rung: Rung | None
    """Without one, the adaptive schedule is Dyn-PEBP."""
    min_sum: range
    """Updates that begin within this range of the edge work use min-sum, and the others `fast`."""


@dataclass
class Planner:
    code: Code
    layers: list[Layer]
    end: int
    options: DecoderOptions

    def choose(self, channel: NDArray[np.int64], clarity: int | None) -> Plan:
        if self._plans and (load := self._load(channel, clarity)) is not None:
            index = sum(load > highest for highest, _ in self._plans)
            if index < len(self._plans):
                return self._plans[index][1]
        return self._plain_plan

    @property
    def _plain_plan(self) -> Plan:
        return Plan(None, range(sys.maxsize if self.options.arithmetic == "min-sum" else 0))

    def _has_margin(self, rung: Rung) -> bool:
        """Whether min-sum costs little work on this rung, and leaves `fast` ample time after it."""
        # Without a CRC the sequences have less to spare.
        longest = 56 if self.options.schedule == "adaptive" and self.options.crc else 27
        if not self.options.llr_scale:  # those LLRs are small, so the offset takes much of them
            longest = 19
        fits = 7 * min(rung.sixteenths, _MIN_SUM_SIXTEENTHS) <= 16 * self.options.iterations
        return self.options.arithmetic == "auto" and rung.sixteenths <= longest and fits

    @cached_property
    def _plans(self) -> list[tuple[int, Plan]]:
        """Each with the highest load that it takes."""
        limit, is_adaptive = self.options.iterations, self.options.schedule == "adaptive"
        if not is_adaptive and self.options.arithmetic != "auto":
            return []
        # With few bits and few layers, chance decides which layer is best. Only Dyn-PEBP sees it.
        is_erratic = limit < _ROOMY_LIMIT and self.code.k < 2000 and len(self.layers) < 16
        one_pass, plans = edge_count(self.layers), []
        for rung in ladder(self.code, self.layers, self.end, limit, bool(self.options.crc)):
            load, min_sum = rung.load, self._plain_plan.min_sum
            if self._has_margin(rung):
                first = max(rung.sixteenths - _MIN_SUM_SIXTEENTHS, 0)
                min_sum = range(first * one_pass // 16, rung.sixteenths * one_pass // 16)
                load -= load // 64
            if is_adaptive and not (is_erratic and rung.sixteenths > limit):
                plans.append((load, Plan(rung, min_sum)))
            elif not is_adaptive and self._has_margin(rung):
                plans = [(load, Plan(None, min_sum))]
        return plans

    def _load(self, channel: NDArray[np.int64], clarity: int | None) -> int | None:
        """None for a frame of a kind that no stored sequence expects."""
        code, z = self.code, self.code.lifting_size
        first, filler_end = PUNCTURED_COLUMNS * z, INFORMATION_COLUMNS[code.base_graph] * z
        sent, filler = channel[first : self.end], filler_end - max(code.k, first)
        parity_bits = len(sent) - filler - code.k
        if parity_bits <= 0 or clarity is None:
            return None
        has_erased_run = not sent[: len(sent) // 8 * 8].reshape(-1, 8).any(axis=1).all()
        if self.options.iterations <= _ROOMY_LIMIT and has_erased_run:
            return None
        doubts = DOUBT[np.minimum(np.abs(sent) // 4, 15)]
        core, rest = np.split(doubts, [filler_end + CORE_ROWS * z - first])
        # The core bits fared worse than the rest, by an eighth of a bit and by more than chance.
        if core.sum() * len(rest) > (rest.sum() + 32 * len(rest) + 1024) * (len(core) - filler):
            return None
        load_per_doubt = (FULL_LOAD << 16) // (255 * parity_bits)
        return min(
            int(doubts.sum()) * load_per_doubt * clarity // FULL_CLARITY >> 16, 2 * FULL_LOAD
        )
