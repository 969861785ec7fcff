"""The stream blocks of the codec and the modem. Their work functions are in lib/blocks."""

from typing import Any

from .._arrays.modem import Modulation, name_or_points
from .._arrays.options import as_keywords
from .._codes.matrix_code import AnyCode, any_code
from .._gr import stream as _native
from .._support.arguments import flag, number, text
from .options import AdjustableDecoder, block_options


class encoder_bb(_native.encoder_bb):
    """A block that encodes a stream of bytes: k bits in and n bits out, for each frame.

    A tag keeps its relative place in its frame. In a plain stream of single bits, a byte other than
    0 or 1 is logged and ends the stream.

    Args:
        code: A `Code` or a `MatrixCode`.
        packed: Whether each byte holds eight bits, most significant first, in and out. Otherwise it
            holds one.
        length_tag: The key of a tag that starts each packet and gives its length in items. A packet
            that is not whole frames is sent in shorter frames, at the same rate. An empty key means
            a plain stream.
        pad: Whether zeros fill the last frame of the stream, or of each packet.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: `packed` is set, and k or n is not a multiple of 8.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> encoder = nr_ldpc.encoder_bb(nr_ldpc.Code(k=64, n=192))
        >>> coded, flowgraph = blocks.vector_sink_b(), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_b([0, 1] * 64), encoder, coded)
        >>> flowgraph.run()
        >>> len(coded.data())  # two frames
        384
    """

    def __init__(
        self, code: AnyCode, packed: bool = False, *, length_tag: str = "", pad: bool = False
    ) -> None:
        super().__init__(
            any_code(code),
            flag("packed", packed),
            text("length_tag", length_tag),
            flag("pad", pad),
        )


class decoder_fb(_native.decoder_fb, AdjustableDecoder):
    """A block that decodes a stream: n LLRs in and k bits out, for each frame.

    A positive LLR means bit 1, and NaN is an erasure. A frame that fails gives its bits too. We
    recommend the options `schedule="adaptive", arithmetic="auto"`.

    Each frame's first output item has the tags `ok` and `iterations`. It also has `attempts` if the
    frame took more than one, and always with `retries` or `osd`. Other tags keep their relative
    place in their frame.

    Each frame, or each packet, also leaves as a PDU of packed bytes on the message port `ok` or
    `fail`. If you use those, the output stream need not be connected.

    Args:
        code: A `Code` or a `MatrixCode`.
        packed: Whether each output byte holds eight bits, most significant first, or one.
        frame_tag: The key of a tag that starts a frame, which realigns the decoder after lost
            samples. With an empty key, frames follow each other from the first LLR on.
        length_tag: The key of a tag that starts each packet and gives its length, for the packets
            of an `encoder_bb` with that key. A packet's first item also gets the tag `packet_ok`.
        input_type: "float" or "int8".
        vector_input: Whether each input item is a vector of n LLRs.
        tags: Which frames get the decoder's tags: "all", "failures" or "none". On a short code,
            tags take about as much time as decoding.
        **options: The options of `Decoder`, on the native backend. Here `llr_scale` is "auto" by
            default, so the input may have any scale.

    Raises:
        TypeError: An argument has the wrong type, or there is no such option.
        ValueError: An argument or an option is not allowed, both tag keys are given, or `packed` is
            set and k is not a multiple of 8.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> code, bits = nr_ldpc.Code(k=64, n=192), [0, 1] * 32
        >>> llr = 4.0 * nr_ldpc.Encoder(code).encode(bits) - 2
        >>> decoder = nr_ldpc.decoder_fb(code, schedule="adaptive", arithmetic="auto")
        >>> decoded, flowgraph = blocks.vector_sink_b(), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_f(llr), decoder, decoded)
        >>> flowgraph.run()
        >>> decoded.data() == bits
        True
    """

    def __init__(
        self,
        code: AnyCode,
        packed: bool = False,
        *,
        frame_tag: str = "",
        length_tag: str = "",
        input_type: str = "float",
        vector_input: bool = False,
        tags: str = "all",
        **options: Any,
    ) -> None:
        super().__init__(
            any_code(code),
            block_options(**options),
            flag("packed", packed),
            text("frame_tag", frame_tag),
            text("length_tag", length_tag),
            text("input_type", input_type),
            flag("vector_input", vector_input),
            text("tags", tags),
        )

    def options(self) -> dict[str, Any]:
        return as_keywords(self._options())

    def _replace_options(self, options: dict[str, Any]) -> None:
        self._set_options(block_options(**options))


class modulator_bc(_native.modulator_bc):
    """A block that maps a stream of bits to complex symbols, with one sample for each symbol.

    A tag moves to the symbol of its bit. In a plain stream of single bits, a byte other than 0 or 1
    is logged and ends the stream.

    Args:
        modulation: A name, a constellation object or a list of points, as for `Modulator`.
        packed: Whether each input byte holds eight bits, most significant first, or one.
        length_tag: The key of a tag that starts each packet and gives its length in items. Zeros
            fill a packet's last symbol. An empty key means a plain stream.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such modulation, or the points are not allowed.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> modulator = nr_ldpc.modulator_bc("16QAM", packed=True)
        >>> symbols, flowgraph = blocks.vector_sink_c(), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_b(list(b"Hello")), modulator, symbols)
        >>> flowgraph.run()
        >>> len(symbols.data())
        10
    """

    def __init__(
        self, modulation: Modulation, packed: bool = False, *, length_tag: str = ""
    ) -> None:
        super().__init__(
            name_or_points(modulation), flag("packed", packed), text("length_tag", length_tag)
        )


class demodulator_cf(_native.demodulator_cf):
    """A block that turns complex symbols into true LLRs, ln(P(bit 1) / P(bit 0)).

    It gives one float for each bit of a symbol. An optional second input takes a float for each
    symbol, which is then that symbol's noise variance. A value there that is infinite, negative or
    NaN erases its symbol.

    Args:
        modulation: A name, a constellation object or a list of points, as for `Modulator`.
        noise_variance: N0, the noise power of I and Q together, as a plain ratio and not in dB.
        method: "exact", or the approximation "max-log", which is quicker from 16QAM on.
        noise_tag: The key of a tag that sets the noise variance from its symbol on, as `awgn_cc`
            sends it. An empty key ignores such tags.
        length_tag: The key of a tag that gives a packet's length. The block changes that length
            from symbols to LLRs.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: There is no such modulation or method, or the variance is negative or NaN.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> demodulator = nr_ldpc.demodulator_cf("QPSK", noise_variance=0.5)
        >>> llr, flowgraph = blocks.vector_sink_f(), gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_c([0.707 - 0.707j]), demodulator, llr)
        >>> flowgraph.run()
        >>> [round(value) for value in llr.data()]
        [-4, 4]
    """

    def __init__(
        self,
        modulation: Modulation,
        noise_variance: float = 1.0,
        method: str = "exact",
        *,
        noise_tag: str = "",
        length_tag: str = "",
    ) -> None:
        super().__init__(
            name_or_points(modulation),
            number("noise_variance", noise_variance),
            text("method", method),
            text("noise_tag", noise_tag),
            text("length_tag", length_tag),
        )

    def set_noise_variance(self, noise_variance: float) -> None:
        """Changes the noise variance. This is safe while the block runs.

        Args:
            noise_variance: N0, the noise power of I and Q together.

        Raises:
            ValueError: It is negative or NaN.
        """
        super().set_noise_variance(number("noise_variance", noise_variance))
