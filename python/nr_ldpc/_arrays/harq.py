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
    """One HARQ process for a single 5G code block, with no transport block around it.

    It adds up the LLRs of each transmission until the block passes. For a transport block, use
    `TransportDecoder` with a `HarqBuffer`.

    Args:
        code: The `Code` of the first transmission.
        **options: The options of `Decoder`, on the native backend. Give `crc` if the messages end
            in one.

    Raises:
        TypeError: An argument has the wrong type, or there is no such option.
        ValueError: The code is not a 5G code, or an option is not allowed.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> code, bits = nr_ldpc.Code(k=1000, n=1400), np.ones(1000)
        >>> process = nr_ldpc.HarqDecoder(code)
        >>> first = 4.0 * nr_ldpc.Encoder(code).encode(bits) - 2
        >>> first[700:] = 0  # half of it is lost
        >>> print(process.decode(first).ok)
        False
        >>> second = 4.0 * nr_ldpc.Encoder(code.retransmission(rv=2)).encode(bits) - 2
        >>> print(process.decode(second, rv=2).ok)
        True
    """

    def __init__(self, code: Code, **options: Any) -> None:
        self._code = cast(Code, any_code(code))  # the core refuses any other, with the reason
        self._decoder = _native.HarqDecoder(code, transport_options(**options))

    @property
    def code(self) -> Code:
        """The code of the first transmission."""
        return self._code

    @property
    def transmissions(self) -> int:
        """How many transmissions the buffer holds. It is 0 once the block has passed."""
        return self._decoder.transmissions()

    def reset(self) -> None:
        """Empties the buffer. Call this before new data if you gave the last block up."""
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
        """Adds one transmission to the buffer, and decodes the sum.

        Args:
            llr: Floats or signed integers, of shape (n,). NaN is an erasure.
            rv: This transmission's redundancy version, from 0 to 3. None takes the code's.
            n: This transmission's number of bits. None takes the code's.
            qm: This transmission's bits in a symbol. None takes the code's.
            new_data: Whether to empty the buffer first.

        Returns:
            A `DecodeResult` for one frame, whose `bits` have shape (k,). It has no soft output.

        Raises:
            TypeError: `llr` is unsigned, or an argument has the wrong type.
            ValueError: `llr` is not one frame of n values, or `rv`, `n` or `qm` is not allowed.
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
