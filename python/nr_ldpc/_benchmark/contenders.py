"""The codecs of a race, all driven alike: load (untimed), run (timed), read (untimed)."""

import tempfile
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.codec import Decoder, Encoder
from .._codes.code import Code
from .._codes.matrix_code import AnyCode

ITERATIONS = 20
CRC = "24B"
# Our decoder's own step, which int8 input skips a conversion with.
_STEPS_PER_LLR = 6
_LLRS_AT_ONCE = 1 << 13
Bits = NDArray[np.uint8]


class Contender(ABC):
    name: str
    role: str
    """default, adaptive or other for ours; stock or peer for the rest."""
    input: str
    max_rounds: int | None = None

    @abstractmethod
    def load(self, frames: NDArray[Any]) -> None: ...

    @abstractmethod
    def run(self) -> None: ...

    @abstractmethod
    def read(self) -> Bits: ...

    def wrong_frames(self, expected: Bits) -> int:
        return int((self.read() != expected).any(axis=1).sum())


class OurDecoder(Contender):
    def __init__(self, code: AnyCode, role: str, input: str, **options: Any) -> None:
        scale = 1 / _STEPS_PER_LLR if input == "int8" else 1.0
        self._decoder = Decoder(
            code, iterations=ITERATIONS, crc=CRC, llr_scale=scale, **options
        )._quiet()
        self.name = "{schedule} {arithmetic}".format(**self._decoder.options)
        self.name += " (Numba)" if options.get("backend") == "numba" else ""
        self.role, self.input = role, input

    def load(self, frames: NDArray[Any]) -> None:
        if self.input == "int8":
            # In pieces, as a peer does it. Whole arrays in between would empty the cache.
            self._llrs = np.empty(frames.shape, np.int8)
            step = 1 + _LLRS_AT_ONCE // frames.shape[1]
            for first in range(0, len(frames), step):
                piece = frames[first : first + step] * _STEPS_PER_LLR
                self._llrs[first : first + step] = np.rint(piece, piece).clip(-127, 127, piece)
        else:
            self._llrs = frames.copy()

    def run(self) -> None:
        self._result = self._decoder.decode(self._llrs)

    def read(self) -> Bits:
        return self._result.bits


class OurEncoder(Contender):
    name, role = "nr_ldpc", "default"

    def __init__(self, code: AnyCode, input: str) -> None:
        self._encoder, self.input = Encoder(code), input
        self._encode = self._encoder.encode_packed if input == "packed" else self._encoder.encode

    def load(self, frames: NDArray[Any]) -> None:
        self._messages = np.packbits(frames, axis=1) if self.input == "packed" else frames.copy()

    def run(self) -> None:
        self._coded = self._encode(self._messages)

    def read(self) -> Bits:
        if self.input == "packed":
            return np.unpackbits(self._coded, axis=1, count=self._encoder.code.n)
        return self._coded


class StockDecoder(Contender):
    """gr-fec's ldpc_decoder on the same matrix, in a flowgraph."""

    name, role, input = "GNU Radio stock", "stock", "float"
    max_rounds = 3

    @staticmethod
    def supports(code: AnyCode) -> bool:
        """It holds dense matrices of doubles, and knows nothing of filler or repetition."""
        if not isinstance(code, Code):
            return code.n <= 2000 and not code.punctured
        return code.n <= min(2000, code.mother_length) and not code.filler_bits

    def __init__(self, code: AnyCode) -> None:
        from gnuradio import fec

        from .._codes.lifted_matrix import write_alist

        self._code = code
        self._unsent = 2 * code.lifting_size if isinstance(code, Code) else 0
        with tempfile.TemporaryDirectory() as folder:
            alist = Path(folder) / "code.alist"
            write_alist(code.parity_check_matrix(), alist)
            # It takes its input, over the square of any sigma, for an LLR.
            sigma = {"sigma": 1.0} if "sigma" in fec.ldpc_decoder.make.__doc__ else {}
            self._codec = fec.ldpc_decoder.make(str(alist), max_iterations=ITERATIONS, **sigma)
        self._columns = fec.get_decoder_input_size(self._codec)

    def _connect(self, punctured: NDArray[Any] | float, llrs: NDArray[Any]) -> None:
        from gnuradio import blocks, fec, gr

        first = self._unsent
        columns = np.zeros((len(llrs), self._columns), np.float32)
        columns[:, :first] = punctured
        columns[:, first : first + self._code.n] = llrs
        self._frames = len(llrs)
        self._sink, self._flowgraph = blocks.vector_sink_b(), gr.top_block()
        source = blocks.vector_source_f(columns.ravel().tolist())
        decoder = fec.decoder(self._codec, gr.sizeof_float, gr.sizeof_char)
        self._flowgraph.connect(source, decoder, self._sink)

    def load(self, frames: NDArray[Any]) -> None:
        # It divides by tanh(L / 2), so an LLR of exactly 0 would ruin every frame.
        self._connect(1e-4, frames)

    def run(self) -> None:
        self._flowgraph.run()

    def read(self) -> Bits:
        return np.array(self._sink.data(), np.uint8).reshape(self._frames, -1)

    def wrong_frames(self, expected: Bits) -> int:
        """It picks its own k columns as the message, so ask it for those of the clean codeword."""
        decoded = self.read()
        clean = np.array([-10.0, 10.0])
        punctured = expected[:, : self._unsent]
        self._connect(clean[punctured], clean[Encoder(self._code).encode(expected)])
        self.run()
        return super().wrong_frames(decoded)
