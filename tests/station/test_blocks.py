"""The station, the shared air and the packet sink in real flowgraphs."""

import time

import numpy as np
import pmt
import pytest
from air import until
from gnuradio import blocks, gr, nr_ldpc
from pdus import Inbox, Source, pdu


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


def join(flowgraph, station, air, port, heard):
    transmitter = nr_ldpc.burst_transmitter(samples_per_symbol=2)
    receiver = nr_ldpc.burst_receiver(2, 0.02)
    flowgraph.msg_connect(station, "transmit", transmitter, "in")
    flowgraph.connect(transmitter, (air, port))
    flowgraph.connect(heard, receiver)
    for outcome in "ok", "fail":
        flowgraph.msg_connect(receiver, outcome, station, "receive")


@pytest.mark.parametrize("duplex", ["full", "half"])
def test_two_stations_exchange_pdus_through_a_lock_and_a_restart(duplex):
    flowgraph, random = gr.top_block(), np.random.default_rng(0)
    stations = [nr_ldpc.station(1 + side, 2 - side, 250e3, duplex, attempts=99) for side in (0, 1)]
    count = 2 if duplex == "half" else 1
    airs = [nr_ldpc.shared_air(count, 5e5, 9, samples_per_symbol=2) for _ in range(3 - count)]
    sent = [[random.bytes(size) for size in random.integers(0, 3000, 20)] for _ in stations]
    inboxes = [Inbox(flowgraph, one, ["out", "fail", "status"]) for one in stations]
    for side, station in enumerate(stations):
        join(flowgraph, station, airs[-side], side % count, airs[side - 1])
        for data in sent[side]:
            post(station, "in", pdu(data))
    flowgraph.start()
    try:
        until(lambda: stations[0].backlog() < 18)
        flowgraph.lock()
        flowgraph.unlock()
        until(lambda: stations[0].backlog() < 10)
        flowgraph.stop()
        flowgraph.wait()
        flowgraph.start()
        until(lambda: not any(one.backlog() for one in stations))
        time.sleep(0.3)
    finally:
        flowgraph.stop()
        flowgraph.wait()
    for inbox, expected in zip(inboxes, sent[::-1], strict=True):
        arrived = [bytes(pmt.u8vector_elements(pmt.cdr(one))) for one in inbox.waiting("out")]
        assert arrived == expected and not inbox.waiting("fail")
        status = [pmt.to_python(pmt.car(one)) for one in inbox.waiting("status")]
        # A burst that collides, or that a pause cuts off, truly has a lower SNR.
        assert max(one["snr_db"] for one in status) == pytest.approx(9, abs=1)
        assert max(one["goodput_kbps"] for one in status) > 0


def test_a_message_that_is_no_pdu_of_bytes_fails():
    flowgraph, station = gr.top_block(), nr_ldpc.station()
    inbox = Inbox(flowgraph, station, ["fail"])
    flowgraph.start()
    for port in "receive", "in":
        for message in pmt.intern("text"), pdu(np.zeros(3, np.float32)):
            post(station, port, message)
    until(lambda: inbox.to_basic_block().nmsgs(pmt.intern("fail")) == 2)
    flowgraph.stop()
    flowgraph.wait()
    assert all("bytes" in pmt.to_python(pmt.car(one))["reason"] for one in inbox.waiting("fail"))


@pytest.mark.parametrize(
    ("make", "settings"),
    [
        (nr_ldpc.station, {"address": 128}),
        (nr_ldpc.station, {"peer": 1}),
        (nr_ldpc.station, {"symbol_rate": float("nan")}),
        (nr_ldpc.station, {"duplex": "simplex"}),
        (nr_ldpc.shared_air, {"transmitters": 0}),
        (nr_ldpc.shared_air, {"sample_rate": 0}),
        (nr_ldpc.shared_air, {"esn0_db": float("nan")}),
        (nr_ldpc.packet_sink, {"timeout": 0}),
    ],
)
def test_bad_settings_are_named(make, settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))}=.* is not allowed"):
        make(**settings)


def test_the_air_keeps_the_silence_between_two_transmitters_and_follows_its_level():
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    air, transmitters = nr_ldpc.shared_air(2, 2e5, 20), [nr_ldpc.burst_transmitter() for _ in "ab"]
    for port, transmitter in enumerate(transmitters):
        flowgraph.connect(transmitter, (air, port))
    flowgraph.connect(air, sink)
    flowgraph.start()
    for transmitter, level in zip(transmitters, (20, 8), strict=True):
        air.set_esn0_db(level)
        post(transmitter._framer, "in", pdu(bytes([level]) * 900))
        until(lambda transmitter=transmitter: transmitter._framer.nitems_written(0) > 32_000)
        later = sink.nitems_read(0) + 60_000
        until(lambda later=later: sink.nitems_read(0) > later)
    flowgraph.stop()
    flowgraph.wait()
    first, second = nr_ldpc.BurstReceiver().receive(sink.data())
    assert (first.payload, second.payload) == (b"\x14" * 900, b"\x08" * 900)
    assert [one.metadata["snr_db"] for one in (first, second)] == pytest.approx([20, 8], abs=0.5)
    assert second.metadata["start"] - first.metadata["start"] > 14_000


def test_the_air_ends_with_its_transmitters():
    flowgraph, air, sink = gr.top_block(), nr_ldpc.shared_air(1, 1e7), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_c(np.ones(5000)), air, sink)
    air.set_esn0_db(np.inf)
    flowgraph.run()
    assert sum(sink.data()) == 5000


def test_the_packet_sink_tells_lost_wrong_and_repeated_apart():
    flowgraph, sink = gr.top_block(), nr_ldpc.packet_sink()
    sent, received = [b"a", b"b", b"b", b"c", b"d"], [b"b", b"a", b"a", b"x", b"b", b"y"]
    for message in map(pdu, sent):
        post(sink, "sent", message)
    sources = {"sent": Source([]), "received": Source(list(map(pdu, received)))}
    for port, source in sources.items():
        flowgraph.msg_connect(source, "out", sink, port)
    flowgraph.run()
    assert sink.counts() == {"packets": 5, "lost": 2, "wrong": 2, "repeated": 1}
