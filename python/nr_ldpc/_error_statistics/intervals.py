"""Confidence intervals of block and bit error rates, and of means."""

import math

from scipy.special import betaincinv, stdtrit

CONFIDENCE = 0.95
TAIL = (1 - CONFIDENCE) / 2


def rate_interval(errors: int, trials: int, tail: float = TAIL) -> tuple[float, float]:
    """Clopper and Pearson's bounds, each wrong with a probability of at most `tail`.

    They also hold for a run that stops at an error count.
    """
    low = betaincinv(errors, trials - errors + 1, tail) if errors else 0.0
    high = 1 - betaincinv(trials - errors, errors + 1, tail) if errors < trials else 1.0
    return float(low), float(high)


def ber_interval(
    frames: int, k: int, bit_errors: int, squares: int, tail: float = TAIL
) -> tuple[float, float]:
    """Bounds on the BER, from the sum over frames of their bit errors and of their squares.

    Bit errors come in bursts, so they count as fewer, larger events (Korn and Graubard 1998).
    """
    burst = squares / bit_errors if bit_errors else k
    events, trials = bit_errors / burst, frames * k / burst
    low = betaincinv(events, trials - events + 1, tail) if events else 0.0
    high = betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1.0
    return float(low), float(high)


def mean_interval(count: int, total: float, squares: float, tail: float) -> tuple[float, float]:
    """Student's bounds on a mean, from the sums of two or more values and of their squares."""
    mean = total / count
    variance = max(0.0, squares - total * mean) / (count - 1)
    margin = -float(stdtrit(count - 1, tail)) * math.sqrt(variance / count)
    return mean - margin, mean + margin
