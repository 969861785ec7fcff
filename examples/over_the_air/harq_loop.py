"""Runs stop-and-wait HARQ on four processes over the burst modem, and plots its throughput."""

import argparse
import math
import queue
from dataclasses import dataclass
from itertools import count

import numpy as np
import pmt
from gnuradio import analog, blocks, channels, gr, nr_ldpc
from matplotlib.figure import Figure

SAMPLES_PER_SYMBOL = 2
AMPLITUDE = 0.3
PACKET_BYTES = 1000
PROCESSES = 4
TIMEOUT_SECONDS = 5
# For each scheme: the redundancy versions of a packet's four tries, and whether they are combined.
SCHEMES = {
    "incremental redundancy": ((0, 2, 3, 1), True),
    "Chase combining": ((0, 0, 0, 0), True),
    "no combining": ((0, 0, 0, 0), False),
}


class Ends(gr.basic_block):
    """Both ends of the link in one block, which makes the acknowledgements error-free."""

    def __init__(self) -> None:
        super().__init__("ends", None, None)
        self.heard: queue.Queue[tuple[dict, np.ndarray]] = queue.Queue()
        self.message_port_register_out(pmt.intern("send"))
        self.message_port_register_in(pmt.intern("heard"))
        self.set_msg_handler(pmt.intern("heard"), self.hear)

    def hear(self, pdu: pmt.pmt_base) -> None:
        self.heard.put((pmt.to_python(pmt.car(pdu)), pmt.to_python(pmt.cdr(pdu))))

    def send(self, payload: np.ndarray, **metadata: int) -> None:
        pdu = pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(payload))
        self.message_port_pub(pmt.intern("send"), pdu)

    def delivered(self, bursts: int) -> set[bytes]:
        """What passed, of the bursts just sent. One that the receiver misses counts as failed."""
        payloads = set()
        for _ in range(bursts):
            try:
                metadata, payload = self.heard.get(timeout=TIMEOUT_SECONDS)
            except queue.Empty:
                break
            if "reason" not in metadata:
                payloads.add(payload.tobytes())
        return payloads


class Link(gr.top_block):
    """The modem and its channel."""

    def __init__(self, esn0_db: float) -> None:
        super().__init__()
        self.ends = Ends()
        self.transmitter = nr_ldpc.burst_transmitter("16QAM", 0.75, SAMPLES_PER_SYMBOL, AMPLITUDE)
        offsets = channels.channel_model(0, 0.01 / SAMPLES_PER_SYMBOL, 1 + 50e-6, [1])
        voltage = AMPLITUDE * math.sqrt(SAMPLES_PER_SYMBOL / 10 ** (esn0_db / 10))
        self.sum = blocks.add_cc()
        self.receiver = nr_ldpc.burst_receiver(SAMPLES_PER_SYMBOL)
        self.msg_connect(self.ends, "send", self.transmitter, "in")
        self.connect(self.transmitter, offsets, self.sum, self.receiver)
        self.connect(analog.noise_source_c(analog.GR_GAUSSIAN, voltage, 1), (self.sum, 1))
        for port in ("ok", "fail"):
            self.msg_connect(self.receiver, port, self.ends, "heard")


@dataclass
class Packet:
    payload: np.ndarray
    ndi: int
    tries: int = 0


def throughput(esn0_db: float, versions: tuple[int, ...], combine: bool, packets: int) -> float:
    """Payload bits delivered for each symbol on the air, preambles, pilots and gaps included."""
    random = np.random.default_rng(1)
    indicators = [count() for _ in range(PROCESSES)]
    in_flight: dict[int, Packet] = {}
    delivered = 0
    link = Link(esn0_db)
    link.start()
    while packets or in_flight:
        for process in range(PROCESSES):
            if packets and process not in in_flight:
                payload = random.integers(0, 256, PACKET_BYTES, np.uint8)
                in_flight[process] = Packet(payload, next(indicators[process]))
                packets -= 1
        for process, packet in in_flight.items():
            harq = {"process": process, "ndi": packet.ndi} if combine else {}
            link.ends.send(packet.payload, rv=versions[packet.tries], **harq)
            packet.tries += 1
        arrived = link.ends.delivered(len(in_flight))
        for process, packet in list(in_flight.items()):
            acknowledged = packet.payload.tobytes() in arrived
            delivered += acknowledged
            if acknowledged or packet.tries == len(versions):
                del in_flight[process]
    symbols = link.sum.nitems_written(0) / SAMPLES_PER_SYMBOL
    link.stop()
    link.wait()
    return 8 * PACKET_BYTES * delivered / symbols


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--esn0", type=float, nargs="+", default=np.arange(0, 14.1, 0.5))
    parser.add_argument("--packets", type=int, default=40, help="at each point (default: 40)")
    parser.add_argument("--plot", default="harq.png", help="(default: harq.png)")
    args = parser.parse_args()

    print("Es/N0 (dB)", *SCHEMES, sep=",")
    rows = []
    for esn0_db in args.esn0:
        rows.append([throughput(esn0_db, *scheme, args.packets) for scheme in SCHEMES.values()])
        print(esn0_db, *(f"{value:.3f}" for value in rows[-1]), sep=",", flush=True)

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for name, curve, style in zip(SCHEMES, np.transpose(rows), ("o-", "s--", "^:"), strict=True):
        axes.plot(args.esn0, curve, style, markersize=4, label=name)
    axes.set_title("HARQ over the burst modem: 16QAM, rate 3/4, up to four tries")
    axes.set(xlabel="Es/N0 (dB)", ylabel="payload bits delivered for each symbol sent")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(args.plot)


if __name__ == "__main__":
    main()
