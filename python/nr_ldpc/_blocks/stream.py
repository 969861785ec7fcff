"""The stream blocks. Their work functions are in lib/blocks."""

import math
from typing import Any

from .._arguments import flag, instance, integer, number, text
from .._code import Code
from .._gr import stream as _native
from .._modem import bits_per_symbol, unsigned
from .._options import as_keywords
from .options import AdjustableDecoder, block_options


class encoder_bb(_native.encoder_bb):
    """k bits in and n coded bits out, for each frame.

    Args:
        code: The code.
        packed: Eight bits in a byte, most significant first, in and out. k and n must then be
            multiples of 8.
    """

    def __init__(self, code: Code, packed: bool = False) -> None:
        super().__init__(instance("code", code, Code), flag("packed", packed))


class decoder_fb(_native.decoder_fb, AdjustableDecoder):
    """n LLRs in and k bits out, for each frame. A positive LLR means bit 1.

    Each frame's first item has the tags `ok` and `iterations`.

    Args:
        code: The code.
        packed: Eight bits in an output byte, most significant first. k must be a multiple of 8.
        frame_tag: The key of a tag that starts a frame, to realign after lost samples.
        options: Those of Decoder, but llr_scale is "auto" by default.
    """

    def __init__(
        self, code: Code, packed: bool = False, *, frame_tag: str = "", **options: Any
    ) -> None:
        super().__init__(
            instance("code", code, Code),
            block_options(**options),
            flag("packed", packed),
            text("frame_tag", frame_tag),
        )

    def options(self) -> dict[str, Any]:
        return as_keywords(self._options())

    def _replace_options(self, options: dict[str, Any]) -> None:
        self._set_options(block_options(**options))


class modulator_bc(_native.modulator_bc):
    """Bits to the symbols of TS 38.211 5.1, at unit power.

    Args:
        modulation: BPSK, pi/2-BPSK, QPSK, 16QAM, 64QAM, 256QAM or 1024QAM.
        packed: Eight bits in an input byte, most significant first.
    """

    def __init__(self, modulation: str, packed: bool = False) -> None:
        super().__init__(text("modulation", modulation), flag("packed", packed))


class demodulator_cf(_native.demodulator_cf):
    """Symbols at unit power to true LLRs. A positive LLR means bit 1.

    Args:
        modulation: As for modulator_bc.
        noise_variance: N0, the noise power of I and Q together.
        method: "exact" or "max-log".
        noise_tag: The key of a tag that sets noise_variance from its symbol on.
    """

    def __init__(
        self,
        modulation: str,
        noise_variance: float = 1.0,
        method: str = "exact",
        *,
        noise_tag: str = "",
    ) -> None:
        super().__init__(
            text("modulation", modulation),
            number("noise_variance", noise_variance),
            text("method", method),
            text("noise_tag", noise_tag),
        )

    def set_noise_variance(self, noise_variance: float) -> None:
        super().set_noise_variance(number("noise_variance", noise_variance))


class awgn_cc(_native.awgn_cc):
    """Adds complex Gaussian noise to symbols of unit power. Give either esn0_db or ebn0_db.

    Args:
        esn0_db: Es/N0 in dB. Infinity adds no noise.
        ebn0_db: Eb/N0 in dB, where Es = Eb * Qm * rate.
        modulation: The symbols' modulation, for Qm. Eb/N0 needs it.
        rate: The code's rate, k/n.
        seed: The same seed gives the same noise, on any CPU.
        noise_tag: The key of a tag that gives N0 at the start and at each change.
    """

    def __init__(
        self,
        *,
        esn0_db: float | None = None,
        ebn0_db: float | None = None,
        modulation: str | None = None,
        rate: float = 1.0,
        seed: int = 0,
        noise_tag: str = "",
    ) -> None:
        if (esn0_db is None) == (ebn0_db is None):
            raise ValueError(f"esn0_db={esn0_db}, ebn0_db={ebn0_db} is not allowed: give just one")
        if not 1e-9 <= number("rate", rate) <= 1e6:
            raise ValueError(f"rate={rate} is not allowed: it must be k/n, from 1e-9 to 1e6")
        qm = 1 if modulation is None else bits_per_symbol(modulation)
        super().__init__(math.inf, unsigned("seed", seed), qm * rate, text("noise_tag", noise_tag))
        self._modulation = modulation
        if esn0_db is not None:
            self.set_esn0_db(esn0_db)
        if ebn0_db is not None:
            self.set_ebn0_db(ebn0_db)

    def set_esn0_db(self, esn0_db: float) -> None:
        super().set_esn0_db(number("esn0_db", esn0_db))

    def set_ebn0_db(self, ebn0_db: float) -> None:
        if self._modulation is None:
            raise ValueError("modulation=None is not allowed with ebn0_db, which depends on Qm")
        super().set_ebn0_db(number("ebn0_db", ebn0_db))


class error_rate_sink(_native.error_rate_sink):
    """Compares the sent bits (input 0) with the decoded ones (input 1), frame by frame.

    Every method is safe while it runs. Rates are NaN before the first frame.

    Args:
        k: Bits in a frame, or the Code.
        packed: Eight bits in a byte, on both inputs.
        verbose: Print the counts when the flowgraph stops.
    """

    def __init__(self, k: int | Code, packed: bool = False, *, verbose: bool = False) -> None:
        self._k = k.k if isinstance(k, Code) else integer("k", k)
        super().__init__(self._k, flag("packed", packed), flag("verbose", verbose))

    def frames(self) -> int:
        return self._counts().frames

    def bits(self) -> int:
        return self._counts().bits

    def bit_errors(self) -> int:
        return self._counts().bit_errors

    def block_errors(self) -> int:
        return self._counts().block_errors

    def undetected_errors(self) -> int:
        """Wrong frames that were tagged `ok`."""
        return self._counts().undetected_errors

    def ber(self) -> float:
        return self._counts().ber

    def bler(self) -> float:
        return self._counts().bler

    def mean_iterations(self) -> float:
        """The mean of the decoder's `iterations` tags."""
        return self._counts().mean_iterations

    def ber_interval(self) -> tuple[float, float]:
        """95% bounds on the BER, which allow for errors coming in bursts."""
        from .._error_statistics.intervals import ber_interval

        counts = self._counts()
        squares = round(counts.squared_bit_errors)
        return ber_interval(counts.frames, self._k, counts.bit_errors, squares)

    def bler_interval(self) -> tuple[float, float]:
        """Clopper and Pearson's 95% bounds on the BLER."""
        from .._error_statistics.intervals import rate_interval

        counts = self._counts()
        return rate_interval(counts.block_errors, counts.frames)
