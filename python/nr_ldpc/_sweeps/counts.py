"""The counts of a sweep, and the rules that end a point and a curve."""

from dataclasses import astuple, dataclass

import numpy as np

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
        error_frames = np.flatnonzero(rows[:, 0])
        missing = curve.errors - self.block_errors
        if len(error_frames) >= missing:
            rows = rows[: error_frames[missing - 1] + 1]
        bit_errors, ok, iterations, work = rows.T
        failed = bit_errors > 0
        added = (failed, bit_errors, bit_errors**2, failed & ok, iterations, work)
        sums = (len(rows), *(int(column.sum()) for column in added))
        return Tally(*(old + new for old, new in zip(astuple(self), sums, strict=True)))


class Counts:
    """A tally for each point and curve. A row is replaced whole, so Ctrl-C cannot tear it."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.rows = [[Tally()] * len(plan.curves) for _ in plan.snrs]
        self.releases: list[str] = []
        """The versions of this package that have counted frames."""

    def open_point(self, curve: int) -> int | None:
        """The point that a curve needs frames for, or None if the curve has ended."""
        limits = self.plan.curves[curve]
        for point, row in enumerate(self.rows):
            if not row[curve].is_complete(limits):
                return point
            if row[curve].block_errors < limits.min_bler * row[curve].frames:
                break
        return None

    def open_curves(self, point: int) -> list[int]:
        return [curve for curve in range(len(self.plan.curves)) if self.open_point(curve) == point]

    def is_complete(self) -> bool:
        return all(self.open_point(curve) is None for curve in range(len(self.plan.curves)))

    def add(self, point: int, outcomes: dict[int, Outcome]) -> None:
        self.rows[point] = [
            tally.extended(outcomes[curve], self.plan.curves[curve]) if curve in outcomes else tally
            for curve, tally in enumerate(self.rows[point])
        ]
