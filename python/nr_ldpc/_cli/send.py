"""nr-ldpc send: a file, a stream or test packets, to a radio or a recording."""

import argparse
import itertools
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import IO

from .._io.files import Writer
from .._io.inputs import STANDARD_STREAM, open_input
from .._io.live_line import LiveLine
from .._io.standard_output import standard_output
from .._radio import recordings
from .._radio.samples import Samples
from .._radio.settings import (
    DEFAULT_SAMPLE_RATE,
    DEFAULT_SYMBOL_RATE,
    SIGNAL_WIDTH,
    STANDARD_OUTPUT,
    AirSettings,
)
from .._radio.transfer import erasure
from .._radio.transfer.file_source import FileSource
from .._radio.transfer.packets import MAX_PACKETS, PIECE_OVERHEAD, KnownPacket
from .._radio.transfer.stream_source import StreamSource
from . import radio_flags
from .radio_flags import require_range

JSON_VERSION = 1
_MAX_REDUNDANCY = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="what to send, or - for standard input")
    parser.add_argument(
        "--redundancy",
        type=_share,
        default=0.0,
        help="repair packets, as a share of the others: 0.2 makes up for a loss of 1 in 7",
    )
    parser.add_argument(
        "--repeats", type=int, default=1, help="passes; the later ones are repair packets too"
    )
    parser.add_argument(
        "--stream", action="store_true", help="send a pipe as it comes (default: standard input)"
    )
    radio_flags.add_arguments(parser, "2M")
    group = parser.add_argument_group("bursts")
    group.add_argument("--modulation", default="QPSK", help="QPSK (default), 16QAM, 64QAM, 256QAM")
    group.add_argument("--rate", type=_code_rate, default=0.5, help="0.25 to 0.925 (default: 1/2)")
    group.add_argument("--packet-bytes", type=int, default=1000, help="(default: 1000)")
    group = parser.add_argument_group("experiment", "Known packets, for `receive --compare`.")
    group.add_argument("--test-packets", type=int, metavar="COUNT", help="in place of a file")
    group.add_argument(
        "--power-steps", type=int, default=1, help="levels that the packets take in turn"
    )
    group.add_argument("--step-db", type=float, default=0.5, help="between them (default: 0.5)")


def _code_rate(text: str) -> float:
    above, _, below = text.partition("/")
    try:
        return float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a rate such as 0.5 or 2/3") from None


def _share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a share such as 0.2 or 20%") from None


def _check(args: argparse.Namespace, name: str | None) -> None:
    if (name is None) == (args.test_packets is None):
        raise ValueError("give either a file to send, --stream or --test-packets")
    require_range("--packet-bytes", args.packet_bytes, PIECE_OVERHEAD + 1, 65535)
    require_range("--repeats", args.repeats, 1, MAX_PACKETS)
    require_range("--redundancy", args.redundancy, 0, _MAX_REDUNDANCY)
    require_range("--power-steps", args.power_steps, 1, 1000)
    require_range("--step-db", args.step_db, 0, 100 / max(args.power_steps - 1, 1))
    if args.stream and args.repeats > 1:
        raise ValueError("a stream cannot be repeated: use --redundancy")
    if args.redundancy and name is None:
        raise ValueError("test packets cannot be repaired: leave out --redundancy")
    if args.redundancy and not erasure.is_available():
        raise ImportError(erasure.MISSING)


def _payloads(
    args: argparse.Namespace, file: IO[bytes] | None, stack: ExitStack
) -> tuple[Iterator[bytes | None], int | None]:
    """The payloads, and how many they are, if that is known."""
    if file is None:
        count = args.test_packets * args.repeats
        require_range("--test-packets", count, 1, MAX_PACKETS)
        return (KnownPacket(i, count, args.packet_bytes).pack() for i in range(count)), count
    if args.stream:
        return StreamSource(file, args.packet_bytes, args.redundancy).packets(), None
    source = FileSource(file, args.packet_bytes, args.redundancy, args.repeats, stack)
    if erasure.is_available():
        source.make_repairs()
    elif args.repeats > 1:
        print(f"nr-ldpc: the repeats are copies, since {erasure.MISSING}", file=sys.stderr)
    return source.packets(), source.count


def _with_gains(
    payloads: Iterable[bytes | None], args: argparse.Namespace
) -> Iterator[tuple[bytes, float] | None]:
    steps = itertools.cycle(range(args.power_steps))
    return (None if data is None else (data, -args.step_db * next(steps)) for data in payloads)


def run(args: argparse.Namespace) -> int:
    from .. import _blocks  # noqa: F401 (says what is wrong if GNU Radio is missing)
    from .._radio.flowgraphs.rates import Rates
    from .._radio.flowgraphs.sending import Modulation, transmit

    name = args.file or (STANDARD_STREAM if args.stream else None)
    _check(args, name)
    line = LiveLine()
    with ExitStack() as stack:
        file = stack.enter_context(open_input(name)) if name else None
        writer = stack.enter_context(Writer())
        if args.radio:
            from .._radio.devices.soapy import open_radio

            radio = open_radio(
                radio_flags.settings_from(args, AirSettings), SIGNAL_WIDTH, transmit=True
            )
            sample_rate = radio.get_sample_rate(0)
        else:
            kind = recordings.type_of(args.iq, args.type)
            write = recordings.claim(writer, args.iq, kind, args.frequency)
            sample_rate = args.sample_rate or DEFAULT_SAMPLE_RATE
        rates = Rates(args.symbol_rate or DEFAULT_SYMBOL_RATE, sample_rate)
        modulation = Modulation(rates, args.modulation, args.rate)
        payloads, count = _payloads(args, file, stack)

        def shown(chunks: Iterable[Samples]) -> Iterator[Samples]:
            for chunk in chunks:
                line.show(f"packets {modulation.packets}" + (f" of {count}" if count else ""))
                yield chunk

        stack.callback(line.clear)
        chunks = shown(stack.enter_context(closing(modulation.chunks(_with_gains(payloads, args)))))
        if args.radio:
            transmit(chunks, radio)
        else:
            write(chunks, rates.sample_rate)

    count, seconds = modulation.packets, modulation.samples / rates.sample_rate
    totals = {
        "format_version": JSON_VERSION,
        "packets": count,
        "samples": modulation.samples,
        "seconds": seconds,
        "symbol_rate": rates.symbol_rate,
        "sample_rate": rates.sample_rate,
    }
    summary = f"sent {count} packets in {seconds:.3g} s at {rates.sample_rate:.7g} samples/s"
    output = sys.stderr if args.iq in STANDARD_OUTPUT else standard_output()
    print(json.dumps(totals, indent=1) if args.json else summary, file=output)
    return 0
