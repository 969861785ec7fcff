"""A long run of the blocks under random disturbance. It fails if a frame is lost or memory grows.

./run python tests/blocks/soak.py
"""

import argparse
import queue
import random
import resource
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import gr, nr_ldpc
from gnuradio.nr_ldpc._blocks.link import Link

K, N = 120, 360
ROUNDS = 20
ALLOWED_GROWTH_MB = 10
SCHEDULES = ["dyn-pebp", "dyn-ebp", "low-degree", "lbp", "lphd", "channel", "tuned", "quick"]
SCHEDULES += ["adaptive"]
events: Counter[str] = Counter()


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def require(condition: bool, failure: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {failure}")


def pause(flowgraph: gr.top_block, chance: float) -> None:
    """Perhaps stops every block's thread, and starts it again."""
    if random.random() < chance:
        flowgraph.lock()
        flowgraph.unlock()
        events["pauses"] += 1


def disturb(link: Link) -> None:
    """The SNR stays so high that every frame must decode, whatever the options."""
    link.decoder.set_options(
        schedule=random.choice(SCHEDULES),
        iterations=random.randint(10, 30),
        gamma=random.uniform(0.3, 1),
        arithmetic=random.choice(["fast", "auto", "min-sum", "exact"]),
        threads=random.randint(1, 3),
    )
    with suppress(ValueError):
        link.decoder.set_iterations(0)
    link.channel.set_ebn0_db(random.uniform(12, 60))
    link.demodulator.set_noise_variance(random.uniform(0.01, 1))
    events["setter calls"] += 4
    time.sleep(random.uniform(0, 0.005))


def stream_round(link: Link, frames: int) -> None:
    """An endless run that is paused and stopped, and then a finite one that must arrive whole.

    GNU Radio empties its buffers at a pause or a stop, so the first can only be checked for errors.
    """
    for sent, wanted, pauses in (
        (10**12, random.randint(1, frames // 5), 0.1),
        (frames, frames, 0),
    ):
        link.source.start_over(sent * K)
        link.source.set_max_output_buffer(0, -1)
        link.sink.reset()
        link.start()
        deadline = time.monotonic() + 300
        while link.sink.frames() < wanted and time.monotonic() < deadline:
            disturb(link)
            pause(link, pauses)
        link.stop()
        link.wait()
        require(wanted <= link.sink.frames() <= sent, f"{link.sink.frames()} of {wanted} frames")
        require(link.sink.bit_errors() == 0, f"{link.sink.block_errors()} frames were wrong")
        events.update({"frames": link.sink.frames(), "restarts": 1})


class PduLoop(gr.top_block):
    """One PDU block, with what leaves its ports in a queue."""

    def __init__(self, block: Any) -> None:
        super().__init__()
        self.block = block
        self.results: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.collector = gr.basic_block("collector", None, None)
        for port in ("ok", "fail"):
            name = pmt.intern(port)
            self.collector.message_port_register_in(name)
            handler = self.handler(port)
            setattr(self.collector, port, handler)
            self.collector.set_msg_handler(name, handler)
            self.msg_connect(block, port, self.collector, port)

    def handler(self, port: str) -> Callable[[Any], None]:
        def keep(pdu: Any) -> None:
            self.results.put((port, pdu))

        keep.__name__ = port
        return keep

    def send(self, pdu: Any) -> tuple[str, Any]:
        self.block.to_basic_block()._post(pmt.intern("in"), pdu)
        events["PDUs"] += 1
        return self.results.get(timeout=60)


def malformed(metadata: Any, vector: Any) -> Any:
    key, value = random.choice([("rv", 9), ("qm", 3), ("rate", "half"), ("layers", 2**40)])
    return random.choice(
        [
            pmt.PMT_NIL,
            vector,
            pmt.cons(metadata, pmt.intern("text")),
            pmt.cons(metadata, pmt.make_c32vector(7, 1j)),
            pmt.cons(pmt.from_long(1), vector),
            pmt.cons(pmt.dict_add(metadata, pmt.intern(key), pmt.to_pmt(value)), vector),
        ]
    )


def send_after_junk(loop: PduLoop, metadata: Any, vector: Any) -> Any:
    if random.random() < 0.3:
        require(loop.send(malformed(metadata, vector))[0] == "fail", "a malformed PDU passed")
        events["malformed PDUs"] += 1
    pause(loop, 0.005)
    port, pdu = loop.send(pmt.cons(metadata, vector))
    require(port == "ok", f"a good PDU failed: {pmt.car(pdu)}")
    return pdu


def pdu_round(encoder: PduLoop, decoder: PduLoop, packets: int) -> None:
    for loop in (encoder, decoder):
        loop.start()
    for _ in range(packets):
        payload = list(random.randbytes(random.randint(3, 100)))
        metadata = pmt.to_pmt({"process": random.randrange(16)})
        coded = send_after_junk(encoder, metadata, pmt.init_u8vector(len(payload), payload))
        llr = 2 * np.array(pmt.u8vector_elements(pmt.cdr(coded)), np.float32) - 1
        decoded = send_after_junk(decoder, pmt.car(coded), pmt.init_f32vector(len(llr), llr))
        require(pmt.u8vector_elements(pmt.cdr(decoded)) == payload, "a payload changed")
    for loop in (encoder, decoder):
        loop.stop()
        loop.wait()
        require(loop.results.empty(), "a PDU came out twice")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--frames", type=int, default=1_000_000)
    parser.add_argument("--packets", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    random.seed(args.seed)

    frames = args.frames // ROUNDS
    link = Link(nr_ldpc.Code(K, N), "QPSK", ebn0_db=12, frames=frames, seed=args.seed)
    loops = PduLoop(nr_ldpc.transport_encoder()), PduLoop(nr_ldpc.transport_decoder())
    memory = []
    for _ in range(ROUNDS):
        stream_round(link, frames)
        pdu_round(*loops, args.packets // ROUNDS)
        memory.append(resident_mb())
    print(", ".join(f"{count} {name}" for name, count in events.items()))
    print("MB after each round:", *(f"{megabytes:.0f}" for megabytes in memory))
    # The allocator's pools fill during the first half.
    growth = memory[-1] - max(memory[: ROUNDS // 2])
    require(growth < ALLOWED_GROWTH_MB, f"memory grew by {growth:.0f} MB in the second half")
    print("passed: nothing was lost, and memory is flat")


if __name__ == "__main__":
    main()
