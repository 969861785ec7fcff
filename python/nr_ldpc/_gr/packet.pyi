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

class transport_decoder(gr.block):
    def __init__(
        self, settings: PduSettings, options: DecoderOptions, processes: int, harq_megabytes: int
    ) -> None: ...

class burst_framer(gr.block):
    def __init__(
        self, modulation: str, rate: float, samples_per_symbol: int, length_tag: str
    ) -> None: ...

class burst_deframer(gr.block):
    def __init__(self, options: DecoderOptions) -> None: ...
