"""The 8-bit stand-ins for equation (2), on magnitudes counted in steps.

A rule takes the magnitudes of a check's inputs, and gives those of its replies. The last input is
that of the check's own parity bit, or a known zero if it has none.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ..graph import Integers
from ..jit import jit

STEPS_PER_LLR = 6
CHANNEL_LIMIT = 63
KNOWN_ZERO = 127
_FAST_LIMIT = 63
_MIN_SUM_LIMIT, _MIN_SUM_OFFSET = 40, 3
_LARGEST_FOR_TANGENT = 4


class Rule(IntEnum):
    MIN_SUM = 0
    FAST = 1
    """A tangent to the box-plus in small checks, and A-Min* in large ones."""
    CAREFUL = 2
    """A-Min* in all checks. Unlike the tangent, it never rounds the sign of weak LLRs away."""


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
def _joined(a: int, b: int, is_tangent: bool) -> int:
    """min(a, b), and for the tangent also at most their mean less 5 steps."""
    return min(a, b, max((a + b + 1) // 2 - 5, 0)) if is_tangent else min(a, b)


@jit
def _by_chains(sizes: Integers, limit: int, is_tangent: bool) -> Integers:
    """Each edge gets what came before it, joined to what comes after."""
    last = len(sizes) - 2
    answers, chain = np.empty_like(sizes), min(sizes[-1], limit)
    for edge in range(last + 1):
        answers[edge], chain = chain, _joined(chain, sizes[edge], is_tangent)
    chain = sizes[last]
    for edge in range(last - 1, -1, -1):
        answers[edge] = _joined(answers[edge], chain, is_tangent)
        chain = _joined(chain, sizes[edge], is_tangent)
    answers[-1] = min(chain, limit)
    return answers


@jit
def _box_plus(a: int, b: int) -> int:
    """min(a, b) + ln(1 + e^-(a + b)) - ln(1 + e^-|a - b|), which is equation (2) for two inputs."""
    return max(min(a, b) + _JACOBIAN[min(a + b, 15)] - _JACOBIAN[min(abs(a - b), 15)], 0)


@jit
def _by_a_min(sizes: Integers) -> Integers:
    """A-Min*: one size for the least reliable bit, and another for all the rest."""
    smallest, second = 255, 255
    for size in sizes:
        smallest, second = min(smallest, size), min(second, max(smallest, size))
    # Equation (2) for all but the smallest, as -ln(sum of e^-size), taken relative to the second.
    crowd = -2 * _WEIGHT[0]
    for size in sizes:
        crowd += _WEIGHT[min(max(size - second, 0), 15)]
    rest = second - _LOSS[min(crowd, 15)]
    rest = min(_SMALL_RESULT[max(rest + 8, 0)] if rest < 8 else rest, second)
    # The others get their own input back too. In a small check, that needs making up for.
    whole = _box_plus(smallest, rest + max(1, 7 - len(sizes)))
    answers = np.empty_like(sizes)
    for edge, size in enumerate(sizes):
        answers[edge] = min(rest if size == smallest else whole, _FAST_LIMIT)
    return answers


@jit
def replies(inputs: Integers, rule: int) -> Integers:
    sizes, is_odd = np.empty_like(inputs), False
    for edge, value in enumerate(inputs):
        sizes[edge], is_odd = abs(value), is_odd ^ (value < 0)
    offset = _MIN_SUM_OFFSET if rule == Rule.MIN_SUM else 0
    if rule == Rule.MIN_SUM:
        answers = _by_chains(sizes, _MIN_SUM_LIMIT + offset, False)
    elif rule == Rule.FAST and len(sizes) - 1 <= _LARGEST_FOR_TANGENT:
        answers = _by_chains(sizes, _FAST_LIMIT, True)
    else:
        answers = _by_a_min(sizes)
    for edge, value in enumerate(inputs):
        size = max(answers[edge] - offset, 0)
        answers[edge] = -size if is_odd ^ (value < 0) else size
    return answers
