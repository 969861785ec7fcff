"""What retries gain on short codes: the plot and the tables of docs/results.md.

    ./run benchmark errors/short_codes.py PLOT.png

It takes a few minutes. Both decoders see the same frames, on BPSK at 20 iterations.
"""

import argparse
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.nr_ldpc import Code, Decoder, Encoder
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._error_statistics.crossing import snr_at
from gnuradio.nr_ldpc._error_statistics.normal_approximation import best_bler
from gnuradio.nr_ldpc._sweeps.plot import curve_style
from matplotlib.figure import Figure

# k, n and the lowest Eb/N0.
CODES = [(64, 128, 2.0), (128, 256, 1.5), (128, 512, 0.5), (256, 512, 1.0)]
BATCH, STEP_DB, TARGET, RETRIES = 5000, 0.25, 1e-3, 64
CURVES = {
    "plain": "plain",
    "retried": f"retries={RETRIES}",
    "likelier": "lower bound on maximum likelihood",
}


def decoders(code: Code, **options: Any) -> dict[str, Decoder]:
    return {
        name: Decoder(code, iterations=20, retries=retries, **options)
        for name, retries in (("plain", 0), ("retried", RETRIES))
    }


def count(
    code: Code, ebn0_db: float, errors: int, frames: int, crc: str | None = None
) -> Counter[str]:
    counts: Counter[str] = Counter()
    channel, encoder, pair = Channel(code, seed=1, crc=crc), Encoder(code), decoders(code, crc=crc)
    while counts["retried"] < errors and counts["frames"] < frames:
        bits, llr = channel.frames(ebn0_db, counts["frames"], BATCH)
        counts["frames"] += BATCH
        for name, decoder in pair.items():
            result = decoder.decode(llr)
            wrong = (result.bits != bits).any(axis=1)
            counts[name] += int(wrong.sum())
            counts[f"{name}, undetected"] += int((wrong & result.ok).sum())
        # Where our answer is likelier than what was sent, maximum likelihood fails too.
        change = 1.0 * encoder.encode(result.bits[wrong]) - encoder.encode(bits[wrong])
        counts["likelier"] += int(((change * llr[wrong]).sum(axis=1) > 0).sum())
    return counts


def time_ratio(code: Code, ebn0_db: float, **options: Any) -> float:
    """The throughput with retries over that without."""
    seconds, pair = {"plain": 0.0, "retried": 0.0}, decoders(code, **options)
    for number in range(40):
        _, llr = Channel(code, seed=2).frames(ebn0_db, number * BATCH, BATCH)
        for name, decoder in sorted(pair.items(), reverse=number % 2 == 0):
            started = time.thread_time()
            decoder.decode(llr)
            seconds[name] += time.thread_time() - started
    return seconds["plain"] / seconds["retried"]


def report_trust(code: Code, ebn0_db: float) -> None:
    noise = np.random.default_rng(0).standard_normal((4 * BATCH, code.n), np.float32)
    for crc in None, "16":
        counts = count(code, ebn0_db, 10**9, 200_000, crc)
        for name, decoder in decoders(code, crc=crc, llr_scale="auto").items():
            print(
                f"  CRC {crc}, {name}: {counts[name]} errors and {counts[f'{name}, undetected']} "
                f"undetected in {counts['frames']} frames at {ebn0_db:.2f} dB; "
                f"{decoder.decode(noise).ok.sum()} of {len(noise)} frames of noise are ok"
            )


def draw(axes: Any, code: Code, points: dict[float, Counter[str]]) -> None:
    for index, (name, label) in enumerate(CURVES.items()):
        rates = {snr: one[name] / one["frames"] for snr, one in points.items() if one[name] >= 5}
        axes.semilogy(list(rates), list(rates.values()), label=label, **curve_style(index))
    snrs = np.linspace(min(points), max(points))
    best = [best_bler(code.k, code.n, snr) for snr in snrs]
    axes.semilogy(snrs, best, ":", color="0.3", label="normal approximation")
    axes.set(title=f"({code.k}, {code.n})", xlabel="Eb/N0 (dB)", ylim=(1e-5, 0.3))
    axes.grid(color="0.9")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("plot", type=Path)
    parser.add_argument("--errors", type=int, default=400, help="for each point")
    parser.add_argument("--frames", type=int, default=600_000, help="at most, for each point")
    args = parser.parse_args()

    figure = Figure(figsize=(12, 3.9), layout="tight")
    row: Any = figure.subplots(1, len(CODES), sharey=True)
    for axes, (k, n, ebn0_db) in zip(row, CODES, strict=True):
        code, points, rate = Code(k, n), {}, 1.0
        while rate > 0.7 * TARGET:
            counts = points[ebn0_db] = count(code, ebn0_db, args.errors, args.frames)
            ebn0_db, rate = ebn0_db + STEP_DB, counts["plain"] / counts["frames"]
        draw(axes, code, points)
        frames, needed = [one["frames"] for one in points.values()], {}
        for name in "plain", "retried":
            crossing = snr_at(TARGET, list(points), [one[name] for one in points.values()], frames)
            print(f"({k}, {n}) {name}: {crossing}", flush=True)
            needed[name] = crossing.snr_db if crossing else ebn0_db
        default = time_ratio(code, needed["plain"])
        adaptive = time_ratio(code, needed["plain"], schedule="adaptive", arithmetic="auto")
        print(f"  throughput with retries: {default:.0%} by default, {adaptive:.0%} if adaptive")
        report_trust(code, round(needed["retried"], 2))
    row[0].set_ylabel("Block error rate")
    figure.legend(
        *row[0].get_legend_handles_labels(),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncol=4,
        frameon=False,
    )
    figure.savefig(args.plot, dpi=100, bbox_inches="tight")


if __name__ == "__main__":
    main()
