"""Samples from a radio or a recording to the receiver's messages."""

from collections.abc import Generator, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from .._blocks.burst import burst_receiver
from .rates import Rates
from .recordings import Samples
from .streaming import POLL_SECONDS, ChunkSource, Run

REPORT_SYMBOLS = 65536
# A recording is read no further while this many messages wait. A radio cannot wait, so beyond
# the second limit the LLRs of a burst are left out of the comparison.
_READ_LIMIT, _LIVE_LIMIT = 16, 256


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


def _padded(chunks: Iterable[Samples], rates: Rates) -> Iterator[Samples]:
    """With silence that pushes the last samples through the resampler."""
    yield from chunks
    if rates.is_resampled:
        yield np.zeros(int(256 * rates.ratio), np.complex64)


def listen(
    source: Any, rates: Rates, with_llrs: bool, **settings: Any
) -> Generator[Message, None, None]:
    """`source` is a Soapy source or an iterator of chunks. Close the result to stop early."""
    flowgraph, receiver = gr.top_block(), burst_receiver(rates.samples_per_symbol, **settings)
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
        chunks, source = _padded(source, rates), ChunkSource()
        pipe = source.pipe
        pipe.fill_from(chunks, lambda: max(map(queues.nmsgs, ports.values())) > _READ_LIMIT)
    flowgraph.connect(source, *rates.to_modem(), receiver)

    with Run(flowgraph, pipe) as run:
        while True:
            had_ended, any_came = run.ended.is_set(), False
            for name, port in ports.items():
                if (message := queues.delete_head_nowait(port)) is not None:
                    any_came = True
                    is_late = name == "llrs" and not pipe and queues.nmsgs(port) > _LIVE_LIMIT
                    yield Message("skipped", {}) if is_late else _message(name, message)
            if not any_came:
                if had_ended:
                    return
                run.ended.wait(POLL_SECONDS)
                yield Message("idle", {})
