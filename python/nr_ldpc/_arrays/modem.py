"""Constellations, their LLRs, and a noisy channel between the two."""

import math
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._core import modem as _native
from .._support.arguments import bit_frames, integer, number, plain, text, wrong_type

FADINGS = {
    "none": "AWGN",
    "symbol": "Rayleigh fading by symbol",
    "block": "Rayleigh fading by block",
}


class HasPoints(Protocol):
    """A constellation object of GNU Radio."""

    def points(self) -> list[complex]: ...


Modulation = str | ArrayLike | HasPoints


def _labelled_points(constellation: Any) -> list[complex]:
    """In the order of their bits, as GNU Radio's Constellation Modulator sends them."""
    if constellation.dimensionality() != 1:
        raise ValueError(
            f"a constellation of dimensionality {constellation.dimensionality()} is not allowed: "
            "it must have one point for each symbol"
        )
    points = constellation.points()
    if not constellation.apply_pre_diff_code():
        return list(points)
    if sorted(code := constellation.pre_diff_code()) != list(range(len(points))):
        raise ValueError(f"a symbol map of {code} is not allowed: it must name each point once")
    return [points[index] for index in code]


def name_or_points(modulation: Modulation) -> str | list[complex]:
    if isinstance(plain(modulation), str):
        return canonical_modulation(plain(modulation))
    if hasattr(modulation, "points"):
        return _labelled_points(modulation)
    points = np.asarray(modulation)
    if points.ndim != 1 or points.dtype.kind not in "uifc":
        wrong_type("modulation", modulation, "a string, a constellation object or a list of points")
    return points.astype(complex).tolist()


def canonical_modulation(name: str) -> str:
    return _native.modulation_name(text("modulation", name))


def bits_per_symbol(modulation: Modulation) -> int:
    return _native.Modulator(name_or_points(modulation)).qm


def qm_for_5g(modulation: str) -> int:
    """The bit interleaver that suits a modulation. 5G has none for 3 or 5 bits in a symbol."""
    qm = bits_per_symbol(modulation)
    return 1 if qm % 2 else qm


def fade_symbols(fading: str, n: int, modulation: str) -> int | None:
    """How many symbols share a fade, in frames of n bits. None without fading."""
    if fading not in FADINGS:
        raise ValueError(
            f"fading={fading!r} is not allowed: it must be one of {', '.join(FADINGS)}"
        )
    return {"symbol": 1, "block": n // bits_per_symbol(modulation)}.get(fading)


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


def _variances(values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float32]:
    """A single value, or one for each symbol."""
    array = np.asarray(values if np.ndim(values) else number("noise_variance", values))
    if array.dtype.kind not in "uif":
        raise TypeError(f"noise_variance of dtype {array.dtype} is not allowed: it must be real")
    if not array.min(initial=0) >= 0:
        raise ValueError(f"noise_variance={array.min():g} is not allowed: it must be 0 or more")
    try:
        each = np.broadcast_to(array, shape) if array.ndim else array
    except ValueError:
        raise ValueError(
            f"noise_variance of shape {array.shape} is not allowed: "
            f"it must broadcast to the shape of the symbols, {shape}"
        ) from None
    with np.errstate(over="ignore", under="ignore"):
        return np.require(each, np.float32, ["C", "A"])


class _Modem:
    def __init__(self, modulation: Modulation) -> None:
        self._constellation = name_or_points(modulation)
        self._modulator = _native.Modulator(self._constellation)

    @property
    def modulation(self) -> str:
        """The modulation's name. A constellation of your own gives a text such as "16 points"."""
        named = self._constellation
        return named if isinstance(named, str) else f"{len(named)} points"

    @property
    def qm(self) -> int:
        """The number of bits in a symbol."""
        return self._modulator.qm


class Modulator(_Modem):
    """Maps bits to complex symbols.

    The modulation may be any of these:

    - A name from TS 38.211 5.1: "BPSK", "pi/2-BPSK", "QPSK", "16QAM", "64QAM", "256QAM" or
      "1024QAM". The symbols have a mean power of 1.
    - A name from DVB-S2, also at a power of 1: "8PSK", or one like "16APSK-3/4" or "32APSK-4/5".
      The APSK names include the code rate, since the rings depend on it.
    - A constellation object of GNU Radio, with the mapping of its Constellation Modulator.
    - A list of 2, 4, 8 and so on up to 4096 points. A point's index gives its bits, most
      significant first.

    Args:
        modulation: A name, a constellation object or a list of points. The last two keep their own
            scale.

    Raises:
        TypeError: `modulation` is none of those.
        ValueError: There is no such name, or the points are not allowed.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> nr_ldpc.Modulator("16QAM").modulate([0, 1, 1, 0, 1, 1, 1, 0]).shape
        (2,)
        >>> nr_ldpc.Modulator([-1, 1]).modulate([0, 1]).real.tolist()
        [-1.0, 1.0]
    """

    def modulate(self, bits: ArrayLike) -> NDArray[np.complex64]:
        """Maps each run of `qm` bits to a symbol.

        Args:
            bits: Zeros and ones, of shape (..., length). pi/2-BPSK starts each row with an even
                symbol.

        Returns:
            The symbols, as complex64 of shape (..., length / qm).

        Raises:
            TypeError: `bits` does not hold real numbers.
            ValueError: The length is not a multiple of `qm`, or a value is neither 0 nor 1.
        """
        frames = bit_frames("bits", bits, None)
        if frames.shape[-1] % self.qm:
            raise ValueError(
                f"bits of shape {frames.shape} is not allowed: for {self.modulation} "
                f"its last axis must be a multiple of {self.qm}"
            )
        symbols = self._modulator.modulate(_rows(frames))
        return symbols.reshape(*frames.shape[:-1], symbols.shape[-1])


class Demodulator(_Modem):
    """Turns symbols in Gaussian noise into true LLRs, ln(P(bit 1) / P(bit 0)).

    Args:
        modulation: A name, a constellation object or a list of points, as for `Modulator`.
        method: "exact", or the approximation "max-log", which is quicker from 16QAM on.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such modulation or method, or the points are not allowed.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> symbols = nr_ldpc.Modulator("QPSK").modulate([0, 1, 1, 0])
        >>> llr = nr_ldpc.Demodulator("QPSK").demodulate(symbols, noise_variance=0.5)
        >>> llr.round().tolist()
        [-4.0, 4.0, 4.0, -4.0]
    """

    def __init__(self, modulation: Modulation, method: str = "exact") -> None:
        super().__init__(modulation)
        self._demodulator = _native.Demodulator(self._constellation, text("method", method))

    def demodulate(self, symbols: ArrayLike, noise_variance: ArrayLike) -> NDArray[np.float32]:
        """Computes `qm` LLRs for each symbol.

        Args:
            symbols: Complex numbers, of shape (..., length). An I or Q that is NaN counts as 0.
            noise_variance: N0, the noise power of I and Q together, as a plain ratio and not in dB.
                It is a number, or an array that broadcasts to the symbols. A value below 1e-12
                counts as 1e-12, and infinity erases a symbol.

        Returns:
            The LLRs, as float32 of shape (..., length * qm). They are all finite.

        Raises:
            TypeError: An argument does not hold numbers, or a variance is complex.
            ValueError: A variance is negative or NaN, or the shapes do not fit.
        """
        frames = _symbol_frames(symbols)
        llr = self._demodulator.demodulate(_rows(frames), _variances(noise_variance, frames.shape))
        return llr.reshape(*frames.shape[:-1], llr.shape[-1])


def awgn_llrs(
    coded_bits: ArrayLike,
    modulation: str,
    noise_variance: float,
    seed: int,
    first_frame: int,
    method: str = "exact",
    coherence: int | None = None,
) -> NDArray[np.float32]:
    """The LLRs of frames sent through noise of power N0 = noise_variance, at unit symbol power.

    The noise of row i depends on seed and first_frame + i alone. With `coherence`, each run of
    that many symbols also has a Rayleigh fade of its own, which the receiver knows.
    """
    frames = bit_frames("coded_bits", coded_bits, None)
    channel = _native.AwgnChannel(
        text("modulation", modulation),
        text("method", method),
        number("noise_variance", noise_variance),
        unsigned("seed", seed),
        coherence,
    )
    llr = channel.transmit(_rows(frames), unsigned("first_frame", first_frame))
    return llr.reshape(frames.shape)
