"""What the tests of `send` and `receive` share. They run in a folder with CONTENT in `sent`."""

import json
import sys
import time
from pathlib import Path

import numpy as np
from bursts import AMPLITUDE, bursts_of
from commands import nr_ldpc, report
from radio_pair import Link, received

CONTENT = np.random.default_rng(0).bytes(4000)
COMMAND = sys.executable, "-m", "gnuradio.nr_ldpc"


def sent_samples(*flags):
    report("send", "sent", "--iq", "air.cf32", *flags)
    return np.fromfile("air.cf32", np.complex64)


def sent_bursts(*flags):
    """Cut at the silence between them, so the samples of a symbol must be a whole number."""
    samples = sent_samples(*flags)
    loud = np.flatnonzero(samples)
    quiet = np.flatnonzero(np.diff(loud) > 32)
    return np.split(samples, (loud[quiet] + loud[quiet + 1]) // 2)


def save(samples, name="air.cf32"):
    (np.concatenate(samples) if isinstance(samples, list) else samples).astype("c8").tofile(name)
    return name


def record(*payloads):
    return save(bursts_of(payloads))


def through(samples, sample_rate, symbol_rate, esn0_db, **impairments):
    link = Link(sample_rate, sample_rate / symbol_rate, **impairments)
    return received([samples / AMPLITUDE], link, esn0_db, np.random.default_rng(0))


def whole(*flags):
    """The totals of a reception that gives the file that was sent, into a new `copy`."""
    Path("copy").unlink(missing_ok=True)
    totals = report("receive", "copy", "--iq", *flags)
    assert Path("copy").read_bytes() == Path("sent").read_bytes()
    return totals


def failure(*arguments):
    outcome = nr_ldpc("receive", *arguments, "--json")
    assert outcome.status == 1, outcome
    return json.loads(outcome.output), outcome.errors


def as_iq(samples):
    return samples.astype(np.complex64).view(np.float32).reshape(-1, 2)


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
