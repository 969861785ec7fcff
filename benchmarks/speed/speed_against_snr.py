"""Plots each decoder's Mb/s against the Eb/N0 that it needs for BLER 1e-2.

    ./run benchmark speed/speed_against_snr.py [--peer LIBRARY ...] [--k K --n N] PLOT.png

Every decoder sees the same frames. Each is timed at its own threshold, in interleaved rounds.
"""

import argparse
import statistics
from pathlib import Path

from gnuradio.nr_ldpc import Code
from gnuradio.nr_ldpc._benchmark import suite
from gnuradio.nr_ldpc._benchmark.contenders import Contender, OurDecoder
from gnuradio.nr_ldpc._benchmark.peer import Peer
from gnuradio.nr_ldpc._benchmark.race import timed_run
from gnuradio.nr_ldpc._error_statistics.crossing import Crossing, snr_at
from gnuradio.nr_ldpc._sweeps.plot import curve_style
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

TARGET_BLER = 1e-2
STEP_DB = 0.1
HIGHEST_DB = 8.0


def count_errors(decoder: Contender, case: suite.Case, wanted: int) -> tuple[int, int]:
    """Block errors and frames. Far above the target, a rough count is enough."""
    errors = frames = 0
    while errors < wanted and frames < wanted / TARGET_BLER:
        llrs, messages = case.noisy_batches(32)(frames // 32)
        timed_run(decoder, llrs)
        errors, frames = errors + decoder.wrong_frames(messages), frames + 32
        if errors > 10 + 10 * TARGET_BLER * frames:
            break
    return errors, frames


def threshold(decoder: Contender, code: Code, wanted: int) -> Crossing | None:
    points = []
    for step in range(round(HIGHEST_DB / STEP_DB)):
        errors, frames = count_errors(decoder, suite.Case(code, step * STEP_DB, 1), wanted)
        points.append((step * STEP_DB, errors, frames))
        if errors < 0.6 * TARGET_BLER * frames:
            return snr_at(TARGET_BLER, *zip(*points, strict=True))
    return None


def speeds(thresholds: dict[Contender, Crossing], code: Code) -> dict[Contender, float]:
    rates: dict[Contender, list[float]] = {decoder: [] for decoder in thresholds}
    for number in range(21):
        for decoder, crossing in thresholds.items():
            if number < (decoder.max_rounds or 21):
                case = suite.Case(code, crossing.snr_db, 1)
                llrs, _ = case.noisy_batches(case.batch)(number)
                rates[decoder].append(case.batch * code.k / timed_run(decoder, llrs) / 1e6)
    return {decoder: statistics.median(values) for decoder, values in rates.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("plot", type=Path)
    parser.add_argument("--peer", action="append", type=Path, default=[])
    parser.add_argument("--k", type=int, default=2112)
    parser.add_argument("--n", type=int, default=6144)
    parser.add_argument("--errors", type=int, default=100, help="for each point near the target")
    args = parser.parse_args()

    code = Code(args.k, args.n, base_graph=1)
    decoders = suite.our_decoders(code, "int8")
    decoders.append(OurDecoder(code, "other", "int8", schedule="quick", arithmetic="min-sum"))
    decoders.append(OurDecoder(code, "other", "float", schedule="low-degree", arithmetic="exact"))
    decoders += suite.Case(code, 0, 1, [Peer(path) for path in args.peer]).peer_decoders()
    decoders += suite.stock_decoders(code)
    thresholds = {}
    for decoder in decoders:
        if crossing := threshold(decoder, code, args.errors):
            thresholds[decoder] = crossing
        else:
            print(f"{decoder.name:24} no threshold found below {HIGHEST_DB:g} dB")

    figure = Figure(figsize=(6.5, 4.5))
    axes = figure.subplots()
    for index, (decoder, mbps) in enumerate(speeds(thresholds, code).items()):
        snr, low, high = thresholds[decoder]
        print(f"{decoder.name:24} {snr:.2f} dB {mbps:8.2f} Mb/s")
        style = curve_style(index) | {"linestyle": "none", "markersize": 8}
        if decoder.role not in ("peer", "stock"):
            style["markerfacecolor"] = style["color"]
        axes.plot(snr, mbps, label=decoder.name, **style)
        axes.hlines(mbps, low or snr, high or snr, color=style["color"], linewidth=0.8)
    title = "({}, {}), 20 iterations, one core, {vector_target}"
    axes.set(yscale="log", title=title.format(code.k, code.n, **suite.machine()))
    axes.set(xlabel="Eb/N0 for BLER 1e-2 (dB)", ylabel="Information Mb/s at that Eb/N0")
    axes.yaxis.set(
        major_locator=LogLocator(subs=(1, 2, 5)),
        major_formatter="{x:g}",
        minor_formatter=NullFormatter(),
    )
    axes.grid(which="both", color="0.9")
    axes.set_axisbelow(True)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    figure.savefig(args.plot, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main()
