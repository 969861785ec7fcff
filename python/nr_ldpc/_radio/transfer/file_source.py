"""Cutting a file into pieces, and adding repair pieces."""

import hashlib
import math
import os
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import IO

from ..samples import blocks_of
from . import erasure
from .packets import MAX_PACKETS, MAX_PIECES, PIECE_OVERHEAD, FileIdentity, Piece

# Of one block. More would not fit in memory, so after 16 times its length a large file starts over.
_MOST_SYMBOLS = 1 << 16


def digest_of(blocks: Iterable[bytes]) -> bytes:
    total = hashlib.sha256()
    for block in blocks:
        total.update(block)
    return total.digest()[:16]


def repairs_for(sources: int, redundancy: float) -> int:
    # 0.07 * 100 is a hair over 7.
    return math.ceil(round(sources * redundancy, 6))


class FileSource:
    """The packets of one file. `stack` closes its temporary files."""

    def __init__(
        self, file: IO[bytes], packet_bytes: int, redundancy: float, repeats: int, stack: ExitStack
    ) -> None:
        self._piece_bytes = packet_bytes - PIECE_OVERHEAD
        self._redundancy, self._repeats, self._stack = redundancy, repeats, stack
        status = os.fstat(file.fileno())
        is_regular = stat.S_ISREG(status.st_mode)
        # Standard input may stand anywhere in its file.
        self._start = file.tell() if is_regular else 0
        self._count_for(max(status.st_size - self._start, 0))
        # Every packet carries the checksum of the whole, so a pipe must end first.
        self._file = file if is_regular else self._copy_of(file)
        self._file.seek(self._start)
        digest = digest_of(blocks_of(self._file))
        self.identity = FileIdentity(self._file.tell() - self._start, self._piece_bytes, digest)
        self.count = self._count_for(self.identity.size)
        # Without repair pieces, the pieces come again.
        self._cycle, self._repairs = self.identity.pieces, self._file

    def _count_for(self, size: int) -> int:
        pieces = FileIdentity(size, self._piece_bytes, b"").pieces
        count = (pieces + repairs_for(pieces, self._redundancy)) * self._repeats
        if pieces > MAX_PIECES:
            raise ValueError(
                f"the file is too large: it may have {MAX_PIECES} pieces, which is "
                f"{MAX_PIECES * self._piece_bytes} bytes. Raise --packet-bytes, or use --stream"
            )
        if count > MAX_PACKETS:
            raise ValueError(
                f"{count} packets are too many: a run may have {MAX_PACKETS}. Lower --repeats, or "
                "raise --packet-bytes"
            )
        return count

    def _temporary(self) -> IO[bytes]:
        return self._stack.enter_context(tempfile.TemporaryFile())

    def _copy_of(self, pipe: IO[bytes]) -> IO[bytes]:
        copy = self._temporary()
        for block in blocks_of(pipe):
            copy.write(block)
            self._count_for(copy.tell())
        return copy

    def _read(self, index: int, part: range) -> bytes:
        span = self.identity.span(index)[part.start : part.stop]
        self._file.seek(self._start + span.start)
        if len(data := self._file.read(len(span))) != len(span):
            raise OSError("the file became shorter while it was being sent")
        return data

    def make_repairs(self) -> None:
        """All at once and onto the disk, since they leave from every block in turn."""
        file, width = self.identity, len(self.identity.span(0))
        self._cycle = min(self.count, _MOST_SYMBOLS * file.blocks)
        self._repairs = self._temporary()
        for block in range(file.blocks):
            indices, sources = file.indices_in(block, self._cycle), file.pieces_in(block)
            if not (repairs := indices[sources:]):
                continue
            for stripe in erasure.stripes(width, len(indices)):
                pieces = (self._read(index, stripe) for index in indices[:sources])
                parts = erasure.encode(pieces, len(stripe), len(repairs))
                for index, part in zip(repairs, parts, strict=True):
                    self._repairs.seek((index - file.pieces) * width + stripe.start)
                    self._repairs.write(part)

    def packets(self) -> Iterator[bytes]:
        file, width = self.identity, len(self.identity.span(0))
        for number in range(self.count):
            if (index := number % self._cycle) < file.pieces:
                data = self._read(index, range(width))
            else:
                self._repairs.seek((index - file.pieces) * width)
                data = self._repairs.read(width)
            yield Piece(number, file, index, data).pack()
