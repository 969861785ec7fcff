"""The burst modem on arrays. It needs GNU Radio's libraries, but no flowgraph."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._gr import packet as _native
from .._support.arguments import flag, integer, number, plain, text, wrong_type
from .burst import SHORT_RETRIES, reach_for, receiver_options
from .lifetime import Unpicklable
from .pdus import bytes_of, metadata_of, pdu_of

_KEYS = ("modulation", "rate", "rv", "process", "ndi", "new_data", "sender", "gain_db")
# Ctrl-C gets in between two pieces.
_SAMPLES_AT_ONCE = 1 << 16


class BurstTransmitter(Unpicklable):
    """Bytes to the samples of a burst. The arguments are those of burst_transmitter."""

    def __init__(
        self,
        modulation: str = "QPSK",
        rate: float = 0.5,
        samples_per_symbol: int = 4,
        amplitude: float = 0.3,
    ) -> None:
        settings = _native.BurstSettings(
            text("modulation", modulation),
            number("rate", rate),
            integer("samples_per_symbol", samples_per_symbol),
            number("amplitude", amplitude),
            "",
            0,
            0,
        )
        self._writer = _native.BurstWriter(settings)

    def transmit(self, payload: bytes, **metadata: Any) -> NDArray[np.complex64]:
        """The samples of one burst. The keywords are the metadata keys of burst_transmitter."""
        if not isinstance(payload, bytes | bytearray):
            wrong_type("payload", payload, "bytes")
        for key in metadata.keys() - _KEYS:
            raise TypeError(f"{key} is not allowed: the keywords are {', '.join(_KEYS)}")
        values = {key: plain(value) for key, value in metadata.items()}
        return self._writer.write(pdu_of(bytes(payload), values))


@dataclass(frozen=True)
class Burst:
    """What became of one burst."""

    ok: bool
    payload: bytes
    """Only to be trusted if `ok`. It is empty if the header was lost."""
    metadata: dict[str, Any]
    """What was measured, what the header said, and the `reason` of a failure."""


class BurstReceiver(Unpicklable):
    """Samples to bursts, with HARQ. The arguments are those of burst_receiver."""

    def __init__(
        self,
        samples_per_symbol: float = 4,
        max_carrier_offset: float = 0.3,
        short_retries: int = SHORT_RETRIES,
        *,
        whole_band: bool = False,
        **options: Any,
    ) -> None:
        ratio = number("samples_per_symbol", samples_per_symbol)
        self._lock = threading.Lock()
        self._reader = _native.BurstReader(
            ratio,
            reach_for(ratio, whole_band),
            number("max_carrier_offset", max_carrier_offset),
            integer("short_retries", short_retries),
            receiver_options(**options),
        )

    def receive(self, samples: ArrayLike, *, more: bool = False) -> list[Burst]:
        """The bursts in a row of complex samples.

        With `more`, the next call goes on with the same stream, and reports any burst that has not
        ended yet.
        """
        row, is_last = np.asarray(samples), not flag("more", more)
        if row.ndim != 1 or (row.size and row.dtype.kind != "c"):
            raise ValueError(
                f"samples of shape {row.shape} and type {row.dtype} are not allowed: "
                "they must be one row of complex numbers"
            )
        messages = []
        with self._lock:
            for first in range(0, max(len(row), 1), _SAMPLES_AT_ONCE):
                end = first + _SAMPLES_AT_ONCE
                piece = np.ascontiguousarray(row[first:end], np.complex64)
                messages += self._reader.read(piece, is_last and end >= len(row))
        found = [(bytes_of(message), metadata_of(message)) for message in messages]
        return [Burst("reason" not in metadata, data, metadata) for data, metadata in found]
