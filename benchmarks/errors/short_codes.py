"""What retries and searches gain on short codes: the plot and the tables of docs/results.md.

    ./run benchmark errors/short_codes.py PLOT.png [--parts curves trust transport time]

It takes a few minutes. All decoders see the same frames, on BPSK at 20 iterations.
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.nr_ldpc import (
    Code,
    Decoder,
    Encoder,
    TransportBlock,
    TransportDecoder,
    TransportEncoder,
)
from gnuradio.nr_ldpc._arrays.channel import Channel
from gnuradio.nr_ldpc._error_statistics.crossing import snr_at
from gnuradio.nr_ldpc._error_statistics.normal_approximation import best_bler
from gnuradio.nr_ldpc._sweeps.plot import curve_style
from matplotlib.figure import Figure
from scipy.optimize import brentq

# k, n, the lowest Eb/N0 of the curves, and one at which retries lose about one frame in 1,000.
CODES = [(64, 128, 2.0, 3.0), (128, 256, 1.5, 2.4), (128, 512, 0.5, 1.5), (256, 512, 1.0, 2.0)]
BATCH, STEP_DB, TARGET = 5000, 0.25, 1e-3
DECODERS: dict[str, dict[str, Any]] = {
    "plain": {},
    "retries=64": {"retries": 64},
    "retries=64, osd=8": {"retries": 64, "osd": 8},
}
_, RETRIED, SEARCHED = DECODERS
BOUND = "lower bound on maximum likelihood"
NOISES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "Gaussian": lambda noise: noise,
    "signs only": np.sign,
    "in three bits": lambda noise: np.rint(2 * noise).clip(-3, 3),
    "clipped": lambda noise: noise.clip(-0.5, 0.5),
    "a quarter erased": lambda noise: noise * (np.arange(noise.shape[1]) % 4 > 0),
}


def decoders(code: Code, **options: Any) -> dict[str, Decoder]:
    return {
        name: Decoder(code, iterations=20, **own, **options)._quiet()
        for name, own in DECODERS.items()
    }


def count(
    code: Code, ebn0_db: float, errors: int, frames: int, crc: str | None = None
) -> Counter[str]:
    counts: Counter[str] = Counter()
    channel, encoder, each = Channel(code, seed=1, crc=crc), Encoder(code), decoders(code, crc=crc)
    while counts[SEARCHED] < errors and counts["frames"] < frames:
        bits, llr = channel.frames(ebn0_db, counts["frames"], BATCH)
        counts["frames"] += BATCH
        for name, decoder in each.items():
            result = decoder.decode(llr)
            wrong = (result.bits != bits).any(axis=1)
            counts[name] += int(wrong.sum())
            counts[f"{name}, undetected"] += int((wrong & result.ok).sum())
            counts[f"{name}, not ok"] += int((~result.ok).sum())
        # Where our answer is likelier than what was sent, maximum likelihood fails too.
        change = 1.0 * encoder.encode(result.bits[wrong]) - encoder.encode(bits[wrong])
        counts[BOUND] += int(((change * llr[wrong]).sum(axis=1) > 0).sum())
    return counts


def draw(axes: Any, code: Code, points: dict[float, Counter[str]]) -> None:
    for index, name in enumerate([*DECODERS, BOUND]):
        rates = {snr: one[name] / one["frames"] for snr, one in points.items() if one[name] >= 5}
        axes.semilogy(list(rates), list(rates.values()), label=name, **curve_style(index))
    snrs = np.linspace(min(points), max(points))
    best = [best_bler(code.k, code.n, snr) for snr in snrs]
    axes.semilogy(snrs, best, ":", color="0.3", label="normal approximation")
    axes.set(title=f"({code.k}, {code.n})", xlabel="Eb/N0 (dB)", ylim=(1e-5, 0.3))
    axes.grid(color="0.9")


def report_curves(args: argparse.Namespace) -> None:
    figure = Figure(figsize=(12, 3.9), layout="tight")
    row: Any = figure.subplots(1, len(CODES), sharey=True)
    for axes, (k, n, ebn0_db, _) in zip(row, CODES, strict=True):
        code, points, rate = Code(k, n), {}, 1.0
        while rate > 0.7 * TARGET:
            counts = points[ebn0_db] = count(code, ebn0_db, args.errors, args.frames)
            ebn0_db, rate = ebn0_db + STEP_DB, counts["plain"] / counts["frames"]
        draw(axes, code, points)
        frames = [one["frames"] for one in points.values()]
        for name in DECODERS:
            crossing = snr_at(TARGET, list(points), [one[name] for one in points.values()], frames)
            print(f"({k}, {n}) {name}: {crossing}", flush=True)
        best = brentq(lambda snr, k, n: best_bler(k, n, snr) - TARGET, -1, 6, (k, n))
        print(f"({k}, {n}) normal approximation: {best:.2f}")
    row[0].set_ylabel("Block error rate")
    figure.legend(
        *row[0].get_legend_handles_labels(),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncol=5,
        frameon=False,
    )
    figure.savefig(args.plot, dpi=100, bbox_inches="tight")


def report_trust(_: argparse.Namespace) -> None:
    for k, n, _lowest, ebn0_db in CODES:
        for crc in None, "16":
            counts = count(Code(k, n), ebn0_db, 10**9, 200_000, crc)
            for kind in "not ok", "undetected":
                found = [counts[f"{name}, {kind}"] for name in DECODERS]
                print(f"({k}, {n}) at {ebn0_db} dB, CRC {crc}, {kind} of 200,000: {found}")
    code, noise = Code(64, 128), np.random.default_rng(0).standard_normal((20_000, 128))
    for kind, shape in NOISES.items():
        for crc, rate in (None, None), ("16", 1e-2), ("16", None):
            decoder = decoders(code, crc=crc, false_alarm=rate, llr_scale="auto")[SEARCHED]
            passed = decoder.decode(shape(noise)).ok.sum()
            print(f"noise, {kind}, CRC {crc}, false_alarm={rate}: {passed} of 20,000", flush=True)


def report_transport(_: argparse.Namespace) -> None:
    """Each size at the first Es/N0, in steps of 0.1 dB, at which retries lose at most 1%."""
    random = np.random.default_rng(0)
    for size in 3, 4, 5, 6, 8, 11, 14:
        block = TransportBlock(a=8 * size, rate=1 / 2, qm=2)
        bits = random.integers(0, 2, (20_000, block.a))
        sent = 2.0 * TransportEncoder(block).encode(bits) - 1
        noise = random.standard_normal(sent.shape)
        for esn0_db in np.arange(1.6, 6, 0.1):
            snr, lost = 10 ** (esn0_db / 10), []
            for name in RETRIED, SEARCHED:
                decoder = TransportDecoder(block, iterations=20, **DECODERS[name])
                lost.append((~decoder.decode(2 * (snr * sent + snr**0.5 * noise)).ok).sum())
                if lost[0] > len(bits) / 100:
                    break
            else:
                print(f"{size} bytes at {esn0_db:.1f} dB: {lost[0]} and {lost[1]} of 20,000 lost")
                break


def seconds(each: dict[str, Decoder], llr: np.ndarray) -> dict[str, float]:
    """For a frame, in the best of several interleaved rounds."""
    best = dict.fromkeys(each, np.inf)
    for name in 5 * list(each):
        started = time.thread_time()
        each[name].decode(llr)
        best[name] = min(best[name], (time.thread_time() - started) / len(llr))
    return best


def report_time(_: argparse.Namespace) -> None:
    for k, n, lowest_db, usual_db in CODES:
        for crc in None, "16":
            channel, each = Channel(Code(k, n), seed=2, crc=crc), decoders(Code(k, n), crc=crc)
            llr = channel.frames(lowest_db - 0.5, 0, 2000)[1]
            result = each[SEARCHED].decode(llr)
            failing = seconds(each, llr[~result.ok & (np.asarray(result.attempts) > 64)][:50])
            usual = seconds(each, channel.frames(usual_db + 0.6, 0, 4 * BATCH)[1])
            print(
                f"({k}, {n}), CRC {crc}: a frame that fails takes {1e6 * failing[RETRIED]:.0f} and "
                f"{1e6 * failing[SEARCHED]:.0f} µs; throughput at {usual_db + 0.6:.1f} dB is "
                f"{usual['plain'] / usual[RETRIED]:.0%} and {usual['plain'] / usual[SEARCHED]:.0%}"
            )


def main() -> None:
    parts = {
        "curves": report_curves,
        "trust": report_trust,
        "transport": report_transport,
        "time": report_time,
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("plot", type=Path)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--errors", type=int, default=200, help="for each point")
    parser.add_argument("--frames", type=int, default=300_000, help="at most, for each point")
    args = parser.parse_args()
    for part in args.parts:
        parts[part](args)


if __name__ == "__main__":
    main()
