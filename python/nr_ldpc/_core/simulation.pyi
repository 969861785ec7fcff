import numpy as np
from numpy.typing import NDArray

def end_in_crc(messages: NDArray[np.uint8], crc: str) -> None: ...
