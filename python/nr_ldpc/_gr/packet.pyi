from gnuradio import gr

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
    def backlog(self) -> int: ...

class transport_decoder(gr.block):
    def __init__(
        self, settings: PduSettings, options: DecoderOptions, processes: int, harq_megabytes: int
    ) -> None: ...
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
    def backlog(self) -> int: ...

class burst_deframer(gr.block):
    def __init__(
        self,
        samples_per_symbol: int,
        max_carrier_offset: float,
        short_retries: int,
        options: DecoderOptions,
    ) -> None: ...

def band_deframer(
    samples_per_symbol: float,
    centre: float,
    reach: float,
    max_carrier_offset: float,
    short_retries: int,
    options: DecoderOptions,
) -> burst_deframer: ...
