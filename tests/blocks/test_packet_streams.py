"""Packets of any length through the stream blocks, and streams that end inside a frame."""

import numpy as np
import pytest
from flowgraphs import length_tags, packets_in, run_chain, run_packets
from gnuradio import blocks, gr, nr_ldpc, pdu
from hypothesis import given, settings
from hypothesis import strategies as st
from pdus import Inbox, Source
from pdus import pdu as make_pdu

CODE = nr_ldpc.Code(120, 360, qm=2)
K, N = CODE.k, CODE.n
TAGGED = {"length_tag": "length"}


@pytest.fixture(params=[pytest.param("", marks=pytest.mark.sanitize, id="native"), "reference_"])
def codec(request):
    return [getattr(nr_ldpc, request.param + name) for name in ("encoder_bb", "decoder_fb")]


def random_packets(lengths, top=2):
    random = np.random.default_rng(0)
    return [random.integers(0, top, length, np.uint8) for length in lengths]


def as_lists(packets):
    return [packet.tolist() for packet in packets]


def link(code, modulation, packed=False, codec=(nr_ldpc.encoder_bb, nr_ldpc.decoder_fb)):
    return (
        codec[0](code, packed, **TAGGED),
        nr_ldpc.modulator_bc(modulation, packed, **TAGGED),
        nr_ldpc.demodulator_cf(modulation, 0.01, **TAGGED),
        codec[1](code, packed, **TAGGED),
    )


def test_whole_frames_keep_their_bits_and_get_exact_lengths(codec):
    # Multiplying by the rate would give 392 * (1024 / 392) = 1023.
    code, packets = nr_ldpc.Code(392, 1024), random_packets([392, 3 * 392, 392])
    coded = run_packets(packets, codec[0](code, **TAGGED))
    expected = [nr_ldpc.Encoder(code).encode(p.reshape(-1, 392)).ravel() for p in packets]
    assert as_lists(coded) == as_lists(expected)
    given_tags = [*length_tags(coded), (0, "ok", "stale"), (1024, "serial", 1), (2048, "mark", 2)]
    bits, tags = run_chain(
        2.0 * np.concatenate(coded) - 1, codec[1](code, **TAGGED), tags=given_tags
    )
    assert as_lists(packets_in(bits, tags)) == as_lists(packets)
    places = {key: [at for at, name, _ in tags if name == key] for _, key, _ in tags}
    assert places["ok"] == places["iterations"] == list(range(0, 5 * 392, 392))
    assert (places["packet_ok"], places["serial"], places["mark"]) == ([0, 392, 1568], [392], [784])


@pytest.mark.sanitize
@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(
    k=st.integers(5, 400),
    times=st.floats(1.2, 5),
    modulation=st.sampled_from(["BPSK", "pi/2-BPSK", "QPSK", "16QAM", "64QAM", "1024QAM"]),
    sizes=st.lists(st.integers(1, 700), min_size=1, max_size=12),
    packed=st.booleans(),
    interleaves=st.booleans(),
)
def test_packets_of_whole_bytes_come_back(k, times, modulation, sizes, packed, interleaves):
    qm = nr_ldpc.Modulator(modulation).qm if interleaves else 1
    code = nr_ldpc.Code(8 * k, 120 * int(np.ceil(8 * k * times / 120)), qm=qm)
    packets = random_packets(sizes, 256) if packed else random_packets(8 * np.array(sizes))
    assert as_lists(run_packets(packets, *link(code, modulation, packed))) == as_lists(packets)


@pytest.mark.parametrize(("qm", "modulation"), [(1, "BPSK"), (4, "16QAM"), (6, "64QAM")])
def test_any_number_of_bits_comes_back(codec, qm, modulation):
    code, packets = nr_ldpc.Code(120, 240, qm=qm), random_packets([*range(30, 45), 119, 121, 365])
    assert as_lists(run_packets(packets, *link(code, modulation, codec=codec))) == as_lists(packets)


@pytest.mark.parametrize("packed", [False, True])
def test_both_backends_send_and_decode_the_same(packed):
    packets = random_packets([1, 2, 3, 9, 16, 130, 250], 256 if packed else 2)
    coded = run_packets(packets, nr_ldpc.encoder_bb(CODE, packed, **TAGGED))
    assert as_lists(
        run_packets(packets, nr_ldpc.reference_encoder_bb(CODE, packed, **TAGGED))
    ) == as_lists(coded)
    coded = [np.unpackbits(packet) if packed else packet for packet in coded]
    llr = 2.0 * np.concatenate(coded) - 1
    llr += np.random.default_rng(1).normal(0, 1.05, len(llr))
    native, reference = (
        run_chain(llr, decoder(CODE, packed, **TAGGED), tags=length_tags(coded))
        for decoder in (nr_ldpc.decoder_fb, nr_ldpc.reference_decoder_fb)
    )
    assert {value for _, key, value in native[1] if key == "packet_ok"} == {False, True}
    assert native[0].tolist() == reference[0].tolist() and sorted(native[1]) == sorted(reference[1])


def test_malformed_packets_cost_only_themselves(codec, capfd):
    good, junk = random_packets([50, 9])
    pieces = [junk, good, junk, good, junk, good, junk + 7, good, good[:20], good, junk]
    values = [None, 50, "many", 50, -3, 50, 9, 50, 50, 50, None]
    tags = [
        (at, key, value)
        for (at, key, _), value in zip(length_tags(pieces), values, strict=True)
        if value
    ]
    chain = link(CODE, "QPSK", codec=codec)
    packets = packets_in(*run_chain(np.concatenate(pieces), *chain, tags=tags))
    assert as_lists(packets) == as_lists([good] * 4 + [good[:20], good])
    assert chain[0].dropped_items() == 5 * len(junk)
    log = "".join(capfd.readouterr())
    for text in ("no packet", "length many", "length -3", "a bit is 0 or 1", "after 20 of its 50"):
        assert text in log


def test_erasures_complete_a_packet_that_is_cut_short(codec):
    packets = random_packets([200, 200])
    coded = run_packets(packets, codec[0](CODE, **TAGGED))
    llr = 2.0 * np.concatenate([packet[:-40] for packet in coded]) - 1
    tags = [(0, "length", 600), (560, "length", 600)]
    assert as_lists(packets_in(*run_chain(llr, codec[1](CODE, **TAGGED), tags=tags))) == as_lists(
        packets
    )


def test_padding_fills_each_packet_to_whole_frames(codec):
    (packet,) = random_packets([K + 1])
    (coded,) = run_packets([packet], codec[0](CODE, pad=True, **TAGGED))
    frames = np.pad(packet, (0, K - 1)).reshape(2, K)
    np.testing.assert_array_equal(coded, nr_ldpc.Encoder(CODE).encode(frames).ravel())


def test_a_stream_that_ends_inside_a_frame_says_so(codec, capfd):
    (bits,) = random_packets([2 * K + 17])
    frames = nr_ldpc.Encoder(CODE).encode(np.pad(bits, (0, K - 17)).reshape(3, K)).ravel()
    plain, padding, decoder = codec[0](CODE), codec[0](CODE, pad=True), codec[1](CODE)
    coded, tags = run_chain(bits, padding, tags=[(2 * K + 1, "last", 0)])
    assert (coded.tolist(), tags) == (frames.tolist(), [(2 * N + 3, "last", 0)])
    assert "left over" not in "".join(capfd.readouterr())
    assert run_chain(bits, plain)[0].tolist() == frames[: 2 * N].tolist()
    assert len(run_chain(2.0 * frames[:-5] - 1, decoder)[0]) == 2 * K
    modulator = nr_ldpc.modulator_bc("64QAM")
    assert len(run_chain(bits[:16], modulator)[0]) == 2
    found = [block.leftover_items() for block in (plain, padding, decoder, modulator)]
    assert found == [17, 17, N - 5, 4]
    log = "".join(capfd.readouterr())
    assert "17 of its 120" in log and "355 of its 360" in log and log.count("left over") == 3
    run_chain(bits[:K], plain)
    assert plain.leftover_items() == 0


@pytest.mark.parametrize("input_type", ["float", "int8"])
@pytest.mark.parametrize("vector_input", [False, True])
def test_the_decoder_takes_int8_and_vectors(codec, input_type, vector_input):
    random = np.random.default_rng(2)
    coded = nr_ldpc.Encoder(CODE).encode(random.integers(0, 2, (60, K)))
    llr = np.clip(60.0 * coded - 30 + random.normal(0, 35, coded.shape), -128, 127).astype(np.int8)
    llr = llr if input_type == "int8" else llr.astype(np.float32)
    expected = nr_ldpc.Decoder(CODE, llr_scale="auto").decode(llr)
    assert 5 < expected.ok.sum() < 60
    decoder = codec[1](CODE, input_type=input_type, vector_input=vector_input)
    first = blocks.stream_to_vector(llr.itemsize, N) if vector_input else blocks.copy(llr.itemsize)
    bits, tags = run_chain(llr.view(np.uint8) if input_type == "int8" else llr, first, decoder)
    np.testing.assert_array_equal(bits, expected.bits.ravel())
    assert [value for _, key, value in tags if key == "ok"] == expected.ok.tolist()


def test_bad_arguments_are_named(codec):
    with pytest.raises(ValueError, match="input_type='uint8'"):
        codec[1](CODE, input_type="uint8")
    with pytest.raises(ValueError, match="frame_tag='start' .* beside length_tag"):
        codec[1](CODE, frame_tag="start", **TAGGED)


@pytest.mark.sanitize
@pytest.mark.parametrize("tagged", [{}, TAGGED], ids=["plain", "tagged"])
@pytest.mark.parametrize(("modulation", "rate"), [("BPSK", 0.12), ("QPSK", 0.5), ("256QAM", 0.8)])
def test_large_pdus_cross_the_modem_with_default_buffers(modulation, rate, tagged):
    payloads = [np.random.default_rng(size).bytes(size) for size in (1500, 9000, 20, 9000)]
    settings = {"rate": rate, "qm": nr_ldpc.Modulator(modulation).qm}
    source, flowgraph = Source(list(map(make_pdu, payloads))), gr.top_block()
    encoder, decoder = nr_ldpc.transport_encoder(**settings), nr_ldpc.transport_decoder(**settings)
    to_stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, "length")
    to_pdu = pdu.tagged_stream_to_pdu(gr.types.float_t, "length")
    flowgraph.msg_connect(source, "out", encoder, "in")
    flowgraph.msg_connect(encoder, "ok", to_stream, "pdus")
    modem = (
        nr_ldpc.modulator_bc(modulation, **tagged),
        nr_ldpc.demodulator_cf(modulation, 0.01, **tagged),
    )
    flowgraph.connect(to_stream, *modem, to_pdu)
    flowgraph.msg_connect(to_pdu, "pdus", decoder, "in")
    inbox = Inbox(flowgraph, decoder)
    flowgraph.run()
    assert [(a.port, a.data.tobytes()) for a in inbox.arrivals()] == [("ok", p) for p in payloads]
