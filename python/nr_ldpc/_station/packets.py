"""A station's packets, which docs/formats.md describes."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

VERSION = 1
HAS_DATA, WANTS_REPLY = 1, 2
NOTHING_HEARD, UNKNOWN_SNR = 255, -32768
_HEAD = struct.Struct(">BBBIIHHHHHHHBh")
_PIECE = struct.Struct(">H")
_ENDS_PDU = 0x8000
HEAD_BYTES, PIECE_BYTES = _HEAD.size, _PIECE.size


class Report(NamedTuple):
    """What a station has of its peer's stream."""

    stream: int
    expected: int
    """All blocks before this one have been delivered."""
    received: int
    """Bit i stands for block expected + i."""
    held: int
    """Bit i says that the last burst of process i failed, so that its LLRs are kept."""
    heard: int
    """Of the last burst of data, whether or not it decoded: 4 * process + rv."""
    snr: int
    """In hundredths of a dB."""


class Packet(NamedTuple):
    destination: int
    flags: int
    session: int
    peer_session: int
    serial: int
    stream: int
    block: int
    report: Report
    data: bytes = b""

    def packed(self) -> bytes:
        return _HEAD.pack(VERSION, *self[:7], *self.report) + self.data


def unpacked(payload: bytes) -> Packet | None:
    if len(payload) < HEAD_BYTES or payload[0] != VERSION:
        return None
    fields = _HEAD.unpack_from(payload)
    return Packet._make((*fields[1:8], Report._make(fields[8:]), payload[HEAD_BYTES:]))


def piece(data: bytes, ends_pdu: bool) -> bytes:
    return _PIECE.pack(len(data) | ends_pdu * _ENDS_PDU) + data


def pieces(block: bytes) -> Iterator[tuple[bytes, bool]]:
    """Each with whether it ends its PDU."""
    end = 0
    while (start := end + PIECE_BYTES) <= len(block):
        (word,) = _PIECE.unpack_from(block, end)
        end = start + word % _ENDS_PDU
        yield block[start:end], word >= _ENDS_PDU


def ahead(number: int, of: int) -> int:
    """How far one counter of 16 bits is ahead of another. It is negative if it is behind."""
    return (number - of + 0x8000) % 0x10000 - 0x8000
