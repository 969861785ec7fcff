"""The CRCs of TS 38.212 5.1, by long division."""

import numpy as np
from numpy.typing import NDArray

from .jit import jit

GENERATORS = {"16": 0x11021, "24A": 0x1864CFB, "24B": 0x1800063}


@jit
def remainder(bits: NDArray[np.uint8], generator: int) -> int:
    """0 for a message that ends in its CRC."""
    state = 0
    for bit in bits:
        state = state << 1 | int(bit != 0)
        state = min(state, state ^ generator)
    return state
