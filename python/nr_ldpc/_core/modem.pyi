import numpy as np
from numpy.typing import NDArray

def modulation_name(modulation: str, /) -> str: ...

class Modulator:
    def __init__(self, modulation: str | list[complex], /) -> None: ...
    @property
    def qm(self) -> int: ...
    def modulate(self, bits: NDArray[np.uint8], /) -> NDArray[np.complex64]: ...

class Demodulator:
    def __init__(self, modulation: str | list[complex], method: str, /) -> None: ...
    def demodulate(
        self, symbols: NDArray[np.complex64], variances: NDArray[np.float32], /
    ) -> NDArray[np.float32]: ...

class AwgnChannel:
    def __init__(
        self,
        modulation: str,
        method: str,
        noise_variance: float,
        seed: int,
        coherence: int | None,
        /,
    ) -> None: ...
    def transmit(self, bits: NDArray[np.uint8], first_frame: int, /) -> NDArray[np.float32]: ...
