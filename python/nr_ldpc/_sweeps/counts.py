"""The counts of a sweep, and the rules that end a point and a curve."""

from dataclasses import dataclass, fields
from itertools import takewhile, zip_longest
from typing import Any

import numpy as np

from .._error_statistics.gain import Pair
from .links import transmissions
from .lost_frames import LostFrames
from .plan import Curve, Plan
from .trials import Outcome


@dataclass(frozen=True)
class Tally:
    """Sums over the first `frames` frames of one decoder at one SNR."""

    frames: int = 0
    block_errors: int = 0
    bit_errors: int = 0
    squared_bit_errors: int = 0
    undetected_errors: int = 0
    total_iterations: int = 0
    total_work_millionths: int = 0
    retransmissions: int = 0
    lost: LostFrames = LostFrames()
    errors_after: tuple[int, ...] = ()
    """With HARQ, for each transmission: the blocks that had not arrived by then."""
    harq_frames: int = 0
    """The frames that those count. Results of release 1.2.0 and before have no such counts."""

    def sums(self) -> dict[str, int]:
        return {name: getattr(self, name) for name in SUMS}

    def progress(self, curve: Curve) -> float:
        return max(self.frames / curve.frames, self.block_errors / curve.errors)

    def is_complete(self, curve: Curve) -> bool:
        return self.frames >= curve.frames or self.block_errors >= curve.errors

    def extended(self, outcome: Outcome, curve: Curve) -> "Tally":
        """Adds the next frames, up to the very one that ends the point.

        The counts then do not depend on how the frames were split into jobs.
        """
        if self.is_complete(curve):
            return self
        rows = np.concatenate(outcome.batches)
        missing = curve.errors - self.block_errors
        error_frames = np.flatnonzero(rows[:, 0])[:missing]
        if len(error_frames) == missing:
            rows = rows[: error_frames[-1] + 1]
        failed, bit_errors, ok, *others = rows.T
        added = (failed, bit_errors, bit_errors**2, failed & ok, *others)
        sums = (len(rows), *(int(column.sum()) for column in added))
        most = transmissions(curve.channel)
        after = [int((failed | (rows[:, -1] > number)).sum()) for number in range(most) if most > 1]
        has_no_gap = len(self.lost) == self.block_errors
        return Tally(
            **{name: getattr(self, name) + new for name, new in zip(SUMS, sums, strict=True)},
            lost=self.lost.extended(self.frames + error_frames) if has_no_gap else self.lost,
            errors_after=tuple(map(sum, zip_longest(self.errors_after, after, fillvalue=0))),
            harq_frames=self.harq_frames + len(rows) * (most > 1),
        )

    def known_frames(self) -> int:
        """Up to where it is known of each frame whether it was lost."""
        if len(self.lost) == self.block_errors:
            return self.frames
        return int(self.lost.numbers.max(initial=-1)) + 1

    def paired_with(self, baseline: "Tally") -> Pair:
        frames = min(self.known_frames(), baseline.known_frames())
        ours, theirs = (t.lost.numbers[t.lost.numbers < frames] for t in (self, baseline))
        both = len(np.intersect1d(ours, theirs, assume_unique=True))
        return Pair(frames, both, len(ours) - both, len(theirs) - both)


SUMS = tuple(takewhile(lambda name: name != "lost", (field.name for field in fields(Tally))))


class Counts:
    """A tally for each point and curve. A row is replaced whole, so Ctrl-C cannot tear it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rows = [[Tally()] * len(plan.curves) for _ in plan.snrs]
        self.releases: list[str] = []
        """The versions of this package that have counted frames."""
        self.errors: dict[int, str] = {}
        """What went wrong in a curve's function, and ended this run."""
        self.set_aside: list[Any] = []
        """The saved curves of functions that failed and were then mended or dropped."""

    def end(self, curve: int) -> int:
        """How many points a curve has, as far as is known. An extension can shorten it."""
        limits = self.plan.curves[curve]
        for point, row in enumerate(self.rows):
            if not row[curve].is_complete(limits):
                break
            if row[curve].block_errors < limits.min_bler * row[curve].frames:
                return point + 1
        return len(self.rows)

    def open_point(self, curve: int) -> int | None:
        """The point that a curve needs frames for, or None if the curve has ended."""
        limits, points = self.plan.curves[curve], range(self.end(curve))
        return next((p for p in points if not self.rows[p][curve].is_complete(limits)), None)

    def open_curves(self, point: int) -> list[int]:
        return [curve for curve in range(len(self.plan.curves)) if self.open_point(curve) == point]

    def is_complete(self) -> bool:
        return all(self.open_point(curve) is None for curve in range(len(self.plan.curves)))

    def add(self, point: int, outcomes: dict[int, Outcome]) -> None:
        self.rows[point] = [
            tally.extended(outcomes[curve], self.plan.curves[curve]) if curve in outcomes else tally
            for curve, tally in enumerate(self.rows[point])
        ]
