"""A radio channel that several transmitters share."""

from .._gr import packet as _native
from .._support.arguments import integer, number, text


class shared_air(_native.shared_air):
    """A simulated radio channel that several burst transmitters share, in real time.

    Each input takes the complex samples of one `burst_transmitter`. The output has their sum, the
    silence between the bursts, and Gaussian noise. Bursts that overlap in time collide. The block
    sets the flowgraph's pace, so it needs no Throttle. It ends once all its inputs have ended.

    Args:
        transmitters: The number of inputs, from 1 to 64.
        sample_rate: The samples that it gives each second, from 1 to 1e10.
        esn0_db: The Es/N0 of a burst in dB, -100 or more.
        samples_per_symbol: That of the transmitters. It is needed to turn Es/N0 into a noise power.
        amplitude: The transmitters' RMS amplitude, which is needed for the same reason.
        seed: The seed of the noise, from 0 to 2**31 - 1.
        length_tag: The key of the tag that gives each burst's length, as in the transmitters.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range.

    Example:
        >>> from gnuradio import gr, nr_ldpc
        >>> air, link = nr_ldpc.shared_air(transmitters=2, esn0_db=10), gr.top_block()
        >>> link.connect(nr_ldpc.burst_transmitter(), (air, 0))
        >>> link.connect(nr_ldpc.burst_transmitter(), (air, 1))
        >>> link.connect(air, nr_ldpc.burst_receiver())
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
        """Changes the noise level. This is safe while the block runs.

        Args:
            esn0_db: The Es/N0 of a burst in dB. Infinity adds no noise.

        Raises:
            ValueError: It is below -100, or NaN.
        """
        if not number("esn0_db", esn0_db) >= -100:
            raise ValueError(f"esn0_db={esn0_db} is not allowed: it must be -100 or more")
        self._set_noise_variance(self._symbol_energy * 10 ** (-esn0_db / 10))
