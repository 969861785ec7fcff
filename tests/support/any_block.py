"""A flowgraph around any public block, made from its signature and its ports alone."""

import inspect
import threading

import numpy as np
import pmt
from gnuradio import blocks, fec, gr, nr_ldpc
from pdus import pdu

# What these give depends on the clock. tests/station tries them with locks and restarts.
_LIVE = {"station", "shared_air", "packet_sink"}
BLOCK_NAMES = sorted(name for name in nr_ldpc._BLOCK_MODULES.keys() - _LIVE if name.islower())
_TYPES = {1: ("b", np.uint8), 4: ("f", np.float32), 8: ("c", np.complex64)}


def random_arguments(name, random):
    """Values for the parameters that blocks are known to have. The others keep their defaults."""
    k = int(random.integers(20, 1200))
    code = nr_ldpc.Code(k, int(k * random.uniform(1.3, 4)))
    known = {
        "code": code,
        "k": k,
        "modulation": random.choice(["pi/2-BPSK", "QPSK", "64QAM"]),
        "esn0_db": 3.0,
        "coherence": 7,
        "pad": True,
        "fft_len": 16,
        "cp_len": 4,
        "occupied_carriers": [[-5, -4, -2, 1, 2], [3, 4, 6]],
        "length_tag": "length" if random.integers(2) else "",
    }
    parameters = inspect.signature(getattr(nr_ldpc, name)).parameters
    return {
        key: value
        for key, value in known.items()
        if key in parameters
        and parameters[key].default in (inspect.Parameter.empty, None, "", 1, False)
    }


def takes_decoder_options(name):
    return "options" in inspect.signature(getattr(nr_ldpc, name)).parameters


def make_block(name, arguments):
    made = getattr(nr_ldpc, name)(**arguments)
    if isinstance(made, fec.generic_encoder):
        return fec.encoder(made, 1, 1)
    return fec.decoder(made, 4, 1) if isinstance(made, fec.generic_decoder) else made


def _ports(signature):
    """Those that must be connected, or else one that may be."""
    return signature.min_streams() or min(signature.max_streams(), 1)


def _item_types(signature):
    """For each port a suffix, a type, and how many make an item. Vectors count as complex."""
    sizes = map(signature.sizeof_stream_item, range(_ports(signature)))
    return [(*_TYPES[min(size, 8)], max(1, size // 8)) for size in sizes]


def _has_port(block, port):
    basic = block.to_basic_block()
    return basic.has_msg_port(pmt.intern(port)) or basic.message_port_is_hier(pmt.intern(port))


def _coded_pdu(payload):
    bits = np.unpackbits(np.frombuffer(payload, np.uint8))
    coded = nr_ldpc.TransportEncoder(nr_ldpc.TransportBlock(len(bits), 0.5)).encode(bits)
    return pdu(4 * coded.astype(np.float32) - 2)


def random_input(name, block, random, code=None):
    """A list of PDUs if the block takes them, and otherwise an array for each of its inputs."""
    payloads = [random.bytes(size) for size in random.integers(1, 400, 4)]
    if _has_port(block, "in"):
        # A block takes one of these kinds, and refuses the other.
        return [message for p in payloads for message in (pdu(p), _coded_pdu(p))]
    if hasattr(nr_ldpc, partner := name.replace("receiver", "transmitter")) and partner != name:
        air = Bench(make_block(partner, {}), [pdu(payload) for payload in payloads]).run()[0]
        return [np.pad(np.array(air, np.complex64), 3000)]
    if name == "frame_sync_ff" and code:
        frames = [random.integers(0, 2, 12 * code.n).astype(np.uint8)]
        sent = np.array(Bench(nr_ldpc.frame_marker_bb(code), frames).run()[0])
        return [random.normal(2.0 * sent - 1, 0.4).astype(np.float32)]
    count = int(random.integers(15_000, 20_000)) // 16 * 16
    values = {
        np.uint8: lambda: random.integers(0, 2, count),
        np.float32: lambda: random.normal(-1, 0.8, count),
        np.complex64: lambda: random.normal(0, 1, (count, 2)) @ [1, 1j],
    }
    return [
        values[dtype]().astype(dtype).reshape(-1, width).squeeze()
        for _, dtype, width in _item_types(block.input_signature())
    ]


def keep_busy(flowgraph, block, given):
    """Repeats the input for ever, or queues it many times, and drops the output."""
    if isinstance(given[0], np.ndarray):
        for port, items in enumerate(given):
            make = getattr(blocks, f"vector_source_{_TYPES[items.itemsize][0]}")
            tag = gr.python_to_tag((0, pmt.intern("length"), pmt.from_long(len(items)), pmt.PMT_F))
            flowgraph.connect(make(items.ravel(), True, items[0].size, [tag]), (block, port))
    else:
        flowgraph.msg_connect(block, "fail", blocks.message_debug(), "store")
        receiver = getattr(block, "_framer", block).to_basic_block()
        for message in given * 10_000:
            receiver._post(pmt.intern("in"), message)
    outputs = block.output_signature()
    for port in range(_ports(outputs)):
        flowgraph.connect((block, port), blocks.null_sink(outputs.sizeof_stream_item(port)))


class Feeder(gr.basic_block):
    """Gives one piece of its items or PDUs at each start. Packets are tagged in the stream."""

    def __init__(self, items):
        self.is_stream = isinstance(items, np.ndarray)
        types = [np.dtype((items.dtype, items.shape[1:]))] if self.is_stream else None
        super().__init__("feeder", None, types)
        self.message_port_register_out(pmt.intern("out"))
        self.items, self.fed = items, threading.Event()
        self.on_start = lambda: None
        self.plan((0, 1))

    def plan(self, *spans):
        """For each start, from where to where it feeds, as shares of the items."""
        self.spans = [[int(share * len(self.items)) for share in span] for span in spans]

    def start(self):
        self.on_start()
        self.position, self.end = self.spans.pop(0)
        if not self.is_stream:
            for message in self.items[self.position : self.end]:
                self.message_port_pub(pmt.intern("out"), message)
            if not self.spans:
                done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
                self.to_basic_block()._post(pmt.intern("system"), done)
            self.fed.set()
        return True

    def general_work(self, _inputs, outputs):
        piece = self.items[self.position : self.end][: len(outputs[0])]
        outputs[0][: len(piece)] = piece
        for at in range(-self.position % 1111, len(piece), 1111):
            self.add_item_tag(
                0, self.nitems_written(0) + at, pmt.intern("length"), pmt.from_long(1111)
            )
        self.position += len(piece)
        if not len(piece):
            self.fed.set()
        return len(piece) or (0 if self.spans else -1)


class Bench:
    """Feeds a block and collects what it makes. It does not keep the block itself."""

    def __init__(self, block, given):
        self.flowgraph, self.sinks, self.inbox = gr.top_block(), [], blocks.message_debug()
        if isinstance(given[0], np.ndarray):
            self.feeders = [Feeder(items) for items in given]
            for port, feeder in enumerate(self.feeders):
                self.flowgraph.connect(feeder, (block, port))
        else:
            self.feeders = [Feeder(given)]
            self.flowgraph.msg_connect(self.feeders[0], "out", block, "in")
        for port, (suffix, *_) in enumerate(_item_types(block.output_signature())):
            self.sinks.append(getattr(blocks, f"vector_sink_{suffix}")())
            self.flowgraph.connect((block, port), self.sinks[-1])
        if _has_port(block, "ok") and not self.sinks:
            self.flowgraph.msg_connect(block, "ok", self.inbox, "store")
        self._counts = getattr(block, "_counts", None)
        self._reset = block.reset if self._counts else None

    def plan(self, *spans):
        for feeder in self.feeders:
            feeder.plan(*spans)

    def wait_until_fed(self):
        for feeder in self.feeders:
            assert feeder.fed.wait(60)
            feeder.fed.clear()

    def forget(self):
        """All but the PDUs, which may still be on their way."""
        for sink in self.sinks:
            sink.reset()
        if self._reset:
            self._reset()

    def results(self):
        messages = map(self.inbox.get_message, range(self.inbox.num_messages()))
        found = [sink.data() for sink in self.sinks]
        found.append([pmt.to_python(pmt.cdr(message)).tolist() for message in messages])
        return found + (
            [[self._counts().frames, self._counts().bit_errors]] if self._counts else []
        )

    def run(self, *limit):
        self.flowgraph.run(*limit)
        return self.results()
