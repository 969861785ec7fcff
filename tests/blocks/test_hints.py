"""A first attempt that goes wrong gets one hint, and a healthy stream or mere noise gets none."""

import re
import warnings

import numpy as np
import pytest
from flowgraphs import length_tags, run_chain
from gnuradio import blocks, digital, fec, filter, nr_ldpc
from links import noisy_frames
from pdus import pdu, run_pdus

CODE = nr_ldpc.Code(528, 1320, qm=2)
SHORT = nr_ldpc.Code(120, 360)


@pytest.fixture
def hints(capfd):
    """The warnings that have been logged since the last call."""
    return lambda: re.findall(r"warning: (.*)", "".join(capfd.readouterr()))


def tagged_decoder(code):
    # Two frames in a packet.
    packets = blocks.stream_to_tagged_stream(4, 1, 2 * code.n, "length")
    return [packets, nr_ldpc.decoder_fb(code, length_tag="length")]


DECODERS = {
    "stream": lambda code: [nr_ldpc.decoder_fb(code)],
    "packets": tagged_decoder,
    "fec": lambda code: [fec.decoder(nr_ldpc.fec_decoder(code), 4, 1)],
    "reference": lambda code: [nr_ldpc.reference_decoder_fb(code)],
}


@pytest.fixture(
    params=[
        pytest.param(name, marks=[] if name == "reference" else pytest.mark.sanitize)
        for name in DECODERS
    ]
)
def decoder(request):
    return DECODERS[request.param]


def shifted(llr, late):
    """The same number of frames, each of which starts `late` LLRs behind the decoder's."""
    return np.roll(llr.ravel(), late)


def test_a_slip_that_passes_as_other_codewords_is_named(hints):
    code = nr_ldpc.Code(2112, 6144, 1, qm=2)
    bits, llr = noisy_frames(code, 6, 40)
    decoded, tags = run_chain(shifted(llr, -2), nr_ldpc.decoder_fb(code))
    assert sum(value for _, key, value in tags if key == "ok") > 30
    assert (decoded.reshape(bits.shape) != bits).any(axis=1).all()
    [hint] = hints()
    assert "not aligned" in hint and "2 LLRs (1 symbol) early. Delay" in hint


def test_every_decoder_names_an_offset(decoder, hints):
    run_chain(shifted(noisy_frames(SHORT, 6, 60)[1], 7), *decoder(SHORT))
    [hint] = hints()
    assert "7 LLRs late. Skip 7 LLRs" in hint


@pytest.mark.parametrize(
    "code",
    [
        CODE,
        nr_ldpc.Code(8448, 9504, qm=8),
        nr_ldpc.Code(1000, 9000, qm=4),
        nr_ldpc.Code(1000, 2400, rv=3, qm=6),
        nr_ldpc.Code(3686, 9776, qm=8),
        nr_ldpc.Code(64, 160),
        nr_ldpc.load_code("802.11n-648-1/2"),
        nr_ldpc.load_code("ccsds-ar4ja-1024-1/2"),
    ],
    ids=lambda code: f"{code.k}-{code.n}",
)
def test_offsets_of_up_to_a_few_dozen_symbols_are_named_exactly(code, hints):
    llr = noisy_frames(code, 7, 100)[1]
    for late in (1, -code.qm, 3 * code.qm, -37, 48 * code.qm):
        run_chain(shifted(llr, late), nr_ldpc.decoder_fb(code))
        [hint] = hints()
        assert re.search(f"starts {abs(late)} LLR[^.]* {'late' if late > 0 else 'early'}", hint)


def test_the_cure_works_behind_a_stock_filter(hints):
    bits = np.random.default_rng(0).integers(0, 2, (60, CODE.k))

    def received(*cure):
        delay = filter.fir_filter_ccf(1, [0] * 11 + [1])
        modem = nr_ldpc.modulator_bc("QPSK"), delay, nr_ldpc.demodulator_cf("QPSK", 0.1)
        return run_chain(bits, nr_ldpc.encoder_bb(CODE), *modem, *cure, nr_ldpc.decoder_fb(CODE))[0]

    received()
    [hint] = hints()
    assert "(11 symbols) late" in hint
    decoded = received(blocks.skiphead(4, int(re.search(r"Skip (\d+)", hint)[1])))
    np.testing.assert_array_equal(decoded, bits[:-1].ravel())
    assert not [hint for hint in hints() if "aligned" in hint]


def test_a_slip_long_after_the_start_is_named(hints):
    code = nr_ldpc.Code(2112, 6144, 1, qm=2)
    llr = noisy_frames(code, 6, 500)[1]
    run_chain(np.r_[llr[:350].ravel(), shifted(llr[350:], 2)], nr_ldpc.decoder_fb(code))
    [hint] = hints()
    assert "2 LLRs (1 symbol) late" in hint


def test_a_misaligned_signal_behind_noise_of_the_same_level_is_named(hints):
    signal = shifted(noisy_frames(CODE, 7, 200)[1], 40)
    before = noise(150 * CODE.n).view(float)
    run_chain(
        np.r_[before / np.mean(abs(before)), signal / np.mean(abs(signal))],
        nr_ldpc.decoder_fb(CODE),
    )
    [hint] = hints()
    assert "40 LLRs (20 symbols) late" in hint


def test_every_decoder_names_hard_bits(decoder, hints):
    run_chain(noisy_frames(SHORT, 9, 20)[1] > 0, *decoder(SHORT))
    [hint] = hints()
    assert "hard bits" in hint and "2 * bit - 1" in hint


@pytest.mark.parametrize("input_type", ["float", "int8"])
@pytest.mark.parametrize(("positive_bit", "cure"), [(1, "2 * bit - 1"), (0, "1 - 2 * bit")])
@pytest.mark.parametrize("code", [CODE, nr_ldpc.Code(8448, 9504)], ids=["low", "high"])
def test_hard_bits_are_named_even_where_they_pass(code, positive_bit, cure, input_type, hints):
    decoder = nr_ldpc.decoder_fb(code, positive_bit=positive_bit, input_type=input_type)
    run_chain(noisy_frames(code, 20, 20)[1] > 0, decoder)
    [hint] = hints()
    assert "hard bits" in hint and cure in hint


def test_hard_bits_in_pdus_are_named(hints):
    tb = nr_ldpc.TransportBlock(496, 0.5)
    coded = nr_ldpc.TransportEncoder(tb).encode(np.random.default_rng(0).integers(0, 2, tb.a))
    run_pdus(nr_ldpc.transport_decoder(tb), [pdu(2.0 * coded - 1), pdu(noise(tb.g).real)])
    assert hints() == []
    arrivals = run_pdus(nr_ldpc.transport_decoder(tb), [pdu(coded), *[pdu(1.0 * coded)] * 3])
    assert "hard bits" in arrivals[0].metadata["reason"]
    [hint] = hints()
    assert "hard bits" in hint


@pytest.mark.parametrize("dtype", [np.int64, np.int8, np.float32])
def test_hard_bits_in_arrays_get_a_warning(dtype):
    tb, llr = nr_ldpc.TransportBlock(500, 0.5, g=CODE.n), noisy_frames(CODE, 9, 1)[1][0]
    for decoder in nr_ldpc.Decoder(CODE), nr_ldpc.HarqDecoder(CODE), nr_ldpc.TransportDecoder(tb):
        with pytest.warns(UserWarning, match="hard bits") as caught:
            decoder.decode((llr > 0).astype(dtype))
        assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for values in np.sign(llr), np.zeros(CODE.n), np.ones(CODE.n):
            nr_ldpc.Decoder(CODE).decode(values.astype(dtype))


@pytest.mark.parametrize(
    "code",
    [CODE, nr_ldpc.Code(24, 48), nr_ldpc.Code(1, 1), nr_ldpc.Code(2000, 2200, qm=4)],
    ids=lambda code: f"{code.k}-{code.n}",
)
def test_no_hint_at_any_snr_or_on_noise_or_silence(code, hints):
    frames = 300_000 // max(code.n, 200)
    streams = [noisy_frames(code, ebn0_db, frames)[1] for ebn0_db in (-40, 0, 1, 2, 4, 30)]
    zeros = -4 + np.random.default_rng(0).normal(0, 2, (frames, code.n))
    for llr in [*streams, np.concatenate(streams), zeros, 0 * zeros, np.nan * zeros]:
        run_chain(llr, nr_ldpc.decoder_fb(code))
    # Too few iterations are no fault of the input, and have a hint of their own.
    run_chain(streams[3], nr_ldpc.decoder_fb(code, iterations=1))
    assert [hint for hint in hints() if "set iterations=" not in hint] == []


def test_no_hint_for_packets_of_any_length(hints):
    random = np.random.default_rng(0)
    packets = [random.integers(0, 2, size) for size in [120, 240, 77, 360, 500] * 10]
    chain = [nr_ldpc.encoder_bb(SHORT, length_tag="length"), digital.chunks_to_symbols_bf([-1, 1])]
    decoder = nr_ldpc.decoder_fb(SHORT, length_tag="length")
    decoded, _ = run_chain(np.concatenate(packets), *chain, decoder, tags=length_tags(packets))
    np.testing.assert_array_equal(decoded, np.concatenate(packets))
    assert hints() == []


def symbols_of(modulation, count=12_000):
    modulator = nr_ldpc.Modulator(modulation)
    return modulator.modulate(np.random.default_rng(0).integers(0, 2, count * modulator.qm))


def noise(count, variance=1.0):
    return np.random.default_rng(1).normal(0, np.sqrt(variance / 2), 2 * count).view(complex)


@pytest.mark.sanitize
@pytest.mark.parametrize("modulation", ["64QAM", "256QAM", "1024QAM"])
def test_dense_qam_with_the_default_noise_variance_is_named(modulation, hints):
    symbols = symbols_of(modulation)
    for received in symbols, symbols + noise(len(symbols), 0.03):
        run_chain(received, nr_ldpc.demodulator_cf(modulation))
        [hint] = hints()
        assert "noise_variance is 1, its default" in hint


def test_the_default_noise_variance_is_named_when_the_signal_comes_late(hints):
    run_chain(np.r_[noise(20_000), symbols_of("64QAM", 300_000)], nr_ldpc.demodulator_cf("64QAM"))
    assert len(hints()) == 1


def test_a_noise_variance_that_is_right_gets_no_hint(hints):
    symbols = symbols_of("64QAM")
    run_chain(symbols, nr_ldpc.demodulator_cf("64QAM", 0.01))
    tags = [(0, "n0", 0.01)]
    run_chain(symbols, nr_ldpc.demodulator_cf("64QAM", noise_tag="n0"), tags=tags)
    for received in symbols + noise(len(symbols)), noise(len(symbols)), 0 * symbols:
        run_chain(received, nr_ldpc.demodulator_cf("64QAM"))
    odd_integers = np.sqrt(42) * np.unique(symbols)
    received = symbols_of(odd_integers) + noise(len(symbols))
    run_chain(received, nr_ldpc.demodulator_cf(odd_integers))
    assert hints() == []


@pytest.mark.parametrize("channel", [nr_ldpc.awgn_cc, nr_ldpc.rayleigh_cc])
def test_a_channel_follows_the_power_of_its_constellation(channel, hints):
    points = 2 * np.unique(symbols_of("QPSK"))
    sent = symbols_of(points)
    loud, _ = run_chain(sent, channel(ebn0_db=3, modulation=points, rate=0.5))
    usual, _ = run_chain(sent / 2, channel(ebn0_db=3, modulation="QPSK", rate=0.5))
    np.testing.assert_allclose(loud, 2 * usual, rtol=1e-4, atol=1e-5)
    assert hints() == []


def test_the_stock_qpsk_gets_the_snr_that_was_set():
    qpsk = digital.constellation_qpsk()
    sent = symbols_of(qpsk, 50_000)
    received, _ = run_chain(sent, nr_ldpc.awgn_cc(ebn0_db=3, modulation=qpsk, rate=0.5))
    assert 10 * np.log10(np.var(sent) / np.var(received - sent)) == pytest.approx(3, abs=0.1)


@pytest.mark.sanitize
@pytest.mark.parametrize("channel", [nr_ldpc.awgn_cc, nr_ldpc.rayleigh_cc])
def test_a_channel_names_a_power_that_it_was_not_told(channel, hints):
    run_chain(2 * symbols_of("QPSK"), channel(esn0_db=3))
    [hint] = hints()
    assert "power of 4 and not 1" in hint and "6.0 dB higher" in hint
    inner_points = symbols_of("16QAM")[abs(symbols_of("16QAM").real - 0.3) < 0.1]
    for sent in symbols_of("256QAM"), noise(5000, 4), np.zeros(5000), inner_points:
        run_chain(sent, channel(esn0_db=3))
    assert hints() == []
