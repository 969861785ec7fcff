"""Blocks that count errors."""

import math
from abc import abstractmethod

from .._codes.matrix_code import AnyCode
from .._gr import stream as _native
from .._support.arguments import flag, integer


def _frame_bits(k: int | AnyCode) -> int:
    return k.k if isinstance(k, AnyCode) else integer("k", k)


class ErrorCounter:
    """The counts since the last reset(). Every method is safe while the block runs."""

    _k: int

    @abstractmethod
    def _counts(self) -> _native.ErrorCounts: ...

    def frames(self) -> int:
        return self._counts().frames

    def bits(self) -> int:
        return self._counts().bits

    def bit_errors(self) -> int:
        return self._counts().bit_errors

    def block_errors(self) -> int:
        return self._counts().block_errors

    def undetected_errors(self) -> int | float:
        """Wrong frames that the decoder called `ok`. NaN if its tags do not tell."""
        counts = self._counts()
        return math.nan if counts.unjudged_errors else counts.undetected_errors

    def ber(self) -> float:
        return self._counts().ber

    def bler(self) -> float:
        return self._counts().bler

    def mean_iterations(self) -> float:
        """The mean of the decoder's `iterations` tags. NaN unless good frames have them too."""
        return self._counts().mean_iterations

    def ber_interval(self) -> tuple[float, float]:
        """95% bounds on the BER, which allow for errors coming in bursts."""
        from .._error_statistics.intervals import ber_interval

        counts = self._counts()
        squares = round(counts.squared_bit_errors)
        return ber_interval(counts.frames, self._k, counts.bit_errors, squares)

    def bler_interval(self) -> tuple[float, float]:
        """Clopper and Pearson's 95% bounds on the BLER."""
        from .._error_statistics.intervals import rate_interval

        counts = self._counts()
        return rate_interval(counts.block_errors, counts.frames)


class error_rate_sink(_native.error_rate_sink, ErrorCounter):
    """Compares the sent bits (input 0) with the decoded ones (input 1), frame by frame.

    Every method is safe while it runs. Rates are NaN before the first frame.

    Args:
        k: Bits in a frame, or the Code.
        packed: Eight bits in a byte, on both inputs.
        verbose: Print the counts when the flowgraph stops.
    """

    def __init__(self, k: int | AnyCode, packed: bool = False, *, verbose: bool = False) -> None:
        self._k = _frame_bits(k)
        super().__init__(self._k, flag("packed", packed), flag("verbose", verbose))


class error_rate_meter(_native.error_rate_meter, ErrorCounter):
    """error_rate_sink with outputs, for GNU Radio's Number Sink and Time Sink.

    For each frame it gives a float on each output: the BER, the BLER and the mean iterations. The
    last two outputs are optional. The methods count all frames, whatever the window.

    Args:
        window: How many of the latest frames the outputs cover. 0 takes all since reset().
    """

    def __init__(self, k: int | AnyCode, packed: bool = False, *, window: int = 1000) -> None:
        self._k = _frame_bits(k)
        super().__init__(self._k, flag("packed", packed), integer("window", window))
