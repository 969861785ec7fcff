"""A single-carrier packet modem: the native framer and deframer, with their neighbours."""

from typing import Any

from gnuradio import gr

from .._arrays.transport import transport_options
from .._core import DecoderOptions
from .._gr import packet as _native
from .._gr.runtime import deep_buffer
from .._support.arguments import flag, integer, number, text
from .lifetime import Unpicklable

# Lets a radio run on while the longest bursts are decoded.
RECEIVE_BUFFER_SAMPLES = 1 << 20
SHORT_RETRIES = 64


class burst_transmitter(Unpicklable, gr.hier_block2):
    """PDUs of 0 to 65,535 bytes on `in` to bursts of complex samples, and none in between.

    The metadata keys `modulation` and `rate` set those for one burst; `rv`, `process` (0 to 15) and
    `ndi` or `new_data` serve HARQ, `sender` (0 to 127) names who sent it, and `gain_db` (-100 to 0)
    weakens it. A PDU that cannot be sent goes to `fail` with a `reason`.

    Args:
        modulation: "QPSK", "16QAM", "64QAM" or "256QAM".
        rate: The code rate, 0.25 to 0.925.
        samples_per_symbol: 2 to 256. The signal is 1.35 times as wide as the symbol rate.
        amplitude: The RMS of a burst. Up to 0.3, no sample exceeds 1.
        length_tag: The key of the tag that starts each burst and gives its length in samples.
        buffer_samples: For a radio that sends only full buffers, their size: 131072 on a HackRF.
            Zeros then fill the last buffer whenever no other burst is waiting.
        sample_rate: The radio's, in Hz. With it, those zeros wait while the radio is still busy,
            so that frequent packets share buffers and do not queue behind zeros.
    """

    def __init__(
        self,
        modulation: str = "QPSK",
        rate: float = 0.5,
        samples_per_symbol: int = 4,
        amplitude: float = 0.3,
        length_tag: str = "packet_len",
        buffer_samples: int = 0,
        sample_rate: float = 0,
    ) -> None:
        settings = _native.BurstSettings(
            text("modulation", modulation),
            number("rate", rate),
            integer("samples_per_symbol", samples_per_symbol),
            number("amplitude", amplitude),
            text("length_tag", length_tag),
            integer("buffer_samples", buffer_samples),
            number("sample_rate", sample_rate),
        )
        self._format = {"modulation": modulation, "rate": rate, "amplitude": amplitude}
        self._framer = framer = _native.burst_framer(settings)
        super().__init__(
            "burst_transmitter",
            gr.io_signature(0, 0, 0),
            gr.io_signature(1, 1, gr.sizeof_gr_complex),
        )
        self.message_port_register_hier_in("in")
        self.message_port_register_hier_out("fail")
        self.msg_connect(self, "in", framer, "in")
        self.msg_connect(framer, "fail", self, "fail")
        self.connect(framer, self)

    def _change(self, **changes: Any) -> None:
        wanted: dict[str, Any] = self._format | changes
        self._framer.set_format(
            text("modulation", wanted["modulation"]),
            number("rate", wanted["rate"]),
            number("amplitude", wanted["amplitude"]),
        )
        self._format = wanted

    def set_modulation(self, modulation: str) -> None:
        """Like the other setters, it holds from the next burst on."""
        self._change(modulation=modulation)

    def set_rate(self, rate: float) -> None:
        self._change(rate=rate)

    def set_amplitude(self, amplitude: float) -> None:
        self._change(amplitude=amplitude)

    def backlog(self) -> int:
        """The PDUs whose bursts have not been begun. A fast sender waits while this is high."""
        return self._framer.backlog()


def receiver_options(**options: Any) -> DecoderOptions:
    for name in ("llr_scale", "positive_bit"):
        if name in options:
            raise TypeError(f"{name} is not allowed: the receiver makes its own true LLRs")
    return transport_options(**options)


def reach_for(samples_per_symbol: float, whole_band: bool) -> float | None:
    """How far to look for bursts, in symbol rates. None is for the receiver without a tuner."""
    if flag("whole_band", whole_band):
        return samples_per_symbol / 2
    return None if samples_per_symbol.is_integer() and samples_per_symbol <= 256 else 0


class burst_receiver(Unpicklable, gr.hier_block2):
    """Complex samples at any level to payloads on `ok`, or on `fail` with a `reason`.

    Each burst's header gives its length, modulation and rate. The metadata holds those, the keys
    for HARQ, `snr_db` (Es/N0), `carrier_offset` (a fraction of the symbol rate), `inverted`,
    `start` (in symbols), `code_block_ok` and `iterations`.

    `status` gives a dictionary of levels, counts and a `hint` every 65,536 symbols and at the end.
    `symbols` gives 1,024 of each burst's symbols for a constellation plot, and `llrs` gives each
    payload's LLRs as transport_decoder takes them.

    Args:
        samples_per_symbol: 1.4 to 10,000. It need not be a whole number.
        max_carrier_offset: How far it searches to each side, as a fraction of the symbol rate, up
            to 0.4. Up to 0.1 is the fastest.
        short_retries: The least `retries` for headers, and for payloads of up to 128 bytes.
        whole_band: Also looks for bursts everywhere else in the band that the samples cover.
        options: Those of Decoder, except `crc`, `llr_scale` and `positive_bit`.
    """

    def __init__(
        self,
        samples_per_symbol: float = 4,
        max_carrier_offset: float = 0.3,
        short_retries: int = SHORT_RETRIES,
        *,
        whole_band: bool = False,
        **options: Any,
    ) -> None:
        ratio = number("samples_per_symbol", samples_per_symbol)
        rest = (
            number("max_carrier_offset", max_carrier_offset),
            integer("short_retries", short_retries),
            receiver_options(**options),
        )
        if (reach := reach_for(ratio, whole_band)) is None:
            deframer = _native.burst_deframer(int(ratio), *rest)
        else:
            deframer = _native.band_deframer(ratio, 0, reach, *rest)
        self._deframer, self._options = deframer, options
        backlog = deep_buffer(gr.sizeof_gr_complex, RECEIVE_BUFFER_SAMPLES)
        super().__init__(
            "burst_receiver", gr.io_signature(1, 1, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        )
        self.connect(self, backlog, deframer)
        for port in ("ok", "fail", "status", "symbols", "llrs"):
            self.message_port_register_hier_out(port)
            self.msg_connect(deframer, port, self, port)

    def set_options(self, **changes: Any) -> None:
        """Changes any of the decoder's options, from the next payload on."""
        self._deframer.set_options(receiver_options(**self._options | changes))
        self._options |= changes
