"""Which frames a decoder lost at a point, so that any two curves can be compared afterwards."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

# So many pairs settle a gain to about 0.001 dB.
MAX_LOST_FRAMES = 100_000


@dataclass(frozen=True)
class LostFrames:
    """The numbers of the first frames that were lost. Files of early releases have none."""

    packed: bytes = b""

    @property
    def numbers(self) -> NDArray[np.int64]:
        return np.frombuffer(self.packed, np.int64)

    def __len__(self) -> int:
        return len(self.numbers)

    def extended(self, numbers: NDArray[Any]) -> "LostFrames":
        added = numbers[: MAX_LOST_FRAMES - len(self)].astype(np.int64)
        return LostFrames(self.packed + added.tobytes())

    def text(self) -> str:
        """For each lost frame, how many good ones came since the last."""
        return " ".join(map(str, (np.diff(self.numbers, prepend=-1) - 1).tolist()))

    @classmethod
    def from_text(cls, text: str) -> "LostFrames":
        gaps = [int(gap) for gap in str.split(text)]
        if min(gaps, default=0) < 0 or sum(gaps) >= 2**62:
            raise ValueError("impossible gaps")
        return cls().extended(np.cumsum(np.array(gaps, np.int64) + 1) - 1)
