"""nr-ldpc link: a coded link as a GNU Radio flowgraph, at a few SNRs."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from .. import vector_target
from .._arrays.channel import Channel
from .._arrays.codec import Decoder
from .._arrays.modem import FADINGS, canonical_modulation
from .._codes.code import Code
from .._codes.matrix_code import AnyCode, recorded_as
from .._io.standard_output import standard_output
from . import flags

FORMAT_VERSION = 1
_SEARCH_LLRS = 1 << 18
# JSON key, heading, format.
_COLUMNS = (
    ("ebn0_db", "Eb/N0 dB", ".2f"),
    ("esn0_db", "Es/N0 dB", ".2f"),
    ("frames", "frames", "d"),
    ("block_errors", "failed", "d"),
    ("ber", "BER", ".2e"),
    ("bler", "BLER", ".2e"),
    ("mean_iterations", "iterations", ".2f"),
    ("mbps", "Mb/s", ".1f"),
)


def decibels(text: str) -> float:
    if not -100 <= float(text) <= 300:
        raise argparse.ArgumentTypeError(f"{text} is not allowed: it must be from -100 to 300")
    return float(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Mb/s counts information bits through the whole flowgraph, noise included, once it has "
        "started up."
    )
    flags.add_code_flags(parser)
    flags.add_decoder_flags(parser)
    link = parser.add_argument_group("link")
    link.add_argument(
        "--modulation",
        default="BPSK",
        help="BPSK (default), pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM, 1024QAM, 8PSK, or "
        "with a rate such as 16APSK-3/4 and 32APSK-4/5",
    )
    link.add_argument("--method", default="exact", help="of the LLRs: exact (default) or max-log")
    flags.add_fading_flag(link, default="none")
    snr = link.add_mutually_exclusive_group()
    points: dict[str, Any] = {"type": decibels, "nargs": "+", "metavar": "DB"}
    snr.add_argument("--ebn0", help="Eb/N0 (default: four values down the waterfall)", **points)
    snr.add_argument("--esn0", help="Es/N0, in place of Eb/N0", **points)
    link.add_argument("--frames", type=int, default=2000, help="at each SNR (default: 2000)")
    link.add_argument("--seed", type=int, default=0, help="of the bits and the noise (default: 0)")
    link.add_argument("--threads", type=int, default=1, help="of the decoder (default: 1)")
    link.add_argument("--backend", choices=("native", "numba"), default="native")
    link.add_argument("--json", action="store_true", help="print JSON in place of the table")


def _waterfall(channel: Channel, decoder: Decoder) -> list[float]:
    """Four values of Eb/N0, from where a quick search finds half of the frames failing."""
    frames = min(32, 1 + _SEARCH_LLRS // channel.code.n)

    def fails(ebn0_db: float) -> bool:
        bits, llrs = channel.frames(ebn0_db, 0, frames)
        return (decoder.decode(llrs).bits != bits).any(axis=1).mean() > 0.5

    low, high = -5.0, 45.0
    if fails(high):
        raise ValueError(
            f"this code does not decode even at {high:g} dB: it needs a larger n, more iterations, "
            "or rv 0 or 3. To run it all the same, give --ebn0"
        )
    while high - low > 0.05:
        middle = (low + high) / 2
        low, high = (middle, high) if fails(middle) else (low, middle)
    # A waterfall's width goes with the inverse square root of the length.
    spacing = round(min(14 / channel.code.k**0.5, 2), 1)
    if channel.fading == "block":
        # Deep fades set the errors then, and 10 dB more make them ten times rarer.
        spacing = 5
    return [round(high + spacing * step, 1) for step in range(4)]


def _points(args: argparse.Namespace, code: AnyCode, options: Any) -> Iterator[dict[str, Any]]:
    from .._blocks.link import run_link

    axis, values = ("esn0_db", args.esn0) if args.esn0 else ("ebn0_db", args.ebn0)
    # It starts where half of the frames fail, so advice on those would only be noise.
    finds_waterfall = not values
    values = values or _waterfall(
        Channel(code, args.modulation, args.method, fading=args.fading),
        Decoder(code, **options)._quiet(),
    )
    names = ("frames", "seed", "method", "fading", "backend")
    settings = {name: getattr(args, name) for name in names}
    settings["expects_failures"] = finds_waterfall
    for value in values:
        result = run_link(code, args.modulation, **{axis: value}, **settings, **options)
        bits = result.frames * code.k
        yield vars(result) | {
            axis: value,
            "ber": result.bit_errors / bits,
            "bler": result.block_errors / result.frames,
            "mbps": bits / result.seconds / 1e6,
        }


def _print_table(title: str, points: Iterator[dict[str, Any]]) -> None:
    """Row by row, since a point may take long."""
    for index, point in enumerate(points):
        if index == 0:
            print(title, "".join(f"{heading:>11}" for _, heading, _ in _COLUMNS)[3:], sep="\n\n")
        print("".join(f"{point[key]:11{form}}" for key, _, form in _COLUMNS)[3:], flush=True)


def run(args: argparse.Namespace) -> int:
    modulation = canonical_modulation(args.modulation)
    code = flags.code_from(args, modulation)
    options = Decoder(code, threads=args.threads, **flags.decoder_settings(args)).options
    points = _points(args, code, options)
    if args.json:
        report = {
            "format_version": FORMAT_VERSION,
            "code": recorded_as(code),
            "modulation": modulation,
            "method": args.method,
            "fading": args.fading,
            "decoder": options | {"backend": args.backend},
            "seed": args.seed,
            "vector_target": vector_target(),
            "points": list(points),
        }
        print(json.dumps(report, indent=2, default=str), file=standard_output())
    else:
        kind, schedule = f"base graph {code.base_graph}", options["schedule"]
        if not isinstance(code, Code):
            kind = args.code
            schedule = f"{schedule} (as low-degree)" if schedule in ("tuned", "quick") else schedule
        title = (
            f"({code.k}, {code.n}), {kind}, Z = {code.lifting_size}, "
            f"{modulation} over {FADINGS[args.fading]}\n"
            f"{schedule}, {options['arithmetic']} arithmetic, up to "
            f"{options['iterations']} iterations, {args.backend}, vector target {vector_target()}"
        )
        _print_table(title, points)
    return 0
