"""transport_encoder and transport_decoder in flowgraphs."""

import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, nr_ldpc
from known_answers import assert_answer, cases, message
from pdus import pdu, run_pdus

pytestmark = pytest.mark.sanitize
NOT_PDUS = [
    pmt.PMT_NIL,
    pmt.intern("text"),
    pmt.to_pmt({"a": 8}),
    pmt.init_u8vector(1, [1]),
    pmt.cons(pmt.from_long(1), pmt.init_u8vector(1, [1])),
    pmt.cons(pmt.PMT_NIL, pmt.from_long(1)),
]


def llrs(coded, dtype=np.float32):
    return (8 * coded.astype(int) - 4).astype(dtype)


def noisy(tb, payload, seed, rv=0):
    """A transmission that is too weak alone, and enough with two more."""
    coded = nr_ldpc.TransportEncoder(tb).encode(np.unpackbits(np.frombuffer(payload, "B")), rv)
    return (llrs(coded) + np.random.default_rng(seed).normal(0, 4.6, tb.g)).astype(np.float32)


def test_metadata_alone_gives_the_known_answers():
    known = [case for case in cases("transport_block") if case["G"] < 30_000]
    keys = {"rate": "rate", "g": "G", "qm": "Qm", "layers": "layers", "rv": "rv", "a": "A"}
    messages = [
        pdu(
            np.packbits(message(case, case["A"])),
            n_ref=case["Nref"] or None,
            **{key: case[name] for key, name in keys.items()},
        )
        for case in known
    ]
    arrivals = run_pdus(nr_ldpc.transport_encoder(), messages)
    assert len(known) > 80
    for case, arrival in zip(known, arrivals, strict=True):
        assert arrival.port == "ok"
        assert_answer(case, arrival.data)


def test_pdus_that_wait_together_get_what_each_would_get_alone():
    random, messages = np.random.default_rng(0), []
    for index in range(150):
        tb = nr_ldpc.TransportBlock([96, 96, 400, 9000][index % 4], 0.5, qm=2)
        keys = {"c_init": index % 2 + 1, "rv": [0, 0, 0, 3, 0, 0, 9][index % 7]}
        bits = random.integers(0, 2, tb.a)
        coded = nr_ldpc.TransportEncoder(tb, keys["c_init"]).encode(bits, keys["rv"] % 9)
        received = llrs(coded) + random.normal(0, 3.3, tb.g)
        keys |= [{"a": tb.a}, {}, {"a": tb.a, "note": 1}][index % 3]
        keys |= {"process": 0, "new_data": True} if index % 40 == 39 else {}
        messages.append(pdu(received.astype([np.float32, np.float64][index % 5 == 0]), **keys))
    messages[77] = pmt.PMT_T

    def outcomes(batch):
        arrivals = run_pdus(nr_ldpc.transport_decoder(rate=0.5, qm=2, threads=2), batch)
        return [(one.port, str(sorted(one.metadata.items())), bytes(one.data)) for one in arrivals]

    together = outcomes(messages)
    assert together == [outcomes([alone])[0] for alone in messages]
    assert sum(port == "ok" for port, _, _ in together) > 30
    for reason in ("CRC failed", "rv=9"):
        assert sum(reason in metadata for _, metadata, _ in together) > 10


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int8])
def test_packets_of_any_size_come_back_in_order_with_their_metadata(dtype):
    random = np.random.default_rng(1)
    payloads = [random.bytes(size) for size in [1, 2, 36, 37, 478, 479, 1053, 1054, 1500, 3, 1]]
    messages = [
        pdu(payload, serial=index, note="mine", rate=[0.2, 0.5, 0.8][index % 3])
        for index, payload in enumerate(payloads)
    ]
    coded = run_pdus(nr_ldpc.transport_encoder(qm=4, c_init=9), messages)
    arrivals = run_pdus(
        nr_ldpc.transport_decoder(threads=2),
        [pdu(llrs(arrival.data, dtype), **arrival.metadata) for arrival in coded],
    )
    assert [(a.port, a.data.tobytes()) for a in arrivals] == [("ok", p) for p in payloads]
    for index, metadata in enumerate(arrival.metadata for arrival in arrivals):
        assert (metadata["serial"], metadata["note"], metadata["qm"]) == (index, "mine", 4)
        assert metadata["code_block_ok"].all() and metadata["iterations"].all()


def across_a_radio(payloads, multiple=1, **settings):
    """What the decoder makes of the coded bits alone, filled up to a multiple."""
    coded = run_pdus(nr_ldpc.transport_encoder(**settings), [pdu(p) for p in payloads])
    bare = [pdu(llrs(np.pad(sent.data, (0, -len(sent.data) % multiple)))) for sent in coded]
    return run_pdus(nr_ldpc.transport_decoder(**settings), bare)


def assert_all_arrive(payloads, **settings):
    arrivals = across_a_radio(payloads, **settings)
    assert [(a.port, a.data.tobytes()) for a in arrivals] == [("ok", bytes(p)) for p in payloads]


@pytest.mark.parametrize(
    "settings",
    [
        {"rate": 0.5, "qm": 2},
        {"rate": 0.2, "c_init": 5},
        {"rate": 0.89, "qm": 10},
        {"rate": 0.75, "qm": 8, "layers": 4},
        {"rate": 0.85, "qm": 6, "multiple": 8},
        {"rate": 0.3, "multiple": 8},
    ],
    ids=str,
)
def test_the_llrs_alone_give_the_size(settings):
    random = np.random.default_rng(4)
    sizes = [*range(1, 41), 478, 479, 1053, 1054, 2561, 2562, 2563, 8999, 9000]
    assert_all_arrive([random.bytes(size) for size in sizes], **settings)


def test_sizes_that_share_their_code_blocks_are_told_apart():
    sizes = range(19_990, 19_996)
    assert len({nr_ldpc.TransportBlock(8 * size, 0.8).g for size in sizes}) <= 3
    assert_all_arrive([bytes(size) for size in sizes], rate=0.8)


def test_a_sparse_payload_keeps_its_size():
    payloads = [np.eye(1, size, size - 1, np.uint8)[0] for size in range(3900, 3920)]
    assert_all_arrive(payloads, rate=0.5, qm=8, packed=False)


def test_zeros_whose_size_nothing_shows_fail_with_that_reason():
    (arrival,) = across_a_radio([bytes(100)], rate=0.75, qm=8, layers=4)
    assert arrival.port == "fail" and "a payload of zeros" in arrival.metadata["reason"]


def test_the_largest_block():
    tb = nr_ldpc.TransportBlock.from_mcs(273, 156, 2, 27, 4)
    payload = np.random.default_rng(2).bytes(1_277_992 // 8)
    (coded,) = run_pdus(nr_ldpc.transport_encoder(tb), [pdu(payload)])
    assert len(coded.data) == tb.g
    (arrival,) = run_pdus(nr_ldpc.transport_decoder(tb, threads=2), [pdu(llrs(coded.data))])
    assert arrival.port == "ok" and arrival.data.tobytes() == payload
    assert len(arrival.metadata["code_block_ok"]) == 152


def test_unpacked_payloads_and_a_fixed_allocation():
    tb = nr_ldpc.TransportBlock(101, 0.5, 300)
    bits = np.random.default_rng(3).integers(0, 2, tb.a, np.uint8)
    messages = [pdu(bits), pdu(np.tile(bits, 4)), pdu(bits, rate=0.25), pdu(2 * bits)]
    fixed, longer, slower, bad = run_pdus(nr_ldpc.transport_encoder(tb, packed=False), messages)
    assert np.array_equal(fixed.data, nr_ldpc.TransportEncoder(tb).encode(bits))
    assert (len(longer.data), len(slower.data)) == (840, 468)
    assert bad.port == "fail" and "bits holds 2" in bad.metadata["reason"]
    (back,) = run_pdus(nr_ldpc.transport_decoder(a=101, packed=False), [pdu(llrs(fixed.data))])
    assert back.port == "ok" and np.array_equal(back.data, bits)


def assert_refused_in_order(block, good, refusals):
    """Each bad message fails with its reason, and the good one after it passes."""
    refusals = refusals + [(message, "not a PDU") for message in NOT_PDUS]
    arrivals = run_pdus(block, [message for bad, _ in refusals for message in (bad, good)])
    assert [arrival.port for arrival in arrivals] == ["fail", "ok"] * len(refusals)
    for (_, reason), arrival in zip(refusals, arrivals[::2], strict=True):
        assert reason in arrival.metadata["reason"]
    return arrivals


def test_the_encoder_survives_malformed_pdus():
    arrivals = assert_refused_in_order(
        nr_ldpc.transport_encoder(),
        pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(2, [1, 2])),
        [
            (pdu(b"ab", rv=4, serial=7), "rv=4"),
            (pdu(b""), "0 bytes"),
            (pdu(bytes(2**19 + 1)), "from 1 to 524288"),
            (pdu(np.ones(8, np.float32)), "vector of bytes"),
            (pdu(b"ab", a=17), "a=17"),
            (pdu(b"ab", a=8), "a=8"),
            (pdu(b"ab", rv=0.5), "rv=0.5"),
            (pdu(b"ab", rate="half"), "rate=half"),
            (pdu(b"ab", rate=float("nan")), "rate=nan"),
            (pdu(b"ab", g=2**40), "g=1099511627776"),
            (pdu(b"ab", g=2**30), "g=1073741824"),
            (pdu(b"ab", qm=[2]), "qm=..."),
            (pdu(b"ab", c_init=-1), "c_init=-1"),
        ],
    )
    assert arrivals[0].metadata["serial"] == 7 and arrivals[0].data.tobytes() == b"ab"


def test_the_decoder_survives_malformed_pdus():
    tb = nr_ldpc.TransportBlock(16, 0.5)
    llr = llrs(nr_ldpc.TransportEncoder(tb).encode(np.arange(16) % 2))
    assert_refused_in_order(
        nr_ldpc.transport_decoder(),
        pdu(llr, a=16),
        [
            (pdu(llr[1:]), "no payload gives 63 LLRs"),
            (pdu(llr[:0], a=16), "0 LLRs"),
            (pdu(llr[1:], a=16, g=tb.g), "holds 63 LLRs"),
            (pdu(llr[1:], a=16, qm=2), "multiple of qm"),
            (pdu(llr, a=2**22), "not allowed"),
            (pdu(llr.astype(np.uint8), a=16), "must be LLRs"),
            (pdu(llr.astype(np.complex64), a=16), "must be LLRs"),
            (pdu(llr, a=16, process=16), "process=16"),
            (pdu(llr, a=16, process=-1), "process=-1"),
            (pdu(llr, a=16, process=0, new_data="yes"), "new_data=yes"),
            (pdu(llr * 0, a=16), "CRC failed for 1 of 1"),
            (pdu(llr * np.nan, a=16), "CRC failed"),
            (pdu(-llr, a=16), "CRC failed"),
        ],
    )


def test_processes_combine_apart():
    tb = nr_ldpc.TransportBlock(2000, 0.75)
    payloads = [np.random.default_rng(process).bytes(250) for process in range(3)]
    messages = [
        pdu(noisy(tb, payload, 10 * rv + process, rv), process=process, rv=rv, reason="old")
        for rv in (3, 0, 2)
        for process, payload in enumerate(payloads)
    ]
    arrivals = run_pdus(nr_ldpc.transport_decoder(tb, iterations=20), messages)
    assert [arrival.port for arrival in arrivals] == ["fail"] * 6 + ["ok"] * 3
    assert [arrival.data.tobytes() for arrival in arrivals[6:]] == payloads
    assert not any("reason" in arrival.metadata for arrival in arrivals[6:])


@pytest.mark.parametrize(
    ("metadata", "port"),
    [({"ndi": 1}, "fail"), ({"new_data": True}, "fail"), ({"ndi": 0}, "ok"), ({}, "ok")],
)
def test_new_data_drops_what_the_process_held(metadata, port):
    tb, payload = nr_ldpc.TransportBlock(2000, 0.75), bytes(range(250))
    messages = [pdu(noisy(tb, payload, rv, rv), process=5, rv=rv, ndi=0) for rv in (0, 3)]
    messages.append(pdu(noisy(tb, payload, 2, 2), process=5, rv=2, **metadata))
    arrivals = run_pdus(nr_ldpc.transport_decoder(tb, iterations=20), messages)
    assert [arrival.port for arrival in arrivals] == ["fail", "fail", port]


def test_harq_memory_is_bounded_across_processes():
    # A tiny PDU asks for 0.25 MB, and could take twice that.
    erased = np.zeros(3, np.float32)
    messages = [pdu(erased, a=20496, process=process) for process in (0, 1, 2)]
    messages += [pdu(erased, a=8, process=0), pdu(erased, a=20496, process=2)]
    arrivals = run_pdus(nr_ldpc.transport_decoder(harq_megabytes=1), messages)
    refused = ["harq_megabytes=1" in arrival.metadata["reason"] for arrival in arrivals]
    assert refused == [False, False, True, False, False]


def test_bad_settings_are_refused_when_the_block_is_made():
    tb = nr_ldpc.TransportBlock(16, 0.5)
    for error, text, make in [
        (ValueError, "rate=2", lambda: nr_ldpc.transport_encoder(rate=2)),
        (ValueError, "rv=4", lambda: nr_ldpc.transport_encoder(rv=4)),
        (ValueError, "g=101", lambda: nr_ldpc.transport_encoder(g=101, qm=2)),
        (ValueError, "c_init=-1", lambda: nr_ldpc.transport_encoder(c_init=-1)),
        (ValueError, "qm=2 .* beside tb", lambda: nr_ldpc.transport_encoder(tb, qm=2)),
        (TypeError, "tb=0.5", lambda: nr_ldpc.transport_encoder(0.5)),
        (ValueError, "a=0", lambda: nr_ldpc.transport_decoder(a=0)),
        (ValueError, "processes=257", lambda: nr_ldpc.transport_decoder(processes=257)),
        (ValueError, "schedule='x'", lambda: nr_ldpc.transport_decoder(schedule="x")),
    ]:
        with pytest.raises(error, match=text):
            make()


@pytest.mark.parametrize("name", ["transport_encoder", "transport_decoder", "burst_transmitter"])
def test_a_long_queue_is_counted_and_logged_and_loses_nothing(name, capfd):
    block, flowgraph = getattr(nr_ldpc, name)(), gr.top_block()
    receiver = getattr(block, "_framer", block)
    if name == "burst_transmitter":
        flowgraph.connect(block, blocks.null_sink(gr.sizeof_gr_complex))
    counter = blocks.message_debug()
    flowgraph.msg_connect(block, "fail", counter, "store")
    for _ in range(3000):
        receiver._post(pmt.intern("in"), pmt.intern("no PDU"))
    assert block.backlog() == 3000
    flowgraph.start()
    while counter.num_messages() < 3000 or block.backlog():
        time.sleep(0.005)
    flowgraph.stop()
    flowgraph.wait()
    assert counter.num_messages() == 3000
    assert 1 <= "".join(capfd.readouterr()).count("PDUs are waiting") <= 2
