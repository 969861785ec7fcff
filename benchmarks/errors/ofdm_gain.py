"""Packet loss of examples/ofdm, and of GNU Radio's uncoded OFDM chain, through multipath."""

import argparse
import runpy
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, digital, gr, pdu
from gnuradio.nr_ldpc._error_statistics.crossing import snr_at
from gnuradio.nr_ldpc._sweeps.plot import curve_style
from numpy.typing import NDArray

EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "examples/ofdm/coded_ofdm.py"))
LENGTH = "packet_len"
GAP = 400
# The mean power of six Rayleigh paths, one sample apart.
PATHS = np.exp(-np.arange(6) / 2) / np.exp(-np.arange(6) / 2).sum()
Samples = NDArray[np.complex64]


def transmit(packets: list[bytes], attach: Callable[[Any, Any], Any]) -> list[Samples]:
    """Each packet's samples, at unit power."""
    flowgraph, inlet, air = (
        gr.top_block(),
        gr.basic_block("inlet", None, None),
        blocks.vector_sink_c(),
    )
    inlet.message_port_register_out(pmt.intern("out"))
    flowgraph.connect(attach(flowgraph, inlet), air)
    flowgraph.start()
    for packet in packets:
        vector = pmt.init_u8vector(len(packet), list(packet))
        inlet.message_port_pub(pmt.intern("out"), pmt.cons(pmt.PMT_NIL, vector))
    # A stream of PDUs has no end of its own.
    while len(starts := [t.offset for t in air.tags() if str(t.key) == LENGTH]) < len(packets):
        time.sleep(0.1)
    time.sleep(0.1)
    flowgraph.stop()
    flowgraph.wait()
    samples = np.array(air.data(), np.complex64)
    bursts = [np.trim_zeros(burst, "b") for burst in np.split(samples, starts[1:])]
    rms = np.concatenate(bursts).std()
    return [burst / rms for burst in bursts]


def through_multipath(bursts: list[Samples], snr_db: float) -> Samples:
    """Each packet meets a channel of its own, scaled to unit power so that the SNR holds."""
    random, pieces = np.random.default_rng(1), []
    for burst in bursts:
        taps = np.sqrt(PATHS) * (random.normal(size=(len(PATHS), 2)) @ [1, 1j])
        pieces.append(np.pad(np.convolve(burst, taps / np.linalg.norm(taps)), (GAP, 0)))
    signal = np.pad(np.concatenate(pieces), (0, 20 * GAP))
    noise = random.normal(0, np.sqrt(10 ** (-snr_db / 10) / 2), (len(signal), 2)) @ [1, 1j]
    return (signal + noise).astype(np.complex64)


def receive(samples: Samples, attach: Callable[[Any, Any, Any], None]) -> set[bytes]:
    flowgraph, sink = gr.top_block(), blocks.message_debug()
    attach(flowgraph, blocks.vector_source_c(samples), sink)
    flowgraph.run()
    messages = map(sink.get_message, range(sink.num_messages()))
    return {bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages}


def stock(bits: int) -> tuple[Any, Any]:
    settings = {"packet_length_tag_key": LENGTH, "bps_payload": bits, "scramble_bits": True}

    def transmitter(flowgraph: Any, inlet: Any) -> Any:
        stream = pdu.pdu_to_tagged_stream(gr.types.byte_t, LENGTH)
        flowgraph.msg_connect(inlet, "out", stream, "pdus")
        flowgraph.connect(stream, block := digital.ofdm_tx(**settings))
        return block

    def receiver(flowgraph: Any, source: Any, sink: Any) -> None:
        packets = pdu.tagged_stream_to_pdu(gr.types.byte_t, LENGTH)
        flowgraph.connect(source, digital.ofdm_rx(**settings), packets)
        flowgraph.msg_connect(packets, "pdus", sink, "store")

    return transmitter, receiver


def coded(modulation: str, weighs: bool = True) -> tuple[Any, Any]:
    def transmitter(flowgraph: Any, inlet: Any) -> Any:
        flowgraph.msg_connect(inlet, "out", block := EXAMPLE["Transmitter"](modulation), "in")
        return block

    def receiver(flowgraph: Any, source: Any, sink: Any) -> None:
        flowgraph.connect(source, block := EXAMPLE["Receiver"](modulation, weighs=weighs))
        flowgraph.msg_connect(block, "ok", sink, "store")

    return transmitter, receiver


CHAINS = {
    "stock, uncoded BPSK": (stock(1), range(13, 38, 3)),
    "coded QPSK": (coded("QPSK"), range(5, 15)),
    "coded QPSK, carriers not weighed": (coded("QPSK", weighs=False), range(7, 24, 2)),
    "stock, uncoded QPSK": (stock(2), range(16, 44, 3)),
    "coded 16QAM": (coded("16QAM"), range(10, 20)),
}


def save_plot(curves: dict[str, tuple[list[int], list[float]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for index, (label, (snrs, losses)) in enumerate(curves.items()):
        axes.semilogy(snrs, [loss or np.nan for loss in losses], label=label, **curve_style(index))
    axes.set(xlabel="SNR (dB)", ylabel="Packets lost")
    axes.grid(color="0.85")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=1000, help="at each SNR (default: 1000)")
    parser.add_argument("--plot", type=Path, help="draw the curves into this file")
    args = parser.parse_args()
    # The stock header parser would log each header that it rejects.
    gr.logging().set_default_level(gr.log_levels.warn)
    random = np.random.default_rng(0)
    packets = [random.bytes(size) for size in random.integers(20, 251, args.packets)]
    curves = {}
    for label, ((transmitter, receiver), span) in CHAINS.items():
        bursts, snrs = transmit(packets, transmitter), list(span)
        lost = [
            len(set(packets) - receive(through_multipath(bursts, snr), receiver)) for snr in snrs
        ]
        curves[label] = snrs, [count / len(packets) for count in lost]
        print(f"{label}: lost {dict(zip(snrs, lost, strict=True))}")
        for target in (0.1, 0.01):
            if found := snr_at(target, snrs, lost, [len(packets)] * len(snrs)):
                print(f"    {target:.0%} lost at {found.snr_db:.1f} dB", flush=True)
    if args.plot:
        save_plot(curves, args.plot)


if __name__ == "__main__":
    main()
