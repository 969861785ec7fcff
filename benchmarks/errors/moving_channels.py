"""The receiver on Doppler ramps, through a satellite's pass, and among echoes that move.

The packets are 1,000 bytes of QPSK 1/2. Exits with 1 if a target is missed.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from bursts import bursts_of
from gnuradio import blocks, gr, nr_ldpc
from over_the_air import BATCH, CASES, needed_esn0, run_receiver
from radio_pair import Link, Samples, overhead_pass, received, sliding

ALLOWED_LOSS_DB = 1
COMMAND = sys.executable, "-m", "gnuradio.nr_ldpc"
random = np.random.default_rng(0)


def batch_losses(link: Link, esn0_db: float, hz_per_second: float = 0) -> int:
    payloads = [random.bytes(1000) for _ in range(BATCH)]
    bursts = [
        sliding(burst, random.choice([-1, 1]) * hz_per_second, link.sample_rate)
        for burst in bursts_of(payloads, amplitude=1)
    ]
    flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver()
    flowgraph.connect(blocks.vector_source_c(received(bursts, link, esn0_db, random)), receiver)
    return len(set(payloads) - {data for _, data in run_receiver(flowgraph, receiver, ["ok"])})


def ramp_threshold(symbol_rate: float, hz_per_second: float, packets: int) -> float:
    link = Link(4 * symbol_rate, carrier_hz=0.1 * symbol_rate, clock_ppm=50)
    return needed_esn0(lambda _, db: batch_losses(link, db, hz_per_second), CASES[0], 1.1, packets)


def pass_losses(symbol_rate: int, esn0_db: float, path: Path) -> tuple[int, int]:
    """Those lost and those sent, in ten minutes at 48 ksamples/s."""
    rates = ["--iq", str(path), "--sample-rate", "48k", "--symbol-rate", str(symbol_rate)]
    count = 600 * symbol_rate // 9050
    sender = [*COMMAND, "send", "--test-packets", str(count), *rates]
    subprocess.run(sender, check=True, capture_output=True)
    sent: Samples = np.fromfile(path, np.complex64) / np.float32(0.3)
    link = Link(48e3, 48_000 // symbol_rate)
    received([overhead_pass(sent, 48e3)], link, esn0_db, random).tofile(path)
    report = subprocess.run([*COMMAND, "receive", *rates, "--json"], capture_output=True).stdout
    return count - json.loads(report)["packets"], count


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=1000, help="at each step (default: 1000)")
    args = parser.parse_args()

    steady, met = ramp_threshold(9600, 0, args.packets), True
    print(f"a steady carrier needs {steady:.1f} dB", flush=True)
    for symbol_rate, hz_per_second in ((9600, 30), (9600, 150), (2400, 40), (2400, 150)):
        needed = ramp_threshold(symbol_rate, hz_per_second, args.packets)
        met &= needed - steady <= ALLOWED_LOSS_DB
        print(f"{hz_per_second} Hz/s at {symbol_rate} symbols/s needs {needed:.1f} dB", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for symbol_rate in (9600, 2400):
            lost, count = pass_losses(symbol_rate, 2.3, Path(folder, "pass.cf32"))
            met &= lost <= count / 100
            print(f"a pass at {symbol_rate} symbols/s and 2.3 dB: {lost} of {count} lost")
    for doppler_hz, allowed in ((30, 0.05), (100, 0.2)):
        link = Link(echoes=((3e-6, 0),), doppler_hz=doppler_hz)
        lost = sum(batch_losses(link, 20) for _ in range(args.packets // BATCH))
        met &= lost <= allowed * args.packets
        print(f"two paths with {doppler_hz} Hz at 20 dB: {lost} of {args.packets} lost", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
