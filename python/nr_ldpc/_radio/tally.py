"""The running totals of a reception."""

from typing import Any

from .packets import KnownPacket, Piece, UnknownVersion, unpack
from .receiving import Message
from .transfer import Assembly

_MAX_NOTES = 20


class Tally:
    def __init__(self, symbol_rate: float, assembly: Assembly | None) -> None:
        self._symbol_rate, self._assembly = symbol_rate, assembly
        self.packets = self.other_packets = self.failed = self._skipped_numbers = 0
        self.test_packets = 0
        self.test_packets_sent: int | None = None
        self._last_number: int | None = None
        self._bursts_measured, self._snr_sum = 0, 0.0
        self._last_burst: dict[str, Any] = {}
        self.status: dict[str, Any] = {}
        self.notes: list[str] = []
        self._notes_said = 0

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < _MAX_NOTES:
            self.notes.append(text)

    def unsaid_notes(self) -> list[str]:
        unsaid = self.notes[self._notes_said :]
        self._notes_said += len(unsaid)
        return unsaid

    def take(self, message: Message) -> None:
        if message.port == "status":
            self.status = message.fields
            if message.fields["hint"]:
                self._hint(message.fields["hint"])
        elif message.port in ("ok", "fail"):
            self._last_burst = message.fields if "snr_db" in message.fields else self._last_burst
            if "modulation" in message.fields:
                self._bursts_measured += 1
                self._snr_sum += message.fields["snr_db"]
            if message.port == "ok":
                self._take_payload(message.data)
            else:
                self.failed += 1
                if not message.fields["reason"].startswith("CRC failed"):
                    self.note(message.fields["reason"])

    def _hint(self, hint: str) -> None:
        # A hint whose figures waver is still the same hint.
        if not any(note[:40] == hint[:40] for note in self.notes):
            self.note(hint)

    def _take_payload(self, payload: bytes) -> None:
        try:
            packet = unpack(payload)
            refusal = self._use(packet) if packet else "packets that are not ours were ignored"
        except UnknownVersion as error:
            refusal = str(error)
        if refusal:
            self.other_packets += 1
            self.note(refusal)

    def _use(self, packet: Piece | KnownPacket) -> str | None:
        if isinstance(packet, KnownPacket):
            self.test_packets += 1
            self.test_packets_sent = packet.count
        elif not self._assembly:
            return "a file is being sent: give a name to save it under"
        elif refusal := self._assembly.add(packet):
            return refusal
        self.packets += 1
        if self._last_number is not None:
            self._skipped_numbers += max(0, packet.number - self._last_number - 1)
        self._last_number = packet.number
        return None

    @property
    def has_all(self) -> bool:
        """Whether listening on would bring nothing new."""
        if self._assembly:
            return self._assembly.has_all
        return self._last_number is not None and self._last_number + 1 == self.test_packets_sent

    @property
    def lost(self) -> int:
        """As far as can be known yet: a burst that is not even found shows only as a gap."""
        return max(self._skipped_numbers, self.failed)

    def _offset_hz(self) -> float | None:
        return self._last_burst["carrier_offset"] * self._symbol_rate if self._last_burst else None

    def line(self) -> str:
        parts = [f"packets {self.packets}", f"lost {self.lost}"]
        if (offset := self._offset_hz()) is not None:
            parts += [f"SNR {self._last_burst['snr_db']:.1f} dB", f"offset {offset / 1e3:+.1f} kHz"]
        if self.status:
            parts.append(f"level {self.status['level_db']:.0f} dBFS")
        if self._assembly and self._assembly.identity:
            parts.append(f"file {100 * self._assembly.pieces // self._assembly.identity.pieces}%")
        return ", ".join(parts)

    def totals(self) -> dict[str, Any]:
        never_came = (self.test_packets_sent or 0) - self.test_packets
        if self._assembly and self._assembly.identity:
            never_came = self._assembly.identity.pieces - self._assembly.pieces
        return {
            "packets": self.packets,
            "lost": max(self.lost, never_came),
            "failed_bursts": self.failed,
            "other_packets": self.other_packets,
            "test_packets_sent": self.test_packets_sent,
            "snr_db": self._snr_sum / self._bursts_measured if self._bursts_measured else None,
            "carrier_offset_hz": self._offset_hz(),
            "status": self.status,
            "notes": self.notes,
        }
