"""modulator_bc, awgn_cc, demodulator_cf and error_rate_sink, in real flowgraphs."""

import numpy as np
import pytest
from flowgraphs import run_chain, source_for
from gnuradio import blocks, gr, nr_ldpc
from scipy import stats

MODULATIONS = ["BPSK", "pi/2-BPSK", "QPSK", "16QAM", "64QAM", "256QAM", "1024QAM"]


def random_bits(count):
    return np.random.default_rng(0).integers(0, 2, count, np.uint8)


@pytest.mark.sanitize
@pytest.mark.parametrize("modulation", MODULATIONS)
def test_blocks_equal_the_arrays_however_the_stream_is_cut(modulation):
    bits = random_bits(1200)
    symbols = nr_ldpc.Modulator(modulation).modulate(bits)
    for packed in (False, True):
        modulator = nr_ldpc.modulator_bc(modulation, packed)
        modulator.set_max_noutput_items(13)
        found, _ = run_chain(np.packbits(bits) if packed else bits, modulator)
        np.testing.assert_array_equal(found, symbols)
    demodulator = nr_ldpc.demodulator_cf(modulation, 0.3, "max-log")
    demodulator.set_max_noutput_items(13)
    np.testing.assert_array_equal(
        run_chain(symbols, demodulator)[0],
        nr_ldpc.Demodulator(modulation, "max-log").demodulate(symbols, 0.3),
    )


@pytest.mark.sanitize
def test_a_tag_moves_to_the_symbol_of_its_bit():
    tags = [(5, "a", 0), (6, "b", 0), (17, "c", 0)]
    chain = nr_ldpc.modulator_bc("64QAM"), nr_ldpc.demodulator_cf("64QAM")
    assert [tag[0] for tag in run_chain(np.zeros(18), *chain, tags=tags)[1]] == [0, 6, 12]


@pytest.mark.sanitize
def test_a_byte_that_is_no_bit_ends_the_stream_with_a_message(capfd):
    symbols, _ = run_chain([0, 1, 1, 1, 0, 255, 0, 0], nr_ldpc.modulator_bc("QPSK"))
    assert len(symbols) == 2
    assert "holds 255" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("modulation", "ebn0_db"), [("BPSK", 4), ("pi/2-BPSK", 4), ("QPSK", 4), ("16QAM", 8)]
)
def test_uncoded_ber_matches_theory(modulation, ebn0_db):
    bits = random_bits(400_000)
    channel = nr_ldpc.awgn_cc(ebn0_db=ebn0_db, modulation=modulation)
    demodulator = nr_ldpc.demodulator_cf(modulation, channel.noise_variance())
    llr, _ = run_chain(bits, nr_ldpc.modulator_bc(modulation), channel, demodulator)
    ebn0 = 10 ** (ebn0_db / 10)
    if modulation == "16QAM":
        theory = stats.norm.sf(np.array([1, 3, 5]) * np.sqrt(0.8 * ebn0)) @ [3, 2, -1] / 4
    else:
        theory = stats.norm.sf(np.sqrt(2 * ebn0))
    errors = np.count_nonzero((llr > 0) != bits)
    assert stats.binomtest(errors, bits.size, theory).pvalue > 1e-4
    # True LLRs predict their own errors.
    assert np.mean(1 / (1 + np.exp(np.abs(llr, dtype=float)))) == pytest.approx(theory, rel=0.05)


@pytest.mark.sanitize
def test_noise_depends_on_the_seed_alone():
    def noise(seed, max_items):
        channel = nr_ldpc.awgn_cc(esn0_db=3, seed=seed)
        channel.set_max_noutput_items(max_items)
        return run_chain(np.zeros(20_000), channel)[0]

    whole = noise(5, 100_000)
    assert np.var(whole) == pytest.approx(10**-0.3, rel=0.03)
    np.testing.assert_array_equal(noise(5, 37), whole)
    assert not (noise(6, 100_000) == whole).any()
    restarted = nr_ldpc.awgn_cc(esn0_db=3, seed=5)
    halves = [run_chain(np.zeros(10_000), restarted)[0] for _ in range(2)]
    np.testing.assert_array_equal(np.concatenate(halves), whole)


@pytest.mark.sanitize
def test_levels_and_their_setters():
    channel = nr_ldpc.awgn_cc(ebn0_db=2, modulation="16QAM", rate=0.5, noise_tag="n0")
    assert channel.esn0_db() == pytest.approx(5.0103)
    channel.set_esn0_db(10)
    assert (channel.ebn0_db(), channel.noise_variance()) == pytest.approx((6.9897, 0.1))
    assert run_chain(np.ones(99), channel)[1] == [(0, "n0", pytest.approx(0.1))]
    channel.set_ebn0_db(np.inf)
    np.testing.assert_array_equal(run_chain(np.ones(99), channel)[0], np.ones(99))


@pytest.mark.sanitize
def test_noise_tags_act_from_their_symbol_on(capfd):
    tags = [(1, "n0", 0.5), (2, "n0", -1.0), (2, "n0", "loud"), (2, "other", 9.0), (3, "n0", 2)]
    demodulator = nr_ldpc.demodulator_cf("BPSK", 4, noise_tag="n0")
    llr, _ = run_chain(np.full(4, -np.sqrt(1j)), demodulator, tags=tags)
    np.testing.assert_allclose(llr, [1, 8, 8, 2], rtol=1e-6)
    assert "".join(capfd.readouterr()).count("ignoring noise tags") == 1


@pytest.mark.sanitize
@pytest.mark.parametrize("packed", [False, True])
def test_the_sink_counts_whole_frames(packed):
    sent = random_bits(10 * 16 + 8)
    decoded = sent.copy()
    decoded[[16, 17, 31, 80, 165]] ^= 1
    length, pack = (2, np.packbits) if packed else (16, np.array)
    tags = [(frame * length, "iterations", frame) for frame in range(10)]
    tags += [(frame * length, "ok", frame != 1) for frame in range(10)]
    sink = nr_ldpc.error_rate_sink(16, packed)
    assert np.isnan(sink.bler())
    assert sink.bler_interval() == sink.ber_interval() == (0, 1)
    flowgraph = gr.top_block()
    flowgraph.connect(source_for(sink, pack(sent)), (sink, 0))
    flowgraph.connect(source_for(sink, pack(decoded), tags), (sink, 1))
    flowgraph.run()

    assert (sink.frames(), sink.bits(), sink.block_errors(), sink.bit_errors()) == (10, 160, 2, 4)
    assert (sink.bler(), sink.ber(), sink.mean_iterations()) == (0.2, 0.025, 4.5)
    assert sink.undetected_errors() == 1
    assert sink.bler_interval() == pytest.approx(tuple(stats.binomtest(2, 10).proportion_ci()))
    low, high = sink.ber_interval()
    independent = stats.binomtest(4, 160).proportion_ci()
    assert 0 < low < independent.low and independent.high < high < 1
    sink.reset()
    assert sink.frames() == sink.bit_errors() == 0


@pytest.mark.sanitize
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nr_ldpc.awgn_cc(), "give just one"),
        (lambda: nr_ldpc.awgn_cc(esn0_db=1, ebn0_db=1), "give just one"),
        (lambda: nr_ldpc.awgn_cc(ebn0_db=1), "modulation=None"),
        (lambda: nr_ldpc.awgn_cc(esn0_db=np.nan), "esn0_db=nan"),
        (lambda: nr_ldpc.awgn_cc(esn0_db=1, rate=0), "rate=0"),
        (lambda: nr_ldpc.awgn_cc(esn0_db=1, seed=-1), "seed=-1"),
        (lambda: nr_ldpc.modulator_bc("32QAM"), "modulation='32QAM'"),
        (lambda: nr_ldpc.demodulator_cf("QPSK", -1), "noise_variance=-1"),
        (lambda: nr_ldpc.demodulator_cf("QPSK").set_noise_variance(np.nan), "noise_variance=nan"),
        (lambda: nr_ldpc.error_rate_sink(0), "k=0"),
        (lambda: nr_ldpc.error_rate_sink(12, packed=True), "k=12.*multiple of 8"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.sanitize
def test_the_second_input_gives_each_symbol_its_variance(capfd):
    random = np.random.default_rng(0)
    symbols, variances = random.normal(0, 1, (999, 2)) @ [1, 1j], random.uniform(0, 2, 999)
    given = variances.copy()
    given[[5, 6]], variances[[5, 6]] = [np.nan, -1], np.inf
    demodulator, sink, flowgraph = (
        nr_ldpc.demodulator_cf("16QAM"),
        blocks.vector_sink_f(),
        gr.top_block(),
    )
    flowgraph.connect(source_for(demodulator, symbols), demodulator, sink)
    flowgraph.connect(blocks.vector_source_f(given), (demodulator, 1))
    flowgraph.run()
    np.testing.assert_array_equal(
        sink.data(), nr_ldpc.Demodulator("16QAM").demodulate(symbols, variances)
    )
    assert "".join(capfd.readouterr()).count("erasing symbols") == 1


@pytest.mark.sanitize
@pytest.mark.parametrize("window", [0, 1, 7])
def test_the_meter_gives_the_rates_of_the_latest_frames(window):
    random = np.random.default_rng(window)
    wrong, iterations = random.random((50, 16)) < 0.05, random.integers(1, 10, 50)
    tags = [(16 * frame, "iterations", int(count)) for frame, count in enumerate(iterations)]
    meter, flowgraph = nr_ldpc.error_rate_meter(16, window=window), gr.top_block()
    flowgraph.connect(source_for(meter, np.zeros(wrong.size)), (meter, 0))
    flowgraph.connect(source_for(meter, wrong, tags), (meter, 1))
    sinks = [blocks.vector_sink_f() for _ in range(3)]
    for port, sink in enumerate(sinks):
        flowgraph.connect((meter, port), sink)
    flowgraph.run()
    for sink, values in zip(sinks, (wrong, wrong.any(axis=1), iterations), strict=True):
        expected = [values[: frame + 1][-window:].mean() for frame in range(50)]
        np.testing.assert_allclose(sink.data(), expected, rtol=1e-6)
    assert (meter.frames(), meter.bit_errors()) == (50, wrong.sum())
