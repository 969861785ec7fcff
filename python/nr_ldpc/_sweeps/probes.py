"""What a user's function does on fixed frames, which tells whether stored counts are its own.

Its source cannot settle that, since it may read data from anywhere. Stored results hold these
digests, so a change to a probe needs a migration. They avoid what rounds by machine.
"""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.channel import group_frames, random_bits
from .._arrays.modem import Modulator
from .._codes.matrix_code import AnyCode
from .._own_functions.given import Probe

_LEAST_STEPS = 600
_CHECKS_OF_EACH_KIND = 4


def _digest(parts: Iterable[Any]) -> str:
    """Of numbers to five digits."""
    text = " ".join(f"{value + 0.0:.5g}" for part in parts for value in np.ravel(part))
    return hashlib.sha256(text.encode()).hexdigest()


def _choices(layers: int, iterations: int, schedule: Any) -> Iterator[int]:
    """Frames that never converge, and frames that do so sooner or later."""
    random, steps = np.random.RandomState(0), layers * iterations
    for frame in range(max(3, -(-_LEAST_STEPS // steps))):
        errors, updates = random.uniform(0, 0.5, layers), np.zeros(layers, np.int64)
        for step in range(steps if frame == 0 else min(steps, _LEAST_STEPS // 2)):
            yield (index := schedule(errors.copy(), updates.copy(), step))
            updates[index] += 1
            errors *= random.uniform(1 - 0.2 * (frame % 3) / layers, 1, layers)
            errors[index] = random.uniform(0, min(0.5, 2.2 * errors.mean()))


def _of_schedule(layers: int, iterations: int, schedule: Any) -> str:
    return _digest(_choices(layers, iterations, schedule))


def _replies(degrees: list[int], rule: Any) -> Iterator[NDArray[Any]]:
    random = np.random.RandomState(0)
    for degree in degrees:
        for mean in 0.1, 0.5, 2, 8, 30, 100:
            messages = np.zeros(degree)
            for _ in range(_CHECKS_OF_EACH_KIND):
                inputs = random.normal(mean, (2 * mean) ** 0.5, degree)
                with suppress(ValueError):  # the sweep may never have such inputs
                    rule(inputs * random.choice([-1, 1], degree), messages)
                # Far below this, rounding errors would show.
                yield messages.clip(-1000, 1000).round(4)


def _of_rule(degrees: list[int], rule: Any) -> str:
    return _digest(_replies(degrees, rule))


def _of_channel(n: int, modulation: str, channel: Any) -> str:
    symbols = Modulator(modulation).modulate(random_bits(n, 0, 0, group_frames(n)))
    weights, sums = np.random.RandomState(0).uniform(size=symbols.shape), []
    for n0 in 10, 1, 0.1, 0.01, 0.001:
        with suppress(ValueError):
            equalised, variances = channel(symbols.copy(), n0, np.random.default_rng(0))
            for part in np.abs(equalised - symbols), variances:
                sums.append(np.mean(weights * np.nan_to_num(np.arctan(part))))
    return _digest(sums)


def schedule_probe(code: AnyCode, iterations: int) -> Probe:
    return partial(_of_schedule, len(code.layers), iterations)


def rule_probe(code: AnyCode) -> Probe:
    degrees = np.unique(np.diff(code.parity_check_matrix().indptr))
    return partial(_of_rule, [int(degree) for degree in degrees if degree])


def channel_probe(n: int, modulation: str) -> Probe:
    return partial(_of_channel, n, modulation)
