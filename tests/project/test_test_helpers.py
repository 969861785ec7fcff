"""The helpers that judge other tests must be able to fail."""

import hashlib

import numpy as np
import pytest
from interrupts import seconds_until_interrupted
from links import assert_no_worse


def losing(first, end, frames=2000):
    return np.isin(np.arange(frames), range(first, end))


def test_a_worse_decoder_and_a_small_sample_are_refused():
    assert_no_worse(losing(0, 100), losing(2, 100))
    for worse, other in ((losing(0, 9), losing(0, 0)), (losing(0, 50), losing(50, 95))):
        with pytest.raises(AssertionError):
            assert_no_worse(worse, other)
    with pytest.raises(ValueError, match="too few"):
        assert_no_worse(losing(0, 0, 39), losing(0, 0, 39))


def test_a_call_that_runs_to_its_end_does_not_count_as_interrupted():
    with pytest.raises(pytest.fail.Exception, match="DID NOT RAISE"):
        seconds_until_interrupted(lambda: hashlib.pbkdf2_hmac("sha512", b"a", b"b", 200_000))
