"""The members of a tar or zip archive as streams, in bounded memory. Nothing is unpacked."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

MAX_MEMBERS = 10_000
# Of a zip's directory, and of all the headers of a tar.
MAX_INDEX_BYTES = 16 << 20
# xz -9 needs 65 MiB.
MAX_XZ_MEMORY = 80 << 20
# What the standard library raises on an archive that is not as it expects.
FAULTS = (
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, OverflowError),
)


class _Xz(io.RawIOBase):
    """lzma.open takes as much memory as the file asks for."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._unpacker = file, lzma.LZMADecompressor(memlimit=MAX_XZ_MEMORY)

    def read(self, size: int = -1) -> bytes:
        while True:
            packed = b""
            if self._unpacker.eof:
                if not (packed := self._unpacker.unused_data or self._file.read(1 << 16)):
                    return b""
                self._unpacker = lzma.LZMADecompressor(memlimit=MAX_XZ_MEMORY)
            elif self._unpacker.needs_input and not (packed := self._file.read(1 << 16)):
                raise EOFError("the compressed data ends too soon")
            if data := self._unpacker.decompress(packed, size):
                return data


class _Metered:
    """Both libraries read as much of an index into memory as the archive claims to have."""

    def __init__(self, file: Any) -> None:
        self._file, self.allowance = file, float(MAX_INDEX_BYTES)

    def read(self, size: int = -1) -> bytes:
        # Only a zip's last few bytes are read without a size.
        if size > self.allowance:
            raise ValueError(f"its index is over the limit of {MAX_INDEX_BYTES >> 20} MiB")
        data: bytes = self._file.read(size)
        self.allowance -= len(data)
        return data

    @contextmanager
    def paused(self) -> Iterator[None]:
        left, self.allowance = self.allowance, float("inf")
        yield
        self.allowance = left

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


class _Salvaged(io.RawIOBase):
    """Both libraries drop all of a read that meets damage, so this makes small ones."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._fault: Exception | None = None

    def read(self, size: int = -1) -> bytes:
        data = bytearray()
        try:
            while not self._fault and (part := self._file.read(min(size - len(data), 8192))):
                data += part
        except FAULTS as fault:
            self._fault = fault
        if self._fault and not data:
            raise self._fault
        return bytes(data)


Member = tuple[str, int, IO[bytes]]


def _zip_members(file: IO[bytes]) -> Iterator[Member]:
    metered: Any = _Metered(file)
    with zipfile.ZipFile(metered) as archive, metered.paused():
        for member in archive.infolist():
            # zipfile unpacks the others without a bound.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("its zip compression is not Deflate: unpack it first")
            with archive.open(member) as content:
                yield member.filename, member.file_size, content


def _tar_members(file: Any, is_compressed: bool) -> Iterator[Member]:
    metered: Any = _Metered(file)
    with tarfile.open(fileobj=metered, mode="r|" if is_compressed else "r:") as archive:
        for member in archive:
            # Links could name any file, and the holes of a sparse file any number of zeros.
            if member.isfile() and not member.issparse():
                with metered.paused():
                    content: Any = archive.extractfile(member)
                    yield member.name, member.size, content
                    while is_compressed and content.read(1 << 20):
                        pass


def members(path: Path) -> Iterator[Member]:
    """Each file's name, size and content, which is readable until the next is asked for."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        # A plain tar begins with the name of its first member, so each mark is compared in full.
        mark = file.read(10)
        file.seek(0)
        if mark.startswith((b"PK\3\4", b"PK\5\6")):
            found = _zip_members(file)
        elif mark.startswith(b"\x1f\x8b"):
            found = _tar_members(stack.enter_context(gzip.open(file)), True)
        elif mark.startswith(b"BZh") and mark[4:] == b"1AY&SY":
            found = _tar_members(stack.enter_context(bz2.open(file)), True)
        elif mark.startswith(b"\xfd7zXZ\0"):
            found = _tar_members(_Xz(file), True)
        else:
            found = _tar_members(file, False)
        for count, (name, size, raw) in enumerate(found):
            if count == MAX_MEMBERS:
                raise ValueError(f"it has more than {MAX_MEMBERS} files")
            content: Any = _Salvaged(raw)
            yield name, size, content
