"""Random messages and their noisy LLRs. A frame depends only on seed, SNR and its number."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._codes.matrix_code import AnyCode
from .._core.simulation import end_in_crc
from .codec import Encoder
from .modem import Demodulator, Modulator, awgn_llrs, bits_per_symbol, fade_symbols

Bits = NDArray[np.uint8]
Medium = str | Callable[..., Any]
"""awgn, bsc, bec, or a user's function."""
BINARY_MEDIA = {"bsc": "binary symmetric channel", "bec": "binary erasure channel"}
_SURE_LLR = 50.0
"""Of a bit that was not erased. No arithmetic in floats takes a larger one."""
# A user's function gets frames in fixed groups. Stored counts depend on both of these numbers.
_GROUP_BITS, _MOST_GROUP_FRAMES = 1 << 15, 64
_BITS_PER_COUNT = 256  # Philox gives four 64-bit words for each value of its counter.


def stream_key(stream: str, seed: int, snr_db: float) -> int:
    """Points draw independent noise, as the interval of an interpolated SNR assumes."""
    digest = hashlib.sha256(f"{stream} {seed} {snr_db:.6f}".encode()).digest()
    return int.from_bytes(digest[:8], "little") >> 1


def _random_words(bits: int, key: int, first_frame: int, frames: int) -> NDArray[np.uint64]:
    """A row of at least so many bits for each frame."""
    counts = -(-bits // _BITS_PER_COUNT)
    generator = np.random.Philox(key=key, counter=first_frame * counts)
    return np.asarray(generator.random_raw(frames * counts * 4), "<u8").reshape(frames, -1)


def random_bits(k: int, key: int, first_frame: int, frames: int) -> NDArray[np.uint8]:
    return np.unpackbits(_random_words(k, key, first_frame, frames).view(np.uint8), axis=1, count=k)


def noise_variance_at(snr_db: float, axis: str, bits_in_symbol: float) -> float:
    return 10 ** (-snr_db / 10) / (bits_in_symbol if axis == "ebn0_db" else 1)


def probability_at(snr_db: float) -> float:
    """A binary channel's point is -10 log10 of its probability, so errors fall as it rises."""
    return float(f"{10 ** (-snr_db / 10):.6g}")


def _binary_llrs(medium: str, coded: Bits, probability: float, key: int, first: int) -> Any:
    frames, n = coded.shape
    is_hit = _random_words(64 * n, key, first, frames)[:, :n] < np.uint64(probability * 2**64)
    signs = 2 * coded.astype(np.float32) - 1
    if medium == "bec":
        return np.where(is_hit, np.float32(0), signs * np.float32(_SURE_LLR))
    return np.where(is_hit, -signs, signs) * np.float32(math.log(1 / probability - 1))


def group_frames(n: int) -> int:
    return max(1, min(_MOST_GROUP_FRAMES, _GROUP_BITS // n))


def received_llrs(
    link: Any, coded_at: Callable[[int, int], Bits], n: int, snr_db: float, key: int, frames: range
) -> NDArray[np.float32]:
    """Sends a link's frames of n bits, which coded_at(first, count) gives."""
    first, count = frames.start, len(frames)
    if link.medium in BINARY_MEDIA:
        return _binary_llrs(link.medium, coded_at(first, count), probability_at(snr_db), key, first)
    n0, modulation = link.noise_variance(snr_db), link.modulation
    if link.medium == "awgn":
        fades = fade_symbols(link.fading, n, modulation)
        return awgn_llrs(coded_at(first, count), modulation, n0, key, first, link.method, fades)
    # With whole groups, a frame's noise does not depend on how the frames are dealt out.
    size, llrs = group_frames(n), []
    modulator, demodulator = Modulator(modulation), Demodulator(modulation, link.method)
    for group in range(first // size, -(-frames.stop // size)):
        symbols = modulator.modulate(coded_at(group * size, size))
        llrs.append(
            demodulator.demodulate(*link.medium(symbols, n0, np.random.default_rng([key, group])))
        )
    return np.concatenate(llrs)[first % size :][:count]


@dataclass(frozen=True)
class Channel:
    code: AnyCode
    modulation: str = "BPSK"
    method: str = "exact"
    axis: str = "ebn0_db"
    seed: int = 0
    crc: str | None = None
    fading: str = "none"
    medium: Medium = "awgn"

    def noise_variance(self, snr_db: float) -> float:
        bits = bits_per_symbol(self.modulation) * self.code.k / self.code.n
        return noise_variance_at(snr_db, self.axis, bits)

    def messages(self, snr_db: float, first_frame: int, frames: int) -> NDArray[np.uint8]:
        bits = random_bits(self.code.k, stream_key("bits", self.seed, snr_db), first_frame, frames)
        if self.crc:
            end_in_crc(bits, self.crc)
        return bits

    def frames(
        self, snr_db: float, first_frame: int, frames: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
        """The messages, and the LLRs that their codewords arrive as."""
        bits = self.messages(snr_db, first_frame, frames)
        encoder = Encoder(self.code)

        def coded_at(first: int, count: int) -> Bits:
            is_same = (first, count) == (first_frame, frames)
            return encoder.encode(bits if is_same else self.messages(snr_db, first, count))

        key = stream_key("noise", self.seed, snr_db)
        numbers = range(first_frame, first_frame + frames)
        return bits, received_llrs(self, coded_at, self.code.n, snr_db, key, numbers)
