"""OFDM over the TDL-A profile of 3GPP TR 38.901 (table 7.7.2-1), as the channel of a sweep.

The cyclic prefix covers the echoes, so each subcarrier has one complex gain. The gains hold for a
frame, and the receiver knows them. Each frame and each HARQ transmission draws new ones.
"""

import numpy as np

SUBCARRIERS = 288  # 24 resource blocks
SPACING_HZ = 30e3
DELAY_SPREAD_SECONDS = 300e-9

# Each tap's delay in delay spreads, and its power in dB.
# fmt: off
TAPS = np.array([
    (0.0, -13.4), (0.3819, 0.0), (0.4025, -2.2), (0.5868, -4.0), (0.4610, -6.0), (0.5375, -8.2),
    (0.6708, -9.9), (0.5750, -10.5), (0.7618, -7.5), (1.5375, -15.9), (1.8978, -6.6),
    (2.2242, -16.7), (2.1718, -12.4), (2.4942, -15.2), (2.5119, -10.8), (3.0582, -11.3),
    (4.0810, -12.7), (4.4579, -16.2), (4.5695, -18.3), (4.7966, -18.9), (5.0066, -16.6),
    (5.3043, -19.9), (9.6586, -29.7),
])
# fmt: on
POWERS = 10 ** (TAPS[:, 1] / 10) / np.sum(10 ** (TAPS[:, 1] / 10))
PHASES = np.outer(TAPS[:, 0] * DELAY_SPREAD_SECONDS, np.arange(SUBCARRIERS) * SPACING_HZ)
TAP_RESPONSES = np.sqrt(POWERS)[:, None] * np.exp(-2j * np.pi * PHASES)


def gaussian(random: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Complex, with a power of 1."""
    return (random.normal(size=shape) + 1j * random.normal(size=shape)) / np.sqrt(2)


def tdl_a(
    symbols: np.ndarray, n0: float, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    frames, length = symbols.shape
    responses = np.einsum("ft,ts->fs", gaussian(random, (frames, len(TAPS))), TAP_RESPONSES)
    # A frame fills the subcarriers of one OFDM symbol after another.
    gains = responses[:, np.arange(length) % SUBCARRIERS]
    received = gains * symbols + np.sqrt(n0) * gaussian(random, symbols.shape)
    return received / gains, n0 / np.abs(gains) ** 2
