"""What the burst receiver loses against ideal synchronisation, and to cheap radios.

Ideal is the same transport block and decoder over AWGN with true LLRs. The modem meets a start
time, gain and phase that change with every batch of packets, a carrier offset of 30% of the symbol
rate and a clock error of 50 ppm, each of either sign. Exits with 1 if a target is missed.
"""

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
from bursts import bursts_of
from gnuradio import analog, blocks, channels, gr, nr_ldpc, pdu
from radio_pair import PRESETS, Link, received

BATCH = 50
STEP_DB = 0.1
ALLOWED_LOSS_DB = 1.5
FADED_DB = 2
AMPLITUDE = 0.3
# 12 dB down and a symbol and a half late, at four samples a symbol.
ECHO = (1, 0, 0, 0, 0, 0, 0.25j)


@dataclass
class Case:
    modulation: str
    rate: float
    payload_bytes: int
    lowest_db: float
    taps: tuple[complex, ...] = (1,)
    samples_per_symbol: int = 4

    def noise_voltage(self, esn0_db: float) -> float:
        return AMPLITUDE * math.sqrt(self.samples_per_symbol / 10 ** (esn0_db / 10))


CASES = [
    Case("QPSK", 1 / 2, 1000, 1),
    Case("QPSK", 1 / 2, 100, 1),
    Case("QPSK", 1 / 2, 1000, 1, samples_per_symbol=2),
    Case("QPSK", 1 / 2, 1000, 1, ECHO),
    Case("QPSK", 1 / 4, 999, -3),
    Case("16QAM", 1 / 2, 1000, 6),
    Case("16QAM", 1 / 2, 1000, 6, ECHO),
    Case("64QAM", 3 / 4, 1000, 15),
    Case("256QAM", 3 / 4, 1000, 20),
    Case("QPSK", 1 / 2, 20, 1),
    Case("QPSK", 1 / 2, 4, 1),
]
random = np.random.default_rng(0)


def ideal_losses(case: Case, esn0_db: float) -> int:
    modulator = nr_ldpc.Modulator(case.modulation)
    tb = nr_ldpc.TransportBlock(8 * case.payload_bytes, case.rate, qm=modulator.qm)
    bits = random.integers(0, 2, (BATCH, tb.a), np.uint8)
    symbols = modulator.modulate(nr_ldpc.TransportEncoder(tb, c_init=1).encode(bits))
    n0 = 10 ** (-esn0_db / 10)
    noise = random.normal(0, math.sqrt(n0 / 2), (*symbols.shape, 2)) @ [1, 1j]
    llr = nr_ldpc.Demodulator(case.modulation).demodulate(symbols + noise, n0)
    result = nr_ldpc.TransportDecoder(tb, c_init=1).decode(llr)
    return int(np.sum(~result.ok | (result.bits != bits).any(axis=1)))


def connect_packets(flowgraph: gr.top_block, payloads: np.ndarray, transmitter: Any) -> None:
    source = blocks.vector_source_b(payloads.ravel().tolist())
    cutter = blocks.stream_to_tagged_stream(1, 1, payloads.shape[1], "length")
    packets = pdu.tagged_stream_to_pdu(gr.types.byte_t, "length")
    flowgraph.connect(source, cutter, packets)
    flowgraph.msg_connect(packets, "pdus", transmitter, "in")


def connect_sender(
    flowgraph: gr.top_block, case: Case, esn0_db: float, payloads: np.ndarray, sink: gr.basic_block
) -> None:
    """Packets, the transmitter and the channel, in front of `sink`."""
    transmitter = nr_ldpc.burst_transmitter(
        case.modulation, case.rate, case.samples_per_symbol, AMPLITUDE
    )
    offsets = channels.channel_model(
        frequency_offset=random.choice([-0.3, 0.3]) / case.samples_per_symbol,
        epsilon=1 + random.choice([-50e-6, 50e-6]),
        taps=list(np.array(case.taps) / np.linalg.norm(case.taps)),
    )
    delay = blocks.delay(gr.sizeof_gr_complex, int(random.integers(100, 4000)))
    # The channel model's own noise repeats and is clipped, which would flatter the receiver.
    noise = analog.noise_source_c(
        analog.GR_GAUSSIAN, case.noise_voltage(esn0_db), int(random.integers(1, 2**31))
    )
    total = blocks.add_cc()
    gain = blocks.multiply_const_cc(10 ** random.uniform(-3, 3) * np.exp(7j * random.random()))
    connect_packets(flowgraph, payloads, transmitter)
    flowgraph.connect(transmitter, delay, offsets, total, gain, sink)
    flowgraph.connect(noise, (total, 1))


def run_receiver(
    flowgraph: gr.top_block, receiver: gr.hier_block2, ports: list[str]
) -> list[tuple[dict[str, Any], bytes]]:
    """Runs the flowgraph, and returns what came out of those ports."""
    inbox = gr.basic_block("inbox", None, None)
    inbox.message_port_register_in(pmt.intern("in"))
    for port in ports:
        flowgraph.msg_connect(receiver, port, inbox, "in")
    flowgraph.run()
    messages = []
    while (message := inbox.to_basic_block().delete_head_nowait(pmt.intern("in"))) is not None:
        data = bytes(pmt.u8vector_elements(pmt.cdr(message)))
        messages.append((pmt.to_python(pmt.car(message)), data))
    return messages


def modem_losses(case: Case, esn0_db: float) -> int:
    payloads = random.integers(0, 256, (BATCH, case.payload_bytes), np.uint8)
    flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver(case.samples_per_symbol)
    connect_sender(flowgraph, case, esn0_db, payloads, receiver)
    arrived = {data for _, data in run_receiver(flowgraph, receiver, ["ok"])}
    return sum(payload.tobytes() not in arrived for payload in payloads)


def needed_esn0(losses: Callable[[Case, float], int], case: Case, start: float, n: int) -> float:
    """The first step from `start` at which under 1% of n packets are lost."""
    for esn0_db in start + STEP_DB * np.arange(60):
        lost = 0
        for _ in range(n // BATCH):
            lost += losses(case, esn0_db)
            if lost >= n / 100:
                break
        else:
            return esn0_db
    return math.inf


def preset_losses(link: Link, esn0_db: float, packets: int) -> tuple[int, int]:
    """Of 1,000-byte QPSK 1/2 packets: those lost, and those that no fade explains."""
    lost = unexplained = 0
    for _ in range(packets // BATCH):
        payloads = [random.bytes(1000) for _ in range(BATCH)]
        samples = received(bursts_of(payloads, amplitude=1), link, esn0_db, random)
        flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver()
        flowgraph.connect(blocks.vector_source_c(samples), receiver)
        messages = run_receiver(flowgraph, receiver, ["ok", "fail"])
        lost += len(set(payloads) - {data for fields, data in messages if "reason" not in fields})
        clear = [fields for fields, _ in messages if fields["snr_db"] > FADED_DB]
        unexplained += sum("reason" in fields for fields in clear)
    return lost, unexplained if link.doppler_hz else lost


def pdus_from_noise(samples: int) -> int:
    flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver(2)
    noise = analog.noise_source_c(analog.GR_GAUSSIAN, 1, 1)
    flowgraph.connect(noise, blocks.head(gr.sizeof_gr_complex, samples), receiver)
    return len(run_receiver(flowgraph, receiver, ["ok", "fail"]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=1000, help="at each step (default: 1000)")
    parser.add_argument("--cases", type=int, nargs="+", default=range(len(CASES)), metavar="ROW")
    parser.add_argument("--radio-packets", type=int, default=300, help="for each simulated pair")
    parser.add_argument("--noise-samples", type=int, default=200_000_000)
    args = parser.parse_args()

    print("| modulation, rate | bytes | samples a symbol | echo | ideal | modem | loss |")
    print("| --- " * 7 + "|")
    met = True
    for case in (CASES[row] for row in args.cases):
        ideal = needed_esn0(ideal_losses, case, case.lowest_db, args.packets)
        # On a short payload, the modem's retries and searches may beat the ideal, which has none.
        start = case.lowest_db if case.payload_bytes <= 128 else ideal
        modem = needed_esn0(modem_losses, case, start, args.packets)
        met &= modem - ideal <= ALLOWED_LOSS_DB
        print(
            f"| {case.modulation}, {case.rate:g} | {case.payload_bytes} "
            f"| {case.samples_per_symbol} | {'yes' if len(case.taps) > 1 else 'no'} "
            f"| {ideal:.1f} dB | {modem:.1f} dB | {modem - ideal:.1f} dB |",
            flush=True,
        )
    print("\n| radios | lost at 4.3 dB | lost at 25 dB | not by fades |\n" + "| --- " * 4 + "|")
    for name, link in PRESETS.items() if args.radio_packets else ():
        weak, strong = (preset_losses(link, db, args.radio_packets) for db in (4.3, 25))
        met &= max(weak[1], strong[1]) < args.radio_packets / 100
        print(f"| {name} | {weak[0]} | {strong[0]} | {weak[1] + strong[1]} |", flush=True)
    false_pdus = pdus_from_noise(args.noise_samples)
    print(f"\nPDUs on either port from {args.noise_samples:,} samples of noise: {false_pdus}")
    return 0 if met and false_pdus == 0 else 1


if __name__ == "__main__":
    raise SystemExit(main())
