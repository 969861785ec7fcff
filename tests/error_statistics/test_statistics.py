"""The intervals against textbook values, and their coverage by simulation."""

import numpy as np
import pytest
from gnuradio.nr_ldpc._error_statistics.crossing import snr_at
from gnuradio.nr_ldpc._error_statistics.intervals import ber_interval, mean_interval, rate_interval
from gnuradio.nr_ldpc._scenarios.bands import Band
from scipy import stats


@pytest.mark.parametrize(("errors", "trials"), [(0, 50), (1, 50), (100, 8600), (50, 50)])
def test_rate_interval_is_scipys_exact_one(errors, trials):
    expected = stats.binomtest(errors, trials).proportion_ci(method="exact")
    assert rate_interval(errors, trials) == pytest.approx(tuple(expected), rel=1e-6)


@pytest.mark.parametrize("wanted", [3, 100])
def test_rate_interval_covers_when_a_run_stops_at_an_error_count(wanted):
    frames = wanted + np.random.default_rng(0).negative_binomial(wanted, 0.02, 3000)
    bounds = np.array([rate_interval(wanted, count) for count in frames])
    assert np.mean((bounds[:, 0] <= 0.02) & (bounds[:, 1] >= 0.02)) > 0.935


def test_ber_interval_covers_although_errors_come_in_bursts():
    random, k, frames, covered = np.random.default_rng(0), 500, 2000, 0
    for _ in range(1000):
        bursts = random.geometric(1 / 10, random.binomial(frames, 0.05))
        low, high = ber_interval(frames, k, bursts.sum(), (bursts**2).sum())
        covered += low <= 0.05 * 10 / k <= high
    assert 925 < covered < 990


def test_snr_at_a_target_and_the_coverage_of_its_interval():
    snrs, frames = np.array([1.0, 1.5, 2.0, 2.5]), np.array([200, 2000, 20000, 200000])
    rates, truth = 0.5 * 100.0 ** (1 - snrs), 1 + np.log10(50) / 2
    assert snr_at(0.01, snrs, rates * frames, frames).snr_db == pytest.approx(truth)
    random = np.random.default_rng(0)
    found = [snr_at(0.01, snrs, random.binomial(frames, rates), frames) for _ in range(300)]
    assert 270 < sum(crossing.low <= truth <= crossing.high for crossing in found) < 298


@pytest.mark.parametrize("errors", [[100, 50], [5, 1], [100, 0], [0, 0], [100]])
def test_no_snr_is_given_without_two_points_around_the_target(errors):
    assert snr_at(0.01, [1, 2][: len(errors)], errors, [1000] * len(errors)) is None


def test_a_band_rarely_fails_a_true_rate_and_nearly_always_a_doubled_one():
    band, frames = Band(0.04, 0.06, tail=5e-4), 2000
    failing = [errors for errors in range(frames + 1) if not band.admits(errors, frames)]
    assert max(stats.binom.pmf(failing, frames, rate).sum() for rate in (0.04, 0.05, 0.06)) < 1e-3
    assert min(stats.binom.pmf(failing, frames, rate).sum() for rate in (0.015, 0.1)) > 0.99


def test_mean_interval_is_students():
    values = np.random.default_rng(0).gamma(2, size=100)
    expected = stats.t.interval(0.998, 99, values.mean(), stats.sem(values))
    assert mean_interval(100, values.sum(), values @ values, 1e-3) == pytest.approx(expected)
