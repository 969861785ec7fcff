"""Uncoded Rayleigh fading against its closed forms, on arrays and in the block."""

import numpy as np
import pytest
from flowgraphs import source_for
from gnuradio import blocks, gr, nr_ldpc
from gnuradio.nr_ldpc._arrays.modem import awgn_llrs
from scipy import integrate, stats

SYMBOLS = 50


def on_arrays(bits, modulation, esn0_db, coherence):
    return awgn_llrs(bits, modulation, 10 ** (-esn0_db / 10), 1, 0, coherence=coherence)


def in_blocks(bits, modulation, esn0_db, coherence):
    modulator, demodulator = nr_ldpc.modulator_bc(modulation), nr_ldpc.demodulator_cf(modulation)
    channel = nr_ldpc.rayleigh_cc(esn0_db=esn0_db, seed=2, coherence=coherence)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(source_for(modulator, bits), modulator, channel, demodulator, sink)
    flowgraph.connect((channel, 1), (demodulator, 1))
    flowgraph.run()
    return np.reshape(sink.data(), bits.shape)


def faded_q(snr):
    """The mean of Q(sqrt(2 snr g)) over an exponential g."""
    return (1 - np.sqrt(snr / (1 + snr))) / 2


def random_frames(modulation, frames):
    qm = nr_ldpc.Modulator(modulation).qm
    return np.random.default_rng(0).integers(0, 2, (frames, SYMBOLS * qm), np.uint8)


@pytest.mark.parametrize("channel", [on_arrays, in_blocks])
@pytest.mark.parametrize("coherence", [1, SYMBOLS])
@pytest.mark.parametrize(("modulation", "esn0_db"), [("pi/2-BPSK", 5), ("QPSK", 15), ("16QAM", 18)])
def test_the_ber_matches_theory(channel, coherence, modulation, esn0_db):
    bits, esn0 = random_frames(modulation, 6000), 10 ** (esn0_db / 10)
    llr = channel(bits, modulation, esn0_db, coherence)
    if modulation == "16QAM":
        theory = faded_q(np.array([1, 9, 25]) * esn0 / 10) @ [3, 2, -1] / 4
    else:
        theory = faded_q(esn0 / nr_ldpc.Modulator(modulation).qm)
    errors = ((llr > 0) != bits).mean(axis=1)
    assert stats.ttest_1samp(errors, theory).pvalue > 1e-4
    # True LLRs predict their own errors.
    predicted = stats.logistic.cdf(-np.abs(llr)).mean(axis=1)
    assert stats.ttest_rel(errors, predicted).pvalue > 1e-4


@pytest.mark.parametrize("channel", [on_arrays, in_blocks])
def test_frames_fail_as_theory_says_of_each_kind_of_fading(channel):
    bits, esn0 = random_frames("BPSK", 6000), 10.0

    def fails_at(gain):
        return np.exp(-gain) * (1 - stats.norm.cdf(np.sqrt(2 * esn0 * gain)) ** SYMBOLS)

    theories = {1: 1 - (1 - faded_q(esn0)) ** SYMBOLS, SYMBOLS: integrate.quad(fails_at, 0, 9)[0]}
    for coherence, theory in theories.items():
        failed = ((channel(bits, "BPSK", 10, coherence) > 0) != bits).any(axis=1)
        assert stats.binomtest(int(failed.sum()), len(failed), theory).pvalue > 1e-4


@pytest.mark.sanitize
def test_a_frame_depends_on_its_number_alone():
    bits = np.zeros((3, 5000), np.uint8)
    whole = awgn_llrs(bits, "QPSK", 0.1, 1, 7, coherence=700)
    np.testing.assert_array_equal(
        awgn_llrs(bits[:1], "QPSK", 0.1, 1, 9, coherence=700)[0], whole[2]
    )
    with pytest.raises(ValueError, match="coherence=0"):
        nr_ldpc.rayleigh_cc(esn0_db=1, coherence=0)
