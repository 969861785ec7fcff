"""The future work of arXiv 2506.13507: an adaptive gamma, and two other penalties."""

from collections.abc import Callable

import numpy as np

Rule = Callable[[np.ndarray, np.ndarray, int], np.intp]


def adaptive(start: float, slope: float) -> Rule:
    """Gamma changes by `slope` in each iteration."""

    def rule(priorities: np.ndarray, updates: np.ndarray, step: int) -> np.intp:
        gamma = start + slope * step / len(priorities)
        return np.argmin(priorities + gamma * updates)

    return rule


def squared(weight: float) -> Rule:
    """A layer may cheaply run one update ahead of the rest, but hardly two."""

    def rule(priorities: np.ndarray, updates: np.ndarray, step: int) -> np.intp:
        return np.argmin(priorities + weight * (updates - updates.min()) ** 2)

    return rule


def logarithmic(weight: float) -> Rule:
    """Each update costs less than the one before."""

    def rule(priorities: np.ndarray, updates: np.ndarray, step: int) -> np.intp:
        return np.argmin(priorities + weight * np.log1p(updates))

    return rule


rising_fast = adaptive(0.1, 0.03)
rising = adaptive(0.15, 0.02)
falling = adaptive(0.3, -0.04)
squared_14 = squared(0.14)
squared_17 = squared(0.17)
squared_25 = squared(0.25)
log_50 = logarithmic(0.5)
log_60 = logarithmic(0.6)
log_80 = logarithmic(0.8)
