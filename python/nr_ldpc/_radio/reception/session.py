"""One run of the receiver, from opening its source to its totals."""

import math
import time
from contextlib import closing, suppress
from typing import Any

from ..._io.files import Writer
from ..._io.inputs import STANDARD_STREAM, note_input
from ..._io.live_line import LiveLine
from ..._io.standard_output import standard_output
from ..flowgraphs.rates import Rates
from ..flowgraphs.receiving import REPORT_SYMBOLS, Search, listen
from ..settings import DEFAULT_SYMBOL_RATE, STANDARD_OUTPUT, ReceiveSettings
from ..transfer.destination import Destination
from ..transfer.file_sink import store_path
from ..units import signed_khz, with_prefix
from .comparison import Comparison
from .notes import Notes
from .report import recording_line
from .sources import Attempt, Expired, RadioSource, RecordingSource
from .tally import Tally

JSON_VERSION = 1
# Test packets come back to back, so after this much silence the last of them were lost.
_QUIET_SECONDS = 5


class Reception:
    """`options` are those of the decoder."""

    def __init__(
        self, asked: ReceiveSettings, options: dict[str, Any], comparison: Comparison | None
    ) -> None:
        self._options = options
        self._asked, self._deadline = asked, time.monotonic() + (asked.timeout or math.inf)
        self._comparison, self._line, self._notes = comparison, LiveLine(), Notes()
        self.name = asked.file or (STANDARD_STREAM if asked.stream else None)
        self._source: RadioSource | RecordingSource | None = None
        self._destination: Destination | None = None
        self._tally: Tally | None = None

    def say(self, text: str) -> None:
        self._line.say(f"nr-ldpc: {text}")

    def say_notes(self) -> None:
        for note in self._notes.unsaid():
            self.say(note)

    def open_source(self) -> None:
        asked = self._asked
        try:
            if asked.radio:
                self._source = RadioSource(asked, self._deadline)
            else:
                self._source = RecordingSource(asked, self._deadline, self._notes.add)
        except Expired:
            self._notes.add(f"{asked.iq} could not be opened before the timeout: no samples came")
            return note_input(0 if asked.iq == STANDARD_STREAM else asked.iq)
        if facts := self._source.description():
            self._line.say(recording_line(asked.iq, facts))
        return None

    def claim(self, writer: Writer, name: str) -> None:
        asked = self._asked
        if asked.radio and name in STANDARD_OUTPUT:
            # Descriptor 1 has been left to the drivers.
            name = f"/dev/fd/{standard_output().fileno()}"
        output = writer.claim(name)
        if store := store_path(output):
            writer.claim(store)
        self._destination = Destination(
            output,
            max_bytes=int(asked.max_size),
            only_streams=asked.stream,
            deadline=self._deadline,
            may_wait=not asked.radio,
            note=self._notes.add,
            say=self.say,
        )

    def _announce(self, tally: Tally, centre: float | None) -> None:
        offset, rate = tally.offset_hz() or 0, tally.search.rates.symbol_rate
        place = f"{signed_khz(offset)} from the centre"
        place = f"at {(centre + offset) / 1e6:.4f} MHz, {place}" if centre else place
        self._line.say(f"found the signal {place}, with {with_prefix(rate, 'symbols/s')}")

    def _follow(
        self, attempt: Attempt, tally: Tally, source: RadioSource | RecordingSource
    ) -> None:
        """Counts until the samples end, or a live source has nothing more to bring."""

        asked, comparison, rate = self._asked, self._comparison, attempt.search.rates.symbol_rate
        messages = listen(
            attempt.samples,
            attempt.search,
            bool(comparison),
            asked.max_carrier_offset,
            **self._options,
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
                if asked.radio and now - last_report > 10 + 2 * REPORT_SYMBOLS / rate:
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
        rate = self._asked.symbol_rate or DEFAULT_SYMBOL_RATE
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
