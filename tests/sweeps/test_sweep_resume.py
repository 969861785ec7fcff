"""Sweeps that lose their process or a worker midway give the counts of an unbroken run."""

import json
import os
import signal
import subprocess
import sys

import pytest
from commands import report
from distributed import LocalCluster, SchedulerPlugin

SWEEP = [
    *("sweep", "--k", "528", "--n", "1320", "--iterations", "5", "--schedule", "dyn-pebp", "lbp"),
    *("--ebn0", "1", "1.5", "2", "2.5", "3", "--errors", "100", "--frames", "3000"),
]
# The signal comes with the third job's result, so the test does not race the sweep.
SIGNALLED_MIDWAY = """
import itertools, os, sys
from gnuradio.nr_ldpc._cli import main
from gnuradio.nr_ldpc._sweeps.counts import Counts

add, calls = Counts.add, itertools.count(1)
def add_then_signal(*arguments):
    add(*arguments)
    if next(calls) == 3:
        os.kill(os.getpid(), int(sys.argv[1]))
Counts.add = add_then_signal
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return report(*SWEEP, "--results", tmp_path_factory.mktemp("unbroken") / "r.json")


def frames_in(saved):
    return sum(point["frames"] for curve in saved["curves"] for point in curve["points"])


def test_resuming_after_ctrl_c_and_after_a_kill(tmp_path, unbroken):
    results, frames = tmp_path / "r.json", 0
    for stop, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        arguments = str(stop.value), *SWEEP, "--results", results, "--workers", "2"
        assert subprocess.call([sys.executable, "-c", SIGNALLED_MIDWAY, *arguments]) == status
        saved = json.loads(results.read_text())
        assert frames < (frames := frames_in(saved)) < frames_in(unbroken)
        assert not saved["complete"]
    assert report(*SWEEP, "--results", results, "--workers", 3) == unbroken


class KillOneWorker(SchedulerPlugin):
    """Kills the worker that is handed the sixth job, which then has to run elsewhere."""

    def __init__(self, scheduler):
        self.scheduler, self.jobs, self.lost = scheduler, 0, []

    def transition(self, key, start, finish, *args, **kwargs):
        self.jobs += finish == "processing"
        if finish == "processing" and self.jobs == 6:
            os.kill(self.scheduler.tasks[key].processing_on.pid, signal.SIGKILL)

    def remove_worker(self, scheduler, worker, **kwargs):
        self.lost.append(worker)


def test_a_dask_cluster_that_loses_a_worker(tmp_path, unbroken):
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        cluster.scheduler.add_plugin(killer := KillOneWorker(cluster.scheduler))
        address = cluster.scheduler_address
        assert report(*SWEEP, "--results", tmp_path / "r.json", "--scheduler", address) == unbroken
        assert len(killer.lost) == 1
