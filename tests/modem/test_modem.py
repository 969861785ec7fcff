"""Constellations and LLRs, against the points of tests/vectors/modulation.json."""

import json

import numpy as np
import pytest
from gnuradio import nr_ldpc
from known_answers import VECTORS
from links import each_target
from scipy.special import logsumexp

pytestmark = pytest.mark.sanitize

TABLES = json.loads((VECTORS / "modulation.json").read_text())
MODULATIONS = ["BPSK", "pi/2-BPSK", "QPSK", "16QAM", "64QAM", "256QAM", "1024QAM"]


def known_points(modulation, position):
    """The labels and the points of the symbol at this position."""
    parity = ("even", "odd")[position % 2]
    table = TABLES.get(modulation) or TABLES[f"{modulation} {parity}"]
    labels = np.array([list(map(int, label)) for label in table["points"]])
    points = np.array([complex(*point) for point in table["points"].values()])
    return labels, points / np.sqrt(table["norm"])


def defined_llrs(modulation, symbols, noise_variance, combine):
    """From the definition: over the whole constellation, in double precision."""
    llr = np.empty((len(symbols), known_points(modulation, 0)[0].shape[1]))
    for parity in (0, 1):
        labels, points = known_points(modulation, parity)
        metric = -(np.abs(symbols[parity::2, None] - points) ** 2) / noise_variance
        for bit, ones in enumerate(labels.T == 1):
            llr[parity::2, bit] = combine(metric[:, ones], 1) - combine(metric[:, ~ones], 1)
    return llr.ravel()


def scattered(count):
    return np.random.default_rng(1).normal(size=2 * count).astype(np.float32).view(np.complex64)


@pytest.mark.parametrize("modulation", MODULATIONS)
@pytest.mark.parametrize("position", [0, 1])
def test_points_are_the_known_ones(modulation, position):
    labels, points = known_points(modulation, position)
    symbols = nr_ldpc.Modulator(modulation).modulate(np.tile(labels, 2))
    np.testing.assert_allclose(symbols[:, position], points, atol=1e-7)


@pytest.mark.parametrize("modulation", MODULATIONS)
@pytest.mark.parametrize(("method", "combine"), [("exact", logsumexp), ("max-log", np.max)])
def test_llrs_follow_their_definition(modulation, method, combine):
    symbols = np.append(scattered(203), 20 * scattered(20))
    for variance in (30, 1, 0.1, 0.03, 0.01, 1e-3):
        llr = nr_ldpc.Demodulator(modulation, method).demodulate(symbols, variance)
        expected = defined_llrs(modulation, symbols, variance, combine)
        np.testing.assert_allclose(llr, expected, rtol=1e-5, atol=2e-5 + 2e-6 / variance)


@pytest.mark.parametrize("modulation", MODULATIONS)
def test_every_vector_target_gives_the_same_llrs(modulation):
    symbols = np.append(scattered(101), [np.nan, np.inf, -1e38j])
    results = {
        nr_ldpc.Demodulator(modulation).demodulate(symbols, 0.02).tobytes() for _ in each_target()
    }
    assert len(results) == 1


@pytest.mark.parametrize("modulation", MODULATIONS)
@pytest.mark.parametrize("method", ["exact", "max-log"])
def test_extreme_input_gives_finite_llrs_of_the_right_sign(modulation, method):
    modulator = nr_ldpc.Modulator(modulation)
    demodulate = nr_ldpc.Demodulator(modulation, method).demodulate
    bits = np.random.default_rng(2).integers(0, 2, (2, 3, 7 * modulator.qm))
    llr = demodulate(modulator.modulate(bits), 0)
    assert np.isfinite(llr).all()
    np.testing.assert_array_equal(llr > 0, bits)

    corner = demodulate([10 + 10j], 0.01) > 0
    for huge in (1e9, 1e38, 1e300, np.inf):
        for variance in (0, 1):
            llr = demodulate([complex(huge, huge)], variance)
            assert np.isfinite(llr).all()
            np.testing.assert_array_equal(llr > 0, corner)
    np.testing.assert_array_equal(demodulate([complex(np.nan, np.nan)], 1), demodulate([0], 1))
    assert not demodulate([1 + 1j], np.inf).any()


def test_any_layout_and_empty_batches():
    demodulate = nr_ldpc.Demodulator("16qam").demodulate
    symbols = scattered(40)
    np.testing.assert_array_equal(
        demodulate(symbols.astype(">c16")[::2], 1), demodulate(symbols[::2].copy(), 1)
    )
    assert demodulate(np.zeros((0, 5)), 1).shape == (0, 20)
    assert nr_ldpc.Modulator("QPSK").modulate(np.zeros((3, 0))).shape == (3, 0)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: nr_ldpc.Modulator("32QAM"), ValueError, "modulation='32QAM'.*QPSK"),
        (lambda: nr_ldpc.Modulator(4), TypeError, "modulation=4"),
        (lambda: nr_ldpc.Modulator("QPSK").modulate([0, 1, 1]), ValueError, "multiple of 2"),
        (lambda: nr_ldpc.Modulator("QPSK").modulate([0, 2]), ValueError, "holds 2"),
        (lambda: nr_ldpc.Demodulator("QPSK", "hard"), ValueError, "method='hard'.*max-log"),
        (lambda: nr_ldpc.Demodulator("QPSK").demodulate([1], -1), ValueError, "variance=-1"),
        (lambda: nr_ldpc.Demodulator("QPSK").demodulate([], np.nan), ValueError, "variance=nan"),
        (lambda: nr_ldpc.Demodulator("QPSK").demodulate(["a"], 1), TypeError, "symbols of dtype"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
