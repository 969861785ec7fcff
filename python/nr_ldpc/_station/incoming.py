"""The receiving half of a station: blocks in any order to PDUs in theirs."""

import math
from collections import deque

from . import packets
from .packets import Packet, Report, ahead

MOST_PDU_BYTES = 65535
WINDOW = 15
"""Blocks under way at once. Each has a HARQ process, and a burst's header has room for 15."""


class Incoming:
    def __init__(self, delivered: deque[bytes]) -> None:
        self._delivered = delivered
        self.snr_db = -math.inf
        self._held = 0
        self.restart(0)

    def restart(self, stream: int) -> None:
        self._stream, self._expected, self._heard = stream, 0, packets.NOTHING_HEARD
        self._early: dict[int, bytes] = {}
        self._unfinished = bytearray()

    def measure(self, snr_db: float) -> None:
        """One burst's figure is off by a few tenths of a dB. A larger step is a true one."""
        is_step = abs(snr_db - self.snr_db) > 1.5
        self.snr_db = snr_db if is_step else (self.snr_db + snr_db) / 2

    def note_burst(self, process: int, rv: int, has_decoded: bool) -> None:
        self._heard = 4 * process + rv
        self._held = self._held & ~(1 << process) | (not has_decoded) << process

    def take(self, packet: Packet) -> None:
        if ahead(packet.stream, self._stream) > 0:
            heard = self._heard
            self.restart(packet.stream)
            self._heard = heard
        distance = ahead(packet.block, self._expected)
        if packet.stream == self._stream and 0 <= distance < WINDOW:
            self._early[self._expected + distance] = packet.data
        while self._expected in self._early:
            for data, ends_pdu in packets.pieces(self._early.pop(self._expected)):
                self._unfinished += data[: MOST_PDU_BYTES - len(self._unfinished)]
                if ends_pdu:
                    self._delivered.append(bytes(self._unfinished))
                    self._unfinished.clear()
            self._expected += 1

    def report(self) -> Report:
        received = sum(1 << number - self._expected for number in self._early)
        snr = round(max(min(100 * self.snr_db, 9999), packets.UNKNOWN_SNR))
        return Report(
            self._stream, self._expected % 0x10000, received, self._held, self._heard, snr
        )
