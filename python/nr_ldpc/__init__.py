"""5G NR LDPC (TS 38.212) for GNU Radio and for NumPy arrays. A positive LLR means bit 1."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

# _support comes first, so that Windows finds the libraries.
from . import _support  # noqa: F401

# isort: split
# The GRC blocks reach for _grc.
from . import _grc, _released_modules  # noqa: F401
from ._arrays.codec import Decoder, DecodeResult, Encoder
from ._arrays.harq import HarqDecoder
from ._arrays.min_sum import MinSum
from ._arrays.modem import Demodulator, Modulator
from ._arrays.transport import (
    HarqBuffer,
    TransportBlock,
    TransportDecoder,
    TransportEncoder,
    TransportResult,
)
from ._codes.allocation import (
    limited_buffer_n_ref,
    mcs_entry,
    scrambling_c_init,
    transport_block_size,
)
from ._codes.code import Code
from ._codes.matrix_code import MatrixCode, code_names, load_code
from ._core import set_vector_target, vector_target, vector_targets

__version__ = "1.3.0"

# The blocks join these below. They load on first use, so that the rest works without GNU Radio.
__all__ = [
    "Code",
    "DecodeResult",
    "Decoder",
    "Demodulator",
    "Encoder",
    "HarqBuffer",
    "HarqDecoder",
    "MatrixCode",
    "MinSum",
    "Modulator",
    "SweepResults",
    "TransportBlock",
    "TransportDecoder",
    "TransportEncoder",
    "TransportResult",
    "code_names",
    "limited_buffer_n_ref",
    "load_code",
    "mcs_entry",
    "scrambling_c_init",
    "set_vector_target",
    "sweep",
    "transport_block_size",
    "vector_target",
    "vector_targets",
]

if _TYPE_CHECKING:
    from ._blocks.air import shared_air as shared_air
    from ._blocks.burst import burst_receiver as burst_receiver
    from ._blocks.burst import burst_transmitter as burst_transmitter
    from ._blocks.burst_arrays import Burst as Burst
    from ._blocks.burst_arrays import BurstReceiver as BurstReceiver
    from ._blocks.burst_arrays import BurstTransmitter as BurstTransmitter
    from ._blocks.channels import awgn_cc as awgn_cc
    from ._blocks.channels import rayleigh_cc as rayleigh_cc
    from ._blocks.error_rates import error_rate_meter as error_rate_meter
    from ._blocks.error_rates import error_rate_sink as error_rate_sink
    from ._blocks.fec import fec_decoder as fec_decoder
    from ._blocks.fec import fec_encoder as fec_encoder
    from ._blocks.frame_sync import frame_marker_bb as frame_marker_bb
    from ._blocks.frame_sync import frame_sync_ff as frame_sync_ff
    from ._blocks.ofdm import ofdm_equaliser as ofdm_equaliser
    from ._blocks.packet_sink import packet_sink as packet_sink
    from ._blocks.reference import reference_decoder_fb as reference_decoder_fb
    from ._blocks.reference import reference_encoder_bb as reference_encoder_bb
    from ._blocks.station import station as station
    from ._blocks.stream import decoder_fb as decoder_fb
    from ._blocks.stream import demodulator_cf as demodulator_cf
    from ._blocks.stream import encoder_bb as encoder_bb
    from ._blocks.stream import modulator_bc as modulator_bc
    from ._blocks.transport import transport_decoder as transport_decoder
    from ._blocks.transport import transport_encoder as transport_encoder
    from ._sweeps.from_python import SweepResults, sweep
else:
    _BLOCK_MODULES = {
        "shared_air": "air",
        "Burst": "burst_arrays",
        "BurstReceiver": "burst_arrays",
        "BurstTransmitter": "burst_arrays",
        "packet_sink": "packet_sink",
        "station": "station",
        "burst_receiver": "burst",
        "burst_transmitter": "burst",
        "awgn_cc": "channels",
        "rayleigh_cc": "channels",
        "error_rate_meter": "error_rates",
        "error_rate_sink": "error_rates",
        "fec_decoder": "fec",
        "fec_encoder": "fec",
        "frame_marker_bb": "frame_sync",
        "frame_sync_ff": "frame_sync",
        "ofdm_equaliser": "ofdm",
        "reference_decoder_fb": "reference",
        "reference_encoder_bb": "reference",
        "decoder_fb": "stream",
        "demodulator_cf": "stream",
        "encoder_bb": "stream",
        "modulator_bc": "stream",
        "transport_decoder": "transport",
        "transport_encoder": "transport",
    }

    _WITHOUT_BLOCKS = globals().pop("__all__")

    def _usable_blocks() -> list[str]:
        try:
            _import_module("._blocks", __name__)
        except ImportError:
            return []
        return list(_BLOCK_MODULES)

    def __dir__() -> list[str]:
        return [*globals(), "SweepResults", "sweep", *_usable_blocks()]

    def __getattr__(name: str) -> _Any:
        if name == "__all__":  # help() shows nothing else
            return [*_WITHOUT_BLOCKS, *_usable_blocks()]
        if name in ("SweepResults", "sweep"):  # their imports would slow every start
            return getattr(_import_module("._sweeps.from_python", __name__), name)
        if name not in _BLOCK_MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(f"._blocks.{_BLOCK_MODULES[name]}", __name__), name)
