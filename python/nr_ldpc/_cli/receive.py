"""nr-ldpc receive: a file, a stream or test packets, from a radio or a recording."""

import argparse
import json
import math
import sys
import time
from contextlib import closing, redirect_stdout, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._files import STANDARD_STREAM, Writer
from .._radio.comparison import Comparison
from .._radio.destination import Destination
from .._radio.file_sink import store_path
from .._radio.notes import Notes
from . import flags, radio_flags, receive_report
from .radio_flags import STANDARD_OUTPUT, LiveLine, quantity, require_range, with_prefix

if TYPE_CHECKING:
    from .._radio.tally import Tally
    from .receive_source import Attempt, RadioSource, RecordingSource

JSON_VERSION = 1
# Test packets come back to back, so after this much silence the last of them were lost.
_QUIET_SECONDS = 5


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


class _Reception:
    """One run of the command, with all its attempts."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args, self._deadline = args, time.monotonic() + (args.timeout or math.inf)
        self._comparison, self._line, self._notes = _comparison(args), LiveLine(), Notes()
        self.name = args.file or (STANDARD_STREAM if args.stream else None)
        self._source: RadioSource | RecordingSource | None = None
        self._destination: Destination | None = None
        self._tally: Tally | None = None

    def say(self, text: str) -> None:
        self._line.say(f"nr-ldpc: {text}")

    def say_notes(self) -> None:
        for note in self._notes.unsaid():
            self.say(note)

    def open_source(self) -> list[str | Path]:
        """Returns the files that it reads."""
        from .receive_source import Expired, RadioSource, RecordingSource

        args = self._args
        try:
            if args.radio:
                self._source = RadioSource(args, self._deadline)
            else:
                self._source = RecordingSource(args, self._deadline, self._notes.add)
        except Expired:
            self._notes.add(f"{args.iq} could not be opened before the timeout: no samples came")
            return [args.iq]
        if facts := self._source.description():
            self._line.say(receive_report.recording_line(args.iq, facts))
        return self._source.inputs

    def claim(self, writer: Writer, name: str) -> None:
        args = self._args
        if args.radio and name in STANDARD_OUTPUT:
            # Descriptor 1 has been left to the drivers.
            name = f"/dev/fd/{sys.stdout.fileno()}"
        output = writer.claim(name)
        if store := store_path(output):
            writer.claim(store)
        self._destination = Destination(
            output,
            max_bytes=int(args.max_size),
            only_streams=args.stream,
            deadline=self._deadline,
            may_wait=not args.radio,
            note=self._notes.add,
            say=self.say,
        )

    def _announce(self, tally: "Tally", centre: float | None) -> None:
        offset, rate = tally.offset_hz() or 0, tally.search.rates.symbol_rate
        place = f"{radio_flags.signed_khz(offset)} from the centre"
        place = f"at {(centre + offset) / 1e6:.4f} MHz, {place}" if centre else place
        self._line.say(f"found the signal {place}, with {with_prefix(rate, 'symbols/s')}")

    def _follow(
        self, attempt: "Attempt", tally: "Tally", source: "RadioSource | RecordingSource"
    ) -> None:
        """Counts until the samples end, or a live source has nothing more to bring."""
        from .._radio.receiving import REPORT_SYMBOLS, listen

        args, comparison, rate = self._args, self._comparison, attempt.search.rates.symbol_rate
        options = flags.decoder_settings(args)
        messages = listen(
            attempt.samples, attempt.search, bool(comparison), args.max_carrier_offset, **options
        )
        last_report, last_burst = time.monotonic(), 0.0
        with closing(messages):
            for message in messages:
                now, had_heard = time.monotonic(), tally.has_heard
                tally.take(message)
                if message.port == "status":
                    last_report = now
                elif message.port in ("ok", "fail"):
                    last_burst = message.fields.get("start", last_burst)
                elif comparison and message.port == "llrs":
                    comparison.add(message.fields, message.data)
                elif comparison and message.port == "skipped":
                    comparison.skipped += 1
                if args.radio and now - last_report > 10 + 2 * REPORT_SYMBOLS / rate:
                    cure = "check its cable, and that nothing else uses it"
                    return self._notes.add(f"the radio gives no samples: {cure}")
                if tally.has_heard and not had_heard:
                    self._announce(tally, source.centre)
                if source.is_live:
                    tally.give_hints()
                if self._destination and self._destination.sink:
                    self._destination.sink.tend()
                self.say_notes()
                self._line.show(tally.line())

                quiet = (tally.status.get("time", 0) - last_burst) / rate
                is_over = tally.has_all or (
                    not self.name and tally.test_packets and quiet > _QUIET_SECONDS + 1e6 / rate
                )
                # What still waits to be compared is finished first.
                if source.is_live and is_over and (message.port == "idle" or not comparison):
                    break
                if now > self._deadline:
                    break
        return None

    def listen(self) -> None:
        from .._radio.tally import Tally
        from .receive_source import Expired

        # Ctrl-C is the usual end of listening, so the totals still follow.
        with suppress(KeyboardInterrupt, Expired):
            if not self._source:
                return
            for attempt in self._source.attempts():
                tally = Tally(attempt.search, self._destination, self._notes)
                try:
                    self._follow(attempt, tally, self._source)
                finally:
                    # Of attempts that find nothing, the first says most about what was asked for.
                    self._tally = tally if tally.has_heard else self._tally or tally
                if tally.has_heard or time.monotonic() > self._deadline:
                    return

    def save(self) -> dict[str, Any]:
        self._line.clear()
        return self._destination.close() if self._destination else {}

    def totals(self, saved: dict[str, Any]) -> dict[str, Any]:
        from .._radio.rates import Rates
        from .._radio.receiving import Search
        from .._radio.tally import Tally

        rate = self._args.symbol_rate or radio_flags.DEFAULT_SYMBOL_RATE
        source = self._source
        tally = self._tally or Tally(Search(Rates(rate, 4 * rate), 0, 0), None, self._notes)
        facts = source.description() if source else None
        tally.give_hints()
        if facts and facts["sample_rate_from"] == "assumed" and not tally.has_heard:
            self._notes.add(
                "the recording does not say its sample rate, so 2M was assumed: give --sample-rate"
            )
        centre, offset = source.centre if source else None, tally.offset_hz()
        return {
            "format_version": JSON_VERSION,
            **tally.totals(),
            "frequency_hz": centre + offset if centre and offset is not None else None,
            "notes": self._notes.all,
            "recording": facts,
            "file": saved.get("file"),
            "stream": saved.get("stream"),
            "comparison": self._comparison.report() if self._comparison else None,
        }


def run(args: argparse.Namespace) -> int:
    from .. import _blocks  # noqa: F401 (says what is wrong if GNU Radio is missing)

    reception = _Reception(args)
    with Writer(reception.open_source()) as writer:
        if reception.name:
            reception.claim(writer, reception.name)
        plot = writer.claim(args.plot) if args.plot else None
        try:
            reception.listen()
        finally:
            saved = reception.save()
        totals = reception.totals(saved)
        shortfall = receive_report.shortfall(totals, reception.name, args.stream)
        totals["complete"] = shortfall is None
        with redirect_stdout(sys.stderr if reception.name in STANDARD_OUTPUT else sys.stdout):
            if args.json:
                print(json.dumps(totals, indent=1))
            else:
                receive_report.print_totals(totals)
        reception.say_notes()
        if shortfall:
            reception.say(shortfall)
        if plot and totals["comparison"]:
            receive_report.plot(totals["comparison"], plot)
    return 1 if shortfall else 0
