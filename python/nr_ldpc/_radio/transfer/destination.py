"""Gives the output to the first file or stream that is heard."""

from dataclasses import dataclass
from typing import Any

from ..._io.files import Output
from ..samples import Warn
from .file_sink import FileSink
from .packets import MAX_PIECES, Piece, StreamPacket
from .stream_sink import StreamSink


@dataclass
class Destination:
    output: Output
    max_bytes: int
    only_streams: bool
    deadline: float
    may_wait: bool
    """Whether the source of the samples can wait for a slow reader of a stream."""
    note: Warn
    """Hears what need be said only once."""
    say: Warn
    sink: FileSink | StreamSink | None = None

    def _add_piece(self, piece: Piece) -> str | None:
        if self.only_streams:
            return "a file is being sent, and --stream takes only a stream"
        if piece.file.pieces > MAX_PIECES and piece.file.size <= self.max_bytes:
            return f"a file of {piece.file.pieces} pieces is over the limit of {MAX_PIECES}"
        if self.sink is None:
            if piece.file.size > self.max_bytes:
                return f"a file of {piece.file.size} bytes is over --max-size {self.max_bytes}"
            self.sink = FileSink(self.output, piece.file, self.note, self.deadline)
        if not isinstance(self.sink, FileSink) or not self.sink.takes(piece.file):
            return "packets of a second file were ignored"
        self.sink.add(piece)
        return None

    def add(self, packet: Piece | StreamPacket) -> str | None:
        """Returns why the packet was not taken, if so."""
        if isinstance(packet, Piece):
            return self._add_piece(packet)
        if self.sink is None:
            self.sink = StreamSink(
                self.output, packet.stream, self.say, self.deadline, self.may_wait
            )
        if not isinstance(self.sink, StreamSink) or packet.stream != self.sink.stream:
            return "packets of a second stream were ignored"
        self.sink.add(packet)
        return None

    def close(self) -> dict[str, Any]:
        """Saves what there is, and describes it under `file` or `stream`."""
        if self.sink is None:
            return {}
        return {"file" if isinstance(self.sink, FileSink) else "stream": self.sink.close()}
