"""The burst modem in flowgraphs of its own, with a channel made in NumPy between them."""

import numpy as np
import pmt
from gnuradio import blocks, gr, nr_ldpc
from pdus import Inbox, Source, pdu
from scipy import signal

AMPLITUDE = 0.3


def transmit(messages, **settings):
    """The samples of each burst, cut by the length tags, and the PDUs that were refused."""
    flowgraph, source, sink = gr.top_block(), Source(messages), blocks.vector_sink_c()
    transmitter = nr_ldpc.burst_transmitter(**settings)
    flowgraph.msg_connect(source, "out", transmitter, "in")
    flowgraph.connect(transmitter, sink)
    inbox = Inbox(flowgraph, transmitter, ["fail"])
    flowgraph.run()
    samples = np.array(sink.data(), np.complex64)
    bursts = [samples[tag.offset :][: pmt.to_long(tag.value)] for tag in sink.tags()]
    assert sum(map(len, bursts)) == len(samples)
    return bursts, inbox.arrivals()


def receive(samples, max_items=10_000_000, **settings):
    flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver(**settings)
    flowgraph.connect(blocks.vector_source_c(samples.astype(np.complex64)), receiver)
    inbox = Inbox(flowgraph, receiver)
    flowgraph.run(max_items)
    return inbox.arrivals()


def statuses(samples, **settings):
    flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver(**settings)
    flowgraph.connect(blocks.vector_source_c(samples), receiver)
    inbox = Inbox(flowgraph, receiver, ["status"])
    flowgraph.run()
    return [pmt.to_python(message) for message in inbox.waiting("status")]


def channel(bursts, esn0_db, sps=4, offset=0.01, ppm=50, taps=(1,), linewidth=0):
    """Each burst gets its own start and phase. Offset and linewidth are in symbol rates."""
    random = np.random.default_rng(1)
    pieces = []
    for burst in bursts:
        pieces += [np.zeros(random.integers(900)), burst * np.exp(7j * random.random())]
    clean = np.convolve(np.concatenate(pieces), taps / np.linalg.norm(taps))
    fine = signal.resample_poly(clean, 8, 1, window=("kaiser", 8))
    times = np.arange(random.random(), len(clean), 1 + ppm * 1e-6)
    samples = np.interp(8 * times, np.arange(len(fine)), fine)
    steps = random.normal(2 * np.pi * offset, np.sqrt(2 * np.pi * linewidth * sps), len(samples))
    noise = random.normal(0, AMPLITUDE * np.sqrt(sps / 2 / 10 ** (esn0_db / 10)), (len(samples), 2))
    return samples * np.exp(1j * np.cumsum(steps) / sps) + noise @ [1, 1j]


def packets(*lengths):
    random = np.random.default_rng(2)
    return [random.bytes(length) for length in lengths]


def bursts_of(payloads, **settings):
    return transmit([pdu(payload) for payload in payloads], **settings)[0]


def delivered(arrivals):
    return [arrival.data.tobytes() for arrival in arrivals if arrival.port == "ok"]
