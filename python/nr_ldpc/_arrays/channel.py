"""Random messages and their noisy LLRs. A frame depends only on seed, SNR and its number."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._codes.matrix_code import AnyCode
from .._core.simulation import end_in_crc
from .codec import Encoder
from .modem import awgn_llrs, bits_per_symbol, fade_symbols

_BITS_PER_COUNT = 256  # Philox gives four 64-bit words for each value of its counter.


def stream_key(stream: str, seed: int, snr_db: float) -> int:
    """Points draw independent noise, as the interval of an interpolated SNR assumes."""
    digest = hashlib.sha256(f"{stream} {seed} {snr_db:.6f}".encode()).digest()
    return int.from_bytes(digest[:8], "little") >> 1


def random_bits(k: int, key: int, first_frame: int, frames: int) -> NDArray[np.uint8]:
    counts = -(-k // _BITS_PER_COUNT)
    generator = np.random.Philox(key=key, counter=first_frame * counts)
    words = np.asarray(generator.random_raw(frames * counts * 4), "<u8")
    return np.unpackbits(words.view(np.uint8).reshape(frames, -1), axis=1, count=k)


def noise_variance_at(snr_db: float, axis: str, bits_in_symbol: float) -> float:
    return 10 ** (-snr_db / 10) / (bits_in_symbol if axis == "ebn0_db" else 1)


@dataclass(frozen=True)
class Channel:
    code: AnyCode
    modulation: str = "BPSK"
    method: str = "exact"
    axis: str = "ebn0_db"
    seed: int = 0
    crc: str | None = None
    fading: str = "none"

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
        llrs = awgn_llrs(
            Encoder(self.code).encode(bits),
            self.modulation,
            self.noise_variance(snr_db),
            stream_key("noise", self.seed, snr_db),
            first_frame,
            self.method,
            fade_symbols(self.fading, self.code.n, self.modulation),
        )
        return bits, llrs
