"""HARQ on a bare code block, without a transport block around it."""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._codes.code import Code
from .._codes.matrix_code import any_code
from .._core import transport as _native
from .._support.arguments import flag, llr_frames
from .codec import DecodeResult
from .transport import transport_options


class HarqDecoder:
    """One HARQ process: it sums the transmissions of a code block until that passes.

    Args:
        code: The code of the first transmission.
        options: Those of Decoder. Give `crc` if the messages end in one.
    """

    def __init__(self, code: Code, **options: Any) -> None:
        self._code = cast(Code, any_code(code))  # the core refuses any other, with the reason
        self._decoder = _native.HarqDecoder(code, transport_options(**options))

    @property
    def code(self) -> Code:
        return self._code

    @property
    def transmissions(self) -> int:
        """How many transmissions it holds. A block that passes empties it."""
        return self._decoder.transmissions()

    def reset(self) -> None:
        """Empties it, ready for new data."""
        self._decoder.reset()

    def decode(
        self,
        llr: ArrayLike,
        rv: int | None = None,
        *,
        n: int | None = None,
        qm: int | None = None,
        new_data: bool = False,
    ) -> DecodeResult:
        """Adds the LLRs of one transmission, of shape (n,), and decodes the sum.

        Args:
            rv, n, qm: Those of this transmission, if they are not the code's.
            new_data: Empties it first.
        """
        sent = self.code.retransmission(rv, n=n, qm=qm)
        frame = llr_frames("llr", llr, sent.n)
        if frame.size != sent.n:
            raise ValueError(
                f"llr of shape {frame.shape} is not allowed: "
                f"a HarqDecoder holds one code block, so it must be ({sent.n},)"
            )
        if flag("new_data", new_data):
            self.reset()
        rows = frame.reshape(1, -1).astype(np.float32)
        bits, ok, iterations, work, attempts = self._decoder.decode(sent, rows)
        status: list[Any] = [np.bool_(ok), np.int32(iterations), np.float32(work)]
        # No soft output, trace or extrinsic.
        status += [None, None, None, np.int32(attempts)]
        return DecodeResult(bits, *status)
