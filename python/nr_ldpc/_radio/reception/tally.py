"""The running totals of a reception."""

import math
from typing import Any

from ..flowgraphs.receiving import Message, Search
from ..transfer.destination import Destination
from ..transfer.file_sink import FileSink
from ..transfer.packets import KnownPacket, Packet, UnknownVersion, unpack
from .notes import Notes

_MAX_HINTS = 8


class Tally:
    def __init__(self, search: Search, destination: Destination | None, notes: Notes) -> None:
        self.search, self._destination, self._notes = search, destination, notes
        self.packets = self.other_packets = self.failed = self._skipped_numbers = 0
        self.test_packets = 0
        self.test_packets_sent: int | None = None
        self._last_number: int | None = None
        self._bursts_measured, self._snr_sum = 0, 0.0
        self._last_burst: dict[str, Any] = {}
        self.status: dict[str, Any] = {}
        self._hints: dict[str, str] = {}

    @property
    def has_heard(self) -> bool:
        """Whether any header was read."""
        return self._bursts_measured > 0

    def give_hints(self) -> None:
        for hint in self._hints.values():
            # Once our signal is heard, the others in the band are no cause of anything.
            if not (self.has_heard and hint.startswith("a signal")):
                self._notes.add(hint)

    def take(self, message: Message) -> None:
        if message.port == "status":
            self.status = message.fields
            # A hint whose figures waver is still the same hint.
            if (hint := message.fields["hint"]) and len(self._hints) < _MAX_HINTS:
                self._hints.setdefault(hint[:40], hint)
        elif message.port in ("ok", "fail"):
            if "modulation" in message.fields or (
                "snr_db" in message.fields and not self.has_heard
            ):
                self._last_burst = message.fields
            if "modulation" in message.fields:
                self._bursts_measured += 1
                self._snr_sum += message.fields["snr_db"]
            if message.port == "ok":
                self._take_payload(message.data)
            else:
                self.failed += 1
                if not message.fields["reason"].startswith("CRC failed"):
                    self._notes.add(message.fields["reason"])

    def _take_payload(self, payload: bytes) -> None:
        try:
            packet = unpack(payload)
            refusal = self._use(packet) if packet else "packets that are not ours were ignored"
        except UnknownVersion as error:
            refusal = str(error)
        if refusal:
            self.other_packets += 1
            self._notes.add(refusal)

    def _use(self, packet: Packet) -> str | None:
        if isinstance(packet, KnownPacket):
            self.test_packets += 1
            self.test_packets_sent = packet.count
        elif not self._destination:
            return "a file or a stream is being sent: give a name to save it under"
        elif refusal := self._destination.add(packet):
            return refusal
        self.packets += 1
        if self._last_number is not None:
            self._skipped_numbers += max(0, packet.number - self._last_number - 1)
        self._last_number = packet.number
        return None

    @property
    def has_all(self) -> bool:
        """Whether listening on would bring nothing new."""
        if self._destination:
            return bool(self._destination.sink and self._destination.sink.has_all)
        return self._last_number is not None and self._last_number + 1 == self.test_packets_sent

    @property
    def lost(self) -> int:
        """As far as can be known yet: a burst that is not even found shows only as a gap."""
        return max(self._skipped_numbers, self.failed)

    def offset_hz(self) -> float | None:
        """Of the last burst, from the middle of the band."""
        rates = self.search.rates
        if not self._last_burst:
            return None
        # A recorder that was retuned may have heard what lies outside its first band.
        near = self.search.offset if abs(self.search.offset) > rates.sample_rate / 2 else 0
        hertz = self._last_burst["carrier_offset"] * rates.symbol_rate
        return near + math.remainder(hertz - near, rates.sample_rate)

    def line(self) -> str:
        parts = [f"packets {self.packets}", f"lost {self.lost}"]
        if (offset := self.offset_hz()) is not None:
            parts += [f"SNR {self._last_burst['snr_db']:.1f} dB", f"offset {offset / 1e3:+.1f} kHz"]
        if self.status:
            parts.append(f"level {self.status['level_db']:.0f} dBFS")
        if self._destination and self._destination.sink:
            parts.append(self._destination.sink.progress())
        return ", ".join(parts)

    def totals(self) -> dict[str, Any]:
        never_came = (self.test_packets_sent or 0) - self.test_packets
        if self._destination and isinstance(sink := self._destination.sink, FileSink):
            never_came = sink.missing_pieces
        return {
            "packets": self.packets,
            "lost": max(self.lost, never_came),
            "failed_bursts": self.failed,
            "other_packets": self.other_packets,
            "test_packets_sent": self.test_packets_sent,
            "snr_db": self._snr_sum / self._bursts_measured if self._bursts_measured else None,
            "carrier_offset_hz": self.offset_hz(),
            "symbol_rate": self.search.rates.symbol_rate,
            "status": self.status,
        }
