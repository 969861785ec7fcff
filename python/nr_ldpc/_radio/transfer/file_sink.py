"""Putting a file together from the pieces of this reception and of earlier ones."""

import hashlib
import itertools
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from ..._io.files import Output
from ..samples import Warn, blocks_of
from . import erasure
from .file_source import digest_of
from .outlet import Outlet
from .packets import FileIdentity, Piece
from .piece_store import PieceStore

MAX_LISTED_GAPS = 10_000
_FILL_BYTES = 1 << 16
_STORE_SUFFIX = ".nr-ldpc-pieces"


def store_path(output: Output) -> Path | None:
    """Where the pieces wait for another reception."""
    if output.is_stream or not os.access(output.path.parent, os.W_OK):
        return None
    name = os.fsencode(output.path.name)
    # SQLite adds a suffix of its own, and a name may have 255 bytes.
    stem = output.path.name if len(name) < 200 else hashlib.sha256(name).hexdigest()[:16]
    return output.path.with_name(stem + _STORE_SUFFIX)


def _size_of(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


class FileSink:
    """Collects one file. Its memory does not depend on what the packets claim."""

    def __init__(self, output: Output, identity: FileIdentity, warn: Warn, deadline: float) -> None:
        self._output, self.identity, self._warn, self._deadline = output, identity, warn, deadline
        self._has_older = not output.is_stream and output.path.exists()
        mode = stat.S_IMODE(output.path.stat().st_mode) | 0o600 if self._has_older else 0o666
        self._store = PieceStore(store_path(output), mode)
        self._is_there = self._has_older and self._is_there_already()
        self._can_repair = erasure.is_available()
        self._needed = [identity.pieces_in(block) for block in range(identity.blocks)]
        with self._store.naming_faults():
            cuts = self._store.cuts_of(identity)
            self._key = self._store.key_of(identity)
            for cut in set(cuts) - {identity}:
                self._take_over(cut)
            self._pieces, self._symbols = self._counts(identity.pieces), self._counts(2**32)
            for block in range(identity.blocks):
                self._repair(block)
        self.pieces = identity.pieces if self._is_there else sum(self._pieces)

    def _is_there_already(self) -> bool:
        if self._output.path.stat().st_size != self.identity.size:
            return False
        with self._output.path.open("rb") as file:
            return digest_of(blocks_of(file)) == self.identity.digest

    def _counts(self, end: int) -> list[int]:
        return [self._store.count(self._key, block, end) for block in range(self.identity.blocks)]

    def _put(self, index: int, data: bytes) -> bool:
        return self._store.add(self._key, index, self.identity.block_of(index), data)

    def _take_over(self, cut: FileIdentity) -> None:
        """Cuts anew what arrived of this file in pieces of another size."""
        run, start = b"", 0
        for index, data in self._store.in_order(self._store.key_of(cut), cut.pieces):
            if cut.span(index).start != start + len(run):
                run, start = b"", cut.span(index).start
            run += data
            own = -(-start // self.identity.piece_bytes)
            while own < self.identity.pieces:
                if (span := self.identity.span(own)).stop > start + len(run):
                    break
                self._put(own, run[span.start - start : span.stop - start])
                run, start, own = run[span.stop - start :], span.stop, own + 1

    @property
    def has_all(self) -> bool:
        return self.pieces == self.identity.pieces

    def progress(self) -> str:
        useful = sum(map(min, self._symbols, self._needed))
        return f"file {100 if self.has_all else min(99, 100 * useful // self.identity.pieces)}%"

    def add(self, piece: Piece) -> None:
        block = self.identity.block_of(piece.index)
        before = self._pieces[block]
        if self.has_all or before == self._needed[block]:
            return None
        if piece.is_repair and not self._can_repair:
            return self._warn(erasure.MISSING)
        with self._store.naming_faults():
            if self._put(piece.index, piece.data):
                self._symbols[block] += 1
                self._pieces[block] += not piece.is_repair
                self._repair(block)
        self.pieces += self._pieces[block] - before
        return None

    def tend(self) -> None:
        with self._store.naming_faults():
            self._store.commit_if_due()

    def _repair(self, block: int) -> None:
        file, needed = self.identity, self._needed[block]
        if not (self._can_repair and self._pieces[block] < needed <= self._symbols[block]):
            return
        width = len(file.span(0))
        with tempfile.SpooledTemporaryFile(1 << 23) as decoded:
            for stripe in erasure.stripes(width, needed):
                held = self._store.in_block(self._key, block, stripe)
                symbols = [(index // file.blocks, data or b"") for index, data in held]
                if (parts := erasure.decode(symbols, len(stripe), needed)) is None:
                    return
                # All of it goes to the disk before a seek beyond the limit would fill the memory.
                if len(stripe) < width:
                    decoded.rollover()
                for row, part in enumerate(parts):
                    decoded.seek(row * width + stripe.start)
                    decoded.write(part)
            decoded.seek(0)
            for index in file.indices_in(block, file.pieces):
                self._put(index, decoded.read(width)[: len(file.span(index))])
        self._pieces[block] = needed

    def _held(self) -> Iterator[tuple[range, bytes]]:
        for index, data in self._store.in_order(self._key, self.identity.pieces):
            yield self.identity.span(index), data

    def _gaps(self) -> Iterator[range]:
        end = 0
        for span, _ in self._held():
            if span.start > end:
                yield range(end, span.start)
            end = span.stop
        if end < self.identity.size:
            yield range(end, self.identity.size)

    def _would_lose(self, older: IO[bytes]) -> bool:
        """Whether the file that is there holds anything but zeros and what has arrived."""
        if _size_of(older) not in (0, self.identity.size):
            return True
        for span, data in self._held():
            older.seek(span.start)
            old = older.read(len(span))
            if old != data and any(
                byte not in (0, new) for byte, new in zip(old, data, strict=False)
            ):
                return True
        for gap in self._gaps():
            older.seek(gap.start)
            if any(block.strip(b"\0") for block in blocks_of(older, len(gap))):
                return True
        return False

    def _content(self, older: IO[bytes] | None) -> Iterator[bytes]:
        """The whole file, with the bytes of `older` in the gaps, or else zeros."""
        end, size = 0, self.identity.size
        for span, data in itertools.chain(self._held(), [(range(size, size), b"")]):
            for start in range(end, span.start, _FILL_BYTES):
                count = min(span.start - start, _FILL_BYTES)
                if older:
                    older.seek(start)
                yield older.read(count) if older else bytes(count)
            yield data
            end = span.stop

    def _is_right(self, older: IO[bytes] | None) -> bool:
        return digest_of(self._content(older)) == self.identity.digest

    def _write(self, older: IO[bytes] | None) -> bool:
        if self._output.is_stream:
            outlet = Outlet(self._output.open, self._deadline)
            return all(map(outlet.offer, self._content(older))) and outlet.close()
        with self._output.open() as file:
            for data in self._content(older):
                # A gap becomes a hole, so that one packet cannot fill the disk.
                if data.strip(b"\0"):
                    file.write(data)
                else:
                    file.seek(len(data), os.SEEK_CUR)
            file.truncate(self.identity.size)
        return True

    def _save(self, has_gaps: bool) -> tuple[bool, bool]:
        """Returns whether the file is whole, and whether it was written."""
        if self._is_there:
            return True, False
        if not has_gaps and self._is_right(None):
            return True, self._write(None)
        with ExitStack() as stack:
            older = stack.enter_context(self._output.path.open("rb")) if self._has_older else None
            # An earlier reception may have left its file, but no pieces.
            fits = has_gaps and older and _size_of(older) == self.identity.size
            if fits and self._is_right(older):
                return True, self._write(older)
            return False, not (older and self._would_lose(older)) and self._write(None)

    def close(self) -> dict[str, Any]:
        """Saves the file, or what there is of it with zeros in the gaps, and describes that."""
        gaps, gap_count, missing, is_done = [], 0, 0, False
        with self._store.naming_faults():
            try:
                for gap in self._gaps():
                    gap_count, missing = gap_count + 1, missing + len(gap)
                    if gap_count <= MAX_LISTED_GAPS:
                        gaps.append([gap.start, gap.stop])
                is_complete, is_written = self._save(missing > 0)
                if is_complete:
                    gaps, gap_count, missing, self.pieces = [], 0, 0, self.identity.pieces
                # Pieces that fail the checksum together would spoil every later reception.
                is_done = not missing
            finally:
                self._store.close(forget=self.identity if is_done else None)
        if self._output.is_stream and not is_written:
            raise OSError(f"cannot write {self._output.name}: nothing read it before the timeout")
        return {
            "path": str(self._output.name),
            "bytes": self.identity.size,
            "bytes_received": self.identity.size - missing,
            "complete": is_complete,
            "written": is_written,
            "gaps": gaps,
            "gap_count": gap_count,
            "pieces_kept_in": str(self._store.path) if missing and self._store.path else None,
        }
