"""Blocks that add noise and fading."""

import math
from typing import Any, cast

import numpy as np

from .._arrays.modem import Modulation, bits_per_symbol, name_or_points, unsigned
from .._gr import stream as _native
from .._support.arguments import integer, number, text


def _information_bits(modulation: Modulation | None, rate: float) -> float:
    if not 1e-9 <= number("rate", rate) <= 1e6:
        raise ValueError(f"rate={rate} is not allowed: it must be k/n, from 1e-9 to 1e6")
    return float(rate) * (1 if modulation is None else bits_per_symbol(modulation))


def _symbol_power(modulation: Modulation | None) -> float:
    points = "" if modulation is None else name_or_points(modulation)
    power = 1.0 if isinstance(points, str) else float(np.mean(np.abs(points) ** 2))
    # Rounding in points of unit power must not change the noise.
    return 1.0 if abs(power - 1) < 1e-5 else power


class _NoiseLevel:
    """The checked setters."""

    def _set_level(
        self,
        esn0_db: float | None,
        ebn0_db: float | None,
        modulation: Modulation | None,
        rate: float,
    ) -> None:
        if (esn0_db is None) == (ebn0_db is None):
            raise ValueError(f"esn0_db={esn0_db}, ebn0_db={ebn0_db} is not allowed: give just one")
        self._knows_qm = modulation is not None
        # The native block keeps the first rate, and any change since is added to Eb/N0.
        self._first_rate, self._rate_change_db, self._holds_ebn0 = rate, 0.0, False
        if esn0_db is not None:
            self.set_esn0_db(esn0_db)
        if ebn0_db is not None:
            self.set_ebn0_db(ebn0_db)

    def set_esn0_db(self, esn0_db: float) -> None:
        """Sets the noise level by Es/N0. This is safe while the block runs.

        Args:
            esn0_db: Es/N0 in dB. Infinity adds no noise.

        Raises:
            ValueError: It is below -100, or NaN.
        """
        _native.awgn_cc.set_esn0_db(cast(Any, self), number("esn0_db", esn0_db))
        self._holds_ebn0 = False

    def set_ebn0_db(self, ebn0_db: float) -> None:
        """Sets the noise level by Eb/N0. This is safe while the block runs.

        Args:
            ebn0_db: Eb/N0 in dB. Infinity adds no noise.

        Raises:
            ValueError: It is below -100 or NaN, or the block was made without a `modulation`.
        """
        if not self._knows_qm:
            raise ValueError("modulation=None is not allowed with ebn0_db, which depends on Qm")
        level = number("ebn0_db", ebn0_db) + self._rate_change_db
        _native.awgn_cc.set_ebn0_db(cast(Any, self), level)
        self._holds_ebn0 = True

    def ebn0_db(self) -> float:
        """Returns the present Eb/N0, in dB. Without a `modulation`, a symbol counts as one bit."""
        return _native.awgn_cc.ebn0_db(cast(Any, self)) - self._rate_change_db

    def set_rate(self, rate: float) -> None:
        """Changes the code rate that links Eb/N0 to Es/N0. The one that was set last stays.

        Args:
            rate: The code rate, k/n.

        Raises:
            ValueError: It is not from 1e-9 to 1e6.
        """
        ebn0_db = self.ebn0_db()
        self._rate_change_db = 10 * math.log10(_information_bits(None, rate) / self._first_rate)
        if self._holds_ebn0:
            self.set_ebn0_db(ebn0_db)


class awgn_cc(_NoiseLevel, _native.awgn_cc):
    """A block that adds white Gaussian noise to a stream of complex symbols.

    It expects one sample for each symbol. Give either `esn0_db` or `ebn0_db`.

    Args:
        esn0_db: Es/N0 in dB, -100 or more. Infinity adds no noise.
        ebn0_db: Eb/N0 in dB, where Es is Eb times the bits in a symbol times `rate`.
        modulation: The modulation, as for `Modulator`. It gives the bits in a symbol, which
            `ebn0_db` needs, and the power Es. Without it, Es is 1.
        rate: The code rate, k/n.
        seed: From 0 to 2**64 - 1. The same seed gives the same noise on any CPU.
        noise_tag: The key of a tag that gives N0 at the start and at each change, for
            `demodulator_cf`. An empty key sends no tag.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: Both SNRs or neither is given, `ebn0_db` comes without `modulation`, or an
            argument is out of range.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> channel = nr_ldpc.awgn_cc(ebn0_db=10, modulation="QPSK", rate=0.5)
        >>> channel.esn0_db(), round(channel.noise_variance(), 3)
        (10.0, 0.1)
    """

    def __init__(
        self,
        *,
        esn0_db: float | None = None,
        ebn0_db: float | None = None,
        modulation: Modulation | None = None,
        rate: float = 1.0,
        seed: int = 0,
        noise_tag: str = "",
    ) -> None:
        bits = _information_bits(modulation, rate)
        tag, power = text("noise_tag", noise_tag), _symbol_power(modulation)
        super().__init__(math.inf, unsigned("seed", seed), bits, tag, power)
        self._set_level(esn0_db, ebn0_db, modulation, rate)


class rayleigh_cc(_NoiseLevel, _native.rayleigh_cc):
    """A block that applies Rayleigh fading and noise, and then an ideal equaliser.

    The input takes complex symbols. Output 0 has the equalised symbols. The optional output 1 has
    the noise variance of each as a float, for the second input of `demodulator_cf`. Give either
    `esn0_db` or `ebn0_db`. Both are means over the fading.

    Args:
        esn0_db: Es/N0 in dB, -100 or more. Infinity adds no noise.
        ebn0_db: Eb/N0 in dB, where Es is Eb times the bits in a symbol times `rate`.
        modulation: The modulation, as for `Modulator`. It gives the bits in a symbol, which
            `ebn0_db` needs, and the power Es. Without it, Es is 1.
        rate: The code rate, k/n.
        seed: The seed of the fading and the noise, from 0 to 2**64 - 1.
        coherence: How many symbols share one fade. For block fading, give the symbols of a frame.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: Both SNRs or neither is given, `ebn0_db` comes without `modulation`, or an
            argument is out of range.

    Example:
        >>> from gnuradio import gr, nr_ldpc
        >>> fading, demodulator = nr_ldpc.rayleigh_cc(esn0_db=12), nr_ldpc.demodulator_cf("QPSK")
        >>> link = gr.top_block()
        >>> link.connect(nr_ldpc.modulator_bc("QPSK"), fading, demodulator)
        >>> link.connect((fading, 1), (demodulator, 1))
    """

    def __init__(
        self,
        *,
        esn0_db: float | None = None,
        ebn0_db: float | None = None,
        modulation: Modulation | None = None,
        rate: float = 1.0,
        seed: int = 0,
        coherence: int = 1,
    ) -> None:
        bits = _information_bits(modulation, rate)
        symbols, power = integer("coherence", coherence), _symbol_power(modulation)
        super().__init__(math.inf, unsigned("seed", seed), bits, symbols, power)
        self._set_level(esn0_db, ebn0_db, modulation, rate)
