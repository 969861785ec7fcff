"""The 8-bit stand-ins for equation (2), on magnitudes counted in steps.

Each takes a check's magnitudes in ascending order. It gives what the check sends to its least
reliable bit, and what it sends to all the others.
"""

import numpy as np
from numpy.typing import NDArray

from .jit import jit

STEPS_PER_LLR = 6
MIN_SUM_OFFSET = 3

# Tables have the 16 entries that one vector instruction can look up.
_INDEX = np.arange(16)
_LLR = _INDEX / STEPS_PER_LLR


def _in_steps(llr: NDArray[np.float64]) -> NDArray[np.int64]:
    return np.rint(STEPS_PER_LLR * llr).astype(np.int64)


_JACOBIAN = _in_steps(np.log1p(np.exp(-_LLR)))
_WEIGHT = _in_steps(np.exp(-_LLR))
# A quarter more than theory asks for, since short cycles make a check's inputs overconfident.
_LOSS = _in_steps(1.25 * np.log1p(_LLR))
# -ln(tanh(x / 2)) is 2 e^-x only for large x. This mends small results, from -8 steps up.
_SMALL_RESULT = _in_steps(-np.log(np.tanh(np.exp(8 / STEPS_PER_LLR - _LLR))))
# A sign is never rounded away, or weak but right LLRs could not fill in the punctured bits.
_SMALL_RESULT = np.maximum(_SMALL_RESULT, 1)


@jit
def offset_min_sum(sizes: NDArray[np.int64]) -> tuple[int, int]:
    return max(sizes[1] - MIN_SUM_OFFSET, 0), max(sizes[0] - MIN_SUM_OFFSET, 0)


@jit
def _box_plus(a: int, b: int) -> int:
    """min(a, b) + ln(1 + e^-(a + b)) - ln(1 + e^-|a - b|), which is equation (2) for two inputs."""
    return max(min(a, b) + _JACOBIAN[min(a + b, 15)] - _JACOBIAN[min(abs(a - b), 15)], 0)


@jit
def _box_plus_all(sizes: NDArray[np.int64]) -> int:
    """Equation (2) for many inputs, as -ln(sum of e^-size), taken relative to the smallest."""
    crowd = 0
    for size in sizes[1:]:
        crowd += _WEIGHT[min(size - sizes[0], 15)]
    result = sizes[0] - _LOSS[min(crowd, 15)]
    if result < 8:
        result = _SMALL_RESULT[max(result + 8, 0)]
    return min(result, sizes[0])


@jit
def corrected_min_sum(sizes: NDArray[np.int64]) -> tuple[int, int]:
    """A-Min*. The others get their own input back too, which in a small check needs making up."""
    rest = _box_plus_all(sizes[1:])
    return rest, _box_plus(sizes[0], rest + max(1, 7 - len(sizes)))
