"""The block error rate of the best possible code of a given size, on BPSK over AWGN.

This is the normal approximation of Polyanskiy, Poor and Verdú, "Channel coding rate in the finite
blocklength regime" (2010). It is an estimate and not a bound, and is loose below about 100 bits.
"""

import math

import numpy as np


def best_bler(k: int, n: int, ebn0_db: float) -> float:
    """Gray-mapped QPSK is two such channels, so it has the same rate at the same Eb/N0."""
    mean = 4 * k / n * 10 ** (ebn0_db / 10)
    points, weights = np.polynomial.hermite_e.hermegauss(101)
    weights = weights / weights.sum()
    density = 1 - np.logaddexp(0, -(mean + math.sqrt(2 * mean) * points)) / math.log(2)
    capacity = float(weights @ density)
    dispersion = max(float(weights @ (density - capacity) ** 2), 1e-300)
    return math.erfc((n * capacity - k + math.log2(n) / 2) / math.sqrt(2 * n * dispersion)) / 2
