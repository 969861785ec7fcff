from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .._core import DecoderOptions

class PduSettings:
    def __init__(
        self,
        a: int | None,
        rate: float,
        g: int | None,
        qm: int,
        layers: int,
        n_ref: int | None,
        rv: int,
        c_init: int | None,
        packed: bool,
    ) -> None: ...

class transport_encoder(gr.block):
    def __init__(self, settings: PduSettings) -> None: ...
    def _set_settings(self, settings: PduSettings, /) -> None: ...
    def backlog(self) -> int: ...

class transport_decoder(gr.block):
    def __init__(
        self, settings: PduSettings, options: DecoderOptions, processes: int, harq_megabytes: int
    ) -> None: ...
    def _set_settings(self, settings: PduSettings, /) -> None: ...
    def _set_options(self, options: DecoderOptions, /) -> None: ...
    def backlog(self) -> int: ...

class BurstSettings:
    def __init__(
        self,
        modulation: str,
        rate: float,
        samples_per_symbol: int,
        amplitude: float,
        length_tag: str,
        buffer_samples: int,
        sample_rate: float,
    ) -> None: ...

class burst_framer(gr.block):
    def __init__(self, settings: BurstSettings) -> None: ...
    def set_format(self, modulation: str, rate: float, amplitude: float, /) -> None: ...
    def backlog(self) -> int: ...

class burst_deframer(gr.block):
    def __init__(
        self,
        samples_per_symbol: int,
        max_carrier_offset: float,
        short_retries: int,
        options: DecoderOptions,
    ) -> None: ...
    def set_options(self, options: DecoderOptions, /) -> None: ...

class shared_air(gr.block):
    def __init__(
        self,
        transmitters: int,
        sample_rate: float,
        noise_variance: float,
        seed: int,
        length_tag: str,
    ) -> None: ...
    def _set_noise_variance(self, variance: float, /) -> None: ...

class BurstWriter:
    def __init__(self, settings: BurstSettings) -> None: ...
    def write(self, message: Any, /) -> NDArray[np.complex64]: ...

class BurstReader:
    def __init__(
        self,
        samples_per_symbol: float,
        reach: float | None,
        max_carrier_offset: float,
        short_retries: int,
        options: DecoderOptions,
    ) -> None: ...
    def read(self, samples: NDArray[np.complex64], is_last: bool, /) -> list[Any]: ...

def band_deframer(
    samples_per_symbol: float,
    centre: float,
    reach: float,
    max_carrier_offset: float,
    short_retries: int,
    options: DecoderOptions,
) -> burst_deframer: ...
