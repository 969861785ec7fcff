"""WAV files with I and Q as their two channels.

libsndfile reads the rare codecs. The usual ones are read here, since libsndfile believes a header's
length and stops at the first `data` chunk.
"""

import os
import re
import struct
import wave
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from ..samples import CHUNK_SAMPLES, RAW_TYPES, Fact, RawType, Recording, Samples, Warn, blocks_of

_MAX_FRAMES = 2**30 - 64
_MAX_HEADER_BYTES = 1 << 16
# A writer that cannot know a length states a huge one.
_UNKNOWN_LENGTH = 0x7FFF0000
# More than a tag or padding that follows no rule.
_TELLING_EXCESS = 4096
_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
# By codec, and bytes of I or Q.
_TYPES = {
    (_PCM, 1): RawType("u1", 128, 128),
    (_PCM, 2): RawType("<i2", 2**15),
    (_PCM, 3): RawType("<i3", 2**23),
    (_PCM, 4): RawType("<i4", 2**31),
    (_FLOAT, 4): RawType("<f4", 1),
    (_FLOAT, 8): RawType("<f8", 1),
}
_USUAL_CHUNKS = (b"data", b"kiwi", b"LIST", b"auxi", b"id3 ", b"JUNK", b"cue ", b"PEAK", b"bext")


def _soundfile() -> Any:
    try:
        import soundfile
    except ImportError:
        raise ImportError(
            "this needs the soundfile package: pip install soundfile, or apt install "
            "python3-soundfile"
        ) from None
    return soundfile


def _centre_in(auxi: bytes) -> Fact | None:
    """SDR Console writes XML. SDR#, HDSDR and SDRuno write two times, and then the centre."""
    if match := re.search(rb'RadioCenterFreq="(\d{1,12})"', auxi.replace(b"\0", b"")):
        hertz = int(match[1])
    else:
        is_binary = len(auxi) >= 36 and b"<" not in auxi[:4]
        hertz = struct.unpack_from("<I", auxi, 32)[0] if is_binary else 0
    return Fact(hertz, "its header", is_uint32=not match) if hertz else None


class _Riff:
    """Goes through the chunks once and never seeks, so the file may be a pipe."""

    def __init__(self, file: IO[bytes], name: str, warn: Warn) -> None:
        self._file, self._name, self._warn = file, name, warn
        self._position = self._end = self._data_length = 0
        self.header: dict[bytes, bytes] = {}

    def _blocks(self, count: float) -> Iterator[bytes]:
        for block in blocks_of(self._file, count):
            self._position += len(block)
            yield block

    def _take(self, count: int) -> bytes:
        return b"".join(self._blocks(count))

    def _content(self, length: int) -> bytes:
        """Passes a chunk that holds no samples, and returns its start."""
        start = self._take(min(length, _MAX_HEADER_BYTES))
        for _ in self._blocks(length + length % 2 - len(start)):
            pass
        return start

    def find_data(self) -> bool:
        """False if the file is no RIFF at all."""
        start = self._take(12)
        if start[:4] not in (b"RIFF", b"RF64", b"BW64"):
            return False
        self._end = 8 + int.from_bytes(start[4:8], "little")
        while len(head := self._take(8)) == 8:
            kind, self._data_length = struct.unpack("<4sI", head)
            if kind == b"data":
                if len(sizes := self.header.get(b"ds64", b"")) >= 16:
                    self._end, self._data_length = struct.unpack_from("<QQ", sizes)
                    self._end += 8
                return True
            if not re.fullmatch(rb"[ -~]{4}", kind):
                raise ValueError(f"its header is damaged at byte {self._position - 8}")
            content = self._content(self._data_length)
            if kind in (b"fmt ", b"ds64", b"auxi"):
                self.header[kind] = content
        raise ValueError("it is truncated before its first sample")

    def _is_chunk(self, head: bytes) -> bool:
        if len(head) < 8:
            return False
        kind, length = struct.unpack("<4sI", head)
        # Samples may look like a name too, and any length fits into a file that claims no end.
        has_end = self._end < _UNKNOWN_LENGTH or b"ds64" in self.header
        fits = has_end and self._position + length <= self._end
        return kind in _USUAL_CHUNKS or bool(fits and re.fullmatch(rb"[ -~]{4}", kind))

    def data(self) -> Iterator[bytes]:
        """The content of every `data` chunk, and all that follows one and is no chunk."""
        kind, length = b"data", self._data_length
        with self._file:
            while True:
                end = self._position + length
                if kind != b"data":
                    self._content(length)
                else:
                    yield from self._blocks(length)
                    is_stated = length < _UNKNOWN_LENGTH or b"ds64" in self.header
                    if self._position < end and is_stated and self._file.seekable():
                        self._warn(
                            f"{self._name} is truncated: it is {end - self._position} bytes "
                            "shorter than its header says"
                        )
                if not self._is_chunk(head := self._take(8)):
                    break
                kind, length = struct.unpack("<4sI", head)
            if kind != b"data" or len(head) < 8:
                return
            yield head
            yield from self._blocks(float("inf"))
            if self._position - end > _TELLING_EXCESS:
                self._warn(
                    f"{self._name} has more samples than its header says, as after a recorder was "
                    "killed or passed 4 GiB. All were read"
                )


def _require_two(channels: int) -> None:
    if channels != 2:
        raise ValueError(f"it must have two channels, I and Q, and it has {channels}")


def _read_with_libsndfile(file: IO[bytes], start: int) -> Recording:
    if not file.seekable():
        raise ValueError("a pipe must bring RIFF or RF64, with whole numbers or floats")
    file.seek(start)
    try:
        sound = _soundfile().SoundFile(os.dup(file.fileno()))
    except RuntimeError as error:
        raise ValueError(str(error).rpartition(": ")[2]) from None
    _require_two(sound.channels)

    def chunks() -> Iterator[Samples]:
        with file, sound:
            try:
                while len(frames := sound.read(CHUNK_SAMPLES, "float32")):
                    yield frames.view(np.complex64)[:, 0]
            except RuntimeError as error:
                raise ValueError(f"the recording is damaged: {error}") from None

    return Recording(chunks(), Fact(sound.samplerate, "its header", is_uint32=True))


def _read(file: IO[bytes], name: str, warn: Warn) -> Recording:
    riff, start = _Riff(file, name, warn), file.tell() if file.seekable() else 0
    if not riff.find_data():
        return _read_with_libsndfile(file, start)
    if len(layout := riff.header.get(b"fmt ", b"")) < 16:
        raise ValueError("its header lacks the format of the samples")
    codec, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", layout)
    if codec == _EXTENSIBLE:
        codec = int.from_bytes(layout[24:26], "little")
    _require_two(channels)
    if not (raw := _TYPES.get((codec, (bits + 7) // 8))):
        return _read_with_libsndfile(file, start)
    return Recording(
        raw.chunks(riff.data(), name, warn),
        Fact(rate, "its header", is_uint32=True) if rate else None,
        _centre_in(riff.header.get(b"auxi", b"")),
    )


def read(file: IO[bytes], name: str, warn: Warn) -> Recording:
    try:
        return _read(file, name, warn)
    except ValueError as error:
        file.close()
        raise ValueError(f"{name} cannot be read as WAV: {error}") from None


def write(file: IO[bytes], chunks: Iterable[Samples], sample_rate: float) -> None:
    """`file` must be seekable, since the header holds the length."""
    if sample_rate != int(sample_rate) or sample_rate >= 2**29:
        raise ValueError(f"WAV holds whole sample rates up to 536M, and not {sample_rate}")
    with wave.open(file, "wb") as sound:
        sound.setparams((2, 2, int(sample_rate), 0, "NONE", ""))
        for chunk in chunks:
            if sound.tell() + len(chunk) > _MAX_FRAMES:
                raise ValueError("the recording would pass the 4 GiB that WAV can hold: use SigMF")
            sound.writeframesraw(RAW_TYPES["cs16"].encode(chunk))
