from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import modem as modem
from . import simulation as simulation
from . import transport as transport

class Code:
    def __init__(
        self,
        k: int,
        n: int,
        base_graph: int | None,
        rv: int,
        qm: int,
        n_ref: int | None,
        lifting_size: int | None,
        /,
    ) -> None: ...
    @property
    def k(self) -> int: ...
    @property
    def n(self) -> int: ...
    @property
    def base_graph(self) -> int: ...
    @property
    def rv(self) -> int: ...
    @property
    def qm(self) -> int: ...
    @property
    def n_ref(self) -> int | None: ...
    @property
    def lifting_size(self) -> int: ...
    @property
    def rate(self) -> float: ...
    @property
    def filler_bits(self) -> int: ...
    @property
    def mother_length(self) -> int: ...
    @property
    def buffer_length(self) -> int: ...
    @property
    def start_position(self) -> int: ...
    @property
    def layers(self) -> list[int]: ...

class OwnSchedule:
    def __init__(self, name: str, holder: Any, /) -> None: ...
    @property
    def holder(self) -> Any: ...

class DecoderOptions:
    max_listed_layers: ClassVar[int]
    allowed: ClassVar[dict[str, tuple[Any, ...]]]
    schedule: str | list[int] | OwnSchedule
    iterations: int
    gamma: float
    arithmetic: str
    granularity: str
    early_stop: bool
    llr_scale: float | None
    positive_bit: int
    threads: int
    crc: str | None
    priorities: str | None
    prior_ratio: float
    beta: float
    retries: int

class Encoder:
    def __init__(self, code: Code, /) -> None: ...
    def encode(self, bits: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...
    def encode_packed(self, data: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...

class Decoder:
    def __init__(self, code: Code, options: DecoderOptions, /) -> None: ...
    def decode(
        self, llr: NDArray[Any], soft: bool, trace: bool, extrinsic: bool, /
    ) -> tuple[NDArray[Any] | None, ...]: ...

def validated(options: DecoderOptions, /) -> DecoderOptions: ...
def require_fit(code: Code, options: DecoderOptions, /) -> None: ...
def vector_targets() -> list[str]: ...
def vector_target() -> str: ...
def set_vector_target(name: str) -> None: ...
