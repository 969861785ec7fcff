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
    """Takes the place of OFDM Frame Equalizer and OFDM Serializer in front of demodulator_cf.

    Shifted FFT vectors go in. Out come the equalised data symbols, and the noise variance of each.
    A frame starts at the tag `ofdm_sync_chan_taps` of OFDM Channel Estimation. The pilots give the
    phase of each OFDM symbol, and the noise level.

    Args:
        fft_len, cp_len: The samples of an OFDM symbol, and of its prefix.
        occupied_carriers, pilot_carriers, pilot_symbols: As for OFDM Carrier Allocator.
        symbols_skipped: The OFDM symbols of the frame that came earlier: for a payload, the header.
        length_tag: The key of a tag that gives a frame's data symbols. Any more are dropped.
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
