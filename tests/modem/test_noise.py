"""The Gaussian source, through the channel that simulations use."""

import numpy as np
import pytest
from gnuradio import nr_ldpc
from gnuradio.nr_ldpc._arrays.modem import awgn_llrs
from links import each_target
from scipy import stats


def normals(shape, seed=0, first_frame=0):
    """At N0 = 8, the LLR of a BPSK zero has mean -1/2 and variance 1."""
    return awgn_llrs(np.zeros(shape, np.uint8), "BPSK", 8, seed, first_frame) + 0.5


def test_noise_is_gaussian_into_its_tails():
    chunks, shape = 32, (64, 16384)
    edges = np.array([1, 2, 3, 4, 4.5, 5])
    beyond = np.zeros((2, len(edges)))
    for chunk in range(chunks):
        noise = normals(shape, first_frame=chunk * shape[0])
        beyond += [[np.count_nonzero(side > edge) for edge in edges] for side in (noise, -noise)]
    expected = chunks * np.prod(shape) * stats.norm.sf(edges)
    assert (np.abs(beyond - expected) < 4 * np.sqrt(expected)).all()
    assert beyond[:, -1].all()
    assert stats.kstest(noise[:16].ravel(), "norm").pvalue > 1e-4


def test_values_frames_and_seeds_are_independent():
    noise = normals((64, 4096)).astype(float)
    pairs = [(noise[:, lag:], noise[:, :-lag]) for lag in (1, 2, 8, 16, 32, 48, 64, 512)]
    pairs += [(noise[1:], noise[:-1]), (noise, normals(noise.shape, seed=1))]
    pairs += [(noise, normals(noise.shape, seed=2**32)), (noise, normals(noise.shape, 0, 2**32))]
    for a, b in pairs:
        for power in (1, 2):
            correlation = np.corrcoef(a.ravel() ** power, b.ravel() ** power)[0, 1]
            assert abs(correlation) < 4.5 / np.sqrt(a.size)


@pytest.mark.sanitize
def test_the_generator_starts_from_philox():
    # Random123's known answer for Philox4x32-7, with a counter and a key of zero.
    state = (0x5F6FB709, 0x0D893F64, 0x4F121F81, 0x4F730A48)
    radius = np.sqrt(-2 * np.log((state[0] + state[3]) / 2**32))
    assert np.hypot(*normals((1, 32))[0, ::16]) == pytest.approx(radius, rel=1e-5)


@pytest.mark.sanitize
@pytest.mark.parametrize("modulation", ["BPSK", "QPSK", "64QAM"])
def test_a_frame_depends_on_its_seed_and_number_alone(modulation):
    bits = np.random.default_rng(0).integers(0, 2, (5, 6 * 1111))
    whole = awgn_llrs(bits, modulation, 0.3, 7, 10)
    for _ in each_target():
        part = awgn_llrs(bits[2:, :6606], modulation, 0.3, 7, 12)
        np.testing.assert_array_equal(part, whole[2:, :6606])


@pytest.mark.parametrize("modulation", ["BPSK", "pi/2-BPSK", "QPSK", "16QAM", "1024QAM"])
def test_the_channel_equals_modulator_noise_and_demodulator(modulation):
    random = np.random.default_rng(3)
    bits = random.integers(0, 2, (10, 10000))
    symbols = nr_ldpc.Modulator(modulation).modulate(bits)
    noise = random.normal(0, np.sqrt(0.2 / 2), (*symbols.shape, 2)) @ [1, 1j]
    by_parts = nr_ldpc.Demodulator(modulation).demodulate(symbols + noise, 0.2)
    in_one = awgn_llrs(bits, modulation, 0.2, 0, 0)
    assert stats.ks_2samp(by_parts[bits == 1], in_one[bits == 1]).pvalue > 1e-4
    np.testing.assert_array_equal(awgn_llrs(bits, modulation, 0, 0, 0) > 0, bits)
