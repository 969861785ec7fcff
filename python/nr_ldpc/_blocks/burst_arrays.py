"""The burst modem on arrays. It needs GNU Radio's libraries, but no flowgraph."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._gr import packet as _native
from .._support.arguments import flag, integer, number, plain, text, wrong_type
from .burst import SHORT_RETRIES, receiver_arguments, receiver_options
from .lifetime import Unpicklable
from .pdus import bytes_of, metadata_of, pdu_of

_KEYS = ("modulation", "rate", "rv", "process", "ndi", "new_data", "sender", "gain_db")
# Ctrl-C gets in between two pieces.
_SAMPLES_AT_ONCE = 1 << 16


class BurstTransmitter(Unpicklable):
    """Turns bytes into the samples of a burst, as `burst_transmitter` does in a flowgraph.

    Args:
        modulation: "QPSK", "16QAM", "64QAM" or "256QAM".
        rate: The code rate, from 0.25 to 0.925.
        samples_per_symbol: From 2 to 256. The signal is 1.35 times as wide as the symbol rate.
        amplitude: The RMS amplitude of a burst. Up to 0.3, no sample exceeds 1.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> samples = nr_ldpc.BurstTransmitter("16QAM", rate=0.5).transmit(b"Hello")
        >>> print(samples.dtype, samples.ndim)
        complex64 1
    """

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
        """Makes one burst.

        Args:
            payload: From 0 to 65,535 bytes.
            **metadata: Any of `modulation`, `rate`, `rv`, `process`, `ndi`, `new_data`, `sender`
                and `gain_db`, which `burst_transmitter` describes.

        Returns:
            The burst, as complex64 of shape (samples,).

        Raises:
            TypeError: `payload` is not bytes, or there is no such keyword.
            ValueError: The payload is too long, or a keyword's value is not allowed.
        """
        if not isinstance(payload, bytes | bytearray):
            wrong_type("payload", payload, "bytes")
        for key in metadata.keys() - _KEYS:
            raise TypeError(f"{key} is not allowed: the keywords are {', '.join(_KEYS)}")
        values = {key: plain(value) for key, value in metadata.items()}
        return self._writer.write(pdu_of(bytes(payload), values))


@dataclass(frozen=True)
class Burst:
    """One burst that `BurstReceiver.receive` found.

    The metadata always has these keys:

    - `start` is the burst's place in the stream, in symbols.
    - `snr_db` is its Es/N0, in dB.
    - `carrier_offset` is its frequency, as a fraction of the symbol rate.

    If the header was read, it also has `modulation`, `rate`, `rv`, `ndi`, and any `process` and
    `sender`. `inverted` then says whether I and Q were swapped. A burst that failed has a `reason`.

    Attributes:
        ok: Whether the header was read and the payload's CRCs hold.
        payload: The bytes, which can be trusted only if `ok`. It is empty if the header was lost.
        metadata: A dictionary of what was measured and what the header said.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> samples = nr_ldpc.BurstTransmitter("16QAM").transmit(b"Hello")
        >>> (burst,) = nr_ldpc.BurstReceiver().receive(samples)
        >>> burst.ok, burst.payload, burst.metadata["modulation"]
        (True, b'Hello', '16QAM')
    """

    ok: bool
    payload: bytes
    metadata: dict[str, Any]


class BurstReceiver(Unpicklable):
    """Finds and decodes bursts in an array of samples, as `burst_receiver` does in a flowgraph.

    It combines the bursts of one HARQ process, also from one call to the next.

    Args:
        samples_per_symbol: The sample rate divided by the symbol rate, from 1.4 to 10,000. It need
            not be a whole number.
        max_carrier_offset: How far to search on each side, as a fraction of the symbol rate, up to
            0.4. Up to 0.1 is the fastest.
        short_retries: The least `retries` for headers, and for payloads of up to 128 bytes, from 0
            to 1024.
        whole_band: Whether to look for bursts everywhere else in the band that the samples cover.
        **options: The options of `Decoder`, except `crc`, `llr_scale` and `positive_bit`.

    Raises:
        TypeError: An argument has the wrong type, or the receiver has no such option.
        ValueError: An argument or an option is not allowed.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> samples = nr_ldpc.BurstTransmitter().transmit(b"Hello")
        >>> noise = np.random.default_rng(0).normal(0, 0.1, (len(samples), 2)) @ [1, 1j]
        >>> [burst.payload for burst in nr_ldpc.BurstReceiver().receive(samples + noise)]
        [b'Hello']
    """

    def __init__(
        self,
        samples_per_symbol: float = 4,
        max_carrier_offset: float = 0.3,
        short_retries: int = SHORT_RETRIES,
        *,
        whole_band: bool = False,
        **options: Any,
    ) -> None:
        checked = receiver_arguments(
            samples_per_symbol, max_carrier_offset, short_retries, whole_band
        )
        self._lock = threading.Lock()
        self._reader = _native.BurstReader(*checked, receiver_options(**options))

    def receive(self, samples: ArrayLike, *, more: bool = False) -> list[Burst]:
        """Decodes the bursts in a recording, or in the next piece of a long one.

        Args:
            samples: Complex numbers at any level, of shape (samples,).
            more: Whether the next call goes on with the same stream. A burst that has not ended yet
                is then reported by a later call.

        Returns:
            A list with a `Burst` for each burst that was found, also for those that failed.

        Raises:
            ValueError: `samples` is not one row of complex numbers.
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
