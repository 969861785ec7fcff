"""Sending PDUs through flowgraphs that end by themselves."""

from dataclasses import dataclass

import numpy as np
import pmt
from gnuradio import gr

_VECTORS = {"B": "u8", "b": "s8", "h": "s16", "f": "f32", "d": "f64", "F": "c32"}


def pdu(data, **metadata):
    values = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else np.asarray(data)
    vector = getattr(pmt, f"init_{_VECTORS[values.dtype.char]}vector")(len(values), values.tolist())
    return pmt.cons(pmt.to_pmt(metadata), vector)


@dataclass
class Arrival:
    port: str
    metadata: dict
    data: np.ndarray


class Source(gr.basic_block):
    """Publishes its messages on `out`, and is done."""

    def __init__(self, messages):
        super().__init__("source", None, None)
        self.message_port_register_out(pmt.intern("out"))
        self.messages = messages

    def start(self):
        for message in self.messages:
            self.message_port_pub(pmt.intern("out"), message)
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        self.to_basic_block()._post(pmt.intern("system"), done)
        return True


class Inbox(gr.basic_block):
    """Listens to ports of a block. It has no handlers: messages wait in its queues until read."""

    def __init__(self, flowgraph, block, ports=("ok", "fail")):
        super().__init__("inbox", None, None)
        self.ports = ports
        self.message_port_register_in(pmt.intern("all"))
        for port in ports:
            self.message_port_register_in(pmt.intern(port))
            flowgraph.msg_connect(block, port, self, port)
            flowgraph.msg_connect(block, port, self, "all")

    def waiting(self, port):
        take = self.to_basic_block().delete_head_nowait
        messages = []
        while (message := take(pmt.intern(port))) is not None:
            messages.append(message)
        return messages

    def arrivals(self):
        """What came, in its order across the ports."""
        queues = {port: self.waiting(port) for port in self.ports}
        found = []
        for message in self.waiting("all"):
            (port,) = [name for name, rest in queues.items() if rest and pmt.eq(rest[0], message)]
            queues[port].pop(0)
            metadata = pmt.to_python(pmt.car(message)) or {}
            found.append(Arrival(port, metadata, np.asarray(pmt.to_python(pmt.cdr(message)))))
        return found


def run_pdus(block, messages):
    """What a block with the ports in, ok and fail makes of some messages."""
    flowgraph, source = gr.top_block(), Source(messages)
    flowgraph.msg_connect(source, "out", block, "in")
    inbox = Inbox(flowgraph, block)
    flowgraph.run()
    return inbox.arrivals()
