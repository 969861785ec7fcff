"""The frames of a sweep, made again from their numbers."""

import zipfile
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.channel import probability_at
from .._io.files import Output
from .counts import Counts
from .links import sizes, transmissions
from .plan import Curve
from .transport_channel import TransportChannel


class Frames(NamedTuple):
    """Frames of a sweep, as its decoder got them."""

    numbers: NDArray[np.int64]
    """(frames,) their numbers, counting from 0 at each point."""
    bits: NDArray[np.uint8]
    """(frames, k) the messages that were sent."""
    llr: NDArray[np.float32]
    """(frames, n), or for a transport block (frames, transmissions, g)."""


def frames_of(curve: Curve, snr_db: float, numbers: Sequence[int]) -> Frames:
    channel, (k, n) = curve.channel, sizes(curve.channel)
    shape = (transmissions(channel), n) if isinstance(channel, TransportChannel) else (n,)
    bits, llr = np.empty((len(numbers), k), np.uint8), np.empty((len(numbers), *shape), np.float32)
    for row, number in enumerate(numbers):
        if isinstance(channel, TransportChannel):
            bits[row], one = channel.messages(snr_db, number, 1), range(number, number + 1)
            llr[row] = [channel.transmit(snr_db, one, turn)[0] for turn in range(shape[0])]
        else:
            bits[row], llr[row] = channel.frames(snr_db, number, 1)
    return Frames(np.array(numbers, np.int64), bits, llr if curve.options["positive_bit"] else -llr)


def write_lost_frames(counts: Counts, output: Output) -> None:
    """A NumPy .npz file with the keys LABEL/POINT/numbers, bits and llr, a point at a time."""
    with output.open(seekable=True) as file, zipfile.ZipFile(file, "w") as archive:
        for snr_db, row in zip(counts.plan.snrs, counts.rows, strict=True):
            for curve, tally in zip(counts.plan.curves, row, strict=True):
                point = probability_at(snr_db) if curve.channel.axis == "probability" else snr_db
                lost = frames_of(curve, snr_db, tally.lost.numbers.tolist())
                for key, array in lost._asdict().items() if tally.frames else ():
                    with archive.open(
                        f"{curve.label}/{point:g}/{key}.npy", "w", force_zip64=True
                    ) as member:
                        np.save(member, array)
