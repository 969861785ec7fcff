"""Recordings of complex samples, read and written in chunks."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]
Warn = Callable[[str], None]
CHUNK_SAMPLES = 1 << 16
STANDARD_STREAM = "-"


@dataclass(frozen=True)
class RawType:
    """I and Q in turn, with no header."""

    dtype: str
    full_scale: float
    middle: float = 0

    @property
    def sample_bytes(self) -> int:
        return 2 * np.dtype(self.dtype).itemsize

    def decode(self, data: bytes) -> Samples:
        values = np.frombuffer(data, self.dtype).astype(np.float32)
        if self.full_scale != 1:
            values = (values - np.float32(self.middle)) / np.float32(self.full_scale)
        return values.view(np.complex64)

    def encode(self, samples: Samples) -> bytes:
        values = samples.view(np.float32)
        if self.full_scale != 1:
            values = np.rint(np.clip(values, -1, 1) * self.full_scale + self.middle)
        return values.astype(self.dtype).tobytes()


RAW_TYPES = {
    "cu8": RawType("u1", 127.5, 127.5),
    "cs8": RawType("i1", 127),
    "cs16": RawType("<i2", 32767),
    "cf32": RawType("<f4", 1),
}
TYPES = (*RAW_TYPES, "wav", "sigmf")
_OTHER_NAMES = {"fc32": "cf32", "cfile": "cf32", "sigmf-meta": "sigmf", "sigmf-data": "sigmf"}


@dataclass
class Recording:
    chunks: Iterator[Samples]
    sample_rate: float | None
    """None if the file does not say."""


def type_of(name: str, given: str | None) -> str:
    word = (given or Path(name).suffix[1:]).lower()
    kind = _OTHER_NAMES.get(word, word)
    if kind not in TYPES:
        what = "a standard stream" if name == STANDARD_STREAM else name
        cause = f"--type {given} is unknown" if given else f"the sample type of {what} is unknown"
        raise ValueError(
            f"{cause}: give --type {', '.join(TYPES)}, or end the file's name in one of those. "
            "rtl_sdr writes cu8, hackrf_transfer cs8, and GNU Radio's File Sink cf32"
        )
    if kind == "sigmf" and name == STANDARD_STREAM:
        raise ValueError("a SigMF recording is two files, so it cannot be a standard stream")
    return kind


def _raw_chunks(file: IO[bytes], name: str, raw: RawType, warn: Warn) -> Iterator[Samples]:
    rest = b""
    with file:
        while data := file.read(CHUNK_SAMPLES * raw.sample_bytes):
            data = rest + data
            whole = len(data) - len(data) % raw.sample_bytes
            rest = data[whole:]
            yield raw.decode(data[:whole])
    if rest:
        warn(
            f"{name} is truncated, or of another type: it ends {len(rest)} bytes into a sample of "
            f"{raw.sample_bytes}"
        )


def read(name: str, kind: str, warn: Warn) -> Recording:
    """`warn` hears of damage that leaves the rest of the recording usable."""
    if kind == "sigmf":
        from . import sigmf_files

        return sigmf_files.read(Path(name), warn)
    # Unbuffered, so that a live pipe is not waited for, and no lock is held when Python exits.
    is_stream = name == STANDARD_STREAM
    file = open(0 if is_stream else name, "rb", buffering=0, closefd=not is_stream)  # noqa: SIM115
    name = "standard input" if is_stream else name
    if kind == "wav":
        from . import wav_files

        return wav_files.read(file, name, warn)
    return Recording(_raw_chunks(file, name, RAW_TYPES[kind], warn), None)


def write(
    name: str, kind: str, chunks: Iterable[Samples], sample_rate: float, frequency: float | None
) -> None:
    if kind == "sigmf":
        from . import sigmf_files

        return sigmf_files.write(Path(name), chunks, sample_rate, frequency)
    if kind == "wav":
        from . import wav_files

        return wav_files.write(name, chunks, sample_rate)
    with ExitStack() as stack:
        is_stream = name == STANDARD_STREAM
        file = sys.stdout.buffer if is_stream else stack.enter_context(open(name, "wb"))
        file.writelines(map(RAW_TYPES[kind].encode, chunks))
        file.flush()
    return None
