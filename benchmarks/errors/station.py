"""A station's goodput beside that of the best fixed format, through the real modem.

    ./run benchmark errors/station.py [--plot PLOT.png] [--parts steady swinging weak thresholds]

Time is simulated. Goodput is in bits of users' PDUs for each symbol's time. A fixed format sends
full bursts back to back, with no protocol and no combining, and all that decodes counts.
"""

import argparse
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from gnuradio.nr_ldpc._station.formats import FORMATS, THRESHOLDS, USUAL_SYMBOLS, Format
from matplotlib.figure import Figure
from two_stations import SYMBOL_RATE, Modem, Pair

BURST_SECONDS = USUAL_SYMBOLS / SYMBOL_RATE
SWING_SECONDS = 500 * BURST_SECONDS
Level = Callable[[float], float]


def fixed(chosen: Format, level: Level, seconds: float) -> tuple[float, float]:
    """Its goodput, and the share of its bursts that were lost."""
    modem, now, outcomes = Modem(level), 0.0, []
    keys = {"modulation": chosen.modulation, "rate": chosen.rate}
    while now < seconds:
        symbols, heard = modem.carry(modem.random.bytes(chosen.full_bytes), keys, now)
        now += symbols / SYMBOL_RATE
        outcomes.append(any(payload for payload, _ in heard))
    bits = 8 * chosen.full_bytes * sum(outcomes)
    return bits / (now * SYMBOL_RATE), 1 - sum(outcomes) / len(outcomes)


def adaptive(level: Level, seconds: float, duplex: str = "full") -> float:
    pair = Pair([Modem(level, 1), Modem(level, 2)], duplex=duplex)
    pair.goodput(1)
    return float(pair.goodput(seconds))


def steady(esn0_db: float) -> tuple[float, float, float]:
    """The best fixed format, and the station in full and in half duplex."""
    near = [one for one in FORMATS if -0.5 < one.threshold_db - esn0_db < 0.4]
    best = max(fixed(one, lambda _: esn0_db, 40 * BURST_SECONDS)[0] for one in near)
    return best, adaptive(lambda _: esn0_db, 5), adaptive(lambda _: esn0_db, 2.5, "half")


def swing(now: float) -> float:
    return 12 - 10 * math.cos(2 * math.pi * now / SWING_SECONDS)


def swinging(chosen: Format | None) -> float:
    return fixed(chosen, swing, SWING_SECONDS)[0] if chosen else adaptive(swing, SWING_SECONDS)


def threshold(chosen: Format) -> float:
    low, high = chosen.threshold_db - 1.6, chosen.threshold_db + 1.6
    while high - low > 0.11:
        middle = (low + high) / 2
        lost = fixed(chosen, lambda _, level=middle: level, 40 * BURST_SECONDS)[1]  # type: ignore[misc]
        low, high = (middle, high) if lost > 0.05 else (low, middle)
    return high


def plot(path: Path, levels: range, rows: list[tuple[float, float, float]]) -> None:
    figure = Figure(figsize=(7, 4), layout="tight")
    axes = figure.subplots()
    labels = "best fixed format", "station, full duplex", "station, half duplex"
    for label, style, values in zip(
        labels, ("k:", "o-", "s-"), zip(*rows, strict=True), strict=True
    ):
        axes.plot(levels, values, style, label=label, markersize=4)
    axes.set(xlabel="Es/N0 (dB)", ylabel="Goodput (bits a symbol)", ylim=0)
    axes.grid(color="0.9")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parts = ["steady", "swinging", "weak"]
    parser.add_argument("--parts", nargs="+", choices=[*parts, "thresholds"], default=parts)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--step", type=int, default=1, help="in dB, between steady levels")
    args = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        for name, known in THRESHOLDS.items() if "thresholds" in args.parts else ():
            found = pool.map(threshold, [Format(db, name, n / 120) for n, db in known.items()])
            print(name, {n: round(db, 1) for n, db in zip(known, found, strict=True)}, flush=True)
        if "steady" in args.parts:
            rows = list(pool.map(steady, levels := range(0, 26, args.step)))
            for level, (best, full, half) in zip(levels, rows, strict=True):
                print(
                    f"{level} dB: {best:.2f} fixed; {full / best:.0%} and {half / best:.0%} of it"
                )
            if args.plot:
                plot(args.plot, levels, rows)
        if "swinging" in args.parts:
            likely = [one for one in FORMATS if 8 < one.threshold_db < 19][::6]
            ours, *others = pool.map(swinging, [None, *likely])
            print(f"swinging: {ours:.2f}, {ours / max(others):.2f} times the best fixed format")
    if "weak" in args.parts:
        lowest = fixed(FORMATS[0], lambda _: -4, 2)[0]
        print(f"-4 dB: {adaptive(lambda _: -4, 10):.2f}, and {lowest:.2f} for the lowest format")


if __name__ == "__main__":
    main()
