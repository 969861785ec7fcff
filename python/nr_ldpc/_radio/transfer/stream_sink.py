"""Passing a stream on in order, as it arrives."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from ..._io.files import Output, free_name_beside, naming_faults
from ..samples import Warn
from . import erasure
from .file_sink import MAX_LISTED_GAPS
from .outlet import Outlet
from .packets import Segment, StreamPacket

# A group has up to 255 segments, and no more repair symbols than that can be needed.
_MAX_SYMBOLS = 512


class StreamSink:
    """Holds one group at most. Bytes that never came are left out, and reported."""

    def __init__(
        self, output: Output, stream: int, say: Warn, deadline: float, may_wait: bool
    ) -> None:
        """Unless it `may_wait` for a slow reader, it drops what that has no time for."""
        self._output, self.stream, self._say = output, stream, say
        self._may_wait, self._path = may_wait, output.path
        if not output.is_stream and self._path.exists() and self._path.stat().st_size:
            self._path = free_name_beside(self._path)
            self._path.touch(0o600)
            shutil.copymode(output.path, self._path)
            say(
                f"{output.name} is there already: the stream goes to {self._path} until it is whole"
            )
        self._outlet = Outlet(output.open if output.is_stream else self._growing_file, deadline)
        self._group, self._position, self._segments = -1, 0, 0
        self._symbols: dict[int, bytes] = {}
        self._offset = self._received = self._gap_count = 0
        self._gaps: list[list[int]] = []
        self._is_dropping = self.has_all = False

    @contextmanager
    def _growing_file(self) -> Iterator[IO[bytes]]:
        """A file grows in its place, so that it can be followed."""
        with naming_faults(self._path), self._path.open("wb") as file:
            yield file

    def _require_own_file(self) -> None:
        if self._path.is_file() and self._path.stat().st_size > self._received:
            raise OSError(f"another program has written {self._path}, so the stream stops here")

    def progress(self) -> str:
        return f"stream {self._received} bytes"

    def tend(self) -> None:
        pass

    def add(self, packet: StreamPacket) -> None:
        if self.has_all or (self._group >= 0 and (packet.group - self._group) % 2**32 >= 2**31):
            return None
        if packet.group != self._group:
            self._end_group()
            self._group = packet.group
        if not packet.segments and not packet.is_protected:
            return self._pass_on(packet.symbol)
        if len(self._symbols) < _MAX_SYMBOLS:
            self._symbols[packet.position] = packet.symbol
        if packet.segments:
            self._segments = packet.segments
            self._repair(len(packet.symbol))
        while self._position in self._symbols and self._position < (self._segments or 256):
            self._pass_on(self._symbols[self._position])
            self._position += 1
        return None

    def _repair(self, width: int) -> None:
        if not self._position < self._segments <= len(self._symbols):
            return None
        if not erasure.is_available():
            return self._say(erasure.MISSING)
        rows = [b""] * self._segments
        for stripe in erasure.stripes(width, self._segments):
            held = [
                (at, symbol[stripe.start : stripe.stop]) for at, symbol in self._symbols.items()
            ]
            if (parts := erasure.decode(held, len(stripe), self._segments)) is None:
                return None
            rows = [row + part for row, part in zip(rows, parts, strict=True)]
        return self._symbols.update(enumerate(rows))

    def _end_group(self) -> None:
        for position, symbol in sorted(self._symbols.items()):
            if self._position <= position < (self._segments or 256):
                self._pass_on(symbol)
        self._symbols, self._position, self._segments = {}, 0, 0

    def _pass_on(self, symbol: bytes) -> None:
        segment = Segment.unpack(symbol)
        if segment.offset < self._offset:
            return
        if not self._output.is_stream:
            self._require_own_file()
        if segment.data and not self._outlet.offer(segment.data, self._may_wait):
            if not self._is_dropping:
                self._say("the stream comes faster than it is read, so some of it is dropped")
            self._is_dropping = True
            return
        if segment.offset > self._offset:
            self._say(f"gap in the stream: bytes {self._offset} to {segment.offset - 1} are lost")
            self._gap_count += 1
            if self._gap_count <= MAX_LISTED_GAPS:
                self._gaps.append([self._offset, segment.offset])
        self._offset = segment.offset + len(segment.data)
        self._received += len(segment.data)
        self.has_all = segment.is_last

    def close(self) -> dict[str, Any]:
        if not self.has_all:
            # Listening was broken off, so a reader that has stalled is not waited for.
            self._outlet.deadline = 0
        self._end_group()
        if not (is_written := self._outlet.close()):
            self._say("the stream's last bytes were not read in time")
        is_complete = self.has_all and is_written and not self._gap_count
        is_aside = self._path != self._output.path
        if is_complete and is_aside and not self._output.has_changed():
            self._path.replace(self._output.path)
            is_aside = False
        return {
            "path": str(self._path if is_aside else self._output.name),
            "bytes": self._offset,
            "bytes_received": self._received,
            "complete": is_complete,
            "ended": self.has_all,
            "gaps": self._gaps,
            "gap_count": self._gap_count,
        }
