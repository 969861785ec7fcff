"""Codecs for gr-fec's own blocks. Give each block an object of its own."""

from typing import Any

from .._arguments import instance
from .._code import Code
from .._gr import stream as _native
from .options import block_options


class fec_encoder(_native.fec_encoder):
    """A FECAPI encoder. A tagged or async packet may hold any whole number of frames."""

    def __init__(self, code: Code) -> None:
        super().__init__(instance("code", code, Code))


class fec_decoder(_native.fec_decoder):
    """A FECAPI decoder, with the options of decoder_fb. A positive input means bit 1."""

    def __init__(self, code: Code, **options: Any) -> None:
        super().__init__(instance("code", code, Code), block_options(**options))
