"""The packets of `nr-ldpc send`, format version 1. docs/formats.md describes them."""

import hashlib
import struct
from dataclasses import dataclass

FORMAT_VERSION = 1
# Mark, version, kind and a number that counts every packet sent.
_START = struct.Struct(">2sBBI")
_MARK = b"NL"
_FILE_KIND, _TEST_KIND = 1, 2
_FILE = struct.Struct(">IHH16s")
_TEST = struct.Struct(">I")
_INDEX = struct.Struct(">I")

PIECE_OVERHEAD = _START.size + _FILE.size + _INDEX.size
MAX_PACKETS = 2**32 - 1
MAX_PIECES = 2**24


class UnknownVersion(ValueError):
    pass


@dataclass(frozen=True)
class FileIdentity:
    """What every piece says about its file."""

    size: int
    piece_bytes: int
    digest: bytes
    """The first 16 bytes of the file's SHA-256."""

    @property
    def pieces(self) -> int:
        """An empty file has one, so that it can be sent at all."""
        return max(1, -(-self.size // self.piece_bytes))

    def span(self, index: int) -> range:
        return range(index * self.piece_bytes, min(self.size, (index + 1) * self.piece_bytes))


@dataclass(frozen=True)
class Piece:
    number: int
    file: FileIdentity
    index: int
    data: bytes

    def pack(self) -> bytes:
        high, low = divmod(self.file.size, 2**16)
        return (
            _START.pack(_MARK, FORMAT_VERSION, _FILE_KIND, self.number)
            + _FILE.pack(high, low, self.file.piece_bytes, self.file.digest)
            + _INDEX.pack(self.index)
            + self.data
        )


@dataclass(frozen=True)
class KnownPacket:
    """A test packet. All of its content follows from its number."""

    number: int
    count: int
    length: int

    def pack(self) -> bytes:
        start = _START.pack(_MARK, FORMAT_VERSION, _TEST_KIND, self.number) + _TEST.pack(self.count)
        return start + hashlib.shake_128(start).digest(self.length - len(start))


def unpack(payload: bytes) -> Piece | KnownPacket | None:
    """None for what is not one of our packets, or contradicts itself."""
    if len(payload) < _START.size + _TEST.size:
        return None
    mark, version, kind, number = _START.unpack_from(payload)
    if mark != _MARK:
        return None
    if version != FORMAT_VERSION:
        raise UnknownVersion(
            f"packets of format version {version} arrived, and this release reads {FORMAT_VERSION}"
        )
    if kind == _TEST_KIND:
        known = KnownPacket(number, _TEST.unpack_from(payload, _START.size)[0], len(payload))
        return known if number < known.count and known.pack() == payload else None
    if kind != _FILE_KIND or len(payload) < PIECE_OVERHEAD:
        return None
    high, low, piece_bytes, digest = _FILE.unpack_from(payload, _START.size)
    file = FileIdentity(high * 2**16 + low, piece_bytes, digest)
    (index,) = _INDEX.unpack_from(payload, _START.size + _FILE.size)
    data = payload[PIECE_OVERHEAD:]
    fits = piece_bytes > 0 and index < file.pieces and len(data) == len(file.span(index))
    return Piece(number, file, index, data) if fits else None


def is_damaged_test_packet(payload: bytes) -> bool:
    """Whether it starts as a test packet does, and goes on otherwise."""
    start = _START.pack(_MARK, FORMAT_VERSION, _TEST_KIND, 0)[:4]
    return payload.startswith(start) and unpack(payload) is None
