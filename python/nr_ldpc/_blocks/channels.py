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
        _native.awgn_cc.set_esn0_db(cast(Any, self), number("esn0_db", esn0_db))
        self._holds_ebn0 = False

    def set_ebn0_db(self, ebn0_db: float) -> None:
        if not self._knows_qm:
            raise ValueError("modulation=None is not allowed with ebn0_db, which depends on Qm")
        level = number("ebn0_db", ebn0_db) + self._rate_change_db
        _native.awgn_cc.set_ebn0_db(cast(Any, self), level)
        self._holds_ebn0 = True

    def ebn0_db(self) -> float:
        return _native.awgn_cc.ebn0_db(cast(Any, self)) - self._rate_change_db

    def set_rate(self, rate: float) -> None:
        """Of Eb/N0 and Es/N0, the one that was set last stays as it is."""
        ebn0_db = self.ebn0_db()
        self._rate_change_db = 10 * math.log10(_information_bits(None, rate) / self._first_rate)
        if self._holds_ebn0:
            self.set_ebn0_db(ebn0_db)


class awgn_cc(_NoiseLevel, _native.awgn_cc):
    """Adds complex Gaussian noise to symbols. Give either esn0_db or ebn0_db.

    Args:
        esn0_db: Es/N0 in dB. Infinity adds no noise.
        ebn0_db: Eb/N0 in dB, where Es = Eb * Qm * rate.
        modulation: The symbols' modulation, for Qm and Es. Eb/N0 needs it. Without it, Es is 1.
        rate: The code's rate, k/n.
        seed: The same seed gives the same noise, on any CPU.
        noise_tag: The key of a tag that gives N0 at the start and at each change.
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
    """Rayleigh fading and noise, and then the equaliser of a receiver that knows the channel.

    Output 0 has the equalised symbols. Output 1 has the noise variance of each, for the second
    input of demodulator_cf. The SNRs are means over the fading.

    Args:
        coherence: How many symbols share one fade: 1, or for block fading those of a frame.

    The other arguments are those of awgn_cc.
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
