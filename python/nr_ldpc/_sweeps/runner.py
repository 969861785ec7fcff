"""Deals the frames of a sweep out to workers, and adds their outcomes up in frame order."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from .._arrays.channel import group_frames
from .._settings.link import MAX_FRAMES
from .._support.interruption import interrupted_if
from .counts import Counts
from .links import sizes
from .trials import CurveError, Request, run_trials

MAX_WORKERS = 1024
_FIRST_JOB_FRAMES = 2
_MAX_JOB_FRAMES = 1 << 15


@dataclass(frozen=True)
class Workers:
    submit: Callable[..., Any]
    """Starts a call, and returns a future."""
    count: Callable[[], int]
    job_seconds: float
    """Long enough to hide the cost of dispatch, and short enough to waste little at the end."""


@contextmanager
def local_workers(count: int | None = None) -> Iterator[Workers]:
    """Threads serve, since the native calls release the GIL. A kill then leaves no orphans."""
    if count is None:
        count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    elif not 1 <= count <= MAX_WORKERS:
        raise ValueError(f"workers={count} is not allowed: it must be 1 to {MAX_WORKERS}")
    has_ended = threading.Event()

    def job(function: Callable[..., Any], *arguments: Any) -> Any:
        with interrupted_if(has_ended.is_set):  # a user's function may be slow
            return function(*arguments)

    with ThreadPoolExecutor(count) as pool:
        try:
            yield Workers(
                lambda *call: pool.submit(job, *call), lambda: count or 1, job_seconds=0.1
            )
        finally:
            has_ended.set()


@contextmanager
def cluster_workers(address: str, say: Callable[[str], None]) -> Iterator[Workers]:
    """A Dask cluster. Its scheduler runs the jobs of a lost worker again elsewhere."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise ImportError(f"a scheduler needs Dask ({error}): pip install distributed") from None
    from concurrent.futures import CancelledError

    with Client(address, timeout=15, set_as_default=False) as client:
        if not client.nthreads():
            say(f"waiting for a worker to join {address}")
            client.wait_for_workers(1)
        try:
            yield Workers(
                lambda *call: client.submit(*call, pure=False),
                lambda: max(1, sum(client.nthreads().values())),
                job_seconds=0.5,
            )
        except (CancelledError, KilledWorker) as error:
            raise OSError(f"the cluster at {address} dropped a job: {error}") from None


class Runner:
    def __init__(self, counts: Counts, workers: Workers) -> None:
        self._counts = counts
        self._plan = counts.plan
        self._workers = workers
        self._seconds_per_frame: dict[int, float] = {}

    def run(self, on_progress: Callable[[int], None]) -> None:
        """Completes the counts, naming the current point after each job."""
        for point in range(len(self._plan.snrs)):
            while curves := self._counts.open_curves(point):
                # In a sweep that was extended, those that are behind first catch up with the next.
                row = self._counts.rows[point]
                first, last = sorted({row[curve].frames for curve in curves} | {MAX_FRAMES})[:2]
                behind = [curve for curve in curves if row[curve].frames == first]
                self._run_frames(point, behind, first, last, on_progress)

    def _run_frames(
        self,
        point: int,
        curves: list[int],
        next_frame: int,
        end: int,
        on_progress: Callable[[int], None],
    ) -> None:
        snr = self._plan.snrs[point]
        jobs: deque[Any] = deque()
        try:
            while curves:
                workers = self._workers.count()
                while len(jobs) < 2 * workers:
                    requests = self._requests(point, curves, next_frame, end, workers)
                    if not requests:
                        break
                    jobs.append(self._workers.submit(run_trials, snr, next_frame, requests))
                    next_frame += max(request.frames for request in requests.values())
                outcomes = jobs.popleft().result()
                for curve, outcome in outcomes.items():
                    self._seconds_per_frame[curve] = outcome.seconds / outcome.frames
                self._counts.add(point, outcomes)
                row = self._counts.rows[point]
                curves = [c for c in curves if not row[c].is_complete(self._plan.curves[c])]
                curves = [curve for curve in curves if row[curve].frames < end]
                on_progress(point)
        except CurveError as error:
            self._counts.errors |= dict.fromkeys(error.args[1:], str(error))
            raise
        finally:
            for job in jobs:
                job.cancel()

    def _requests(
        self, point: int, curves: list[int], first_frame: int, end: int, workers: int
    ) -> dict[int, Request]:
        """The next job, or none if those under way are likely to end the point."""
        row, limits = self._counts.rows[point], self._plan.curves
        curves = [curve for curve in curves if first_frame < min(limits[curve].frames, end)]
        likely_ends = [
            min(
                limits[c].errors * (row[c].frames + 1) // (row[c].block_errors + 1),
                limits[c].frames,
            )
            for c in curves
        ]
        wanted = max(likely_ends, default=-1) - first_frame
        if wanted < 0:
            return {}
        affordable = _FIRST_JOB_FRAMES
        if all(curve in self._seconds_per_frame for curve in curves):
            seconds = sum(self._seconds_per_frame[curve] for curve in curves)
            affordable = int(self._workers.job_seconds / max(seconds, 1e-9))
        frames = max(1, min(max(wanted // workers, 32), affordable, _MAX_JOB_FRAMES))
        # A user's channel makes a whole group of frames, however few of them are wanted.
        channels = [limits[curve].channel for curve in curves]
        group = max(group_frames(sizes(one)[1]) if callable(one.medium) else 1 for one in channels)
        frames = min(frames + -(first_frame + frames) % group, end - first_frame)
        return {
            curve: Request(
                limits[curve].channel,
                limits[curve].options,
                frames=min(frames, limits[curve].frames - first_frame),
                errors=limits[curve].errors - row[curve].block_errors,
            )
            for curve in curves
        }
