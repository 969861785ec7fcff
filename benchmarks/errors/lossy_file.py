"""How much air time a file needs when bursts are lost, and how much memory the commands take.

Air time is in units of the loss-free time divided by 1 - p, so no code can average under 1. Whether
a block can be repaired depends only on which of its symbols came, so the many tries decode empty
symbols. One more try for each size goes through `send` and `receive` themselves.
"""

import argparse
import filecmp
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio.nr_ldpc._radio.transfer import erasure
from gnuradio.nr_ldpc._radio.transfer.packets import PIECE_OVERHEAD, FileIdentity
from numpy.typing import NDArray

PIECE_BYTES = 1000 - PIECE_OVERHEAD
ALLOWED_TIME, ALLOWED_MB = 1.1, 200
# A child of this process would start with its peak.
MEASURED = """
import os, sys
command = [sys.executable, "-m", "gnuradio.nr_ldpc", *sys.argv[2:]]
peak = os.wait4(os.spawnv(os.P_NOWAIT, command[0], command), 0)[2].ru_maxrss
open(sys.argv[1], "w").write(str(peak * 1024 / 1e6))
"""
AIR = "--type", "cs8", "--sample-rate", "1M"
DENSE = "--modulation", "256QAM", "--rate", "0.8"
random = np.random.default_rng(0)


def survivors(count: int, share: float, run: int) -> NDArray[np.bool_]:
    """Runs of losses and the stretches between them both have geometric lengths."""
    if run == 1:
        return random.random(count) >= share
    lengths = random.geometric([share / (1 - share) / run, 1 / run], (count // run + 99, 2))
    return np.resize(np.repeat(np.tile([True, False], len(lengths)), lengths.ravel()), count)


def packets_needed(file: FileIdentity, blocks: NDArray[np.intp], came: NDArray[np.bool_]) -> int:
    """`blocks` has the indices of each block in a row."""
    needed = 0
    for block, indices in enumerate(blocks):
        rows, sources = np.flatnonzero(came[indices]), file.pieces_in(block)
        count = sources
        while not erasure.decode(((int(row), b"") for row in rows[:count]), 1, sources):
            count += 1
        needed = max(needed, indices[rows[count - 1]] + 1)
    return needed


def air_times(pieces: int, share: float, run: int, tries: int) -> NDArray[np.float64]:
    file = FileIdentity(pieces * PIECE_BYTES, PIECE_BYTES, b"")
    end = 3 * pieces // file.blocks * file.blocks
    blocks = np.array([file.indices_in(block, end) for block in range(file.blocks)])
    needed = [packets_needed(file, blocks, survivors(end, share, run)) for _ in range(tries)]
    return np.array(needed) * (1 - share) / pieces


def through_the_commands(pieces: int, share: float, folder: Path) -> tuple[bool, float]:
    """Whether the file is whole in the allowed time, and the higher peak of memory in MB."""
    sent, copy, peaks = folder / "sent", folder / "copy", [folder / "a", folder / "b"]
    sent.write_bytes(random.bytes(pieces * PIECE_BYTES))
    sender, receiver = ([sys.executable, "-c", MEASURED, str(peak)] for peak in peaks)
    one = [*sender, "send", "--test-packets", "1", "--iq", "/dev/null", *AIR, *DENSE, "--json"]
    burst_bytes = 2 * json.loads(subprocess.check_output(one))["samples"]
    redundancy = f"--redundancy={ALLOWED_TIME / (1 - share) - 1}"
    sender += ["send", str(sent), redundancy, "--iq", "-", *AIR, *DENSE]
    receiver += ["receive", str(copy), "--iq", "-", *AIR]
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with (
        subprocess.Popen(sender, stdout=pipe, stderr=nowhere) as sending,
        subprocess.Popen(receiver, 0, stdin=pipe, stdout=nowhere, stderr=nowhere) as receiving,
    ):
        assert sending.stdout and receiving.stdin
        while burst := sending.stdout.read(burst_bytes):
            try:
                receiving.stdin.write(burst if random.random() >= share else b"")
            except BrokenPipeError:
                continue
    is_whole = copy.exists() and filecmp.cmp(sent, copy, shallow=False)
    return is_whole, max(float(peak.read_text()) for peak in peaks)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, nargs="+", default=[0.2892, 5, 50])
    parser.add_argument("--tries", type=int, default=100)
    parser.add_argument("--run", type=int, default=10, help="mean bursts in a run (default: 10)")
    args = parser.parse_args()

    met = True
    for megabytes in args.megabytes:
        pieces = round(megabytes * 1e6 / PIECE_BYTES)
        for share, run in ((share, run) for share in (0.05, 0.2) for run in (1, args.run)):
            times = air_times(pieces, share, run, args.tries)
            in_time = int(np.sum(times <= ALLOWED_TIME))
            # In a short file, a few long runs are far more than the share that they average.
            met &= in_time >= 0.99 * args.tries or pieces < 300 * run
            print(
                f"{pieces} pieces, {share:.0%} lost in runs of {run}: {in_time} of {args.tries} in "
                f"time, mean {times.mean():.3f}, worst {times.max():.3f}",
                flush=True,
            )
        with tempfile.TemporaryDirectory() as folder:
            is_whole, peak = through_the_commands(pieces, 0.2, Path(folder))
        met &= is_whole and peak < ALLOWED_MB
        print(f"through the commands with 20% lost: whole {is_whole}, {peak:.0f} MB", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
