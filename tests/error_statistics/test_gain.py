"""The paired interval of a gain, on made-up decoders whose true gain is known."""

import numpy as np
import pytest
from gnuradio.nr_ldpc._error_statistics.gain import Measured, Pair, gain_at
from scipy import stats

SNRS = (1.0, 1.3)
TARGET = 0.02


def rate(snr):
    return 0.06 * 10 ** (-(snr - 1) / 0.3)


def sweep(random, gain, alike, errors):
    """Each decoder stops at its own last error. `alike` of the frames are as hard for both."""
    curves, pairs = ([], []), {}
    for snr in SNRS:
        length = int(2 * errors / rate(snr + gain))
        draws = random.random((2, length))
        draws[0] = np.where(random.random(length) < alike, draws[1], draws[0])
        lost = draws < np.array([[rate(snr + gain)], [rate(snr)]])
        frames = [np.flatnonzero(row)[errors - 1] + 1 for row in lost]
        ours, theirs = lost[:, : min(frames)]
        kinds = ours & theirs, ours & ~theirs, ~ours & theirs
        pairs[snr] = Pair(min(frames), *(int(kind.sum()) for kind in kinds))
        for curve, count in zip(curves, frames, strict=True):
            curve.append(count)
    return *(Measured(SNRS, [errors] * 2, frames) for frames in curves), pairs


@pytest.mark.parametrize(("gain", "alike"), [(0, 0.5), (0.03, 0.9), (0.05, 0)])
def test_the_interval_covers_the_true_gain(gain, alike):
    random = np.random.default_rng(0)
    found = [gain_at(TARGET, *sweep(random, gain, alike, 60)) for _ in range(300)]
    covered = sum((one.low or -9) <= gain <= (one.high or 9) for one in found)
    # 285 are expected, with a standard deviation of 3.8.
    assert 273 <= covered <= 297
    assert gain or sum(one.is_significant() for one in found) == 300 - covered


def test_pairing_narrows_the_interval_of_decoders_that_are_alike():
    this, baseline, pairs = sweep(np.random.default_rng(0), 0.01, 0.95, 400)
    paired, separate = (gain_at(TARGET, this, baseline, given) for given in (pairs, {}))
    assert paired.high - paired.low < (separate.high - separate.low) / 2


@pytest.mark.parametrize(("ours", "theirs"), [(0, 1), (3, 12), (40, 40), (750, 724)])
def test_the_test_of_a_point_is_the_exact_binomial_one(ours, theirs):
    expected = stats.binomtest(ours, ours + theirs).pvalue
    assert Pair(10_000, 5, ours, theirs).p_value() == pytest.approx(expected)
