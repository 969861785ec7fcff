"""Transmits a file into an IQ file of 32-bit complex floats, or receives it from one."""

import argparse
from pathlib import Path

from file_packets import file_to_packets, packets_to_file, require_paths
from gnuradio import blocks, gr, nr_ldpc


def transmit(args: argparse.Namespace) -> None:
    source = file_to_packets(args.input)
    transmitter = nr_ldpc.burst_transmitter(args.modulation, args.rate, args.samples_per_symbol)
    sink = blocks.file_sink(gr.sizeof_gr_complex, str(args.output))
    flowgraph = gr.top_block()
    flowgraph.msg_connect(source, "out", transmitter, "in")
    flowgraph.connect(transmitter, sink)
    flowgraph.run()
    sink.close()


def receive(args: argparse.Namespace) -> None:
    source = blocks.file_source(gr.sizeof_gr_complex, str(args.input))
    receiver = nr_ldpc.burst_receiver(args.samples_per_symbol)
    sink = packets_to_file()
    flowgraph = gr.top_block()
    flowgraph.connect(source, receiver)
    flowgraph.msg_connect(receiver, "ok", sink, "in")
    flowgraph.run()
    sink.save(args.output)


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("direction", choices=["transmit", "receive"])
parser.add_argument("input", type=Path)
parser.add_argument("output", type=Path)
parser.add_argument("--samples-per-symbol", type=int, default=4)
parser.add_argument("--modulation", default="QPSK", help="the receiver reads it from each burst")
parser.add_argument("--rate", type=float, default=0.5, help="likewise")
arguments = parser.parse_args()
require_paths(arguments.input, arguments.output)
(transmit if arguments.direction == "transmit" else receive)(arguments)
