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
    """Encodes messages of k bits into frames of n bits.

    On a 5G code, this is LDPC encoding and rate matching (TS 38.212 5.3.2 and 5.4.2).

    Args:
        code: A `Code` or a `MatrixCode`.
        backend: "native" for C++, or "numba" for the slower, readable reference.

    Raises:
        TypeError: `code` is not a code.
        ValueError: There is no such backend.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> encoder = nr_ldpc.Encoder(nr_ldpc.Code(k=528, n=1320))
        >>> encoder.encode(np.ones((10, 528), np.uint8)).shape
        (10, 1320)
    """

    def __init__(self, code: AnyCode, backend: str = "native") -> None:
        self._code = any_code(code)
        self._encoder = _backend(backend).Encoder(code)
        self._is_native, self._k = _backend(backend) is _core, code.k

    @property
    def code(self) -> AnyCode:
        """The code that the encoder was made for."""
        return self._code

    def encode(self, bits: ArrayLike) -> NDArray[np.uint8]:
        """Encodes one message, or a batch of them.

        Args:
            bits: Zeros and ones, of shape (..., k). Any leading axes are a batch.

        Returns:
            The coded bits, as uint8 of shape (..., n).

        Raises:
            TypeError: `bits` does not hold real numbers.
            ValueError: The last axis is not k long, or a value is neither 0 nor 1.
        """
        if self._is_native and _is_ready(bits, self._k, _BIT_TYPES):  # C++ checks the values
            return self._encoder.encode(bits)
        frames = bit_frames("bits", bits, self._k)
        coded = self._encoder.encode(frames.reshape(-1, self._k))
        return coded.reshape(*frames.shape[:-1], self.code.n)

    def encode_packed(self, data: ArrayLike) -> NDArray[np.uint8]:
        """Encodes messages that have eight bits in each byte, most significant first.

        Each frame starts on a new byte, as `numpy.packbits` lays it out along the last axis.

        Args:
            data: Integers from 0 to 255, of shape (..., ceil(k / 8)). One message may also be a
                `bytes` object.

        Returns:
            The coded bytes, as uint8 of shape (..., ceil(n / 8)).

        Raises:
            TypeError: `data` does not hold integers.
            ValueError: The last axis has the wrong length, or a value is not a byte.
        """
        frames = byte_frames("data", data, (self.code.k + 7) // 8)
        coded = self._encoder.encode_packed(frames.reshape(-1, frames.shape[-1]))
        return coded.reshape(*frames.shape[:-1], coded.shape[-1])


@dataclass(frozen=True, eq=False)
class DecodeResult:
    """What `Decoder.decode` found for LLRs of shape (..., n).

    The leading axes (...) are those of the input, so a single frame gives a scalar for `ok`. If a
    frame took several attempts, its fields describe the attempt that succeeded, or else the first.
    An optional field is None unless the call asked for it.

    Attributes:
        bits: The hard decisions, as uint8 of shape (..., k). A frame that failed has them too.
        ok: Whether the parity checks and any CRC hold, with no bit left undecided. It is bool, of
            shape (...). Without a CRC, a short frame can be `ok` and yet wrong.
        iterations: The iterations that were begun, as int32 of shape (...).
        work: The edge updates of all attempts, as float32 of shape (...). The unit is one pass over
            the layers in use.
        attempts: 1 plus the further attempts that the frame took, as int32 of shape (...).
        soft: With `soft=True`, the posterior LLRs, as float32 of shape (..., k). They have the sign
            convention of the input. In 8 bits they saturate near ±21.
        trace: With `trace=True`, the layers in the order of their updates, as int32 of shape (...,
            steps). Rows are filled up with -1. A schedule of single checks or edges lists those
            instead.
        extrinsic: With `extrinsic=True`, what the code and all other inputs say about each input's
            bit. These are true LLRs, as float32 of shape (..., n).
        priorities: With `history=True`, the priority of each layer after each update, as float32 of
            shape (..., steps, layers). Unused steps hold NaN.
        failed_checks: With `history=True`, how many checks the hard decisions fail after each
            update, as int32 of shape (..., steps). Unused steps hold -1.
        layers: With `history=True`, the code's layers. They label the last axis of `priorities`.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> llr = np.full((2, 192), -4.0)  # two frames of zeros
        >>> result = nr_ldpc.Decoder(nr_ldpc.Code(k=64, n=192)).decode(llr, soft=True)
        >>> result.ok.tolist(), result.bits.shape, result.soft.shape
        ([True, True], (2, 64), (2, 64))
    """

    bits: NDArray[np.uint8]
    ok: NDArray[np.bool_]
    iterations: NDArray[np.int32]
    work: NDArray[np.float32]
    soft: NDArray[np.float32] | None = None
    trace: NDArray[np.int32] | None = None
    extrinsic: NDArray[np.float32] | None = None
    attempts: NDArray[np.int32] | None = None
    priorities: NDArray[np.float32] | None = None
    failed_checks: NDArray[np.int32] | None = None
    layers: list[int] | None = None

    def plot(self, path: Name | None = None, *, frame: int = 0, size: str | None = None) -> Any:
        """Draws one frame's order of layers, with its priorities and failed checks.

        Args:
            path: A .png, .svg or .pdf file to write. None writes no file.
            frame: The frame's number, counted from 0 through all leading axes.
            size: A size for print, such as "ieee-column", "88mm" or "3.5x2.6in". None suits a
                screen.

        Returns:
            The Matplotlib figure.

        Raises:
            ValueError: The frames were decoded without `history=True`, there is no such frame, or
                the size or the file's name is not allowed.
        """
        from .history_plot import plot_history

        return plot_history(self, integer("frame", frame), path, size)


_RESULT_FIELDS = [field.name for field in fields(DecodeResult)]


class Decoder:
    """Decodes frames of n LLRs into messages of k bits. A positive LLR means bit 1.

    The parity checks come in layers, whose checks are updated together. The schedule is the order
    of the layers, and the arithmetic is how an update is computed. We recommend
    `schedule="adaptive", arithmetic="auto"`. The default is Dyn-PEBP of arXiv 2506.13507, in 8 bits
    and with mean-field priorities.

    All arguments but `code` and `backend` are the decoder's options, which the blocks take too.

    Args:
        code: A `Code` or a `MatrixCode`.
        schedule: The order of the layers. "adaptive" chooses a stored order for each frame.
            "dyn-pebp" and "dyn-ebp" rank the layers anew after each update. "tuned", "quick",
            "low-degree" and "lbp" are fixed orders. "lphd", "channel", "flooding" and "rd-rbp" are
            the paper's baselines, and the last two need exact arithmetic. It may also be a list of
            the layers of one iteration, or a function of `(priorities, updates, step)` that returns
            the next layer's index in `code.layers`.
        iterations: The iteration limit, from 1 to 1000. None or "auto" takes 10 on a 5G code. On
            any other code it takes 50, or 100 if a frame has 4,000 bits or more.
        gamma: Dyn-PEBP's penalty for each earlier update of a layer, from 0 to 1.
        arithmetic: "fast" has 8 bits and is close to sum-product. "min-sum" has 8 bits, is quicker,
            and needs up to 0.3 dB more. "auto" chooses between those two for each frame. "exact" is
            sum-product in floating point. It may also be a `MinSum`, or a function of
            `(inputs, messages)` that updates one check.
        granularity: "layer" schedules whole layers. "check" schedules single checks, which needs
            exact arithmetic and "dyn-pebp" or "dyn-ebp".
        early_stop: Whether to stop as soon as a frame is `ok`.
        llr_scale: The factor that turns the input into true LLRs, from 1e-36 to 1e36. "auto"
            estimates it for each frame, so that the input may have any scale.
        positive_bit: The bit that a positive LLR stands for. The paper and MATLAB use 0.
        backend: "native" for C++, or "numba" for the slower, readable reference.
        threads: How many threads share the frames of a native call, from 1 to 256.
        crc: "16", "24A" or "24B" if each message ends in that CRC. `ok` then requires it.
        priorities: How a dynamic schedule ranks the layers: "exact" or "mean-field". None takes
            "exact" in exact arithmetic. The 8-bit arithmetics allow only "mean-field".
        prior_ratio: The paper's lambda, P(bit 0) / P(bit 1), from 1e-9 to 1e9. Any value but 1
            needs exact arithmetic.
        beta: The decay of the residuals in "rd-rbp", from 0 to 1.
        retries: How many more attempts a failed frame may get, from 0 to 1024. This helps short
            codes. It needs an 8-bit arithmetic.
        osd: How many searches by ordered statistics a failed frame may get after its retries, from
            0 to 64. It needs an 8-bit arithmetic, k up to 512, and a matrix of up to 4,096 columns.
            8 is a good number, and it gains most with a `crc`.
        false_alarm: The probability with which retries and searches may call a frame of noise `ok`,
            from 1e-30 to 1. None takes the CRC's own rate, or 0.03 without a CRC.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An option is out of range, or does not suit the code or another option.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> code = nr_ldpc.Code(k=528, n=1320)
        >>> bits = np.random.default_rng(0).integers(0, 2, code.k)
        >>> llr = 4.0 * nr_ldpc.Encoder(code).encode(bits) - 2
        >>> result = nr_ldpc.Decoder(code, schedule="adaptive", arithmetic="auto").decode(llr)
        >>> print(result.ok, np.array_equal(result.bits, bits))
        True True
    """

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
        """The code that the decoder was made for."""
        return self._code

    @property
    def options(self) -> dict[str, Any]:
        """The options in force, without `backend`, as a dictionary of keywords for `Decoder`."""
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
        """Decodes one frame, or a batch of them. A frame that fails raises no error.

        Args:
            llr: Floats or signed integers, of shape (..., n). Any leading axes are a batch. NaN is
                an erasure. Contiguous float32 and int8 need no copy.
            soft: Whether to return the posterior LLRs of the message.
            trace: Whether to return the order of the updates.
            extrinsic: Whether to return an extrinsic LLR for each input, as an iterative receiver
                needs.
            history: Whether to return the trace with the priorities and the failed checks after
                each update. This is slow.

        Returns:
            A `DecodeResult`, whose `bits` have shape (..., k) and whose `ok` has shape (...).

        Raises:
            TypeError: `llr` is unsigned, or does not hold real numbers.
            ValueError: The last axis is not n long, or your own function failed. Or `history` is
                set, and the schedule does not order whole layers.

        Warns:
            UserWarning: The input looks like hard bits, or a higher iteration limit would have
                saved many frames.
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
