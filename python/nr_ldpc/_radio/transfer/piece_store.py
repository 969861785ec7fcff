"""What has arrived of files, on the disk between receptions. docs/formats.md describes it."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..samples import Warn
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
_COMMIT_SECONDS, _COMMIT_BYTES, _LOCK_SECONDS = 1.0, 1 << 20, 2.0
# SQLite's names for a temporary file and for memory.
_LESSER_PLACES = ("", ":memory:")
_Statement = tuple[str, tuple[object, ...]]


class PieceStore:
    """An SQLite database, so that memory stays bounded and a kill loses only the last second.

    Where SQLite cannot keep it, it moves to a temporary file, and failing that into memory.
    """

    def __init__(self, path: Path | None, mode: int, warn: Warn) -> None:
        """With no path, it lasts only for this reception."""
        self.path = self._file = path
        """Where another reception will find the pieces."""
        self._warn, self._places = warn, list(_LESSER_PLACES)
        self._uncommitted: list[_Statement] = []
        self._uncommitted_bytes, self._committed = 0, time.monotonic()
        self._database = sqlite3.connect(":memory:")
        self._database.executescript(_SCHEMA)
        with self.naming_faults():
            try:
                self._database = self._opened(path, mode) if path else self._copy_to_next_place()
            except (sqlite3.OperationalError, OSError) as error:
                self._move_on(error)
        self._is_mine = self.path is not None

    @staticmethod
    def _opened(path: Path, mode: int) -> sqlite3.Connection:
        if not os.path.lexists(path):
            path.touch(mode)
        # Without locks, another program that only reads the file would undo a write in progress.
        database = sqlite3.connect(path.as_uri(), uri=True, timeout=_LOCK_SECONDS)
        try:
            database.executescript("BEGIN EXCLUSIVE; ROLLBACK")
        except sqlite3.OperationalError:
            # Some file systems have none, and the command has claimed the file in any case.
            database.close()
            database = sqlite3.connect(f"{path.as_uri()}?nolock=1", uri=True)
        keys = "page_count", "application_id", "user_version"
        pages, *marks = (database.execute(f"PRAGMA {key}").fetchone()[0] for key in keys)
        if not pages:
            database.executescript(_SCHEMA)
        elif marks != [_APPLICATION_ID, FORMAT_VERSION]:
            raise sqlite3.DatabaseError("it is another program's, or a later release's")
        return database

    def _copy_to_next_place(self) -> sqlite3.Connection:
        copy = sqlite3.connect(self._places.pop(0))
        self._database.rollback()
        self._database.backup(copy)
        for statement in self._uncommitted:
            copy.execute(*statement)
        copy.commit()
        return copy

    def _move_on(self, cause: Exception) -> None:
        if self.path:
            self._warn(f"the pieces cannot be kept in {self.path} for another reception: {cause}")
        self.path = None
        while self._places:
            with suppress(sqlite3.OperationalError):
                self._database = self._copy_to_next_place()
                return self._uncommitted.clear()
        raise cause

    def _write(self, query: str, *values: object) -> int:
        """Returns how many rows it changed."""
        while True:
            try:
                changed = self._database.execute(query, values).rowcount
            except sqlite3.OperationalError as error:
                self._move_on(error)
            else:
                self._uncommitted.append((query, values))
                return changed

    def _commit(self) -> None:
        try:
            self._database.commit()
        except sqlite3.OperationalError as error:
            self._move_on(error)
        self._uncommitted.clear()
        self._uncommitted_bytes, self._committed = 0, time.monotonic()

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
        self._write("INSERT OR IGNORE INTO files VALUES (NULL, ?, ?, ?)", *values)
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
        is_new = self._write(query, key, index, block, data) == 1
        self._uncommitted_bytes += len(data)
        if self._uncommitted_bytes > _COMMIT_BYTES:
            self._commit()
        return is_new

    def commit_if_due(self) -> None:
        if time.monotonic() > self._committed + _COMMIT_SECONDS:
            self._commit()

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
        if not is_empty:
            for key in keys:
                self._write("DELETE FROM pieces WHERE file = ?", key)
                self._write("DELETE FROM files WHERE id = ?", key)
            self._commit()
        self._database.close()
        # A file that SQLite could not open may hold the pieces of other files.
        if (
            self._file
            and self._file.exists()
            and (is_empty and self._is_mine or not self._file.stat().st_size)
        ):
            self._file.unlink()
            Path(f"{self._file}-journal").unlink(missing_ok=True)
