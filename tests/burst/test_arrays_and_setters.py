"""Bursts on arrays, senders and HARQ in the header, and what can change while blocks run."""

import time

import numpy as np
import pmt
import pytest
from air import until
from bursts import bursts_of, channel, delivered, packets, receive
from gnuradio import blocks, gr, nr_ldpc
from pdus import Inbox, pdu
from scipy import signal


def post(block, message):
    getattr(block, "_framer", block).to_basic_block()._post(pmt.intern("in"), message)


def test_arrays_give_what_the_blocks_give():
    payloads = packets(0, 30, 2000)
    bursts = [nr_ldpc.BurstTransmitter("16QAM", 0.6).transmit(one) for one in payloads]
    for ours, theirs in zip(bursts, bursts_of(payloads, modulation="16QAM", rate=0.6), strict=True):
        np.testing.assert_array_equal(ours, theirs)
    samples, receiver = channel(bursts, 12), nr_ldpc.BurstReceiver()
    found = receiver.receive(samples[:9000], more=True) + receiver.receive(samples[9000:])
    assert [one.payload for one in found if one.ok] == delivered(receive(samples)) == payloads


def test_arrays_refuse_what_is_no_burst():
    with pytest.raises(TypeError, match="colour"):
        nr_ldpc.BurstTransmitter().transmit(b"", colour=1)
    with pytest.raises(ValueError, match="with a sender carries up to 4095"):
        nr_ldpc.BurstTransmitter().transmit(bytes(4096), sender=3)
    with pytest.raises(ValueError, match="complex"):
        nr_ldpc.BurstReceiver().receive(np.zeros(100))
    assert nr_ldpc.BurstReceiver().receive([]) == []


def test_two_senders_on_one_process_are_combined_each_with_itself():
    transmitter, payloads = nr_ldpc.BurstTransmitter(), dict(enumerate(packets(500, 500), 126))
    bursts = [
        transmitter.transmit(data, sender=sender, process=14, rv=rv)
        for rv in (0, 2)
        for sender, data in payloads.items()
    ]
    found = nr_ldpc.BurstReceiver().receive(channel(bursts, -1))
    assert [one.ok for one in found] == [False, False, True, True]
    assert {one.metadata["sender"]: one.payload for one in found[2:]} == payloads


@pytest.mark.parametrize(
    "keys", [lambda i: {"ndi": i}, lambda i: {"ndi": 4 * i}, lambda i: {"new_data": True}]
)
def test_a_lost_burst_does_not_jam_its_process(keys):
    transmitter, payloads = nr_ldpc.BurstTransmitter("16QAM"), packets(*6 * [500])
    bursts = [transmitter.transmit(one, process=0, **keys(i)) for i, one in enumerate(payloads)]
    samples = np.concatenate([channel(bursts[:1], 5), channel(bursts[1:], 8.5)])
    assert [one.ok for one in nr_ldpc.BurstReceiver().receive(samples)] == [False] + 5 * [True]


def test_a_transmitter_that_restarts_does_not_find_its_process_jammed():
    bursts = [
        nr_ldpc.BurstTransmitter("16QAM").transmit(one, process=0) for one in packets(*4 * [500])
    ]
    samples = np.concatenate([channel(bursts[:1], 5), channel(bursts[1:], 8.5)])
    assert [one.ok for one in nr_ldpc.BurstReceiver().receive(samples)] == [False] + 3 * [True]


def test_the_receiver_takes_any_rate_and_searches_the_band():
    samples = signal.resample_poly(channel(bursts_of(payloads := packets(300, 300)), 12), 17, 5)
    assert delivered(receive(samples, samples_per_symbol=13.6)) == payloads
    moved = np.pad(samples, 40_000) * np.exp(2j * np.pi * 0.3 * np.arange(len(samples) + 80_000))
    moved += np.random.default_rng(0).normal(0, 0.05, (len(moved), 2)) @ [1, 1j]
    assert delivered(receive(moved, samples_per_symbol=13.6)) == []
    assert delivered(receive(moved, samples_per_symbol=13.6, whole_band=True)) == payloads


def test_the_modem_follows_its_setters_from_the_next_burst_on():
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    transmitter, receiver = nr_ldpc.burst_transmitter(), nr_ldpc.burst_receiver()
    flowgraph.connect(transmitter, nr_ldpc.shared_air(1, 2e6, 40), receiver)
    flowgraph.connect(transmitter, sink)
    inbox = Inbox(flowgraph, receiver, ["ok"])
    flowgraph.start()
    for count in 1, 2:
        post(transmitter, pdu(*packets(900)))
        until(lambda count=count: inbox.to_basic_block().nmsgs(pmt.intern("ok")) == count)
        transmitter.set_modulation("64QAM")
        transmitter.set_rate(0.75)
        transmitter.set_amplitude(0.1)
        receiver.set_options(early_stop=False, iterations=7)
        with pytest.raises(ValueError, match="rate=2"):
            transmitter.set_rate(2)
    flowgraph.stop()
    flowgraph.wait()
    first, second = (one.metadata for one in inbox.arrivals())
    assert (first["modulation"], first["rate"], first["iterations"][0]) == ("QPSK", 0.5, 1)
    assert (second["modulation"], second["rate"], second["iterations"][0]) == ("64QAM", 0.75, 7)
    assert np.std(sink.data()[-5000:-500]) == pytest.approx(0.1, rel=0.1)


def test_the_transport_blocks_follow_their_setters():
    flowgraph = gr.top_block()
    encoder, decoder = nr_ldpc.transport_encoder(), nr_ldpc.transport_decoder()
    coded, decoded = Inbox(flowgraph, encoder, ["ok"]), Inbox(flowgraph, decoder, ["ok"])
    flowgraph.start()
    for rate, qm in (0.5, 1), (0.8, 4):
        for block in encoder, decoder:
            block.set_format(qm=qm, c_init=qm)
            block.set_rate(rate)
        decoder.set_options(early_stop=False)
        post(encoder, pdu(b"some bytes"))
        until(lambda: coded.to_basic_block().nmsgs(pmt.intern("all")))
        (sent,) = coded.arrivals()
        assert len(sent.data) == nr_ldpc.TransportBlock(80, rate, qm=qm).g
        decoder.set_options(iterations=5 + qm)
        post(decoder, pdu(8 * sent.data.astype(np.float32) - 4))
        until(lambda: decoded.to_basic_block().nmsgs(pmt.intern("all")))
        (found,) = decoded.arrivals()
        assert (found.data.tobytes(), found.metadata["iterations"][0]) == (b"some bytes", 5 + qm)
    with pytest.raises(ValueError, match="qm=3"):
        encoder.set_format(qm=3)
    flowgraph.stop()
    flowgraph.wait()


def test_a_transmission_whose_decoding_is_interrupted_counts_once():
    block, random = nr_ldpc.TransportBlock(16000, 0.5), np.random.default_rng(0)
    sent = 2.0 * nr_ldpc.TransportEncoder(block).encode(random.integers(0, 2, block.a)) - 1
    message = pdu((2 * random.normal(sent, 1.1) / 1.1**2).astype(np.float32), process=0)
    found = []
    for locks in 0, 3:
        flowgraph = gr.top_block()
        decoder = nr_ldpc.transport_decoder(block, arithmetic="exact", iterations=1000, llr_scale=1)
        inbox = Inbox(flowgraph, decoder, ["fail"])
        flowgraph.start()
        post(decoder, message)
        for _ in range(locks):
            time.sleep(0.03)
            flowgraph.lock()
            flowgraph.unlock()
        until(lambda inbox=inbox: inbox.to_basic_block().nmsgs(pmt.intern("all")))
        flowgraph.stop()
        flowgraph.wait()
        found += [one.data.tobytes() for one in inbox.arrivals()]
    assert found[0] == found[1]


@pytest.mark.parametrize("make", [nr_ldpc.awgn_cc, nr_ldpc.rayleigh_cc])
def test_a_channel_follows_the_code_rate(make):
    block = make(ebn0_db=3, modulation="QPSK", rate=0.5)
    block.set_rate(0.25)
    assert (block.ebn0_db(), block.esn0_db()) == pytest.approx((3, -0.01), abs=0.001)
    block.set_esn0_db(5)
    block.set_rate(0.5)
    assert (block.ebn0_db(), block.esn0_db()) == pytest.approx((5, 5))
