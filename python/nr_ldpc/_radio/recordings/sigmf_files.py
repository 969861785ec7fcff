"""SigMF recordings: a pair of files, or an archive.

The SigMF package writes them. Its reader is not used, since it unpacks a compressed archive into
memory, and cannot go through the samples and their checksum in one pass.
"""

import hashlib
import json
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ..._io.files import Output
from ..._io.inputs import note_input
from ..samples import RAW_TYPES, Fact, RawType, Recording, Samples, Warn, blocks_of
from . import archives

MAX_METADATA_BYTES = 16 << 20
_META, _DATA = ".sigmf-meta", ".sigmf-data"
_ARCHIVE = re.compile(r"\.sigmf(\.(gz|xz|bz2|zip))?$", re.IGNORECASE)
_DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?")


def is_archive(name: str) -> bool:
    return bool(_ARCHIVE.search(name))


def pair_of(path: Path) -> tuple[Path, Path]:
    """The metadata and the samples, from the name of either or from their stem."""
    stem = re.sub(r"\.sigmf(-meta|-data)?$", "", path.name, flags=re.IGNORECASE)
    meta, data = (
        path if path.suffix.lower() == end else path.with_name(stem + end) for end in (_META, _DATA)
    )
    return meta, data


def _number(fields: dict[str, Any], key: str, least: float = 0) -> float | None:
    value = fields.get(f"core:{key}")
    if value is not None and not (isinstance(value, int | float) and least <= value < 2**64):
        raise ValueError(f"core:{key} is {value!r}, and must be a number from {least:g} up")
    return value


def _raw_type(fields: dict[str, Any]) -> RawType:
    if not (match := _DATATYPE.fullmatch(str(fields.get("core:datatype")))):
        raise ValueError(f"core:datatype is {fields.get('core:datatype')!r}, which SigMF lacks")
    channels = int(_number(fields, "num_channels", 1) or 1)
    if channels > 1024:
        raise ValueError(f"core:num_channels is {channels}, and may be up to 1024")
    if match[1] == "r":
        raise ValueError("its samples are real, and the modem needs complex ones")
    kind, bits = match[2][0], int(match[2][1:])
    scale = 1 if kind == "f" else 2 ** (bits - 1)
    order = ">" if match[3] == "_be" else "<"
    return RawType(f"{order}{kind}{bits // 8}", scale, scale - 0.5 if kind == "u" else 0, channels)


@dataclass(frozen=True)
class _Capture:
    start: int
    header_bytes: int
    centre: float | None


class _Metadata:
    def __init__(self, file: IO[bytes], size: int) -> None:
        if size > MAX_METADATA_BYTES:
            raise ValueError(f"its metadata is over the limit of {MAX_METADATA_BYTES >> 20} MiB")
        try:
            tree = json.loads(b"".join(blocks_of(file, MAX_METADATA_BYTES)))
        except ValueError as error:
            raise ValueError(f"its metadata is not JSON in UTF-8: {error}") from None
        if not isinstance(tree, dict) or not isinstance(tree.get("global"), dict):
            raise ValueError('its metadata has no "global" object')
        self.fields: dict[str, Any] = tree["global"]
        self.dataset = self.fields.get("core:dataset")
        if self.dataset and (
            not isinstance(self.dataset, str) or re.search(r"[/\\]", self.dataset)
        ):
            raise ValueError(f"its core:dataset, {self.dataset!r}, is outside its own folder")
        self.raw = _raw_type(self.fields)
        self.sample_rate = _number(self.fields, "sample_rate", 1)
        self.trailing_bytes = int(_number(self.fields, "trailing_bytes") or 0)
        self.captures = self._captures(tree.get("captures") or [])

    def _captures(self, listed: Any) -> list[_Capture]:
        if not isinstance(listed, list) or not all(isinstance(one, dict) for one in listed):
            raise ValueError('its "captures" are not a list of objects')
        listed = sorted(listed, key=lambda one: _number(one, "sample_start") or 0) or [{}]
        starts = [int(_number(one, "sample_start") or 0) for one in listed]
        # Tools differ in whether the indices count from core:offset.
        offset = int(_number(self.fields, "offset") or 0)
        offset = offset if starts[0] >= offset else 0
        return [
            _Capture(
                start - offset,
                int(_number(one, "header_bytes") or 0),
                _number(one, "frequency", -math.inf),
            )
            for start, one in zip(starts, listed, strict=True)
        ]

    def missing(self, name: str) -> ValueError:
        only = ", as core:metadata_only says" if self.fields.get("core:metadata_only") else ""
        return ValueError(f"its samples, {name}, are missing{only}")

    def sample_bytes(self, file: IO[bytes], size: int, path: Path, warn: Warn) -> Iterator[bytes]:
        """Without the captures' headers and the trailing bytes."""
        expected, digest = self.fields.get("core:sha512"), hashlib.sha512()
        position = sample = 0
        spans: list[tuple[float, bool]] = []
        for capture in self.captures:
            spans += [((capture.start - sample) * self.raw.sample_bytes, True)]
            spans += [(capture.header_bytes, False)]
            sample = capture.start
        rest = size - self.trailing_bytes - sum(length for length, _ in spans)
        for length, is_samples in [*spans, (rest, True), (math.inf, False)]:
            for block in blocks_of(file, length):
                position += len(block)
                if expected:
                    digest.update(block)
                if is_samples:
                    yield block
        if expected and str(expected).lower() != digest.hexdigest():
            warn(f"{path} is truncated or changed: its samples do not match its core:sha512")
        elif rest < 0:
            warn(f"{path} is truncated: it ends before its last capture")

    def recording(self, blocks: Iterable[bytes], path: Path, warn: Warn) -> Recording:
        if self.raw.channels > 1:
            warn(f"{path} has {self.raw.channels} channels, and the first is read")
        centres = [(one.start, one.centre) for one in self.captures if one.centre]
        return Recording(
            self.raw.chunks(blocks, str(path), warn),
            Fact(self.sample_rate, "its metadata") if self.sample_rate else None,
            Fact(centres[0][1], "its metadata") if centres else None,
            centres[1:],
        )


def _read_pair(path: Path, warn: Warn) -> Recording:
    meta, data = pair_of(path)
    with meta.open("rb") as file:
        metadata = _Metadata(file, meta.stat().st_size)
    data = meta.with_name(metadata.dataset) if metadata.dataset else data
    if not data.is_file():
        raise metadata.missing(data.name)
    if not (size := data.stat().st_size):
        raise ValueError(f"{data.name} is empty")

    def blocks() -> Iterator[bytes]:
        with data.open("rb") as file:
            yield from metadata.sample_bytes(file, size, path, warn)

    note_input(data)  # It is opened only once the outputs have been claimed.
    return metadata.recording(blocks(), path, warn)


def _first_metadata(path: Path) -> tuple[_Metadata, PurePosixPath]:
    for name, size, file in archives.members(path):
        # macOS adds a hidden file beside each real one.
        if name.endswith(_META) and not PurePosixPath(name).name.startswith("._"):
            return _Metadata(file, size), PurePosixPath(name)
    raise ValueError(f"the archive holds no {_META} file")


def _read_archive(path: Path, warn: Warn) -> Recording:
    # The metadata may come behind the samples, so the archive is gone through twice.
    metadata, meta = _first_metadata(path)
    data = meta.with_name(metadata.dataset) if metadata.dataset else meta.with_suffix(_DATA)

    def blocks() -> Iterator[bytes]:
        is_found = False
        try:
            for name, size, file in archives.members(path):
                member = PurePosixPath(name)
                if member == data and not is_found:
                    is_found = True
                    yield from metadata.sample_bytes(file, size, path, warn)
                elif member.suffix == _META and member != meta and member.name[:2] != "._":
                    warn(f"{path} holds several recordings, and only {meta.stem} is read")
        except archives.FAULTS as error:
            warn(f"{path} is truncated or damaged: {error}")
            return
        if not is_found:
            raise ValueError(f"{path} cannot be read as SigMF: {metadata.missing(data.name)}")

    return metadata.recording(blocks(), path, warn)


def read(path: Path, warn: Warn) -> Recording:
    pair = pair_of(path)
    if is_archive(path.name):
        is_packed = path.exists() or not pair[0].exists()
    else:
        is_packed = path.is_file() and path not in pair and not pair[0].exists()
    try:
        return (_read_archive if is_packed else _read_pair)(path, warn)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} cannot be read as SigMF: {error}") from None
    except archives.FAULTS as error:
        if not is_packed or getattr(error, "filename", None):
            raise
        cause = f"it is truncated, damaged or not an archive ({error})"
        raise ValueError(f"{path} cannot be read as SigMF: {cause}") from None


@contextmanager
def _even_after_ctrl_c(finish: Any) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        finish()
        raise
    finish()


def write(
    meta: Output, data: Output, chunks: Iterable[Samples], rate: float, frequency: float | None
) -> None:
    try:
        from sigmf import SigMFFile
    except ImportError:
        raise ImportError("writing SigMF needs its package: pip install sigmf") from None
    fields = {"datatype": "cf32_le", "sample_rate": rate, "recorder": "nr-ldpc send"}
    digest = hashlib.sha512()

    def describe() -> None:
        file = SigMFFile(global_info={f"core:{key}": value for key, value in fields.items()})
        file.add_capture(0, {"core:frequency": frequency} if frequency else {})
        file.validate()
        meta.write(file.dumps() + "\n")

    with _even_after_ctrl_c(describe), data.open(keep_partial=True) as samples:
        for block in map(RAW_TYPES["cf32"].encode, chunks):
            samples.write(block)
            digest.update(block)
        # A signal may come between the two, so only a recording that ends by itself has a digest.
        fields["sha512"] = digest.hexdigest()
