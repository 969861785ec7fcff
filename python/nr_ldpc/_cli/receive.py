"""nr-ldpc receive: a file or test packets, from a radio or a recording."""

import argparse
import json
import math
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._radio import recordings
from .._radio.comparison import Comparison
from .._radio.transfer import Assembly
from .._terminal import new_table, print_tables
from . import flags, radio_flags
from .radio_flags import DEFAULT_SAMPLE_RATE, LiveLine, quantity, require_range

if TYPE_CHECKING:
    from .._radio.receiving import Message
    from .._radio.tally import Tally

JSON_VERSION = 1
_PRINTED_GAPS = 20
# Test packets come back to back, so after this much silence the last of them were lost.
_QUIET_SECONDS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", help="where to save the file; none for test packets")
    parser.add_argument("--timeout", type=quantity, help="stop after this many seconds")
    parser.add_argument(
        "--max-size", type=quantity, default=1e9, help="bytes of the largest file (default: 1G)"
    )
    parser.add_argument(
        "--max-carrier-offset",
        type=float,
        default=0.3,
        help="the search to each side, in symbol rates, up to 0.4 (default: 0.3)",
    )
    radio_flags.add_arguments(parser, "the recording's own, or else 2M")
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


def _open(args: argparse.Namespace, warn: recordings.Warn) -> tuple[Any, float | None]:
    """A radio or a recording's chunks, and the sample rate unless nothing says it."""
    if args.radio:
        radio = radio_flags.open_radio(args, 1.35 + 2 * args.max_carrier_offset, transmit=False)
        return radio, radio.get_sample_rate(0)
    kind = recordings.type_of(args.iq, args.type)
    recording = recordings.read(args.iq, kind, warn)
    rate = args.sample_rate or recording.sample_rate
    if rate is None and kind == "sigmf":
        raise ValueError(f"{args.iq} has no sample rate (core:sample_rate): give --sample-rate")
    return recording.chunks, rate


def _follow(
    messages: Iterable["Message"],
    args: argparse.Namespace,
    tally: "Tally",
    comparison: Comparison | None,
    line: LiveLine,
) -> None:
    """Counts until the samples end, or a live source has nothing more to bring."""
    from .._radio.receiving import REPORT_SYMBOLS

    is_live = args.radio or args.iq == recordings.STANDARD_STREAM
    began = last_report = time.monotonic()
    last_burst = 0.0
    for message in messages:
        now = time.monotonic()
        tally.take(message)
        if message.port == "status":
            last_report = now
        elif message.port in ("ok", "fail"):
            last_burst = message.fields.get("start", last_burst)
        elif comparison and message.port == "llrs":
            comparison.add(message.fields, message.data)
        elif comparison and message.port == "skipped":
            comparison.skipped += 1
        if args.radio and now - last_report > 10 + 2 * REPORT_SYMBOLS / args.symbol_rate:
            tally.note("the radio gives no samples: check its cable, and that nothing else uses it")
            return
        for note in tally.unsaid_notes():
            line.say(f"nr-ldpc: {note}")
        line.show(tally.line())

        quiet = (tally.status.get("time", 0) - last_burst) / args.symbol_rate
        is_over = tally.has_all or (
            not args.file and tally.test_packets and quiet > _QUIET_SECONDS + 1e6 / args.symbol_rate
        )
        # What still waits to be compared is finished first.
        if is_live and is_over and (message.port == "idle" or not comparison):
            return
        if now - began > (args.timeout or math.inf):
            return


def _print_comparison(report: dict[str, Any]) -> None:
    tables = []
    for curve in report["curves"]:
        tables.append(
            new_table(curve["label"], "Es/N0", "packets", "lost", "BLER", "95% interval", "work")
        )
        for point in curve["points"]:
            tables[-1].add_row(
                f"{point['snr_db']:g} dB",
                str(point["blocks"]),
                str(point["block_errors"]),
                f"{point['bler']:.3g}",
                f"{point['bler_low']:.2g} to {point['bler_high']:.2g}",
                f"{point['mean_work']:.2f}",
            )
    print_tables(*tables)
    if report["bursts_left_out"]:
        print(f"{report['bursts_left_out']} bursts of another kind, or too many, were left out")


def _plot(report: dict[str, Any], path: Path) -> None:
    from .._sweeps.plot import save_plots

    title = "{bursts} received packets of {packet_bytes} bytes, {modulation}, rate {rate:.3g}"
    curves = {
        "title": title.format(**report),
        "curves": report["curves"],
        "target_bler": 0.01,
        "settings": {"snr_axis": "esn0_db"},
    }
    save_plots(curves, ["bler", "work"], [path])


def _print_totals(totals: dict[str, Any]) -> None:
    summary = f"packets {totals['packets']}, lost {totals['lost']}"
    if totals["snr_db"] is not None:
        summary += f", SNR {totals['snr_db']:.1f} dB"
        summary += f", offset {totals['carrier_offset_hz'] / 1e3:+.1f} kHz"
    print(summary)
    if totals["comparison"]:
        _print_comparison(totals["comparison"])
    if totals["complete"] and totals["file"]:
        print("{path}: {bytes} bytes, and the checksum holds".format(**totals["file"]))


def _shortfall(totals: dict[str, Any], args: argparse.Namespace) -> str | None:
    """Why the reception counts as failed."""
    file = totals["file"]
    if not args.file:
        return None if totals["packets"] or totals["comparison"] else "no test packet arrived"
    if not file:
        return f"no piece of a file arrived, so {args.file} was not written"
    if file["complete"]:
        return None
    if not file["gaps"]:
        return f"every piece arrived, but the checksum of {args.file} fails"
    gaps = [f"{start} to {end - 1}" for start, end in file["gaps"][:_PRINTED_GAPS]]
    if len(file["gaps"]) > _PRINTED_GAPS:
        gaps.append(f"and {len(file['gaps']) - _PRINTED_GAPS} more gaps, which --json lists")
    return (
        f"{args.file} has {file['bytes_received']} of {file['bytes']} bytes, and zeros for the "
        f"missing bytes {', '.join(gaps)}"
    )


def run(args: argparse.Namespace) -> int:
    from .. import _blocks  # noqa: F401 (says what is wrong if GNU Radio is missing)
    from .._radio.rates import Rates
    from .._radio.receiving import listen
    from .._radio.tally import Tally

    radio_flags.require_different_files(args)
    if args.file == recordings.STANDARD_STREAM:
        raise ValueError("the file cannot go to standard output: its pieces may come in any order")
    comparison, line = _comparison(args), LiveLine()
    assembly = Assembly(Path(args.file), int(args.max_size)) if args.file else None
    tally = Tally(args.symbol_rate, assembly)
    try:
        source, sample_rate = _open(args, tally.note)
        rates = Rates(args.symbol_rate, sample_rate or DEFAULT_SAMPLE_RATE)
        settings = flags.decoder_settings(args) | {"max_carrier_offset": args.max_carrier_offset}
        messages = listen(source, rates, comparison is not None, **settings)
        # Ctrl-C is the usual end of listening, so the totals still follow.
        with suppress(KeyboardInterrupt), closing(messages):
            _follow(messages, args, tally, comparison, line)
    finally:
        line.clear()
        file = assembly.close() if assembly else None

    if sample_rate is None and not tally.packets:
        tally.note(
            "the recording does not say its sample rate, so 2M was assumed: give --sample-rate"
        )
    totals = {"format_version": JSON_VERSION, **tally.totals(), "file": file}
    totals["comparison"] = comparison.report() if comparison else None
    shortfall = _shortfall(totals, args)
    totals["complete"] = shortfall is None
    if args.json:
        print(json.dumps(totals, indent=1))
    else:
        _print_totals(totals)
    for text in filter(None, [*tally.unsaid_notes(), shortfall]):
        line.say(f"nr-ldpc: {text}")
    if args.plot and totals["comparison"]:
        _plot(totals["comparison"], args.plot)
    return 1 if shortfall else 0
