"""nr-ldpc send: a file or test packets, to a radio or a recording."""

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing

from .._radio import recordings, transfer
from .._radio.packets import MAX_PACKETS, PIECE_OVERHEAD, KnownPacket
from . import radio_flags
from .radio_flags import require_range

JSON_VERSION = 1
_SIGNAL_WIDTH = 1.35


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="what to send, or - for standard input")
    parser.add_argument("--repeats", type=int, default=1, help="of the whole file (default: 1)")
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


def _payloads(args: argparse.Namespace, stack: ExitStack) -> tuple[Iterator[bytes], int]:
    """The payloads, and how many they are."""
    if (args.file is None) == (args.test_packets is None):
        raise ValueError("give either a file to send, or --test-packets")
    require_range("--packet-bytes", args.packet_bytes, PIECE_OVERHEAD + 1, 65535)
    require_range("--repeats", args.repeats, 1, MAX_PACKETS)
    if args.file is None:
        count = args.test_packets * args.repeats
        require_range("--test-packets", count, 1, MAX_PACKETS)
        return (KnownPacket(i, count, args.packet_bytes).pack() for i in range(count)), count
    is_stream = args.file == recordings.STANDARD_STREAM
    file = sys.stdin.buffer if is_stream else stack.enter_context(open(args.file, "rb"))  # noqa: SIM115
    if not file.seekable():
        # Every packet carries the checksum of the whole.
        pipe, file = file, stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(pipe, file)
    identity = transfer.identify(file, args.packet_bytes, args.repeats)
    return transfer.packets_of(file, identity, args.repeats), identity.pieces * args.repeats


def _with_gains(
    payloads: Iterable[bytes], args: argparse.Namespace
) -> Iterator[tuple[bytes, float]]:
    require_range("--power-steps", args.power_steps, 1, 1000)
    require_range("--step-db", args.step_db, 0, 100 / max(args.power_steps - 1, 1))
    return (
        (payload, -args.step_db * (number % args.power_steps))
        for number, payload in enumerate(payloads)
    )


def run(args: argparse.Namespace) -> int:
    from .. import _blocks  # noqa: F401 (says what is wrong if GNU Radio is missing)
    from .._radio.rates import Rates
    from .._radio.sending import Modulation, transmit

    radio_flags.require_different_files(args)
    kind = None if args.radio else recordings.type_of(args.iq, args.type)
    line = radio_flags.LiveLine()
    with ExitStack() as stack:
        payloads, count = _payloads(args, stack)
        packets = _with_gains(payloads, args)
        radio = None if kind else radio_flags.open_radio(args, _SIGNAL_WIDTH, transmit=True)
        wanted_rate = args.sample_rate or radio_flags.DEFAULT_SAMPLE_RATE
        rates = Rates(args.symbol_rate, radio.get_sample_rate(0) if radio else wanted_rate)
        modulation = Modulation(rates, args.modulation, args.rate)

        def shown(chunks: Iterable[recordings.Samples]) -> Iterator[recordings.Samples]:
            for chunk in chunks:
                line.show(f"packets {modulation.packets} of {count}")
                yield chunk

        stack.callback(line.clear)
        chunks = shown(stack.enter_context(closing(modulation.chunks(packets))))
        if kind:
            recordings.write(args.iq, kind, chunks, rates.sample_rate, args.frequency)
        else:
            transmit(chunks, radio)

    seconds = modulation.samples / rates.sample_rate
    totals = {
        "format_version": JSON_VERSION,
        "packets": count,
        "samples": modulation.samples,
        "seconds": seconds,
        "symbol_rate": rates.symbol_rate,
        "sample_rate": rates.sample_rate,
    }
    summary = f"sent {count} packets in {seconds:.3g} s at {rates.sample_rate:.7g} samples/s"
    output = sys.stderr if args.iq == recordings.STANDARD_STREAM else sys.stdout
    print(json.dumps(totals, indent=1) if args.json else summary, file=output)
    return 0
