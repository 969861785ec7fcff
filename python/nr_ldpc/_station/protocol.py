"""One station: who its peer is, what to send next, and when."""

import math
import random
from collections import Counter, deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import packets
from .formats import LONGEST_SYMBOLS, Adaptation, Format
from .incoming import MOST_PDU_BYTES, Incoming
from .outgoing import BYTES_FOR_EACH_PDU, Block, Outgoing, Pdu
from .packets import HAS_DATA, WANTS_REPLY, Packet, ahead

# In seconds. A burst is handed over this early, so that the transmitter does not run dry.
_LEAD = 0.008
# In seconds: what a reply is taken to need until one has been timed.
_FIRST_REPLY_TIME = 0.1
# In half duplex. Turning round then costs about a tenth of the time.
_BURSTS_IN_A_TURN = 4
# After so many, the receiver is told to drop its sum, which may hold LLRs from before a restart.
_MOST_COMBINED = 8


@dataclass(frozen=True)
class Settings:
    address: int
    peer: int
    symbol_rate: float
    duplex: str = "full"
    turnaround: float = 0.005
    attempts: int = 16
    queue_bytes: int = 1 << 20

    def __post_init__(self) -> None:
        ranges = {
            "address": (0, 127),
            "peer": (0, 127),
            "symbol_rate": (1, 1e9),
            "turnaround": (0, 60),
            "attempts": (1, 1000),
            "queue_bytes": (1000, 2**31 - 1),
        }
        for name, (low, high) in ranges.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise ValueError(
                    f"{name}={value} is not allowed: it must be from {low} to {high:g}"
                )
        if self.peer == self.address:
            raise ValueError(f"peer={self.peer} is not allowed: it must differ from address")
        if self.duplex not in ("full", "half"):
            raise ValueError(f"duplex={self.duplex!r} is not allowed: it must be 'full' or 'half'")


class Transmission(NamedTuple):
    payload: bytes
    metadata: dict[str, Any]
    """For a burst transmitter."""


@dataclass(frozen=True)
class Status:
    """The rates and the delay are those since the last status, for what this station sends."""

    snr_db: float
    bits_per_symbol: float
    goodput_kbps: float
    repeats_percent: float
    delay_ms: float
    modulation: str
    rate: float
    connected: bool


class Protocol:
    """Call poll() often, and take what has come into `delivered` and `failed`."""

    def __init__(self, settings: Settings, seed: int | None = None) -> None:
        self._settings, self._random = settings, random.Random(seed)
        self.delivered: deque[bytes] = deque()
        self.failed: deque[tuple[Any, str]] = deque()
        """Each PDU's token, and the reason."""
        self._adaptation = Adaptation()
        self._incoming = Incoming(self.delivered)
        self._outgoing = Outgoing(self.failed, self._adaptation)
        # A station draws a new session whenever it is made, so its peer can tell that it was.
        self._session, self._peer_session = self._random.randrange(1, 2**32), 0
        self._past_sessions: deque[int] = deque(maxlen=8)
        self._serial, self._peer_serial = 0, 0
        self._owes_report = False
        self._busy_until = self._silent_until = self._waiting_since = -math.inf
        self._reply_time, self._unanswered = _FIRST_REPLY_TIME, 0
        self._counts: Counter[str] = Counter()
        self._counted_since, self._delay = -math.inf, 0.0

    def backlog(self) -> int:
        outgoing = self._outgoing
        return len(outgoing.waiting) + sum(len(block.ends) for block in outgoing.blocks)

    def submit(self, data: bytes, token: Any, now: float) -> None:
        most = self._settings.queue_bytes
        if len(data) > MOST_PDU_BYTES:
            reason = f"a PDU of {len(data)} bytes is not allowed: it may have {MOST_PDU_BYTES}"
            self.failed.append((token, reason))
        elif self._outgoing.waiting_bytes + len(data) + BYTES_FOR_EACH_PDU > most:
            reason = f"the queue is full at queue_bytes={most}: PDUs come faster than they go"
            self.failed.append((token, reason))
        else:
            self._outgoing.add(Pdu(data, token, now))

    def hear(self, payload: bytes | None, metadata: Mapping[str, Any], now: float) -> None:
        """A burst from the receiver, with None for a payload that failed."""
        if metadata.get("sender") != self._settings.peer:
            return
        packet = None if payload is None else packets.unpacked(payload)
        if packet and packet.destination != self._settings.address:
            return
        self._incoming.measure(metadata["snr_db"])
        process = metadata.get("process")
        # In half duplex, a burst without data ends the peer's turn.
        self._silent_until = now + self._settings.turnaround
        if process is not None:
            self._silent_until += self._longest_silence()
        is_known = packet is not None and self._is_of_this_link(packet)
        if process is not None:
            self._incoming.note_burst(process, metadata["rv"], packet is not None)
        self._owes_report |= process is not None or bool(packet and packet.flags & WANTS_REPLY)
        if packet and is_known:
            if packet.flags & HAS_DATA:
                self._incoming.take(packet)
            # A repeat still holds the report of its first transmission.
            if ahead(packet.serial, self._peer_serial) > 0:
                self._peer_serial = packet.serial
                self._take_report(packet.report, now)

    def _is_of_this_link(self, packet: Packet) -> bool:
        """Whether it joins the present sessions of both stations."""
        if packet.session in self._past_sessions:
            return False
        if packet.session != self._peer_session:
            if self._peer_session:
                self._past_sessions.append(self._peer_session)
                self._outgoing.give_up("the peer restarted", with_waiting=False)
            self._peer_session, self._peer_serial = packet.session, packet.serial - 1
            self._incoming.restart(packet.stream)
            self._unanswered = 0
            self._take_snr(packet.report)
        return packet.peer_session == self._session

    def _take_snr(self, report: packets.Report) -> None:
        is_known = report.snr != packets.UNKNOWN_SNR
        self._adaptation.snr_db = report.snr / 100 if is_known else -math.inf

    def _take_report(self, report: packets.Report, now: float) -> None:
        self._take_snr(report)
        arrived, took = self._outgoing.take_report(report, now)
        if took is not None:
            self._unanswered = 0
            self._reply_time += (took - self._reply_time) / (2 if took > self._reply_time else 8)
        for pdu in arrived:
            self._counts["bytes"] += len(pdu.data)
            self._delay = now - pdu.came_at

    def _longest_silence(self) -> float:
        """A burst is heard only at its end, so the peer may be sending for this long unnoticed."""
        settings = self._settings
        return LONGEST_SYMBOLS / settings.symbol_rate + settings.turnaround + self._reply_time

    def _patience(self) -> float:
        """How long to wait for a reply."""
        return self._longest_silence() + self._reply_time * min(2**self._unanswered, 8)

    def poll(self, now: float) -> list[Transmission]:
        """The bursts to send now."""
        is_half = self._settings.duplex == "half"
        if now + _LEAD < self._busy_until or (is_half and now < self._silent_until):
            return []
        calls = self._watch_for_silence(now)
        bursts = []
        for _ in range(_BURSTS_IN_A_TURN if is_half else 1):
            if repeat := self._outgoing.next_repeat():
                if self._owes_report and not is_half:
                    bursts.append(self._report(now))
                bursts.append(self._send(repeat, now))
            elif self._peer_session and self._outgoing.has_new_block:
                block, data = self._outgoing.new_block()
                block.payload = self._packet(HAS_DATA, block.number, data)
                bursts.append(self._send(block, now))
        if calls or (self._owes_report and not bursts) or (is_half and bursts):
            bursts.append(self._report(now, WANTS_REPLY if calls else 0))
        if bursts and is_half:
            # Two stations that have collided must not try again at the same time.
            spread = self._random.uniform(1, 2 + 2 * min(self._unanswered, 4))
            self._silent_until = self._busy_until + spread * self._longest_silence()
        return bursts

    def _watch_for_silence(self, now: float) -> bool:
        """Acts on a reply that is overdue. Returns whether to call a peer that is not yet known."""
        outgoing, attempts = self._outgoing, self._settings.attempts
        if not self._peer_session:
            if not outgoing.waiting or now < self._waiting_since + self._patience():
                return False
            if self._unanswered >= attempts:
                outgoing.give_up(f"the peer did not answer {attempts} calls", with_waiting=True)
                self._unanswered = 0
                return False
            self._waiting_since, self._unanswered = now, self._unanswered + 1
            return True
        first = outgoing.blocks[0] if outgoing.blocks else None
        if first and not first.is_due and now >= first.ends_at + self._patience():
            first.is_due, first.rv = True, 0
            self._unanswered += 1
        if (repeat := outgoing.next_repeat()) and repeat.transmissions >= attempts:
            # Behind a peer that is silent, the rest would only fail one window after another.
            is_silent = self._unanswered >= attempts
            outgoing.give_up(f"no acknowledgement after {attempts} transmissions", is_silent)
            self._unanswered = 0
        return False

    def _packet(self, flags: int, block: int = 0, data: bytes = b"") -> bytes:
        self._serial, self._owes_report = (self._serial + 1) % 0x10000, False
        numbers = self._session, self._peer_session, self._serial, self._outgoing.stream
        report = self._incoming.report()
        return Packet(self._settings.peer, flags, *numbers, block % 0x10000, report, data).packed()

    def _report(self, now: float, flags: int = 0) -> Transmission:
        heard_db = -math.inf if self._unanswered else self._incoming.snr_db
        return self._on_air(self._packet(flags), self._adaptation.for_report(heard_db), now)

    def _send(self, block: Block, now: float) -> Transmission:
        if block.transmissions:
            wanted = self._adaptation.for_repeat(block.format, len(block.payload))
            if wanted != block.format or block.transmissions % _MOST_COMBINED == 0:
                block.format, block.rv = wanted, 0
        self._counts.update(bursts=1, repeats=int(block.transmissions > 0))
        burst = self._on_air(block.payload, block.format, now)
        is_new = block.transmissions % _MOST_COMBINED == 0
        burst.metadata.update(process=block.process, rv=block.rv, new_data=is_new)
        self._outgoing.note_sent(block, self._busy_until)
        return burst

    def _on_air(self, payload: bytes, chosen: Format, now: float) -> Transmission:
        seconds = chosen.symbols(len(payload)) / self._settings.symbol_rate
        self._busy_until = max(now, self._busy_until) + seconds
        keys = {"modulation": chosen.modulation, "rate": chosen.rate}
        return Transmission(payload, keys | {"sender": self._settings.address})

    def status(self, now: float) -> Status:
        counts, chosen, snr_db = self._counts, self._adaptation.for_data(), self._adaptation.snr_db
        seconds, self._counted_since, self._counts = now - self._counted_since, now, Counter()
        return Status(
            snr_db if math.isfinite(snr_db) else 0.0,
            chosen.bits_per_symbol,
            8e-3 * counts["bytes"] / seconds if seconds else 0.0,
            100 * counts["repeats"] / max(counts["bursts"], 1),
            1e3 * self._delay,
            chosen.modulation,
            chosen.rate,
            bool(self._peer_session) and self._unanswered < 2,
        )
