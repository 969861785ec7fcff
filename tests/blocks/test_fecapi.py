"""fec_encoder and fec_decoder inside gr-fec's own wrappers."""

import threading
import time

import numpy as np
import pmt
import pytest
from flowgraphs import run_chain, run_packets
from gnuradio import blocks, digital, fec, gr, nr_ldpc

# Rounding makes 1122 * (1024 / 1122) less than 1024.
SIZES = [(528, 1320), (1024, 1122), (101, 707)]
CODE = nr_ldpc.Code(120, 360)


def sample(code, frames):
    """Random bits, their coded bits, and those as unscaled soft values."""
    bits = np.random.default_rng(frames).integers(0, 2, (frames, code.k), np.uint8)
    coded = nr_ldpc.Encoder(code).encode(bits).ravel()
    return bits.ravel(), coded, 2 * coded.astype(np.float32) - 1


class Collector(gr.basic_block):
    def __init__(self):
        super().__init__("collector", None, None)
        self.pdus, self.arrived = [], threading.Semaphore(0)
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.keep)

    def keep(self, pdu):
        self.pdus.append(pmt.to_python(pdu))
        self.arrived.release()


def run_pdus(vectors, block, expected=None, until=lambda: True):
    """The (metadata, vector) pairs that come out of an async block."""
    flowgraph, collector = gr.top_block(), Collector()
    flowgraph.msg_connect(block, "out", collector, "in")
    flowgraph.start()
    for vector in vectors:
        block.to_basic_block()._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(vector)))
    try:
        for _ in range(len(vectors) if expected is None else expected):
            assert collector.arrived.acquire(timeout=60)
        deadline = time.monotonic() + 60
        while not until():
            assert time.monotonic() < deadline
            time.sleep(0.001)
    finally:
        flowgraph.stop()
        flowgraph.wait()
    return collector.pdus


def assert_all_equal(found, expected):
    assert [list(item) for item in found] == [list(item) for item in expected]


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n"), [*SIZES, (8448, 25344)])
@pytest.mark.parametrize("threads", [None, "ordinary", "capillary"])
def test_extended_wrappers(k, n, threads):
    code = nr_ldpc.Code(k, n)
    bits, coded, soft = sample(code, 4)
    copies = range(2 if threads else 1)
    encoder = fec.extended_encoder([nr_ldpc.fec_encoder(code) for _ in copies], threads, "11")
    decoder = fec.extended_decoder([nr_ldpc.fec_decoder(code) for _ in copies], threads)
    np.testing.assert_array_equal(run_chain(bits, encoder)[0], coded)
    np.testing.assert_array_equal(run_chain(soft, decoder)[0], bits)


def tagged_wrappers(code):
    return (
        fec.extended_tagged_encoder(nr_ldpc.fec_encoder(code), "11", "length"),
        fec.extended_tagged_decoder(nr_ldpc.fec_decoder(code), lentagname="length"),
    )


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n"), SIZES)
def test_tagged_wrappers_take_any_number_of_frames(k, n):
    code = nr_ldpc.Code(k, n)
    bits, coded, soft = zip(*(sample(code, frames) for frames in (1, 3, 2)), strict=True)
    encoder, decoder = tagged_wrappers(code)
    assert_all_equal(run_packets(bits, encoder), coded)
    assert_all_equal(run_packets(soft, decoder), bits)


def random_packets(lengths, top=2):
    random = np.random.default_rng(0)
    return [random.integers(0, top, length, np.uint8) for length in lengths]


def signs(bits):
    return 2 * np.asarray(bits, np.float32) - 1


def vectors_of(pdus):
    return [np.asarray(vector) for _, vector in pdus]


ANY_LENGTH = [(120, 360), (800, 1600), (1024, 1122), (300, 400), (101, 707), (2112, 2245)]


def bit_lengths(k):
    return [*range(1, 40), k - 1, k, k + 1, 2 * k - 3, 2 * k, 2 * k + 8]


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n"), ANY_LENGTH)
def test_tagged_wrappers_carry_any_length_at_the_rate_of_the_code(k, n):
    packets = random_packets(bit_lengths(k))
    encoder, decoder = tagged_wrappers(nr_ldpc.Code(k, n))
    coded = run_packets(packets, encoder)
    assert all(abs(len(c) - len(p) * n / k) < 1 for c, p in zip(coded, packets, strict=True))
    assert_all_equal(run_packets(list(map(signs, coded)), decoder), packets)


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n"), ANY_LENGTH)
def test_async_wrappers_carry_any_length(k, n):
    code, packets = nr_ldpc.Code(k, n), random_packets([*bit_lengths(k), 11_990])
    coded = vectors_of(run_pdus(packets, fec.async_encoder(nr_ldpc.fec_encoder(code))))
    decoded = run_pdus(list(map(signs, coded)), fec.async_decoder(nr_ldpc.fec_decoder(code)))
    assert_all_equal(vectors_of(decoded), packets)


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n"), [*ANY_LENGTH, (120, 362), (121, 360)])
def test_packed_async_wrappers_carry_any_number_of_bytes(k, n, capfd):
    code, packets = nr_ldpc.Code(k, n), random_packets([*range(1, 140), 1500, 20], 256)
    packets += [np.zeros(50, np.uint8), np.eye(1, 77, 76, np.uint8)[0]]
    encoder = fec.async_encoder(nr_ldpc.fec_encoder(code), True, False, False)
    soft = [signs(np.unpackbits(coded)) for coded in vectors_of(run_pdus(packets, encoder))]
    decoder = fec.async_decoder(nr_ldpc.fec_decoder(code), True, False, 1501)
    assert_all_equal(vectors_of(run_pdus(soft, decoder)), packets)
    assert "nr_ldpc" not in "".join(capfd.readouterr())


def test_a_packet_just_above_a_frame_is_protected_throughout():
    code, packets = nr_ldpc.Code(800, 1600), random_packets([801] * 60)
    encoder, decoder = tagged_wrappers(code)
    random = np.random.default_rng(1)
    noisy = [signs(c) + random.normal(0, 0.66, len(c)) for c in run_packets(packets, encoder)]
    assert np.mean((np.array(noisy) > 0) != (np.array(run_packets(packets, encoder)) > 0)) > 0.06
    assert_all_equal(run_packets(noisy, decoder), packets)


@pytest.mark.sanitize
def test_a_malformed_packet_costs_only_itself(capfd):
    bits, _, soft = sample(CODE, 1)
    malformed = [soft[:-7], soft[:200], soft[:1], np.full(500, np.nan, np.float32), -soft]
    packets = [packet for bad in malformed for packet in (bad, soft)]
    tagged = run_packets(packets, tagged_wrappers(CODE)[1])
    assert [list(packet) for packet in tagged].count(list(bits)) == len(malformed)
    assert "too short to hold a bit" in "".join(capfd.readouterr())
    for packed in (False, True):
        decoder = fec.async_decoder(nr_ldpc.fec_decoder(CODE), packed, False)
        good = vectors_of(run_pdus([soft[:0], soft, *packets], decoder))[1::2]
        assert_all_equal(good, [np.packbits(bits) if packed else bits] * 6)


@pytest.mark.sanitize
def test_the_tagged_decoder_reads_nothing_past_a_packet_that_rounds_to_a_frame():
    code = nr_ldpc.Code(1, 50)
    decoded = []
    for bit in (0, 1):
        # 30 erasures count as a frame. The next packet, which is too short, holds the rest of it.
        rest = 2.0 * nr_ldpc.Encoder(code).encode([bit])[30:] - 1
        decoded += run_packets([np.zeros(30), rest], tagged_wrappers(code)[1])
    assert_all_equal(decoded, [decoded[0]] * 2)


@pytest.mark.sanitize
@pytest.mark.parametrize(("k", "n"), SIZES)
def test_async_wrappers(k, n):
    code = nr_ldpc.Code(k, n)
    bits, coded, soft = zip(*(sample(code, frames) for frames in (1, 3, 7)), strict=True)
    encoded = run_pdus(bits, fec.async_encoder(nr_ldpc.fec_encoder(code)))
    assert_all_equal([vector for _, vector in encoded], coded)
    decoded = run_pdus(soft, fec.async_decoder(nr_ldpc.fec_decoder(code)))
    assert_all_equal([vector for _, vector in decoded], bits)
    assert all(1 <= metadata["iterations"] < 10 for metadata, _ in decoded)


@pytest.mark.sanitize
def test_packed_async_wrappers():
    bits, coded, soft = sample(CODE, 2)
    encoder = fec.async_encoder(nr_ldpc.fec_encoder(CODE), True, False, False)
    assert_all_equal([run_pdus([np.packbits(bits)], encoder)[0][1]], [np.packbits(coded)])
    decoder = fec.async_decoder(nr_ldpc.fec_decoder(CODE), True, False)
    assert_all_equal([run_pdus([soft], decoder)[0][1]], [np.packbits(bits)])


def test_the_async_decoder_keeps_its_check_of_the_mtu(capfd):
    log = []

    def logged():
        log.extend(capfd.readouterr())
        return "larger than max frame size" in "".join(log)

    decoder = fec.async_decoder(nr_ldpc.fec_decoder(CODE))
    assert run_pdus([np.ones(360 * 101, np.float32)], decoder, expected=0, until=logged) == []


def test_bits_that_a_packed_decoder_cuts_off_are_reported(capfd):
    code = nr_ldpc.Code(121, 360)
    bits, _, soft = sample(code, 1)
    pdus = run_pdus([soft, soft], fec.async_decoder(nr_ldpc.fec_decoder(code), True, False))
    assert_all_equal(vectors_of(pdus), [np.packbits(bits[:120])] * 2)
    assert "".join(capfd.readouterr()).count("cuts off the last 1") == 1


@pytest.mark.sanitize
@pytest.mark.parametrize("keep_preamble", [True, False])
def test_a_stock_header_keeps_its_preamble_unless_told_not_to(keep_preamble):
    code = nr_ldpc.Code(128, 384)
    access_code = np.array(list(digital.packet_utils.default_access_code), np.uint8)
    other, rest = random_packets([128, 64])
    header = np.append(access_code, rest)
    codec = nr_ldpc.fec_encoder(code, keep_preamble=keep_preamble)
    pdus = run_pdus(
        np.packbits([header, other], axis=1), fec.async_encoder(codec, True, False, False)
    )
    coded = np.unpackbits(vectors_of(pdus), axis=1)
    standard = nr_ldpc.Encoder(code).encode([header, other])
    assert np.array_equal(coded[0, :192], access_code.repeat(3)) == keep_preamble
    assert (coded == standard).all(axis=1).tolist() == [not keep_preamble, True]
    noisy = signs(np.tile(coded, (20, 1))) + np.random.default_rng(3).normal(0, 0.7, (40, 384))
    decoded, _ = run_chain(noisy, fec.decoder(nr_ldpc.fec_decoder(code), 4, 1))
    np.testing.assert_array_equal(decoded, np.tile([header, other], (20, 1)).ravel())


def test_rates_survive_the_arithmetic_of_the_wrappers():
    assert int(1 / nr_ldpc.fec_decoder(nr_ldpc.Code(128, 384)).rate()) == 3
    for k, n in np.random.default_rng(2).integers([20, 400], [380, 3000], (100, 2)).tolist():
        rate = nr_ldpc.fec_decoder(nr_ldpc.Code(k, n)).rate()
        assert [int(frames * n * rate) for frames in range(99)] == list(range(0, 99 * k, k))


@pytest.mark.sanitize
def test_bytes_that_are_no_bits_are_reported_once(capfd):
    bits, coded, _ = sample(CODE, 3)
    encoder = fec.extended_encoder(nr_ldpc.fec_encoder(CODE), None, "11")
    np.testing.assert_array_equal(run_chain(bits + 48, encoder)[0], coded)
    assert "".join(capfd.readouterr()).count("Only the lowest bit") == 1


def test_bercurve_generator_shows_a_waterfall():
    code, points = nr_ldpc.Code(528, 1320), np.array([-7.0, 1.0])
    encoders = [nr_ldpc.fec_encoder(code) for _ in points]
    decoders = [nr_ldpc.fec_decoder(code) for _ in points]
    generator = fec.bercurve_generator(encoders, decoders, points, threading="none", seed=1)
    flowgraph = gr.top_block()
    sinks = [blocks.vector_sink_b() for _ in range(4)]
    for port, sink in enumerate(sinks):
        flowgraph.connect((generator, port), sink)
    flowgraph.start()
    while min(sink.nitems_read(0) for sink in sinks) < 2000:
        time.sleep(0.001)
    flowgraph.stop()
    flowgraph.wait()
    bits = [np.unpackbits(np.array(sink.data()[:2000], np.uint8)) for sink in sinks]
    assert np.mean(bits[0] != bits[1]) > 0.1
    np.testing.assert_array_equal(bits[2], bits[3])
