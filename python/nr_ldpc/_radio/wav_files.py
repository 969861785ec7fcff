"""WAV files with I and Q as their two channels, through libsndfile."""

import os
import struct
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from .recordings import CHUNK_SAMPLES, STANDARD_STREAM, Recording, Samples, Warn

try:
    import soundfile
except ImportError:
    raise ImportError(
        "WAV needs the soundfile package: pip install soundfile, or apt install python3-soundfile"
    ) from None

_MAX_FRAMES = 2**30 - 64


def _missing_bytes(file: IO[bytes]) -> int:
    """libsndfile says nothing of a file that is shorter than its header claims."""
    if not file.seekable():
        return 0
    mark, stated = struct.unpack("<4sI", file.read(8).ljust(8))
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    # A writer that cannot know the length states a huge one.
    return max(0, stated + 8 - size) if mark == b"RIFF" and stated < 0x7FFF0000 else 0


def _chunks(sound: soundfile.SoundFile, file: IO[bytes]) -> Iterator[Samples]:
    with file, sound:
        while len(frames := sound.read(CHUNK_SAMPLES, "float32")):
            yield frames.view(np.complex64)[:, 0]


def read(file: IO[bytes], name: str, warn: Warn) -> Recording:
    missing = _missing_bytes(file)
    try:
        sound = soundfile.SoundFile(os.dup(file.fileno()))
    except RuntimeError as error:
        cause = "it is truncated" if missing else str(error).rpartition(": ")[2]
        raise ValueError(f"{name} cannot be read as WAV: {cause}") from None
    if sound.channels != 2:
        raise ValueError(f"{name} must have two channels, I and Q, and it has {sound.channels}")
    if missing:
        warn(f"{name} is truncated: it is {missing} bytes shorter than its header says")
    return Recording(_chunks(sound, file), sound.samplerate)


def write(name: str, chunks: Iterable[Samples], sample_rate: float) -> None:
    if name == STANDARD_STREAM:
        raise ValueError("WAV cannot go to standard output, since its header holds its length")
    if sample_rate != int(sample_rate) or sample_rate >= 2**29:
        raise ValueError(f"WAV holds whole sample rates up to 536M, and not {sample_rate}")
    with (
        open(name, "wb") as file,
        soundfile.SoundFile(file.fileno(), "w", int(sample_rate), 2, "PCM_16", None, "WAV", False)
        as sound,
    ):  # fmt: skip
        for chunk in chunks:
            if sound.frames + len(chunk) > _MAX_FRAMES:
                raise ValueError(f"{name} would pass the 4 GiB that WAV can hold: use SigMF")
            try:
                sound.write(np.clip(chunk.view(np.float32), -1, 1).reshape(-1, 2))
            except RuntimeError as error:
                raise OSError(f"cannot write {name}: {error}") from None
