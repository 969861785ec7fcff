"""Encoding and decoding of code blocks held in arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import bit_frames, byte_frames, flag, instance, llr_frames, text
from ._code import Code
from ._options import as_keywords, native_options


def _backend(name: str) -> Any:
    """The module that holds a backend's Encoder and Decoder."""
    if text("backend", name).lower() == "native":
        return _core
    if name.lower() == "numba":
        from . import _reference

        return _reference
    raise ValueError(f"backend={name!r} is not allowed: it must be one of native, numba")


class Encoder:
    """LDPC encoding (TS 38.212 5.3.2) and rate matching (5.4.2), on "native" or "numba"."""

    def __init__(self, code: Code, backend: str = "native") -> None:
        self._code = instance("code", code, Code)
        self._encoder = _backend(backend).Encoder(code)

    @property
    def code(self) -> Code:
        return self._code

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """Bits of shape (..., k) to coded bits of shape (..., n)."""
        frames = bit_frames("bits", bits, self.code.k)
        coded = self._encoder.encode(frames.reshape(-1, self.code.k))
        return coded.reshape(*frames.shape[:-1], self.code.n)

    def encode_packed(self, data: ArrayLike) -> NDArray[np.uint8]:
        """The same on bytes, as numpy.packbits makes them along the last axis."""
        frames = byte_frames("data", data, (self.code.k + 7) // 8)
        coded = self._encoder.encode_packed(frames.reshape(-1, frames.shape[-1]))
        return coded.reshape(*frames.shape[:-1], coded.shape[-1])


@dataclass(frozen=True, eq=False)
class DecodeResult:
    """What Decoder.decode found for LLRs of shape (..., n). A failed frame still has its bits."""

    bits: NDArray[np.uint8]
    """(..., k) hard decisions."""
    ok: NDArray[np.bool_]
    """(...) whether the checks hold and no bit was left undecided."""
    iterations: NDArray[np.int32]
    """(...) iterations begun."""
    work: NDArray[np.float32]
    """(...) edge updates, in passes over the layers in use."""
    soft: NDArray[np.float32] | None = None
    """(..., k) posterior LLRs, in the sign of positive_bit."""
    trace: NDArray[np.int32] | None = None
    """(..., steps) the layers (or checks, or edges) in the order of their updates, then -1."""


class Decoder:
    """Rate recovery and LDPC decoding, with the schedules of arXiv 2506.13507 and others.

    Args:
        code: The code.
        schedule: "dyn-pebp", "dyn-ebp", "tuned", "quick", "low-degree", "lbp", "lphd", "channel",
            or the base-graph rows of one iteration. Exact arithmetic adds "flooding" and "rd-rbp".
        iterations: The iteration limit.
        gamma: Dyn-PEBP's penalty for each update, 0 to 1.
        arithmetic: "fast" (8 bits, close to sum-product), "min-sum" (8 bits) or "exact".
        granularity: "layer", or with exact arithmetic "check".
        early_stop: Whether to stop once the checks hold.
        llr_scale: The input times this is the true LLR. "auto" estimates it for each frame.
        positive_bit: The bit that a positive LLR stands for.
        backend: "native" or "numba".
        threads: How many threads share the frames of a native call.
        crc: "16", "24A" or "24B" if each message ends in that CRC. `ok` then requires it.
        priorities: "exact" or "mean-field". None takes the best that the arithmetic has.
        prior_ratio: The paper's lambda, P(bit 0) / P(bit 1), for exact arithmetic.
        beta: The decay of residuals in "rd-rbp".
    """

    def __init__(
        self,
        code: Code,
        schedule: str | Sequence[int] = "dyn-pebp",
        iterations: int = 10,
        gamma: float = 0.35,
        arithmetic: str = "fast",
        granularity: str = "layer",
        early_stop: bool = True,
        llr_scale: float | str = 1.0,
        positive_bit: int = 1,
        backend: str = "native",
        threads: int = 1,
        *,
        crc: str | None = None,
        priorities: str | None = None,
        prior_ratio: float = 1.0,
        beta: float = 0.95,
    ) -> None:
        self._code = instance("code", code, Code)
        self._options = native_options(
            schedule=schedule,
            iterations=iterations,
            gamma=gamma,
            arithmetic=arithmetic,
            granularity=granularity,
            early_stop=early_stop,
            llr_scale=llr_scale,
            positive_bit=positive_bit,
            threads=threads,
            crc=crc,
            priorities=priorities,
            prior_ratio=prior_ratio,
            beta=beta,
        )
        module = _backend(backend)
        if module is not _core:  # whose Decoder makes this check itself
            _core.require_fit(code, self._options)
        self._decoder = module.Decoder(code, self._options)

    @property
    def code(self) -> Code:
        return self._code

    @property
    def options(self) -> dict[str, Any]:
        """Every option but the backend, in its canonical spelling."""
        return as_keywords(self._options)

    def decode(self, llr: ArrayLike, *, soft: bool = False, trace: bool = False) -> DecodeResult:
        """Decodes LLRs of shape (..., n), float or int8. NaN is an erasure."""
        frames = llr_frames("llr", llr, self.code.n)
        outputs = self._decoder.decode(
            frames.reshape(-1, self.code.n), flag("soft", soft), flag("trace", trace)
        )
        shaped: list[Any] = [
            None if output is None else output.reshape(frames.shape[:-1] + output.shape[1:])[()]
            for output in outputs
        ]
        return DecodeResult(*shaped)
