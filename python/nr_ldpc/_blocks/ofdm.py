"""The link between GNU Radio's OFDM receiver and demodulator_cf."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from .._gr import stream as _native
from .._support.arguments import integer, text, wrong_type


def _lists(name: str, sets: Iterable[Iterable[Any]], convert: Callable[[Any], Any]) -> Any:
    try:
        return [[convert(item) for item in items] for items in sets]
    except (TypeError, ValueError):
        wrong_type(name, sets, "a list with a list of numbers for each OFDM symbol")


class ofdm_equaliser(_native.ofdm_equaliser):
    """A block that equalises OFDM symbols, and gives the noise variance of each data symbol.

    It takes the place of GNU Radio's OFDM Frame Equalizer and OFDM Serializer. The input takes
    vectors of `fft_len` complex values from a shifted FFT. Output 0 has the equalised data symbols,
    and the optional output 1 their noise variances as floats. Connect those to the two inputs of
    `demodulator_cf`.

    A frame starts at the tag `ofdm_sync_chan_taps`, which OFDM Channel Estimation writes. The
    pilots give the phase of each OFDM symbol, and the noise level.

    Args:
        fft_len: The samples of an OFDM symbol without its prefix, from 2 to 65,536.
        cp_len: The samples of the cyclic prefix, from 0 to `fft_len`.
        occupied_carriers: A list of data carriers for each OFDM symbol, as for OFDM Carrier
            Allocator. Carriers count from the centre, and the lists repeat.
        pilot_carriers: A list of pilot carriers for each OFDM symbol, in the same form.
        pilot_symbols: The complex value of each of those pilots, in the same form.
        symbols_skipped: How many OFDM symbols of the frame came earlier. For a payload, these are
            the header's.
        length_tag: The key of a tag that gives a frame's number of data symbols. Any more are
            dropped.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range, or the pilots' values do not match their carriers.

    Example:
        >>> from gnuradio import gr, nr_ldpc
        >>> pilots = [-21, -7, 7, 21]
        >>> data = [c for c in range(-26, 27) if c not in (0, *pilots)]
        >>> equaliser = nr_ldpc.ofdm_equaliser(64, 16, [data], [pilots], [[1, 1, 1, -1]])
        >>> demodulator, receiver = nr_ldpc.demodulator_cf("QPSK"), gr.top_block()
        >>> receiver.connect(equaliser, demodulator)
        >>> receiver.connect((equaliser, 1), (demodulator, 1))
    """

    def __init__(
        self,
        fft_len: int,
        cp_len: int,
        occupied_carriers: Iterable[Iterable[int]],
        pilot_carriers: Iterable[Iterable[int]] = (),
        pilot_symbols: Iterable[Iterable[complex]] = (),
        symbols_skipped: int = 0,
        length_tag: str = "packet_len",
    ) -> None:
        carrier = partial(integer, "carrier")
        layout = _native.OfdmLayout(
            integer("fft_len", fft_len),
            integer("cp_len", cp_len),
            _lists("occupied_carriers", occupied_carriers, carrier),
            _lists("pilot_carriers", pilot_carriers, carrier),
            _lists("pilot_symbols", pilot_symbols, complex),
            integer("symbols_skipped", symbols_skipped),
        )
        super().__init__(layout, text("length_tag", length_tag))
