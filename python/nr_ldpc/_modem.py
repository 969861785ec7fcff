"""The constellations of TS 38.211 5.1, their LLRs, and a noisy channel between the two."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import bit_frames, integer, number, text
from ._core import modem as _native


def canonical_modulation(name: str) -> str:
    return _native.Constellation(text("modulation", name)).name


def bits_per_symbol(modulation: str) -> int:
    return _native.Constellation(text("modulation", modulation)).qm


def unsigned(name: str, value: object) -> int:
    """A seed or a frame's number."""
    checked = integer(name, value, bits=128)
    if not 0 <= checked < 2**64:
        raise ValueError(f"{name}={value} is not allowed: it must be from 0 to 2**64 - 1")
    return checked


def _rows(frames: NDArray[Any]) -> NDArray[Any]:
    return frames.reshape(math.prod(frames.shape[:-1]), frames.shape[-1])


def _symbol_frames(values: ArrayLike) -> NDArray[np.complex64]:
    array = np.asarray(values)
    if array.dtype.kind not in "uifc":
        raise TypeError(f"symbols of dtype {array.dtype} is not allowed: it must hold numbers")
    if array.ndim == 0:
        raise ValueError("symbols of shape () is not allowed: it must be (..., length)")
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        return np.require(array, np.complex64, ["C", "A"])


class _Modem:
    def __init__(self, modulation: str) -> None:
        self._constellation = _native.Constellation(text("modulation", modulation))

    @property
    def modulation(self) -> str:
        return self._constellation.name

    @property
    def qm(self) -> int:
        """Bits in a symbol."""
        return self._constellation.qm


class Modulator(_Modem):
    """BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM (TS 38.211 5.1), at unit power."""

    def __init__(self, modulation: str) -> None:
        super().__init__(modulation)
        self._modulator = _native.Modulator(modulation)

    def modulate(self, bits: ArrayLike) -> NDArray[np.complex64]:
        """Bits of shape (..., length) to symbols of shape (..., length / qm).

        pi/2-BPSK starts each row with an even symbol.
        """
        frames = bit_frames("bits", bits, None)
        if frames.shape[-1] % self.qm:
            raise ValueError(
                f"bits of shape {frames.shape} is not allowed: for {self.modulation} "
                f"its last axis must be a multiple of {self.qm}"
            )
        symbols = self._modulator.modulate(_rows(frames), self.qm)
        return symbols.reshape(*frames.shape[:-1], symbols.shape[-1])


class Demodulator(_Modem):
    """True LLRs of Modulator's symbols in Gaussian noise. A positive LLR means bit 1.

    Args:
        modulation: As for Modulator.
        method: "exact", or "max-log", which is quicker from 16QAM on.
    """

    def __init__(self, modulation: str, method: str = "exact") -> None:
        super().__init__(modulation)
        self._demodulator = _native.Demodulator(modulation, text("method", method))

    def demodulate(self, symbols: ArrayLike, noise_variance: float) -> NDArray[np.float32]:
        """Symbols of shape (..., length) to LLRs of shape (..., length * qm), all finite.

        noise_variance is N0, the power of I and Q together; below 1e-12 it counts as 1e-12.
        An I or Q that is NaN counts as 0.
        """
        frames = _symbol_frames(symbols)
        variance = number("noise_variance", noise_variance)
        llr = self._demodulator.demodulate(_rows(frames), self.qm, variance)
        return llr.reshape(*frames.shape[:-1], llr.shape[-1])


def awgn_llrs(
    coded_bits: ArrayLike,
    modulation: str,
    noise_variance: float,
    seed: int,
    first_frame: int,
    method: str = "exact",
) -> NDArray[np.float32]:
    """The LLRs of frames sent through noise of power N0 = noise_variance, at unit symbol power.

    The noise of row i depends on seed and first_frame + i alone.
    """
    frames = bit_frames("coded_bits", coded_bits, None)
    channel = _native.AwgnChannel(
        text("modulation", modulation),
        text("method", method),
        number("noise_variance", noise_variance),
        unsigned("seed", seed),
    )
    llr = channel.transmit(_rows(frames), unsigned("first_frame", first_frame))
    return llr.reshape(frames.shape)
