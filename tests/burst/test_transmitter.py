"""Getting bursts to a radio: full buffers, length tags, and stops."""

import time

import numpy as np
import pmt
import pytest
from bursts import bursts_of, delivered, packets, receive, transmit
from gnuradio import blocks, gr, nr_ldpc
from gnuradio.filter import firdes
from pdus import Inbox, pdu
from scipy import signal


class Bench(gr.top_block):
    """A transmitter that is fed by hand, in front of a radio's pace."""

    def __init__(self, pace, **settings):
        super().__init__()
        self.source, self.sink = gr.basic_block("source", None, None), blocks.vector_sink_c()
        self.source.message_port_register_out(pmt.intern("out"))
        self.transmitter = nr_ldpc.burst_transmitter(**settings)
        self.msg_connect(self.source, "out", self.transmitter, "in")
        self.connect(self.transmitter, blocks.throttle(gr.sizeof_gr_complex, pace), self.sink)
        self.refused = Inbox(self, self.transmitter, ["fail"])

    def send(self, payload):
        self.source.message_port_pub(pmt.intern("out"), pdu(payload))

    def until(self, samples):
        deadline = time.monotonic() + 60
        while self.sink.nitems_read(0) < samples:
            assert time.monotonic() < deadline, self.halt()
            time.sleep(0.001)

    def halt(self):
        self.stop()
        self.wait()
        tags = [(tag.offset, pmt.to_long(tag.value)) for tag in self.sink.tags()]
        return np.array(self.sink.data(), np.complex64), tags


@pytest.mark.parametrize("sps", [3, 4])
def test_zeros_fill_the_last_buffer_under_a_tag_of_their_own(sps):
    payloads = packets(10, 3000)
    parts, _ = transmit([pdu(p) for p in payloads], samples_per_symbol=sps, buffer_samples=32768)
    samples = np.concatenate(parts)
    assert len(samples) % 32768 < sps and not parts[-1].any()
    assert delivered(receive(samples, samples_per_symbol=sps)) == payloads


def test_while_the_radio_is_busy_bursts_share_a_buffer():
    # At this sample rate, the radio is busy with its first buffer for the whole test.
    bench, length = Bench(1e8, buffer_samples=20_000, sample_rate=1), len(*bursts_of([b"a"]))
    bench.start()
    for sent in range(4):
        bench.send(b"a")
        bench.until(20_000 + sent * length)
    _, tags = bench.halt()
    assert [size for _, size in tags] == [length, 20_000 - length, length, length, length]


def test_a_stop_in_mid_burst_leaves_no_fragment_and_is_reported():
    bench, (short,) = Bench(1e5), bursts_of([b"next"])
    bench.start()
    bench.send(bytes(60_000))
    bench.until(1000)
    bench.halt()
    bench.sink.reset()
    bench.start()
    bench.send(b"next")
    bench.until(len(short))
    samples, tags = bench.halt()
    assert tags == [(0, len(short))] and np.array_equal(samples, short)
    (lost,) = bench.refused.arrivals()
    assert len(lost.data) == 60_000 and "stopped" in lost.metadata["reason"]


def test_lock_and_unlock_keep_later_bursts_whole_and_under_their_tags():
    bench, (short,) = Bench(1e5), bursts_of([b"next"])
    bench.start()
    bench.send(bytes(60_000))
    bench.until(1000)
    bench.lock()
    bench.unlock()
    bench.send(b"next")
    bench.until(len(short))
    samples, tags = bench.halt()
    assert tags[-1] == (0, len(short)) and np.array_equal(samples[-len(short) :], short)
    assert len(bench.refused.arrivals()) == 1


@pytest.mark.parametrize("sps", [2, 5, 7, 256])
def test_the_pulse_is_gnu_radios(sps):
    (burst,) = bursts_of([b""], samples_per_symbol=sps)
    pulse = np.array(firdes.root_raised_cosine(1, sps, 1, 0.35, 16 * sps + 1))
    matched = signal.fftconvolve(burst, pulse / np.linalg.norm(pulse) / (0.3 * sps**0.5))
    assert np.allclose(abs(matched[32 * sps :: sps][:448]), 1, atol=0.015)


def test_gain_db_weakens_one_burst():
    (full, weak), (refused,) = transmit([pdu(b"a"), pdu(b"a", gain_db=-20), pdu(b"a", gain_db=3)])
    assert np.allclose(weak, full / 10, atol=1e-6) and "gain_db=3" in refused.metadata["reason"]
