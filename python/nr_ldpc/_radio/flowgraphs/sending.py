"""Packets to samples, and samples to a radio."""

import time
from collections.abc import Generator, Iterable, Iterator
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..._blocks.burst import burst_transmitter
from ..._gr.runtime import deep_buffer
from ..samples import CHUNK_SAMPLES, Samples
from .rates import Rates
from .streaming import POLL_SECONDS, STALL_SECONDS, ChunkSink, ChunkSource, Run

# A payload, and its gain in dB.
Packet = tuple[bytes, float]

_BACKLOG = 32
# A burst ends in more silence than this, some of which the resampler may still hold.
_HELD_SYMBOLS = 40
# Lets a receiver at the end of a pipe finish the last burst before a pause.
_FLUSH_SYMBOLS = 256
# A HackRF's driver sends only full buffers.
_BUFFER_SAMPLES = 131072
# Drivers drop their queue when they are closed. A LimeSDR's is the longest, and ours adds to it.
_LONGEST_QUEUE = 4_194_304 + 12 * CHUNK_SAMPLES
# How far the samples stay ahead of the radio in a pause, and how late the radio may be at the end.
_LEAD_SECONDS, _LATE_SECONDS, _SLOW_CLOCK = 0.3, 0.5, 1e-3
_SETTLING_SECONDS = 0.05


def _pdu(payload: bytes, gain_db: float) -> pmt.pmt_base:
    return pmt.cons(pmt.to_pmt({"gain_db": gain_db}), pmt.init_u8vector(len(payload), [*payload]))


class Modulation:
    """Counts the packets and samples that it has made."""

    def __init__(self, rates: Rates, modulation: str, rate: float) -> None:
        self._transmitter = burst_transmitter(modulation, rate, rates.samples_per_symbol)
        self._rates, self._resampler = rates, rates.from_modem()
        self.packets = self.samples = 0

    def _has_made_all(self, sink: ChunkSink, made: int) -> bool:
        # The resampler's rate is a float.
        symbols = sink.burst_samples / self._rates.samples_per_symbol * (1 - 2e-6)
        return sink.bursts == self.packets and made >= (symbols - _HELD_SYMBOLS) * self._rates.ratio

    def chunks(self, packets: Iterator[Packet | None]) -> Generator[Samples, None, None]:
        """None stands for a moment with nothing to send. An empty chunk then follows the bursts."""
        flowgraph, source, sink = gr.top_block(), gr.basic_block("packets", None, None), ChunkSink()
        port = pmt.intern("out")
        source.message_port_register_out(port)
        flowgraph.msg_connect(source, "out", self._transmitter, "in")
        # Small chunks would cost more in Python than their samples do.
        buffer = deep_buffer(gr.sizeof_gr_complex, CHUNK_SAMPLES)
        flowgraph.connect(self._transmitter, *self._resampler, buffer, sink)
        with Run(flowgraph, sink.pipe) as run:
            run.wait_for_start()
            has_more, is_flushed, made = True, True, 0
            while True:
                while has_more and self._transmitter.backlog() < _BACKLOG:
                    try:
                        if not (packet := next(packets)):
                            break
                        source.message_port_pub(port, _pdu(*packet))
                        self.packets += 1
                    except StopIteration:
                        has_more = False
                        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
                        source.to_basic_block()._post(pmt.intern("system"), done)
                had_ended = run.ended.is_set()
                chunk = sink.pipe.get()
                if chunk is None or (had_ended and not len(chunk)):
                    return
                if len(chunk):
                    made, is_flushed = made + len(chunk), False
                elif not has_more or not self._has_made_all(sink, made):
                    continue
                elif not is_flushed:
                    chunk = np.zeros(int(_FLUSH_SYMBOLS * self._rates.ratio), np.complex64)
                    is_flushed = True
                self.samples += len(chunk)
                yield chunk


class _Feed:
    """Hands samples to a radio, and reckons when it will have sent them."""

    def __init__(self, run: Run, source: ChunkSource, rate: float) -> None:
        self._run, self._source, self._rate = run, source, rate
        self.due = time.monotonic()
        self.silence_step = int(min(CHUNK_SAMPLES, 0.05 * rate)) + 1

    def require_progress(self) -> None:
        self._run.require_health()
        patience = STALL_SECONDS + _BUFFER_SAMPLES / self._rate
        if time.monotonic() - self._source.last_work > patience:
            raise OSError(f"the radio has taken no samples for {patience:.0f} s")

    def put(self, chunk: Samples | None) -> None:
        while not self._source.pipe.offer(chunk):
            self.require_progress()
        self._run.require_health()
        if chunk is not None:
            self.due = max(self.due, time.monotonic()) + len(chunk) / self._rate

    def put_silence(self) -> None:
        self.put(np.zeros(self.silence_step, np.complex64))

    def fill_ahead(self, seconds: float) -> None:
        for _ in range(int(seconds * self._rate / self.silence_step) + 1):
            if self.due < time.monotonic() + seconds:
                self.put_silence()

    def drain(self, began: float) -> None:
        """Until the last burst has had its time, or no queue can hold it any more."""
        end = self.due + _LATE_SECONDS + _SLOW_CLOCK * (self.due - began)
        for filled in range(0, _LONGEST_QUEUE, self.silence_step):
            if filled > 2 * _BUFFER_SAMPLES + 12 * self.silence_step and time.monotonic() > end:
                return
            self.put_silence()


def transmit(chunks: Iterable[Samples], radio: Any) -> None:
    """One unbroken stream with no length tags, which is what every driver takes.

    An empty chunk stands for a pause, which is filled with no more zeros than it takes.
    """
    source, flowgraph = ChunkSource(), gr.top_block()
    flowgraph.connect(source, radio)
    with Run(flowgraph, source.pipe) as run:
        run.wait_for_start()
        feed = _Feed(run, source, radio.get_sample_rate(0))
        began = source.last_work = time.monotonic()
        feed.fill_ahead(_SETTLING_SECONDS)
        for chunk in chunks:
            if len(chunk):
                feed.put(chunk)
            else:
                feed.fill_ahead(_LEAD_SECONDS)
        feed.drain(began)
        feed.put(None)
        while not run.ended.wait(POLL_SECONDS):
            feed.require_progress()
        run.require_health()
