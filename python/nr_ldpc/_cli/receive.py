"""nr-ldpc receive: a file, a stream or test packets, from a radio or a recording."""

import argparse
import json
import sys
from contextlib import redirect_stdout
from pathlib import Path

from .._io.files import Writer
from .._io.standard_output import standard_output
from .._radio.reception import report
from .._radio.reception.comparison import Comparison
from .._radio.settings import STANDARD_OUTPUT, ReceiveSettings
from . import flags, radio_flags
from .radio_flags import quantity, require_range


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", help="where to save it, or - for standard output; none for test packets"
    )
    parser.add_argument(
        "--stream", action="store_true", help="take only a stream (default: to standard output)"
    )
    parser.add_argument("--timeout", type=quantity, help="stop after this many seconds")
    parser.add_argument(
        "--max-size", type=quantity, default=1e9, help="bytes of the largest file (default: 1G)"
    )
    parser.add_argument(
        "--max-carrier-offset",
        type=float,
        default=0.3,
        help="of the search for preambles, in symbol rates, up to 0.4 (default: 0.3)",
    )
    parser.add_argument(
        "--search-width",
        type=quantity,
        metavar="HZ",
        help="how far to each side to look for the signal (default: the whole band)",
    )
    parser.add_argument(
        "--centre", "--center", type=quantity, metavar="HZ", help="a recording's centre frequency"
    )
    radio_flags.add_arguments(parser, "its own or 2M")
    group = parser.add_argument_group("experiment", "For the bursts of `send --test-packets`.")
    group.add_argument(
        "--compare",
        nargs="+",
        metavar="DECODER",
        help="schedules to give the same LLRs to, each with an arithmetic if you like: lbp:exact",
    )
    group.add_argument("--bin-db", type=float, default=0.5, help="of the SNR (default: 0.5)")
    group.add_argument("--plot", type=Path, help="draw the comparison, as .png, .svg or .pdf")
    flags.add_decoder_flags(parser, without=("llr_scale",))


def _comparison(args: argparse.Namespace) -> Comparison | None:
    if args.plot and not args.compare:
        raise ValueError("--plot needs --compare")
    if args.plot and args.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"--plot {args.plot} is not allowed: it must end in .png, .svg or .pdf")
    require_range("--bin-db", args.bin_db, 0.05, 100)
    if not args.compare:
        return None
    return Comparison(args.compare, flags.decoder_settings(args), args.bin_db)


def run(args: argparse.Namespace) -> int:
    from .. import _blocks  # noqa: F401 (says what is wrong if GNU Radio is missing)
    from .._radio.reception.session import Reception

    asked = radio_flags.settings_from(args, ReceiveSettings)
    reception = Reception(asked, flags.decoder_settings(args), _comparison(args))
    reception.open_source()
    with Writer() as writer:
        if reception.name:
            reception.claim(writer, reception.name)
        plot = writer.claim(args.plot) if args.plot else None
        try:
            reception.listen()
        finally:
            saved = reception.save()
        totals = reception.totals(saved)
        shortfall = report.shortfall(totals, reception.name, args.stream)
        totals["complete"] = shortfall is None
        with redirect_stdout(
            sys.stderr if reception.name in STANDARD_OUTPUT else standard_output()
        ):
            if args.json:
                print(json.dumps(totals, indent=1))
            else:
                report.print_totals(totals)
        reception.say_notes()
        if shortfall:
            reception.say(shortfall)
        if plot and totals["comparison"]:
            report.plot(totals["comparison"], plot)
    return 1 if shortfall else 0
