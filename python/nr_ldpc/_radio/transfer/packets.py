"""The packets of `nr-ldpc send`. docs/formats.md describes them."""

import hashlib
import struct
from dataclasses import dataclass

# Mark, version, kind and a number that counts every packet sent.
_START = struct.Struct(">2sBBI")
_MARK = b"NL"
# Each kind keeps the version that brought it, so an older receiver takes all that it can use.
_PIECE, _TEST, _REPAIR, _STREAM_DATA, _STREAM_REPAIR = (1, 1), (1, 2), (2, 3), (2, 4), (2, 5)
_NEWEST_VERSION = 2
_FILE = struct.Struct(">IHH16sI")
_COUNT = struct.Struct(">I")
_GROUP = struct.Struct(">IIHB")
_SEGMENT = struct.Struct(">IHBH")

PIECE_OVERHEAD = _START.size + _FILE.size
STREAM_OVERHEAD = _START.size + _GROUP.size + _SEGMENT.size
MAX_PACKETS = 2**32 - 1
MAX_PIECES = 2**24
_BLOCK_PIECES = 4096
# RaptorQ numbers its symbols with 24 bits.
_BLOCK_SYMBOLS = 2**24


class UnknownVersion(ValueError):
    pass


@dataclass(frozen=True)
class FileIdentity:
    """What every piece says about its file, and the source blocks that follow from that.

    The pieces have the indices below `pieces`, and the repair pieces those from there on. Each row
    of `blocks` indices holds one symbol of every block, so all blocks share a run of losses.
    """

    size: int
    piece_bytes: int
    digest: bytes
    """The first 16 bytes of the file's SHA-256."""

    @property
    def pieces(self) -> int:
        """An empty file has one, so that it can be sent at all."""
        return max(1, -(-self.size // self.piece_bytes))

    @property
    def blocks(self) -> int:
        return -(-self.pieces // _BLOCK_PIECES)

    def span(self, index: int) -> range:
        return range(index * self.piece_bytes, min(self.size, (index + 1) * self.piece_bytes))

    def _turn(self, row: int) -> int:
        """Without it, losses at regular intervals could all hit one block."""
        return (row * 0x9E3779B9 % 2**32 * self.blocks) >> 32

    def block_of(self, index: int) -> int:
        return (index + self._turn(index // self.blocks)) % self.blocks

    def indices_in(self, block: int, end: int) -> list[int]:
        """Those below `end`, in the order of the block's symbols."""
        blocks = self.blocks
        rows = range(-(-end // blocks))
        indices = (row * blocks + (block - self._turn(row)) % blocks for row in rows)
        return [index for index in indices if index < end]

    def pieces_in(self, block: int) -> int:
        rows, rest = divmod(self.pieces, self.blocks)
        return rows + ((block - self._turn(rows)) % self.blocks < rest)


@dataclass(frozen=True)
class Piece:
    number: int
    file: FileIdentity
    index: int
    data: bytes

    @property
    def is_repair(self) -> bool:
        return self.index >= self.file.pieces

    def pack(self) -> bytes:
        size = divmod(self.file.size, 2**16)
        return (
            _START.pack(_MARK, *(_REPAIR if self.is_repair else _PIECE), self.number)
            + _FILE.pack(*size, self.file.piece_bytes, self.file.digest, self.index)
            + self.data
        )


@dataclass(frozen=True)
class KnownPacket:
    """A test packet. All of its content follows from its number."""

    number: int
    count: int
    length: int

    def pack(self) -> bytes:
        start = _START.pack(_MARK, *_TEST, self.number) + _COUNT.pack(self.count)
        return start + hashlib.shake_128(start).digest(self.length - len(start))


@dataclass(frozen=True)
class Segment:
    """Bytes of a stream, and their place in it."""

    offset: int
    data: bytes = b""
    is_last: bool = False

    def pack(self) -> bytes:
        return _SEGMENT.pack(*divmod(self.offset, 2**16), self.is_last, len(self.data)) + self.data

    @staticmethod
    def unpack(symbol: bytes) -> "Segment":
        high, low, is_last, length = _SEGMENT.unpack_from(symbol)
        return Segment(high * 2**16 + low, symbol[_SEGMENT.size :][:length], bool(is_last))


@dataclass(frozen=True)
class StreamPacket:
    """A packed segment, or a repair symbol for the segments of its group."""

    number: int
    stream: int
    group: int
    position: int
    symbol: bytes
    segments: int = 0
    """For a repair symbol, how many the group has."""
    is_protected: bool = False
    """For a segment, whether repair symbols will follow."""

    def pack(self) -> bytes:
        kind = _STREAM_REPAIR if self.segments else _STREAM_DATA
        place = self.stream, self.group, self.position, self.segments or self.is_protected
        return _START.pack(_MARK, *kind, self.number) + _GROUP.pack(*place) + self.symbol


Packet = Piece | KnownPacket | StreamPacket


def _unpack_piece(number: int, is_repair: bool, body: bytes) -> Piece | None:
    high, low, piece_bytes, digest, index = _FILE.unpack_from(body)
    file = FileIdentity(high * 2**16 + low, piece_bytes, digest)
    piece = Piece(number, file, index, body[_FILE.size :])
    if not piece_bytes or piece.is_repair != is_repair or index // file.blocks >= _BLOCK_SYMBOLS:
        return None
    return piece if len(piece.data) == len(file.span(0 if is_repair else index)) else None


def _unpack_stream(number: int, is_repair: bool, body: bytes) -> StreamPacket | None:
    stream, group, position, more = _GROUP.unpack_from(body)
    place, symbol = (number, stream, group, position), body[_GROUP.size :]
    if is_repair:
        return StreamPacket(*place, symbol, segments=more) if 0 < more <= position else None
    is_sound = Segment.unpack(symbol).pack() == symbol
    return StreamPacket(*place, symbol, is_protected=bool(more)) if is_sound else None


def unpack(payload: bytes) -> Packet | None:
    """None for what is not one of our packets, or contradicts itself."""
    if len(payload) < _START.size + _COUNT.size:
        return None
    mark, version, kind, number = _START.unpack_from(payload)
    if mark != _MARK:
        return None
    if not 1 <= version <= _NEWEST_VERSION:
        raise UnknownVersion(
            f"packets of format version {version} arrived, and this release reads up to "
            f"{_NEWEST_VERSION}"
        )
    form, body = (version, kind), payload[_START.size :]
    if form == _TEST:
        known = KnownPacket(number, _COUNT.unpack_from(body)[0], len(payload))
        return known if number < known.count and known.pack() == payload else None
    if form in (_PIECE, _REPAIR) and len(payload) >= PIECE_OVERHEAD:
        return _unpack_piece(number, form == _REPAIR, body)
    if form in (_STREAM_DATA, _STREAM_REPAIR) and len(payload) >= STREAM_OVERHEAD:
        return _unpack_stream(number, form == _STREAM_REPAIR, body)
    return None


def is_damaged_test_packet(payload: bytes) -> bool:
    """Whether it starts as a test packet does, and goes on otherwise."""
    return payload.startswith(_START.pack(_MARK, *_TEST, 0)[:4]) and unpack(payload) is None
