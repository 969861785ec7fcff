"""5G NR LDPC (TS 38.212) for GNU Radio and for NumPy arrays. A positive LLR means bit 1."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from ._code import Code
from ._codec import Decoder, DecodeResult, Encoder
from ._core import set_vector_target, vector_target, vector_targets

__version__ = "1.0.0"

__all__ = [
    "Code",
    "DecodeResult",
    "Decoder",
    "Encoder",
    "set_vector_target",
    "vector_target",
    "vector_targets",
]

# Blocks load on first use, so that the arrays work without GNU Radio.
_LAZY_MODULES = {
    "._modem": ("Modulator", "Demodulator"),
    "._transport": (
        "HarqBuffer",
        "TransportBlock",
        "TransportDecoder",
        "TransportEncoder",
        "TransportResult",
        "transport_block_size",
    ),
    "._blocks.stream": (
        "awgn_cc",
        "decoder_fb",
        "demodulator_cf",
        "encoder_bb",
        "error_rate_sink",
        "modulator_bc",
    ),
    "._blocks.reference": ("reference_decoder_fb", "reference_encoder_bb"),
    "._blocks.fec": ("fec_decoder", "fec_encoder"),
    "._blocks.transport": ("transport_decoder", "transport_encoder"),
    "._blocks.burst": ("burst_receiver", "burst_transmitter"),
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> _Any:
        for module, names in _LAZY_MODULES.items():
            if name in names:
                return getattr(_import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
