"""Random transport blocks, and the noisy LLRs of each of their transmissions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arrays.channel import (
    Bits,
    Medium,
    noise_variance_at,
    random_bits,
    received_llrs,
    stream_key,
)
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
    medium: Medium

    @property
    def modulation(self) -> str:
        return self.allocation.modulation

    def messages(self, snr_db: float, first_frame: int, frames: int) -> NDArray[np.uint8]:
        key = stream_key("bits", self.seed, snr_db)
        return random_bits(self.allocation.block.a, key, first_frame, frames)

    def noise_variance(self, snr_db: float) -> float:
        block = self.allocation.block
        return noise_variance_at(snr_db, self.axis, block.qm * block.a / block.g)

    def transmit(self, snr_db: float, frames: range, transmission: int) -> NDArray[np.float32]:
        """Each transmission has noise and fades of its own."""
        block, rv = self.allocation.block, self.allocation.rvs[transmission]
        encoder = TransportEncoder(block)

        def coded_at(first: int, count: int) -> Bits:
            return encoder.encode(self.messages(snr_db, first, count), rv)

        key = stream_key(f"noise of transmission {transmission}", self.seed, snr_db)
        return received_llrs(self, coded_at, block.g, snr_db, key, frames)
