"""Sends a file through GNU Radio's channel model, and receives it byte for byte."""

import argparse
import math
from pathlib import Path

from file_packets import file_to_packets, packets_to_file, require_paths
from gnuradio import channels, gr, nr_ldpc

SAMPLES_PER_SYMBOL = 4
AMPLITUDE = 0.3

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("input", type=Path)
parser.add_argument("output", type=Path)
parser.add_argument("--modulation", default="QPSK")
parser.add_argument("--rate", type=float, default=0.5)
parser.add_argument("--esn0", type=float, default=5, help="in dB (default: 5)")
args = parser.parse_args()
require_paths(args.input, args.output)

source = file_to_packets(args.input)
transmitter = nr_ldpc.burst_transmitter(args.modulation, args.rate, SAMPLES_PER_SYMBOL, AMPLITUDE)
channel = channels.channel_model(
    noise_voltage=AMPLITUDE * math.sqrt(SAMPLES_PER_SYMBOL / 10 ** (args.esn0 / 10)),
    frequency_offset=0.01 / SAMPLES_PER_SYMBOL,
    epsilon=1 + 50e-6,
    taps=[1, 0, 0, 0, 0, 0, 0.2j],
    noise_seed=1,
)
receiver = nr_ldpc.burst_receiver(SAMPLES_PER_SYMBOL)
sink = packets_to_file()

flowgraph = gr.top_block()
flowgraph.msg_connect(source, "out", transmitter, "in")
flowgraph.connect(transmitter, channel, receiver)
flowgraph.msg_connect(receiver, "ok", sink, "in")
flowgraph.run()
sink.save(args.output)
