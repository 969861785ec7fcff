"""Cutting a file into pieces, and putting it together again."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from .packets import MAX_PACKETS, MAX_PIECES, PIECE_OVERHEAD, FileIdentity, Piece


def _digest(file: IO[bytes]) -> bytes:
    file.seek(0)
    total = hashlib.sha256()
    while block := file.read(1 << 20):
        total.update(block)
    return total.digest()[:16]


def identify(file: IO[bytes], packet_bytes: int, repeats: int) -> FileIdentity:
    digest = _digest(file)
    identity = FileIdentity(file.tell(), packet_bytes - PIECE_OVERHEAD, digest)
    if identity.pieces > MAX_PIECES or identity.pieces * repeats > MAX_PACKETS:
        raise ValueError(
            f"{identity.pieces} pieces, sent {repeats} times, are too many: a file may have "
            f"{MAX_PIECES} pieces, and a run {MAX_PACKETS} packets. Raise --packet-bytes"
        )
    return identity


def packets_of(file: IO[bytes], identity: FileIdentity, repeats: int) -> Iterator[bytes]:
    for number in range(repeats * identity.pieces):
        index = number % identity.pieces
        span = identity.span(index)
        file.seek(span.start)
        if len(data := file.read(len(span))) != len(span):
            raise OSError("the file became shorter while it was being sent")
        yield Piece(number, identity, index, data).pack()


class Assembly:
    """Writes the pieces of the first file that is heard to their places on the disk.

    Whatever the packets claim, it takes at most `max_bytes` of disk and MAX_PIECES bytes of memory.
    """

    def __init__(self, path: Path, max_bytes: int) -> None:
        self.path, self._max_bytes = path, max_bytes
        self._target = path.resolve()
        if not self._target.parent.is_dir():
            raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
        if self._target.exists() and not self._target.is_file():
            raise ValueError(f"cannot write {path}: it is not an ordinary file")
        # A file that is already there stays until there is something to put in its place.
        self._folder = tempfile.TemporaryDirectory(".part", ".nr-ldpc-", self._target.parent)
        self._file = (Path(self._folder.name) / "file").open("w+b")
        self.identity: FileIdentity | None = None
        self._present = np.zeros(0, bool)
        self.pieces = 0

    @property
    def has_all(self) -> bool:
        return self.identity is not None and self.pieces == self.identity.pieces

    def add(self, piece: Piece) -> str | None:
        """Returns why the piece was not taken, if so."""
        if self.identity is None:
            if piece.file.size > self._max_bytes:
                return f"a file of {piece.file.size} bytes is over --max-size {self._max_bytes}"
            if piece.file.pieces > MAX_PIECES:
                return f"a file of {piece.file.pieces} pieces is over the limit of {MAX_PIECES}"
            self.identity = piece.file
            self._present = np.zeros(piece.file.pieces, bool)
        if piece.file != self.identity:
            return "packets of a second file were ignored"
        if not self._present[piece.index]:
            self._file.seek(piece.file.span(piece.index).start)
            self._file.write(piece.data)
            self._present[piece.index] = True
            self.pieces += 1
        return None

    def _gaps(self, identity: FileIdentity) -> list[list[int]]:
        edges = np.flatnonzero(np.diff(self._present, prepend=True, append=True))
        return np.minimum(edges * identity.piece_bytes, identity.size).reshape(-1, 2).tolist()

    def close(self) -> dict[str, Any] | None:
        """Keeps what has arrived, with zeros in its gaps, and describes it."""
        with self._folder:
            with self._file:
                if self.identity is None:
                    return None
                self._file.truncate(self.identity.size)
                complete = self.has_all and _digest(self._file) == self.identity.digest
            os.replace(self._file.name, self._target)
        gaps = self._gaps(self.identity)
        return {
            "path": str(self.path),
            "bytes": self.identity.size,
            "bytes_received": self.identity.size - sum(end - start for start, end in gaps),
            "complete": complete,
            "gaps": gaps,
        }
