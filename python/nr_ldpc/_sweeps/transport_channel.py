"""Random transport blocks, and the noisy LLRs of each of their transmissions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays.channel import noise_variance_at, random_bits, stream_key
from .._arrays.modem import awgn_llrs, fade_symbols
from .._arrays.transport import TransportEncoder
from .._settings.transport import Allocation


@dataclass(frozen=True)
class TransportChannel:
    """Eb/N0 counts the energy of the first transmission, for each bit of the payload."""

    allocation: Allocation
    method: str
    axis: str
    seed: int
    fading: str

    @property
    def modulation(self) -> str:
        return self.allocation.modulation

    def messages(self, snr_db: float, first_frame: int, frames: int) -> NDArray[np.uint8]:
        key = stream_key("bits", self.seed, snr_db)
        return random_bits(self.allocation.block.a, key, first_frame, frames)

    def transmit(
        self, messages: NDArray[np.uint8], snr_db: float, first_frame: int, transmission: int
    ) -> NDArray[np.float32]:
        """Each transmission has noise and fades of its own."""
        block = self.allocation.block
        return awgn_llrs(
            TransportEncoder(block).encode(messages, self.allocation.rvs[transmission]),
            self.modulation,
            noise_variance_at(snr_db, self.axis, block.qm * block.a / block.g),
            stream_key(f"noise of transmission {transmission}", self.seed, snr_db),
            first_frame,
            self.method,
            fade_symbols(self.fading, block.g, self.modulation),
        )
