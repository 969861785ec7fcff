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
        """Returns how many frames were compared."""
        return self._counts().frames

    def bits(self) -> int:
        """Returns how many bits were compared."""
        return self._counts().bits

    def bit_errors(self) -> int:
        """Returns how many bits were wrong."""
        return self._counts().bit_errors

    def block_errors(self) -> int:
        """Returns how many frames had at least one wrong bit."""
        return self._counts().block_errors

    def undetected_errors(self) -> int | float:
        """Returns how many wrong frames the decoder tagged `ok`, or NaN if its tags do not tell."""
        counts = self._counts()
        return math.nan if counts.unjudged_errors else counts.undetected_errors

    def ber(self) -> float:
        """Returns the bit error rate, from 0 to 1. It is NaN before the first frame."""
        return self._counts().ber

    def bler(self) -> float:
        """Returns the block error rate, from 0 to 1. It is NaN before the first frame."""
        return self._counts().bler

    def mean_iterations(self) -> float:
        """Returns the mean of the decoder's `iterations` tags, or NaN unless it tags all frames."""
        return self._counts().mean_iterations

    def ber_interval(self) -> tuple[float, float]:
        """Returns the 95% bounds (low, high) on the BER, allowing for errors in bursts."""
        from .._error_statistics.intervals import ber_interval

        counts = self._counts()
        squares = round(counts.squared_bit_errors)
        return ber_interval(counts.frames, self._k, counts.bit_errors, squares)

    def bler_interval(self) -> tuple[float, float]:
        """Returns Clopper and Pearson's 95% bounds (low, high) on the BLER."""
        from .._error_statistics.intervals import rate_interval

        counts = self._counts()
        return rate_interval(counts.block_errors, counts.frames)


class error_rate_sink(_native.error_rate_sink, ErrorCounter):
    """A block that counts bit and block errors, frame by frame.

    Input 0 takes the bytes that were sent, and input 1 those of the decoder. The counts run from
    the start or from the last `reset`. Every method is safe while the block runs.

    Args:
        k: The bits in a frame, from 1 to 16,777,216, or the code itself.
        packed: Whether each byte holds eight bits, on both inputs. Otherwise it holds one.
        verbose: Whether to print the counts when the flowgraph stops.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: `k` is out of range, or is not a multiple of 8 with `packed`.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> errors, flowgraph = nr_ldpc.error_rate_sink(k=4), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_b([0, 1, 1, 0, 1, 1, 0, 0]), (errors, 0))
        >>> flowgraph.connect(blocks.vector_source_b([0, 1, 1, 0, 1, 1, 0, 1]), (errors, 1))
        >>> flowgraph.run()
        >>> errors.frames(), errors.ber(), errors.bler()
        (2, 0.125, 0.5)
    """

    def __init__(self, k: int | AnyCode, packed: bool = False, *, verbose: bool = False) -> None:
        self._k = _frame_bits(k)
        super().__init__(self._k, flag("packed", packed), flag("verbose", verbose))


class error_rate_meter(_native.error_rate_meter, ErrorCounter):
    """A block that counts errors as `error_rate_sink` does, with outputs for a live display.

    Input 0 takes the bytes that were sent, and input 1 those of the decoder. For each frame, the
    three outputs give one float each: the BER, the BLER and the mean iterations. The last two
    outputs are optional. The methods count all frames since the last `reset`, whatever the window,
    and are safe while the block runs.

    Args:
        k: The bits in a frame, from 1 to 16,777,216, or the code itself.
        packed: Whether each byte holds eight bits, on both inputs. Otherwise it holds one.
        window: How many of the latest frames the outputs cover, up to 1,000,000. 0 takes all.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range, or `k` is not a multiple of 8 with `packed`.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> meter, ber = nr_ldpc.error_rate_meter(k=4), blocks.vector_sink_f()
        >>> flowgraph = gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_b([0, 1, 1, 0, 1, 1, 0, 0]), meter, ber)
        >>> flowgraph.connect(blocks.vector_source_b([0, 1, 1, 0, 1, 1, 0, 1]), (meter, 1))
        >>> flowgraph.run()
        >>> ber.data()
        [0.0, 0.125]
    """

    def __init__(self, k: int | AnyCode, packed: bool = False, *, window: int = 1000) -> None:
        self._k = _frame_bits(k)
        super().__init__(self._k, flag("packed", packed), integer("window", window))
