"""Block errors of the default and the adaptive decoder near BLER 1e-5, for docs/results.md.

./run benchmark errors/error_floor.py
"""

import argparse

from gnuradio.nr_ldpc import Code, Decoder
from gnuradio.nr_ldpc._arrays.channel import Channel

# The code, Eb/N0 in dB, iterations and frames.
POINTS = [
    (Code(256, 512), 3.4, 20, 2_000_000),
    (Code(256, 512), 4.2, 5, 2_000_000),
    (Code(528, 1320), 2.3, 20, 1_000_000),
    (Code(1000, 1500, 2), 3.3, 20, 1_000_000),
    (Code(1000, 2000), 3.0, 5, 1_000_000),
    (Code(1056, 1188), 5.6, 20, 1_000_000),
    (Code(2112, 6144), 1.0, 20, 1_000_000),
    (Code(8448, 9600), 4.0, 20, 200_000),
]
LLRS_IN_A_BATCH = 1 << 20


def errors(code: Code, ebn0_db: float, iterations: int, frames: int, crc: str | None) -> list[int]:
    channel = Channel(code, seed=1, crc=crc)
    decoders = [
        Decoder(code, iterations=iterations, crc=crc),
        Decoder(code, schedule="adaptive", arithmetic="auto", iterations=iterations, crc=crc),
    ]
    counts, batch = [0, 0], LLRS_IN_A_BATCH // code.n
    for first in range(0, frames, batch):
        bits, llr = channel.frames(ebn0_db, first, min(batch, frames - first))
        for index, decoder in enumerate(decoders):
            counts[index] += int((decoder.decode(llr).bits != bits).any(axis=1).sum())
    return counts


def main() -> None:
    argparse.ArgumentParser(description=__doc__.splitlines()[0]).parse_args()
    print("k, n | Eb/N0 | iterations | frames | no CRC: default, adaptive | CRC24B")
    for code, ebn0_db, iterations, frames in POINTS:
        pairs = [errors(code, ebn0_db, iterations, frames, crc) for crc in (None, "24B")]
        cells = [f"{default}, {adaptive}" for default, adaptive in pairs]
        row = f"{code.k}, {code.n}", f"{ebn0_db} dB", iterations, f"{frames:,}", *cells
        print(*row, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
