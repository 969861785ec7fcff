"""What has arrived of files, on the disk between receptions. docs/formats.md describes it."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .packets import FileIdentity

_APPLICATION_ID, FORMAT_VERSION = int.from_bytes(b"NLps", "big"), 1
_SCHEMA = f"""
    BEGIN;
    PRAGMA application_id = {_APPLICATION_ID};
    PRAGMA user_version = {FORMAT_VERSION};
    CREATE TABLE files (id INTEGER PRIMARY KEY, size, piece_bytes, digest,
                        UNIQUE (size, piece_bytes, digest));
    CREATE TABLE pieces (file, piece, block, data, UNIQUE (file, piece));
    CREATE INDEX by_block ON pieces (file, block, piece);
    COMMIT;
"""
_COMMIT_SECONDS = 1.0


class PieceStore:
    """An SQLite database, so that memory stays bounded and a kill loses only the last second."""

    def __init__(self, path: Path | None, mode: int = 0o666) -> None:
        """With no path, it lasts only for this reception."""
        self.path = path
        if path and not os.path.lexists(path):
            path.touch(mode)
        with self.naming_faults():
            self._database = sqlite3.connect(path or "")
            marks = [self._one(f"PRAGMA {key}") for key in ("application_id", "user_version")]
            if not self._one("PRAGMA page_count"):
                self._database.executescript(_SCHEMA)
            elif marks != [_APPLICATION_ID, FORMAT_VERSION]:
                raise sqlite3.DatabaseError("it is another program's, or a later release's")
        self._committed = time.monotonic()

    @contextmanager
    def naming_faults(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            place = self.path or "a temporary file"
            is_damaged = not isinstance(error, sqlite3.OperationalError)
            cure = ". Remove it to start anew" if is_damaged else ""
            raise OSError(f"cannot keep the pieces in {place}: {error}{cure}") from None

    def _one(self, query: str, *values: object) -> int:
        return int(self._database.execute(query, values).fetchone()[0])

    def key_of(self, file: FileIdentity) -> int:
        values = file.size, file.piece_bytes, file.digest
        self._database.execute("INSERT OR IGNORE INTO files VALUES (NULL, ?, ?, ?)", values)
        return self._one(
            "SELECT id FROM files WHERE (size, piece_bytes, digest) = (?, ?, ?)", *values
        )

    def cuts_of(self, file: FileIdentity) -> list[FileIdentity]:
        """The same content, in pieces of any size."""
        query = "SELECT size, piece_bytes, digest FROM files WHERE size = ? AND digest = ?"
        rows = self._database.execute(query, (file.size, file.digest))
        return [FileIdentity(*row) for row in rows]

    def add(self, key: int, index: int, block: int, data: bytes) -> bool:
        """Whether it is new."""
        query = "INSERT OR IGNORE INTO pieces VALUES (?, ?, ?, ?)"
        return self._database.execute(query, (key, index, block, data)).rowcount == 1

    def commit_if_due(self) -> None:
        if time.monotonic() > self._committed + _COMMIT_SECONDS:
            self._database.commit()
            self._committed = time.monotonic()

    def count(self, key: int, block: int, end: int) -> int:
        query = "SELECT count(*) FROM pieces WHERE file = ? AND block = ? AND piece < ?"
        return self._one(query, key, block, end)

    def in_block(self, key: int, block: int, part: range) -> Iterator[tuple[int, bytes]]:
        """Each index, with those bytes of its piece."""
        query = "SELECT piece, substr(data, ?, ?) FROM pieces WHERE file = ? AND block = ?"
        return self._database.execute(query, (part.start + 1, len(part), key, block))

    def in_order(self, key: int, end: int) -> Iterator[tuple[int, bytes]]:
        query = "SELECT piece, data FROM pieces WHERE file = ? AND piece < ? ORDER BY piece"
        return self._database.execute(query, (key, end))

    def close(self, forget: FileIdentity | None = None) -> None:
        """Removes the database, if that leaves nothing in it."""
        keys = [self.key_of(cut) for cut in self.cuts_of(forget)] if forget else []
        is_empty = self._one("SELECT count(*) FROM files") == len(keys)
        for key in [] if is_empty else keys:
            self._database.execute("DELETE FROM pieces WHERE file = ?", (key,))
            self._database.execute("DELETE FROM files WHERE id = ?", (key,))
        self._database.commit()
        self._database.close()
        if is_empty and self.path:
            self.path.unlink()
