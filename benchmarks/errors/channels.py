"""The SNR that each schedule needs on fading, erasures and other channels, for docs/results.md.

./run benchmark errors/channels.py
"""

import argparse
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio.nr_ldpc import Code, Decoder
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._arrays.modem import bits_per_symbol
from gnuradio.nr_ldpc._error_statistics.crossing import snr_at
from numpy.typing import NDArray

DECODERS: dict[str, dict[str, Any]] = {
    **{name: {"schedule": name} for name in ("lbp", "low-degree", "dyn-pebp", "tuned")},
    "adaptive": {"schedule": "adaptive", "arithmetic": "auto"},
}
TARGET = 0.02
LLRS_IN_A_BATCH = 1 << 20


@dataclass(frozen=True)
class Link:
    modulation: str = "QPSK"
    fading: str = "none"
    erased_share: float = 0.0
    rv: int = 0
    llr_scale: float | str = 1.0
    step_db: float = 0.2

    def frames(
        self, code: Code, esn0_db: float, first: int, count: int
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        channel = Channel(code, self.modulation, axis="esn0_db", seed=1, fading=self.fading)
        bits, llr = channel.frames(esn0_db, first, count)
        starts = np.random.default_rng(first).integers(code.n, size=count)
        for frame, start in zip(llr, starts if self.erased_share else (), strict=False):
            frame.put(start + np.arange(int(self.erased_share * code.n)), 0, mode="wrap")
        return bits, llr


LINKS = {
    "AWGN": Link(),
    "AWGN, auto scale": Link(llr_scale="auto"),
    "256QAM": Link("256QAM"),
    "Rayleigh, by symbol": Link(fading="symbol"),
    "Rayleigh, by block": Link(fading="block", step_db=1.0),
    "a fifth erased in one run": Link(erased_share=0.2),
    "rv 3": Link(rv=3),
}


def thresholds(link: Link, code: Code, iterations: int, frames: int) -> list[str]:
    waiting = {
        name: Decoder(code, iterations=iterations, llr_scale=link.llr_scale, **options)
        for name, options in DECODERS.items()
    }
    points: dict[str, list[tuple[float, int, int]]] = {name: [] for name in DECODERS}
    batch = LLRS_IN_A_BATCH // code.n
    for esn0_db in np.arange(-3, 30, link.step_db):
        errors, seen = dict.fromkeys(waiting, 0), 0
        # A first look at a few frames passes over the hopeless points.
        while seen < frames and min(errors.values()) <= 5 + 8 * TARGET * seen:
            bits, llr = link.frames(code, esn0_db, seen, batch if seen else 16)
            seen += len(bits)
            for name, decoder in waiting.items():
                errors[name] += int((decoder.decode(llr).bits != bits).any(axis=1).sum())
        for name, count in errors.items():
            points[name].append((esn0_db, count, seen))
            if count < 0.7 * TARGET * seen:
                del waiting[name]
        if not waiting:
            break
    crossings = [snr_at(TARGET, *zip(*curve, strict=True)) for curve in points.values()]
    return [f"{crossing.snr_db:.2f}" if crossing else "" for crossing in crossings]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--k", type=int, default=2112)
    parser.add_argument("--n", type=int, default=6144)
    parser.add_argument("--base-graph", type=int, default=1)
    parser.add_argument("--iterations", type=int, default=5)
    parser.add_argument("--frames", type=int, default=4000, help="for each point")
    args = parser.parse_args()
    print(f"Es/N0 in dB for BLER {TARGET}", *DECODERS, sep=" | ")
    for name, link in LINKS.items():
        qm = bits_per_symbol(link.modulation)
        code = Code(args.k, args.n, args.base_graph, link.rv, qm)
        print(name, *thresholds(link, code, args.iterations, args.frames), sep=" | ", flush=True)


if __name__ == "__main__":
    main()
