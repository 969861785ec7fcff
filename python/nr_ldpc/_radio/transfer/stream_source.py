"""Packets from a pipe, as it fills."""

import os
import secrets
import select
import time
from collections.abc import Iterator
from typing import IO

from . import erasure
from .file_source import repairs_for
from .packets import STREAM_OVERHEAD, Segment, StreamPacket

# A byte waits this long for others to fill its packet.
GATHER_SECONDS = 0.1
GROUP_SEGMENTS = 64
# Where the source pauses, a group that has been open this long gets its repair packets.
GROUP_SECONDS = 1.0
# Empty segments, this long after the last byte, let the receiver see a loss before a pause.
_REMINDER_SECONDS = (1.0, 2.0, 4.0)
_END_MARKS = 3
_POLL_SECONDS = 0.01


class StreamSource:
    """It reads only when a packet is asked for, so a fast writer has to wait."""

    def __init__(self, file: IO[bytes], packet_bytes: int, redundancy: float) -> None:
        self._file, self._redundancy = file, redundancy
        self._segment_bytes = packet_bytes - STREAM_OVERHEAD
        self._stream = secrets.randbits(32)
        self._number = self._group = self._offset = 0
        self._symbols: list[bytes] = []
        self._group_began = 0.0

    def _packet(self, position: int, symbol: bytes, segments: int, is_protected: bool) -> bytes:
        place = self._number % 2**32, self._stream, self._group % 2**32, position
        self._number += 1
        return StreamPacket(*place, symbol, segments, is_protected).pack()

    def _segment(self, data: bytes) -> Iterator[bytes]:
        if not self._symbols:
            self._group_began = time.monotonic()
        self._symbols.append(Segment(self._offset, data).pack())
        self._offset += len(data)
        yield self._packet(len(self._symbols) - 1, self._symbols[-1], 0, self._redundancy > 0)
        if len(self._symbols) == GROUP_SEGMENTS:
            yield from self._end_group()

    def _end_group(self) -> Iterator[bytes]:
        segments = len(self._symbols)
        if count := repairs_for(segments, self._redundancy):
            repairs = erasure.encode(self._symbols, max(map(len, self._symbols)), count)
            for position, symbol in enumerate(repairs, segments):
                yield self._packet(position, symbol, segments, False)
        self._group += segments > 0
        self._symbols = []

    def _mark(self, is_last: bool) -> Iterator[bytes]:
        yield from self._end_group()
        yield self._packet(0, Segment(self._offset, is_last=is_last).pack(), 0, False)
        self._group += 1

    def packets(self) -> Iterator[bytes | None]:
        """None for each moment in which there is nothing to send."""
        gathered, due = b"", 0.0
        reminders: list[float] = []
        while True:
            is_ready = select.select([self._file], [], [], _POLL_SECONDS)[0]
            now = time.monotonic()
            if is_ready:
                if not (data := os.read(self._file.fileno(), self._segment_bytes - len(gathered))):
                    break
                due = due if gathered else now + GATHER_SECONDS
                gathered += data
                reminders = [now + seconds for seconds in _REMINDER_SECONDS]
            if len(gathered) == self._segment_bytes or (gathered and now >= due):
                yield from self._segment(gathered)
                gathered = b""
            elif is_ready:
                continue
            elif self._symbols and now > self._group_began + GROUP_SECONDS:
                yield from self._end_group()
            elif reminders and now > reminders[0]:
                del reminders[0]
                yield from self._mark(is_last=False)
            else:
                yield None
        if gathered:
            yield from self._segment(gathered)
        for _ in range(_END_MARKS):
            yield from self._mark(is_last=True)
