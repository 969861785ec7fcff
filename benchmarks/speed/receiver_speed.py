"""The burst receiver's speed beside another release's, and its memory over a long stream.

Speed is samples for each second of processor time, summed over all threads. The contenders take
turns on the same samples, and each keeps its best round.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from bursts import bursts_of
from radio_pair import Link, received

TIMED = """
import os, sys, time
from gnuradio import blocks, gr, nr_ldpc
flowgraph, receiver = gr.top_block(), nr_ldpc.burst_receiver(4, *map(float, sys.argv[2:]))
flowgraph.connect(blocks.file_source(gr.sizeof_gr_complex, sys.argv[1]), receiver)
began = time.process_time()
flowgraph.run()
print(os.path.getsize(sys.argv[1]) / 8e6 / (time.process_time() - began))
"""
LONG = """
import sys, time
from gnuradio import blocks, gr, nr_ldpc
flowgraph, head = gr.top_block(), blocks.head(gr.sizeof_gr_complex, int(float(sys.argv[2]) * 120e6))
flowgraph.connect(blocks.file_source(8, sys.argv[1], True), head, nr_ldpc.burst_receiver())
flowgraph.start()
for share in (0.1, 0.99):
    while head.nitems_written(0) < share * float(sys.argv[2]) * 120e6:
        time.sleep(0.05)
    resident = int(open("/proc/self/statm").read().split()[1]) * 4096 / 1e6
    print(f"{resident:.1f} MB after {share * float(sys.argv[2]):.1f} minutes of samples")
flowgraph.wait()
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="PYTHON", help="one that imports another release")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--minutes", default="10", help="of samples at 2 Msamples/s (default: 10)")
    args = parser.parse_args()

    random = np.random.default_rng(0)
    bursts = bursts_of([random.bytes(1000) for _ in range(50)], amplitude=1) * 10
    link = Link(carrier_hz=5e3, clock_ppm=50)
    contenders = {"search 0.3": [sys.executable, "0.3"], "search 0.02": [sys.executable, "0.02"]}
    if args.against:
        contenders["other release"] = [args.against]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "samples"
        for name, esn0_db in {"noise": -100, "packets": 4.3}.items():
            received(bursts, link, esn0_db, random).tofile(path)
            best = dict.fromkeys(contenders, 0.0)
            for _ in range(args.rounds):
                for contender, (python, *search) in contenders.items():
                    output = subprocess.check_output([python, "-c", TIMED, path, *search])
                    best[contender] = max(best[contender], float(output.split()[-1]))
            for contender, speed in best.items():
                ratio = f", {speed / best['other release']:.2f} times" if args.against else ""
                print(f"{name}, {contender}: {speed:.1f} Msamples/s{ratio}", flush=True)
        subprocess.run([sys.executable, "-c", LONG, path, args.minutes], check=True)


if __name__ == "__main__":
    main()
