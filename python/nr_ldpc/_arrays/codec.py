"""Encoding and decoding of code blocks held in arrays."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._codes.matrix_code import AnyCode, any_code
from .._io.inputs import Name
from .._own_functions.check_rule import CheckRule
from .._own_functions.schedule import Function
from .._support.arguments import bit_frames, byte_frames, flag, integer, llr_frames, text
from .._support.build import numpy_misfit
from .min_sum import MinSum
from .options import OPTIONS, as_keywords, native_options

_BIT_TYPES = {np.dtype(np.uint8)}
_LLR_TYPES = {np.dtype(np.float32), np.dtype(np.int8)}
_MOST_CALLS_BETWEEN_LOOKS = 32


def _is_ready(frames: object, length: int, types: set[Any]) -> bool:
    """Whether frames need no conversion. On a short code, that would cost more than decoding."""
    return (
        type(frames) is np.ndarray
        and frames.dtype in types
        and frames.shape[-1:] == (length,)
        and (flags := frames.flags).c_contiguous
        and flags.aligned
        and not numpy_misfit()
    )


def _backend(name: str) -> Any:
    """The module that holds a backend's Encoder and Decoder."""
    if text("backend", name).lower() == "native":
        return _core
    if text("backend", name).lower() == "numba":
        from .. import _reference

        return _reference
    raise ValueError(f"backend={name!r} is not allowed: it must be one of native, numba")


class Encoder:
    """LDPC encoding (TS 38.212 5.3.2) and rate matching (5.4.2), on "native" or "numba"."""

    def __init__(self, code: AnyCode, backend: str = "native") -> None:
        self._code = any_code(code)
        self._encoder = _backend(backend).Encoder(code)
        self._is_native, self._k = _backend(backend) is _core, code.k

    @property
    def code(self) -> AnyCode:
        return self._code

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """Bits of shape (..., k) to coded bits of shape (..., n)."""
        if self._is_native and _is_ready(bits, self._k, _BIT_TYPES):  # C++ checks the values
            return self._encoder.encode(bits)
        frames = bit_frames("bits", bits, self._k)
        coded = self._encoder.encode(frames.reshape(-1, self._k))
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
    extrinsic: NDArray[np.float32] | None = None
    """(..., n) for each input, what the code and the other inputs say of its bit, as a true LLR."""
    attempts: NDArray[np.int32] | None = None
    """(...) 1, and any retries and searches that the frame took. `work` counts them all."""
    priorities: NDArray[np.float32] | None = None
    """(..., steps, layers) the priority of each of `layers` after each update, then NaN."""
    failed_checks: NDArray[np.int32] | None = None
    """(..., steps) how many checks the hard decisions fail after each update, then -1."""
    layers: list[int] | None = None
    """Those of the code."""

    def plot(self, path: Name | None = None, *, frame: int = 0, size: str | None = None) -> Any:
        """Draws the history of one frame, and returns the Matplotlib figure.

        Args:
            path: A .png, .svg or .pdf file to write.
            frame: Its number, counting through all leading axes.
            size: For print, as in a sweep: "ieee-column", "88mm" or "3.5x2.6in".
        """
        from .history_plot import plot_history

        return plot_history(self, integer("frame", frame), path, size)


_RESULT_FIELDS = [field.name for field in fields(DecodeResult)]


class Decoder:
    """Rate recovery and LDPC decoding, with the schedules of arXiv 2506.13507 and others.

    Args:
        code: The code.
        backend: "native", or "numba" for the readable reference.
    """

    __doc__ = (__doc__ or "").rstrip(" ") + "".join(
        f"        {name}: {option.summary}.\n" for name, option in OPTIONS.items()
    )

    def __init__(
        self,
        code: AnyCode,
        schedule: str | Sequence[int] | Function = "dyn-pebp",
        iterations: int | str | None = None,
        gamma: float = 0.35,
        arithmetic: str | MinSum | CheckRule = "fast",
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
        retries: int = 0,
        osd: int = 0,
        false_alarm: float | None = None,
    ) -> None:
        given = locals()
        self._code = any_code(code)
        self._options = _core.validated(
            native_options(**{name: given[name] for name in OPTIONS}), code
        )
        module = _backend(backend)
        if module is not _core:  # whose Decoder makes this check itself
            _core.require_fit(code, self._options)
        self._decoder = module.Decoder(code, self._options)
        self._n, self._advice = code.n, _core.LimitAdvice(code)
        self._calls_until_look, self._gap, self._is_suspicious = 0.0, 0, False

    def _quiet(self) -> "Decoder":
        """Turns the warnings off, for callers that fail frames on purpose or log their own."""
        self._calls_until_look = math.inf
        return self

    @property
    def code(self) -> AnyCode:
        return self._code

    @property
    def options(self) -> dict[str, Any]:
        """Every option but the backend, in its canonical spelling."""
        return as_keywords(self._options)

    def decode(
        self,
        llr: ArrayLike,
        *,
        soft: bool = False,
        trace: bool = False,
        extrinsic: bool = False,
        history: bool = False,
    ) -> DecodeResult:
        """Decodes LLRs of shape (..., n), float or int8. NaN is an erasure.

        `history` adds the trace, the priorities and the failed checks. It is slow.
        """
        self._calls_until_look -= 1
        looks = self._calls_until_look < 0
        if (looks and not self._gap) or not _is_ready(llr, self._n, _LLR_TYPES):
            llr = llr_frames("llr", llr, self._n)  # which also warns of hard bits
        if not (soft is trace is extrinsic is history is False):
            soft, trace = flag("soft", soft), flag("trace", trace)
            extrinsic = flag("extrinsic", extrinsic)
            if flag("history", history):
                return self._with_history(llr, soft, extrinsic)
        # A frozen class sets its fields one by one, which takes as long as a short frame does.
        result = object.__new__(DecodeResult)
        vars(result).update(zip(_RESULT_FIELDS, self._decoder.decode(llr, soft, trace, extrinsic)))  # noqa: B905
        if looks:
            self._look(llr, result)
        return result

    def _look(self, llr: Any, result: DecodeResult) -> None:
        """A look costs as much as a short frame, so a healthy decoder gets ever fewer."""
        self._gap = min(self._gap + 1, _MOST_CALLS_BETWEEN_LOOKS)
        self._calls_until_look = self._gap
        if result.ok.all() and not self._is_suspicious:
            return
        advice, self._is_suspicious = self._advice.observe(self._options, llr, result.ok.ravel())
        if self._is_suspicious:
            self._calls_until_look = 0
        if advice:
            warnings.warn(advice, stacklevel=3)

    def _with_history(self, llr: Any, soft: bool, extrinsic: bool) -> DecodeResult:
        options = self._options
        if options.schedule in ("flooding", "rd-rbp") or options.granularity != "layer":
            raise ValueError("history is not allowed with this schedule: it needs one of layers")
        result = DecodeResult(*self._decoder.decode(llr, soft, True, extrinsic))
        reference = _backend("numba").Decoder(self._code, options)
        priorities, failed = reference.history(llr, result.trace)
        return replace(
            result, priorities=priorities, failed_checks=failed, layers=self._code.layers
        )
