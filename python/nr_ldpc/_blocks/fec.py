"""Codecs for gr-fec's own blocks. Give each block an object of its own."""

from typing import Any

from .._codes.matrix_code import AnyCode, any_code
from .._gr import stream as _native
from .._support.arguments import flag
from .options import block_options


class fec_encoder(_native.fec_encoder):
    """An encoder object for the extended, tagged and async encoder blocks of gr-fec.

    It turns k bits into n bits, with one bit in each byte. Give each block an object of its own,
    and the puncture pattern "11". In the tagged and async blocks a packet may have any length. One
    that is not whole frames is sent in shorter frames, at the same rate.

    Args:
        code: A `Code` or a `MatrixCode`.
        keep_preamble: Whether to keep the preamble by which GNU Radio's `packet_rx` finds a header.
            This concerns only a packed async block that gets a single frame of rate 1/3 with the
            default access code at its start. Each bit of the access code is then sent three times,
            and only the rest is LDPC coded.

    Raises:
        TypeError: An argument has the wrong type.

    Example:
        >>> from gnuradio import fec, nr_ldpc
        >>> encoder = nr_ldpc.fec_encoder(nr_ldpc.Code(k=528, n=1320))
        >>> block = fec.extended_encoder(encoder, threading=None, puncpat="11")
    """

    def __init__(self, code: AnyCode, *, keep_preamble: bool = True) -> None:
        super().__init__(any_code(code), flag("keep_preamble", keep_preamble))


class fec_decoder(_native.fec_decoder):
    """A decoder object for the extended, tagged and async decoder blocks of gr-fec.

    It turns n floats into k bits, and a positive input means bit 1. Give each block an object of
    its own, and the puncture pattern "11". These blocks cannot report whether a frame is `ok`, so
    use `decoder_fb` where you are free to choose.

    Args:
        code: A `Code` or a `MatrixCode`.
        **options: The options of `Decoder`. Here `llr_scale` is "auto" by default.

    Raises:
        TypeError: An argument has the wrong type, or there is no such option.
        ValueError: An option is not allowed.

    Example:
        >>> from gnuradio import fec, nr_ldpc
        >>> code = nr_ldpc.Code(k=528, n=1320)
        >>> decoder = nr_ldpc.fec_decoder(code, schedule="adaptive", arithmetic="auto")
        >>> block = fec.extended_decoder(decoder, threading=None, puncpat="11")
    """

    def __init__(self, code: AnyCode, **options: Any) -> None:
        super().__init__(any_code(code), block_options(**options))
