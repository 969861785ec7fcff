"""SigMF recordings, through the SigMF package."""

import hashlib
import json
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .recordings import CHUNK_SAMPLES, RAW_TYPES, Recording, Samples, Warn

try:
    from sigmf import SigMFFile, sigmffile
    from sigmf.error import SigMFError
except ImportError:
    raise ImportError("SigMF needs its package: pip install sigmf") from None

# What the package raises on a file that is not as it expects.
_FAULTS = (SigMFError, ValueError, TypeError, KeyError, AttributeError, IndexError)


def _open_pair(path: Path) -> Any:
    names = sigmffile.get_sigmf_filenames(path)
    metadata = json.loads(names["meta_fn"].read_bytes())
    dataset = metadata["global"].get("core:dataset")
    if dataset and Path(dataset).name != dataset:
        raise ValueError(f"its core:dataset, {dataset!r}, is outside its own folder")
    data = sigmffile.get_dataset_filename_from_metadata(names["meta_fn"], metadata)
    if data is None:
        raise ValueError(f"its samples, {names['data_fn'].name}, are missing")
    if data.stat().st_size == 0:
        raise ValueError(f"{data.name} is empty")
    return SigMFFile(metadata, data, skip_checksum=True)


def _open(path: Path, warn: Warn) -> Any:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        is_archive = path.suffix.lower() == ".sigmf" and path.exists()
        file = sigmffile.fromarchive(path, skip_checksum=True) if is_archive else _open_pair(path)
    for warning in caught:
        if warning.category is UserWarning:
            warn(f"{path} may be truncated: {warning.message}")
    if not file.is_complex_data or file.get_global_field("core:num_channels", 1) != 1:
        raise ValueError("it must hold one channel of complex samples")
    return file


def _chunks(file: Any, path: Path, warn: Warn) -> Iterator[Samples]:
    for start in range(0, file.sample_count, CHUNK_SAMPLES):
        yield file.read_samples(start, min(CHUNK_SAMPLES, file.sample_count - start))
    if file.get_global_field("core:sha512"):
        try:
            file.calculate_hash()
        except SigMFError:
            warn(f"{path} is truncated or changed: its samples do not match its core:sha512")


def read(path: Path, warn: Warn) -> Recording:
    try:
        file = _open(path, warn)
    except _FAULTS as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} cannot be read as SigMF: {cause}") from None
    rate = file.get_global_field("core:sample_rate")
    if rate is not None and not (isinstance(rate, int | float) and 0 < rate < np.inf):
        raise ValueError(f"{path}: core:sample_rate is {rate!r}, and must be a positive number")
    return Recording(_chunks(file, path, warn), rate)


def write(
    path: Path, chunks: Iterable[Samples], sample_rate: float, frequency: float | None
) -> None:
    if path.suffix.lower() == ".sigmf":
        raise ValueError(f"{path} would be an archive: name it {path.with_suffix('.sigmf-meta')}")
    names, digest = sigmffile.get_sigmf_filenames(path), hashlib.sha512()
    try:
        with names["data_fn"].open("wb") as data:
            for block in map(RAW_TYPES["cf32"].encode, chunks):
                data.write(block)
                digest.update(block)
    finally:
        # What was written before a Ctrl-C is a recording too.
        fields = {"datatype": "cf32_le", "sample_rate": sample_rate, "recorder": "nr-ldpc send"}
        fields["sha512"] = digest.hexdigest()
        file = SigMFFile(global_info={f"core:{key}": value for key, value in fields.items()})
        file.add_capture(0, {"core:frequency": frequency} if frequency else {})
        file.validate()
        names["meta_fn"].write_text(file.dumps() + "\n")
