"""Complex samples as bytes, and what every kind of recording gives its reader."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]
Warn = Callable[[str], None]
CHUNK_SAMPLES = 1 << 16
_BLOCK_BYTES = 1 << 19


@dataclass(frozen=True)
class RawType:
    """I and Q in turn, with no header."""

    dtype: str
    """NumPy's, or "<i3" for the 24 bits that it lacks."""
    full_scale: float
    middle: float = 0
    channels: int = 1
    """Of complex samples, in turn. Only the first is read."""

    @property
    def sample_bytes(self) -> int:
        return 2 * self.channels * int(self.dtype[-1])

    def _values(self, data: bytes) -> NDArray[np.float32]:
        if self.dtype != "<i3":
            with np.errstate(over="ignore", invalid="ignore"):
                return np.frombuffer(data, self.dtype).astype(np.float32, copy=False)
        words = np.pad(np.frombuffer(data, np.uint8).reshape(-1, 3), ((0, 0), (1, 0)))
        return (words.view("<i4")[:, 0] >> 8).astype(np.float32)

    def decode(self, data: bytes) -> Samples:
        values = self._values(data)
        if self.full_scale != 1:
            values = (values - np.float32(self.middle)) / np.float32(self.full_scale)
        return np.ascontiguousarray(values.view(np.complex64)[:: self.channels])

    def encode(self, samples: Samples) -> bytes:
        values = samples.view(np.float32)
        if self.full_scale != 1:
            values = np.rint(np.clip(values, -1, 1) * self.full_scale + self.middle)
        return values.astype(self.dtype, copy=False).tobytes()

    def chunks(self, blocks: Iterable[bytes], name: str, warn: Warn) -> Iterator[Samples]:
        """The blocks may be cut anywhere."""
        rest, step = b"", CHUNK_SAMPLES * self.sample_bytes
        for block in blocks:
            data = rest + block
            whole = len(data) - len(data) % self.sample_bytes
            rest = data[whole:]
            for at in range(0, whole, step):
                yield self.decode(data[at : min(at + step, whole)])
        if rest:
            warn(
                f"{name} is truncated, or of another type: it ends {len(rest)} bytes into a sample "
                f"of {self.sample_bytes}"
            )


RAW_TYPES = {
    "cu8": RawType("u1", 127.5, 127.5),
    "cs8": RawType("i1", 127),
    "cs16": RawType("<i2", 32767),
    "cf32": RawType("<f4", 1),
}


def blocks_of(file: IO[bytes], count: float = float("inf")) -> Iterator[bytes]:
    """The next `count` bytes, or as many as there are. A live pipe's come as they arrive."""
    while count > 0 and (block := file.read(int(min(count, _BLOCK_BYTES)))):
        count -= len(block)
        yield block


class Fact(NamedTuple):
    """A rate or a frequency in Hz, and who says so."""

    value: float
    source: str
    is_uint32: bool = False
    """Whether it comes from a field that holds only whole numbers below 2**32."""


@dataclass
class Recording:
    chunks: Iterator[Samples]
    sample_rate: Fact | None = None
    centre: Fact | None = None
    retunings: list[tuple[int, float]] = field(default_factory=list)
    """Each later centre frequency, behind the sample from which it holds."""
