"""Times contenders in turn on the same frames, so that the machine's load hits all alike."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from .contenders import Bits, Contender

Batches = Callable[[int], tuple[NDArray[Any], Bits]]
"""The input and the right output for a round."""


@dataclass
class Record:
    """A contender's time and wrong frames in each round."""

    contender: Contender
    batch: int
    seconds: list[float] = field(default_factory=list)
    errors: list[int] = field(default_factory=list)

    @property
    def median_seconds(self) -> float:
        return statistics.median(self.seconds)

    @property
    def bler(self) -> float:
        return sum(self.errors) / (self.batch * len(self.errors))

    def speedup_over(self, other: "Record") -> float:
        return other.median_seconds / self.median_seconds

    def is_no_worse_than(self, other: "Record") -> bool:
        """In block errors, on the frames that both saw."""
        rounds = min(len(self.errors), len(other.errors))
        return sum(self.errors[:rounds]) <= sum(other.errors[:rounds])


def timed_run(contender: Contender, frames: NDArray[Any]) -> float:
    contender.load(frames)
    start = time.perf_counter()
    contender.run()
    return time.perf_counter() - start


def race(contenders: Sequence[Contender], batches: Batches, rounds: int) -> list[Record]:
    first_input, _ = batches(0)
    warm_up = batches(rounds)[0]
    records = [Record(contender, len(first_input)) for contender in contenders]
    for number in range(rounds):
        frames, expected = batches(number)
        # The order rotates, so that nobody always follows the same neighbour through the cache.
        start = number % len(records)
        for record in records[start:] + records[:start]:
            if number < (record.contender.max_rounds or rounds):
                # Other frames first bring its memory back into the cache. A codec may use more of
                # it for many frames than for a few, so only the slow ones get few.
                timed_run(record.contender, warm_up[: 4 if record.contender.max_rounds else None])
                record.seconds.append(timed_run(record.contender, frames))
                record.errors.append(record.contender.wrong_frames(expected))
    return records
