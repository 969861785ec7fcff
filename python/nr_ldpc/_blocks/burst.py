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
    """A block that sends each PDU as one burst of complex samples, for `burst_receiver`.

    The message port `in` takes PDUs of 0 to 65,535 bytes. The output stream has no samples between
    bursts. A PDU that cannot be sent leaves on the port `fail`, with a `reason` in its metadata.

    These keys of a PDU's metadata apply to its own burst:

    - `modulation` and `rate` replace the block's settings.
    - `rv` (0 to 3), `process` (0 to 15), and `ndi` or `new_data` control HARQ in the receiver.
    - `sender` (0 to 127) says who sent it. Such a burst has up to 4,095 bytes, a `process` up to
      14, and a rate down to 0.1.
    - `gain_db` (-100 to 0) weakens it.

    Args:
        modulation: "QPSK", "16QAM", "64QAM" or "256QAM".
        rate: The code rate, from 0.25 to 0.925.
        samples_per_symbol: From 2 to 256. The signal is 1.35 times as wide as the symbol rate.
        amplitude: The RMS amplitude of a burst. Up to 0.3, no sample exceeds 1.
        length_tag: The key of the tag that starts each burst and gives its length in samples.
        buffer_samples: The size of the radio's buffers in samples, if it sends only full ones. A
            HackRF needs 131072. Zeros then fill the last buffer whenever no other burst is waiting.
            0 adds no zeros.
        sample_rate: The radio's sample rate in Hz, or 0. With it, those zeros wait while the radio
            is still busy, so that frequent packets share a buffer.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc, pdu
        >>> packets = pdu.random_pdu(100, 100)
        >>> transmitter = nr_ldpc.burst_transmitter("16QAM", rate=0.5, samples_per_symbol=4)
        >>> radio = blocks.null_sink(gr.sizeof_gr_complex)  # or a Soapy or UHD sink
        >>> flowgraph = gr.top_block()
        >>> flowgraph.msg_connect(packets, "pdus", transmitter, "in")
        >>> flowgraph.connect(transmitter, radio)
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
        """Changes the modulation from the next burst on.

        Args:
            modulation: "QPSK", "16QAM", "64QAM" or "256QAM".

        Raises:
            ValueError: It is none of those.
        """
        self._change(modulation=modulation)

    def set_rate(self, rate: float) -> None:
        """Changes the code rate from the next burst on.

        Args:
            rate: From 0.25 to 0.925.

        Raises:
            ValueError: It is out of range.
        """
        self._change(rate=rate)

    def set_amplitude(self, amplitude: float) -> None:
        """Changes the level from the next burst on.

        Args:
            amplitude: The RMS amplitude of a burst, from 1e-6 to 1e6.

        Raises:
            ValueError: It is out of range.
        """
        self._change(amplitude=amplitude)

    def backlog(self) -> int:
        """Returns how many PDUs wait for their burst. A fast sender pauses while it is high."""
        return self._framer.backlog()


def receiver_options(**options: Any) -> DecoderOptions:
    for name in ("llr_scale", "positive_bit"):
        if name in options:
            raise TypeError(f"{name} is not allowed: the receiver makes its own true LLRs")
    return transport_options(**options)


def receiver_arguments(
    samples_per_symbol: float, max_carrier_offset: float, short_retries: int, whole_band: bool
) -> tuple[float, float | None, float, int]:
    """Checked. The second is how far to look for bursts, in symbol rates: None needs no tuner."""
    ratio = number("samples_per_symbol", samples_per_symbol)
    reach: float | None = None if ratio.is_integer() and ratio <= 256 else 0
    return (
        ratio,
        ratio / 2 if flag("whole_band", whole_band) else reach,
        number("max_carrier_offset", max_carrier_offset),
        integer("short_retries", short_retries),
    )


class burst_receiver(Unpicklable, gr.hier_block2):
    """A block that finds and decodes the bursts of `burst_transmitter`.

    The input takes complex samples at any level, straight from the radio. Each burst's header gives
    its length, modulation and rate. The outputs are message ports:

    - `ok` gives a PDU with the bytes of each payload whose CRCs hold. Its metadata has the keys
      that `Burst` lists, and `code_block_ok` and `iterations` for each code block.
    - `fail` gives a PDU with a `reason` for each burst that was heard and lost.
    - `status` gives a dictionary of levels, counts and a `hint`. It comes every 65,536 symbols, and
      at the end of the stream.
    - `symbols` gives 1,024 of each burst's symbols, for a constellation plot.
    - `llrs` gives each payload's LLRs, as `transport_decoder` takes them.

    Args:
        samples_per_symbol: The sample rate divided by the symbol rate, from 1.4 to 10,000. It need
            not be a whole number.
        max_carrier_offset: How far to search on each side, as a fraction of the symbol rate, up to
            0.4. Up to 0.1 is the fastest.
        short_retries: The least `retries` for headers, and for payloads of up to 128 bytes, from 0
            to 1024. Unless it is 0, headers and payloads of up to 62 bytes also get eight searches
            by ordered statistics.
        whole_band: Whether to look for bursts everywhere else in the band that the samples cover.
        **options: The options of `Decoder`, except `crc`, `llr_scale` and `positive_bit`.

    Raises:
        TypeError: An argument has the wrong type, or the receiver has no such option.
        ValueError: An argument or an option is not allowed.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> samples = nr_ldpc.BurstTransmitter().transmit(b"Hello")
        >>> receiver = nr_ldpc.burst_receiver(schedule="adaptive", arithmetic="auto")
        >>> payloads, flowgraph = blocks.message_debug(), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_c(samples), receiver)
        >>> flowgraph.msg_connect(receiver, "ok", payloads, "store")
        >>> flowgraph.run()
        >>> payloads.num_messages()
        1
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
        ratio, reach, offset, retries = receiver_arguments(
            samples_per_symbol, max_carrier_offset, short_retries, whole_band
        )
        rest = offset, retries, receiver_options(**options)
        if reach is None:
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
        """Changes the decoder's options from the next payload on.

        Args:
            **changes: Any of the options of `Decoder`, except `crc`, `llr_scale` and
                `positive_bit`.

        Raises:
            TypeError: A value has the wrong type, or the receiver has no such option.
            ValueError: A value is not allowed. Nothing changes then.
        """
        self._deframer.set_options(receiver_options(**self._options | changes))
        self._options |= changes
