"""A radio channel that several transmitters share."""

from .._gr import packet as _native
from .._support.arguments import integer, number, text


class shared_air(_native.shared_air):
    """The bursts of several transmitters, the silence between them, and noise, in real time.

    Bursts that overlap in time add up. The block sets the flowgraph's pace, so it needs no
    Throttle. It ends once all its inputs have.

    Args:
        transmitters: The number of inputs, 1 to 64.
        sample_rate: In Hz.
        esn0_db: The Es/N0 of a burst with this `amplitude` and these `samples_per_symbol`, which
            are those of burst_transmitter.
        seed: Of the noise.
        length_tag: That of the transmitters.
    """

    def __init__(
        self,
        transmitters: int = 2,
        sample_rate: float = 1e6,
        esn0_db: float = 15,
        *,
        samples_per_symbol: float = 4,
        amplitude: float = 0.3,
        seed: int = 0,
        length_tag: str = "packet_len",
    ) -> None:
        if (seed := integer("seed", seed)) < 0:
            raise ValueError(f"seed={seed} is not allowed: it must be 0 or more")
        super().__init__(
            integer("transmitters", transmitters),
            number("sample_rate", sample_rate),
            0,
            seed,
            text("length_tag", length_tag),
        )
        for name, value in ("samples_per_symbol", samples_per_symbol), ("amplitude", amplitude):
            if not 0 < number(name, value) <= 1e6:
                raise ValueError(f"{name}={value} is not allowed: it must be above 0, up to 1e6")
        self._symbol_energy = amplitude**2 * samples_per_symbol
        self.set_esn0_db(esn0_db)

    def set_esn0_db(self, esn0_db: float) -> None:
        if not number("esn0_db", esn0_db) >= -100:
            raise ValueError(f"esn0_db={esn0_db} is not allowed: it must be -100 or more")
        self._set_noise_variance(self._symbol_energy * 10 ** (-esn0_db / 10))
