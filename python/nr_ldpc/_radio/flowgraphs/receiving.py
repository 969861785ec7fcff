"""Samples from a radio or a recording to the receiver's messages."""

import math
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from ..._arrays.transport import transport_options
from ..._blocks.burst import RECEIVE_BUFFER_SAMPLES, SHORT_RETRIES
from ..._gr.packet import band_deframer
from ..._gr.runtime import deep_buffer
from .rates import Rates
from .streaming import POLL_SECONDS, ChunkSource, Run

REPORT_SYMBOLS = 65536
# A recording is read no further while this many messages wait. A radio cannot wait, so beyond
# the second limit the LLRs of a burst are left out of the comparison.
_READ_LIMIT, _LIVE_LIMIT = 16, 256


class Search(NamedTuple):
    rates: Rates
    offset: float
    """Where to listen first, in Hz from the middle of the band."""
    width: float
    """How far to look to each side of that, in Hz."""


class Message(NamedTuple):
    port: str
    """Or "idle" for a moment without any, or "skipped" for LLRs that there was no time for."""
    fields: dict[str, Any]
    data: Any = None


def _message(port: str, message: pmt.pmt_base) -> Message:
    if port == "status":
        return Message(port, pmt.to_python(message))
    fields, vector = pmt.to_python(pmt.car(message)), pmt.cdr(message)
    if port == "llrs":
        return Message(port, fields, np.array(pmt.f32vector_elements(vector), np.float32))
    return Message(port, fields, bytes(pmt.u8vector_elements(vector)) if port == "ok" else None)


def listen(
    source: Any, search: Search, with_llrs: bool, max_carrier_offset: float, **options: Any
) -> Generator[Message, None, None]:
    """`source` is a Soapy source or an iterator of chunks. Close the result to stop early."""
    flowgraph, rates = gr.top_block(), search.rates
    receiver = band_deframer(
        rates.ratio,
        math.remainder(search.offset, rates.sample_rate) / rates.symbol_rate,
        search.width / rates.symbol_rate,
        max_carrier_offset,
        SHORT_RETRIES,
        transport_options(**options),
    )
    # It has no handlers, so the messages wait in its queues for this thread.
    inbox = gr.basic_block("inbox", None, None)
    queues = inbox.to_basic_block()
    ports = {name: pmt.intern(name) for name in ("ok", "fail", "llrs", "status")}
    for name, port in ports.items():
        inbox.message_port_register_in(port)
        if name != "llrs" or with_llrs:
            flowgraph.msg_connect(receiver, name, inbox, name)

    pipe = None
    if isinstance(source, Iterator):
        chunks, source = source, ChunkSource()
        pipe = source.pipe
        pipe.fill_from(chunks, lambda: max(map(queues.nmsgs, ports.values())) > _READ_LIMIT)
    flowgraph.connect(source, deep_buffer(gr.sizeof_gr_complex, RECEIVE_BUFFER_SAMPLES), receiver)

    with Run(flowgraph, pipe) as run:
        while True:
            had_ended, any_came = run.ended.is_set(), False
            for name, port in ports.items():
                if (message := queues.delete_head_nowait(port)) is not None:
                    any_came = True
                    is_late = name == "llrs" and not pipe and queues.nmsgs(port) > _LIVE_LIMIT
                    yield Message("skipped", {}) if is_late else _message(name, message)
            if not any_came:
                run.require_health()
                if had_ended:
                    return
                run.ended.wait(POLL_SECONDS)
                yield Message("idle", {})
