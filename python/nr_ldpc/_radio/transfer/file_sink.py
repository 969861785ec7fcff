"""Putting a file together from the pieces of this reception and of earlier ones."""

import hashlib
import itertools
import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from ..._io.files import Output
from ..samples import Warn, blocks_of
from .assembly import Assembly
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


def _is_whole(file: IO[bytes] | None, identity: FileIdentity) -> bool:
    if file is None or _size_of(file) != identity.size:
        return False
    return digest_of(blocks_of(file)) == identity.digest


class FileSink:
    """Collects one file. Its memory does not depend on what the packets claim."""

    def __init__(self, output: Output, identity: FileIdentity, warn: Warn, deadline: float) -> None:
        self._output, self._warn, self._deadline = output, warn, deadline
        with self._older() as older:
            mode = stat.S_IMODE(os.fstat(older.fileno()).st_mode) | 0o600 if older else 0o666
            self._was_there = _is_whole(older, identity)
        self._store = PieceStore(store_path(output), mode, warn)
        with self._store.naming_faults():
            self._assembly = Assembly(self._store, identity, warn)
        self._assemblies = {identity: self._assembly}
        """One for each size of piece that the sender has used."""

    @contextmanager
    def _older(self) -> Iterator[IO[bytes] | None]:
        """The file that is there now."""
        with ExitStack() as stack:
            with self._output.inspecting():
                is_there = not self._output.is_stream and self._output.path.exists()
                file = stack.enter_context(self._output.path.open("rb")) if is_there else None
            yield file

    @property
    def identity(self) -> FileIdentity:
        return self._assembly.identity

    @property
    def has_all(self) -> bool:
        return self._was_there or self._assembly.has_all

    @property
    def missing_pieces(self) -> int:
        return 0 if self.has_all else self.identity.pieces - self._assembly.pieces

    def takes(self, file: FileIdentity) -> bool:
        """Whether it is the same file, in pieces of any size."""
        return (file.size, file.digest) == (self.identity.size, self.identity.digest)

    def progress(self) -> str:
        return f"file {100 if self.has_all else self._assembly.percent()}%"

    def add(self, piece: Piece) -> None:
        if self.has_all:
            return
        with self._store.naming_faults():
            if piece.file not in self._assemblies:
                self._assemblies[piece.file] = Assembly(self._store, piece.file, self._warn)
            self._assembly = self._assemblies[piece.file]
            self._assembly.add(piece)

    def tend(self) -> None:
        with self._store.naming_faults():
            self._store.commit_if_due()

    def _would_lose(self, older: IO[bytes]) -> bool:
        """Whether the file that is there holds anything but zeros and what has arrived."""
        if _size_of(older) not in (0, self.identity.size):
            return True
        for span, data in self._assembly.held():
            older.seek(span.start)
            old = older.read(len(span))
            if old != data and any(
                byte not in (0, new) for byte, new in zip(old, data, strict=False)
            ):
                return True
        for gap in self._assembly.gaps():
            older.seek(gap.start)
            if any(block.strip(b"\0") for block in blocks_of(older, len(gap))):
                return True
        return False

    def _content(self, older: IO[bytes] | None) -> Iterator[bytes]:
        """The whole file, with the bytes of `older` in the gaps, or else zeros."""
        end, size = 0, self.identity.size
        for span, data in itertools.chain(self._assembly.held(), [(range(size, size), b"")]):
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
        with self._older() as older:
            if _is_whole(older, self.identity):
                return True, False
            if not has_gaps and self._is_right(None):
                return True, self._write(None)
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
                if len(self._assemblies) > 1 and not self.has_all:
                    for assembly in [*self._assemblies.values(), self._assembly]:
                        assembly.catch_up()
                for gap in self._assembly.gaps():
                    gap_count, missing = gap_count + 1, missing + len(gap)
                    if gap_count <= MAX_LISTED_GAPS:
                        gaps.append([gap.start, gap.stop])
                is_complete, is_written = self._save(missing > 0)
                self._was_there = is_complete
                if is_complete:
                    gaps, gap_count, missing = [], 0, 0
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
