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
    """A block that randomises each coded frame and puts a marker in front of it, as CCSDS does.

    It takes n bits for each frame, and gives the marker and n bits. Each byte holds one bit. Put it
    between the encoder and the modulator, and use `frame_sync_ff` in the receiver.

    Args:
        code: A `Code` or a `MatrixCode`.
        marker: A name such as "ccsds", or bits of your own, as for `frame_sync_ff`.
        randomiser: A name such as "ccsds" or "none", or bits of your own, as for `frame_sync_ff`.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such name, or the bits are not allowed.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> code = nr_ldpc.load_code("ccsds-tc-128-1/2")
        >>> marker = nr_ldpc.frame_marker_bb(code, marker="0x1ACFFC1D")
        >>> sent, flowgraph = blocks.vector_sink_b(), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_b([0] * code.n), marker, sent)
        >>> flowgraph.run()
        >>> len(sent.data())  # 32 + 128
        160
    """

    def __init__(
        self, code: AnyCode, marker: BitPattern = "ccsds", randomiser: BitPattern | None = "ccsds"
    ) -> None:
        super().__init__(
            any_code(code), _pattern("marker", marker), _pattern("randomiser", randomiser)
        )


class frame_sync_ff(_native.frame_sync_ff):
    """A block that finds frames by their markers, and undoes the randomiser.

    It takes one float for each bit, at any scale and in either polarity. It gives whole frames of n
    LLRs, in which a positive value means bit 1. Put it between the demodulator and the decoder.

    A frame leaves once the marker behind it has arrived. A frame whose start is uncertain leaves as
    erasures, so that no decoder calls it `ok`.

    Args:
        code: A `Code` or a `MatrixCode`.
        marker: "ccsds-32" or "ccsds-64". "ccsds" takes the first from a code rate of 0.85 on, and
            otherwise the second. It may also be 8 to 1024 bits of your own, as a list, as bytes, or
            as a string such as "0x1ACFFC1D".
        randomiser: "ccsds-255" or "ccsds-131071" for telemetry, "ccsds-tc" for telecommands, or
            "none". "ccsds" takes "ccsds-tc" on a telecommand code, and otherwise "ccsds-255". It
            may also be bits of your own, which start anew with each frame and repeat.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such name, or the bits are not allowed.

    Example:
        >>> from gnuradio import gr, nr_ldpc
        >>> code = nr_ldpc.load_code("ccsds-ar4ja-1024-1/2")
        >>> sync, receiver = nr_ldpc.frame_sync_ff(code), gr.top_block()
        >>> receiver.connect(nr_ldpc.demodulator_cf("BPSK"), sync, nr_ldpc.decoder_fb(code))
        >>> sync.counts()["is_locked"]
        False
    """

    def __init__(
        self, code: AnyCode, marker: BitPattern = "ccsds", randomiser: BitPattern | None = "ccsds"
    ) -> None:
        super().__init__(
            any_code(code), _pattern("marker", marker), _pattern("randomiser", randomiser)
        )
