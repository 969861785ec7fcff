"""Recordings of complex samples, of any kind, read and written in chunks."""

import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO

import numpy as np

from ..._io.files import Writer
from ..._io.inputs import STANDARD_STREAM, descriptor_of, open_input
from ..samples import RAW_TYPES, Fact, Recording, Samples, Warn, blocks_of
from . import recorder_names, sigmf_files, wav_files

TYPES = (*RAW_TYPES, "wav", "sigmf")
_OTHER_NAMES = {
    **dict.fromkeys(("fc32", "cfile"), "cf32"),
    **dict.fromkeys(("sigmf-meta", "sigmf-data"), "sigmf"),
    "rf64": "wav",
}


def _type_in_name(name: str) -> str:
    if sigmf_files.is_archive(name):
        return "sigmf"
    word = Path(name).suffix[1:].lower()
    return "cf32" if word == "raw" and recorder_names.is_gqrx(Path(name).name) else word


def type_of(name: str, given: str | None) -> str:
    word = given.lower() if given else _type_in_name(name)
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


def is_live(name: str) -> bool:
    """Whether it is a pipe or a device, which may never end and cannot be read again."""
    return descriptor_of(name, 0) == 0 or (os.path.exists(name) and not os.path.isfile(name))


def _all_blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        yield from blocks_of(file)


def _open(name: str, kind: str, warn: Warn) -> Recording:
    if kind == "sigmf":
        return sigmf_files.read(Path(name), warn)
    file = open_input(name)
    name = "standard input" if name == STANDARD_STREAM else name
    if kind == "wav":
        return wav_files.read(file, name, warn)
    return Recording(RAW_TYPES[kind].chunks(_all_blocks(file), name, warn))


def _steadied(chunks: Iterable[Samples], shifts: list[tuple[int, float]]) -> Iterator[Samples]:
    """Moves the samples from each index on by its shift, in cycles a sample."""
    position, shift, phase = 0, 0.0, 0.0
    upcoming = shifts[::-1]
    for chunk in chunks:
        while len(chunk):
            while upcoming and upcoming[-1][0] <= position:
                shift = upcoming.pop()[1]
            part, chunk = np.split(chunk, [upcoming[-1][0] - position if upcoming else len(chunk)])
            if shift or phase:
                turns = phase + shift * np.arange(len(part))
                part = part * np.exp(2j * np.pi * turns).astype(np.complex64)
            position, phase = position + len(part), (phase + shift * len(part)) % 1
            yield part


def _better(own: Fact | None, named: Fact | None) -> Fact | None:
    """The file's own, unless its field cannot hold the value in the name."""
    if own and named and own.is_uint32:
        has_lost_fraction = 0 < abs(named.value - own.value) < 1
        return named if named.value >= 2**32 or has_lost_fraction else own
    return own or named


def read(
    name: str, kind: str, warn: Warn, sample_rate: Fact | None = None, centre: Fact | None = None
) -> Recording:
    """The facts that are given beat the file's own, and those beat its name's.

    `warn` hears of damage that leaves the rest of the recording usable.
    """
    recording, named = _open(name, kind, warn), recorder_names.facts_in(Path(name).name)
    recording.sample_rate = sample_rate or _better(recording.sample_rate, named.sample_rate)
    if recording.sample_rate and (first := recording.centre):
        # A signal then stays in its place when the recorder was retuned.
        shifts = [
            (start, (hertz - first.value) / recording.sample_rate.value)
            for start, hertz in recording.retunings
        ]
        if any(shift for _, shift in shifts):
            recording.chunks = _steadied(recording.chunks, shifts)
    recording.centre = centre or _better(recording.centre, named.centre)
    return recording


def claim(
    writer: Writer, name: str, kind: str, frequency: float | None
) -> Callable[[Iterable[Samples], float], None]:
    """Returns what writes the samples, at their rate. What came before a Ctrl-C is kept."""
    if kind == "sigmf":
        paths = sigmf_files.pair_of(Path(name))
        if sigmf_files.is_archive(name):
            raise ValueError(f"{name} would be an archive: end its name in .sigmf-meta")
        meta, data = map(writer.claim, paths)
        return lambda chunks, rate: sigmf_files.write(meta, data, chunks, rate, frequency)
    output = writer.claim(name)

    def write(chunks: Iterable[Samples], rate: float) -> None:
        with output.open(seekable=kind == "wav", keep_partial=True) as file:
            if kind == "wav":
                return wav_files.write(file, chunks, rate)
            for chunk in chunks:
                file.write(RAW_TYPES[kind].encode(chunk))
                if not len(chunk):
                    file.flush()
        return None

    return write
