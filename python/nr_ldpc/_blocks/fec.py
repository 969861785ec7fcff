"""Codecs for gr-fec's own blocks. Give each block an object of its own."""

from typing import Any

from .._codes.matrix_code import AnyCode, any_code
from .._gr import stream as _native
from .._support.arguments import flag
from .options import block_options


class fec_encoder(_native.fec_encoder):
    """A FECAPI encoder. A tagged or async packet may have any length.

    Args:
        code: The code. A packet that is not whole frames is sent in shorter ones, at its rate.
        keep_preamble: GNU Radio's packet_rx finds a header of rate 1/3 by its access code, with
            each bit repeated. So in a packed async wrapper, a single frame of that rate which
            starts with the default access code is sent that way, and only its rest is LDPC coded.
    """

    def __init__(self, code: AnyCode, *, keep_preamble: bool = True) -> None:
        super().__init__(any_code(code), flag("keep_preamble", keep_preamble))


class fec_decoder(_native.fec_decoder):
    """A FECAPI decoder, with the options of decoder_fb. A positive input means bit 1."""

    def __init__(self, code: AnyCode, **options: Any) -> None:
        super().__init__(any_code(code), block_options(**options))
