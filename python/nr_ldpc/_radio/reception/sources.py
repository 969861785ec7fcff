"""Where `receive` gets its samples, and the tunings that it tries on them."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, TypeVar

from ..._core import call_or_exit
from .. import recordings
from ..flowgraphs.rates import Rates
from ..flowgraphs.receiving import Search
from ..samples import Fact, Recording, Warn
from ..settings import DEFAULT_SAMPLE_RATE, DEFAULT_SYMBOL_RATE, SIGNAL_WIDTH, ReceiveSettings
from ..units import with_prefix

# A low satellite's Doppler shift is up to 25 ppm.
_NEARBY = 30e-6
_MOST_GUESSES = 4
_Result = TypeVar("_Result")


class Expired(Exception):
    pass


def _before(deadline: float, job: Callable[[], _Result]) -> _Result:
    """On a thread, since opening a pipe or reading its header may never return."""
    result: Future[_Result] = Future()

    def work() -> None:
        try:
            result.set_result(job())
        except Exception as error:
            result.set_exception(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    while True:
        thread.join(0.1)
        if result.done():
            return result.result()
        if time.monotonic() > deadline:
            raise Expired


@dataclass(frozen=True)
class Attempt:
    samples: Any
    """A Soapy source, or an iterator of chunks."""
    search: Search


class RadioSource:
    is_live = True

    def __init__(self, asked: ReceiveSettings, deadline: float) -> None:
        from ..devices.soapy import open_radio

        if asked.centre:
            raise ValueError("--centre is for recordings: a radio is tuned with --frequency")
        width = SIGNAL_WIDTH + 2 * asked.max_carrier_offset
        self._radio = call_or_exit(
            lambda: open_radio(asked, width, transmit=False),
            min(max(deadline - time.monotonic(), 0) + 5, 1e6),
            f"nr-ldpc: error: the radio {asked.radio} has not opened within --timeout: its driver "
            "hangs, or needs longer. Plug it in again, or raise --timeout",
        )
        self.centre: float | None = self._radio.get_frequency(0)
        rates = Rates(asked.symbol_rate or DEFAULT_SYMBOL_RATE, self._radio.get_sample_rate(0))
        self._search = Search(rates, 0, asked.search_width or math.inf)

    def attempts(self) -> Iterator[Attempt]:
        yield Attempt(self._radio, self._search)

    def description(self) -> dict[str, Any] | None:
        return None


class RecordingSource:
    def __init__(self, asked: ReceiveSettings, deadline: float, warn: Warn) -> None:
        self._asked, self._deadline, self._warn = asked, deadline, warn
        self._kind = recordings.type_of(asked.iq, asked.type)
        self.is_live = recordings.is_live(asked.iq)
        self._first = self._read()
        if not self._first.sample_rate and self._kind in ("sigmf", "wav"):
            raise ValueError(f"{asked.iq} has no sample rate in it: give --sample-rate")
        self._rate = self._first.sample_rate or Fact(DEFAULT_SAMPLE_RATE, "assumed")
        self.centre = self._first.centre.value if self._first.centre else None
        # A rate that the user has not chosen must not be the reason for a refusal.
        symbol_rate = asked.symbol_rate or DEFAULT_SYMBOL_RATE
        self._may_guess = not (asked.symbol_rate or self.is_live) and bool(self._first.sample_rate)
        if self._may_guess and not Rates.fit(symbol_rate, self._rate.value):
            symbol_rate = self._rate.value / 4
        self._search = self._tuned(Rates(symbol_rate, self._rate.value))

    def _read(self) -> Recording:
        asked = self._asked
        rate = Fact(asked.sample_rate, "--sample-rate") if asked.sample_rate else None
        centre = Fact(asked.centre, "--centre") if asked.centre else None
        return _before(
            self._deadline, lambda: recordings.read(asked.iq, self._kind, self._warn, rate, centre)
        )

    def _tuned(self, rates: Rates) -> Search:
        asked, centre = self._asked, self._first.centre
        if asked.frequency and not centre:
            self._warn(f"--frequency is not used, since {asked.iq} has no centre: give --centre")
        if not (asked.frequency and centre):
            return Search(rates, 0, asked.search_width or math.inf)
        offset, half = asked.frequency - centre.value, rates.sample_rate / 2
        centres = [centre.value, *(hertz for _, hertz in self._first.retunings)]
        if all(abs(asked.frequency - hertz) > half for hertz in centres):
            raise ValueError(
                f"--frequency {with_prefix(asked.frequency, 'Hz')} is outside the recording, which "
                f"reaches from {with_prefix(centre.value - half, 'Hz')} to "
                f"{with_prefix(centre.value + half, 'Hz')} by {centre.source}. "
                "--centre corrects that"
            )
        # A pipe allows no second, wider search.
        nearby = _NEARBY * asked.frequency + rates.symbol_rate
        nearby = math.inf if self.is_live and not offset else nearby
        return Search(rates, offset, asked.search_width or nearby)

    def _guessed_rates(self) -> Iterator[Rates]:
        from .symbol_rates import guesses

        chunks = itertools.takewhile(
            lambda _: time.monotonic() < self._deadline, self._read().chunks
        )
        for rate in itertools.islice(guesses(chunks, self._rate.value), _MOST_GUESSES):
            if Rates.fit(rate, self._rate.value) and rate != self._search.rates.symbol_rate:
                yield Rates(rate, self._rate.value)

    def attempts(self) -> Iterator[Attempt]:
        """Each is for when those before it have found nothing."""
        yield Attempt(self._first.chunks, self._search)
        if self.is_live:
            return
        for rates in itertools.chain(
            [self._search.rates], self._guessed_rates() if self._may_guess else []
        ):
            near = self._tuned(rates)
            if near != self._search:
                yield Attempt(self._read().chunks, near)
            if near.width < math.inf and not self._asked.search_width:
                yield Attempt(self._read().chunks, near._replace(width=math.inf))

    def description(self) -> dict[str, Any] | None:
        centre = self._first.centre
        return {
            "type": self._kind,
            "type_from": "--type" if self._asked.type else "its name",
            "sample_rate": self._rate.value,
            "sample_rate_from": self._rate.source,
            "centre_hz": self.centre,
            "centre_from": centre.source if centre else None,
        }
