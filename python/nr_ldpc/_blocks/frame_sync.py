"""Markers and randomisers, as CCSDS has them. The work functions are in lib/blocks."""

import numpy as np
from numpy.typing import ArrayLike

from .._codes.matrix_code import AnyCode, any_code
from .._gr import stream as _native
from .._support.arguments import bit_frames, plain, wrong_type

BitPattern = str | bytes | ArrayLike


def _pattern(name: str, given: BitPattern | None) -> str | list[int]:
    value = "none" if given is None else plain(given)
    if isinstance(value, str):
        is_binary = value and set(value) <= {"0", "1"}
        return list(map(int, value)) if is_binary else value.replace("0X", "0x", 1)
    if isinstance(value, bytes):
        return "0x" + value.hex()
    if np.ndim(value) != 1:
        wrong_type(name, given, "a name, a string such as '0x1ACFFC1D', or a list of bits")
    return list(map(int, bit_frames(name, value, None)))


class frame_marker_bb(_native.frame_marker_bb):
    """n coded bits in, and the marker with the randomised bits out. Each byte holds one bit.

    Args:
        code, marker, randomiser: As for frame_sync_ff, which reads what this block sends.
    """

    def __init__(
        self, code: AnyCode, marker: BitPattern = "ccsds", randomiser: BitPattern | None = "ccsds"
    ) -> None:
        super().__init__(
            any_code(code), _pattern("marker", marker), _pattern("randomiser", randomiser)
        )


class frame_sync_ff(_native.frame_sync_ff):
    """Soft symbols in, of any scale and either polarity, and whole frames of n LLRs out.

    A frame leaves once the marker behind it has arrived. One whose start is in doubt leaves as
    erasures, so that no decoder calls it ok. `counts()` says what the block has met so far.

    Args:
        code: The code.
        marker: "ccsds" for the one that CCSDS has for this code, "ccsds-32" or "ccsds-64". Or 8 to
            1024 bits of your own: as a list, as bytes, or as a string such as "0x1ACFFC1D".
        randomiser: "ccsds" for the telemetry sequence of 255 bits, or for "ccsds-tc" on a
            telecommand code. Or "ccsds-255", "ccsds-131071" or "none". Or bits of your own, which
            start anew with each frame, and repeat.
    """

    def __init__(
        self, code: AnyCode, marker: BitPattern = "ccsds", randomiser: BitPattern | None = "ccsds"
    ) -> None:
        super().__init__(
            any_code(code), _pattern("marker", marker), _pattern("randomiser", randomiser)
        )
