"""fec_encoder and fec_decoder inside gr-fec's own wrappers."""

import threading
import time

import numpy as np
import pmt
import pytest
from flowgraphs import run_chain
from gnuradio import blocks, fec, gr, nr_ldpc

# Rounding makes 1122 * (1024 / 1122) less than 1024.
SIZES = [(528, 1320), (1024, 1122), (101, 707)]
CODE = nr_ldpc.Code(120, 360)


def sample(code, frames):
    """Random bits, their coded bits, and those as unscaled soft values."""
    bits = np.random.default_rng(frames).integers(0, 2, (frames, code.k), np.uint8)
    coded = nr_ldpc.Encoder(code).encode(bits).ravel()
    return bits.ravel(), coded, 2 * coded.astype(np.float32) - 1


def run_packets(packets, block):
    """The packets that come out of a tagged-stream block."""
    starts = np.cumsum([0] + [len(packet) for packet in packets])
    tags = [(int(at), "length", len(packet)) for at, packet in zip(starts, packets, strict=False)]
    output, tags = run_chain(np.concatenate(packets), block, tags=tags)
    return [output[at : at + length] for at, key, length in tags if key == "length"]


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


@pytest.mark.sanitize
def test_tagged_wrappers_refuse_other_lengths_and_go_on(capfd):
    bits, coded, soft = sample(CODE, 1)
    encoder, decoder = tagged_wrappers(CODE)
    assert_all_equal(run_packets([bits[:-1], bits, np.append(bits, 1), bits], encoder), [coded] * 2)
    assert_all_equal(run_packets([soft[:-2], soft, soft[:1], soft], decoder), [bits] * 2)
    assert "".join(capfd.readouterr()).count("must hold whole frames of k=120") == 4


@pytest.mark.sanitize
def test_the_tagged_decoder_reads_nothing_past_a_packet_that_rounds_to_a_frame():
    code = nr_ldpc.Code(1, 50)
    decoded = []
    for bit in (0, 1):
        # 30 erasures count as a frame. The next packet, which is refused, holds the rest of it.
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


@pytest.mark.sanitize
def test_the_async_encoder_gives_an_empty_pdu_for_another_length(capfd):
    bits, coded, _ = sample(CODE, 1)
    pdus = run_pdus([bits[:-1], bits], fec.async_encoder(nr_ldpc.fec_encoder(CODE)))
    assert_all_equal([vector for _, vector in pdus], [[], coded])
    assert "a packet of 119 information bits" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("end", "size", "packed", "length", "message"),
    [
        ("decoder", (120, 360), False, 359, "must hold whole frames"),
        ("decoder", (120, 360), True, 200, "must hold whole frames"),
        ("decoder", (120, 360), False, 360 * 101, "larger than max frame size"),
        ("decoder", (121, 360), True, 360, "121 bits is not allowed in a packed"),
        ("encoder", (120, 362), True, 15, "362 bits is not allowed in a packed"),
    ],
)
def test_async_wrappers_stop_rather_than_give_wrong_bits(end, size, packed, length, message, capfd):
    block = getattr(fec, f"async_{end}")(
        getattr(nr_ldpc, f"fec_{end}")(nr_ldpc.Code(*size)), packed
    )
    vector = np.ones(length, np.float32 if end == "decoder" else np.uint8)
    log = []

    def logged():
        log.extend(capfd.readouterr())
        return message in "".join(log)

    assert run_pdus([vector], block, expected=0, until=logged) == []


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
