"""Packets to samples, and samples to a radio."""

import time
from collections.abc import Generator, Iterable, Iterator
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .._blocks.burst import burst_transmitter
from .rates import Rates
from .recordings import CHUNK_SAMPLES, Samples
from .streaming import POLL_SECONDS, ChunkSink, ChunkSource, Run

# A payload, and its gain in dB.
Packet = tuple[bytes, float]

_BACKLOG = 32
# A HackRF's driver sends only full buffers, queues up to 19, and drops them when it is closed.
_BUFFER_SAMPLES, _QUEUED_BUFFERS = 131072, 20
_SETTLING_SECONDS = 0.05
_STALL_SECONDS = 10


def _pdu(payload: bytes, gain_db: float) -> pmt.pmt_base:
    return pmt.cons(pmt.to_pmt({"gain_db": gain_db}), pmt.init_u8vector(len(payload), [*payload]))


class Modulation:
    """Counts the packets and samples that it has made."""

    def __init__(self, rates: Rates, modulation: str, rate: float) -> None:
        self._transmitter = burst_transmitter(modulation, rate, rates.samples_per_symbol)
        self._resampler = rates.from_modem()
        self.packets = self.samples = 0

    def chunks(self, packets: Iterator[Packet]) -> Generator[Samples, None, None]:
        flowgraph, source, sink = gr.top_block(), gr.basic_block("packets", None, None), ChunkSink()
        port = pmt.intern("out")
        source.message_port_register_out(port)
        flowgraph.msg_connect(source, "out", self._transmitter, "in")
        flowgraph.connect(self._transmitter, *self._resampler, sink)
        with Run(flowgraph, sink.pipe) as run:
            run.wait_for_start()
            has_more = True
            while True:
                while has_more and self._transmitter.backlog() < _BACKLOG:
                    if packet := next(packets, None):
                        source.message_port_pub(port, _pdu(*packet))
                        self.packets += 1
                    else:
                        has_more = False
                        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
                        source.to_basic_block()._post(pmt.intern("system"), done)
                had_ended = run.ended.is_set()
                chunk = sink.pipe.get()
                if chunk is None or (had_ended and not len(chunk)):
                    return
                self.samples += len(chunk)
                yield chunk


def _silence(samples: float) -> Iterator[Samples]:
    for _ in range(int(samples // CHUNK_SAMPLES) + 1):
        yield np.zeros(CHUNK_SAMPLES, np.complex64)


def transmit(chunks: Iterable[Samples], radio: Any) -> None:
    """One unbroken stream with no length tags, which is what every driver takes."""
    rate = radio.get_sample_rate(0)
    source, flowgraph = ChunkSource(), gr.top_block()
    flowgraph.connect(source, radio)
    tail = max(2 * _BUFFER_SAMPLES, min(_QUEUED_BUFFERS * _BUFFER_SAMPLES, 2.7 * rate))

    def require_progress() -> None:
        if time.monotonic() - source.last_work > _STALL_SECONDS + CHUNK_SAMPLES / rate:
            raise OSError(f"the radio has taken no samples for {_STALL_SECONDS} s")

    with Run(flowgraph, source.pipe) as run:
        for part in (_silence(_SETTLING_SECONDS * rate), chunks, _silence(tail), [None]):
            for chunk in part:
                while not source.pipe.offer(chunk):
                    require_progress()
        while not run.ended.wait(POLL_SECONDS):
            require_progress()
