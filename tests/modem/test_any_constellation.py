"""LLRs of any constellation, with a noise variance for each symbol."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from links import each_target
from scipy.special import logsumexp

pytestmark = pytest.mark.sanitize
MODULATIONS = ["BPSK", "pi/2-BPSK", "QPSK", "16QAM", "64QAM", "256QAM", "1024QAM"]


def scattered(count, seed):
    return np.random.default_rng(seed).normal(0, 0.7, 2 * count).astype("f4").view(np.complex64)


def labels_of(qm):
    return np.arange(2**qm)[:, None] >> np.arange(qm)[::-1] & 1


@pytest.mark.parametrize("qm", [1, 2, 3, 5, 7, 12])
@pytest.mark.parametrize(("method", "combine"), [("exact", logsumexp), ("max-log", np.max)])
def test_llrs_of_random_points_follow_their_definition(qm, method, combine):
    points, symbols = scattered(2**qm, qm), scattered(51, 0)
    variances = np.geomspace(1e-4, 30, len(symbols), dtype=np.float32)
    metric = -(np.abs(symbols.astype(complex)[:, None] - points) ** 2) / variances[:, None]
    sides = [(metric[:, ones], metric[:, ~ones]) for ones in labels_of(qm).T == 1]
    expected = np.transpose([combine(ones, 1) - combine(zeros, 1) for ones, zeros in sides])
    llr = nr_ldpc.Demodulator(points, method).demodulate(symbols, variances).reshape(-1, qm)
    assert (
        np.abs(llr - expected) <= 1e-5 * np.abs(expected) + 3e-5 + 2e-6 / variances[:, None]
    ).all()
    np.testing.assert_array_equal(nr_ldpc.Modulator(points).modulate(labels_of(qm).ravel()), points)


@pytest.mark.parametrize(
    "modulation", [*MODULATIONS, scattered(8, 1)], ids=[*MODULATIONS, "points"]
)
def test_each_symbol_may_have_its_own_variance(modulation):
    symbols = scattered(3 * 37, 2).reshape(3, 37)
    variances = np.random.default_rng(3).choice([0, 1e-3, 0.1, 2, np.inf], symbols.shape)
    demodulator = nr_ldpc.Demodulator(modulation)
    llr = demodulator.demodulate(symbols, variances)
    spread = variances.repeat(demodulator.qm, axis=1)
    for variance in np.unique(variances):
        alone = demodulator.demodulate(symbols, variance)
        np.testing.assert_array_equal(llr[spread == variance], alone[spread == variance])
    assert not llr[spread == np.inf].any()
    for _ in each_target():
        again = nr_ldpc.Demodulator(modulation).demodulate(symbols, variances)
        np.testing.assert_array_equal(again, llr)
    for part in (variances[0], variances[:, :1], variances[:1, :1]):
        whole = np.broadcast_to(part, symbols.shape).tolist()
        np.testing.assert_array_equal(
            demodulator.demodulate(symbols, part), demodulator.demodulate(symbols, whole)
        )


def test_strange_symbols_give_finite_llrs():
    symbols = [np.nan, np.inf, -1e38j, 0]
    for variance in (0, 1, np.inf):
        assert np.isfinite(
            nr_ldpc.Demodulator([1e6, -1, 1j, 0]).demodulate(symbols, variance)
        ).all()


@pytest.mark.parametrize(
    ("modulation", "variance", "text"),
    [
        ([1, -1, 1j], 1, "3 points"),
        ([1], 1, "1 points"),
        ([1, np.nan], 1, "a point at"),
        ([[1, -1]], 1, "a list of points"),
        ("QPSK", [1, 1, 1], r"shape \(3,\) .* \(2,\)"),
        ("QPSK", [[1, 1], [1, 1]], "must broadcast"),
        ("QPSK", [1, -2], "noise_variance=-2"),
        ("QPSK", [1, np.nan], "noise_variance=nan"),
        ("QPSK", [1, 1j], "must be real"),
    ],
)
def test_bad_arguments_are_named(modulation, variance, text):
    with pytest.raises((ValueError, TypeError), match=text):
        nr_ldpc.Demodulator(modulation).demodulate([1, 1], variance)
