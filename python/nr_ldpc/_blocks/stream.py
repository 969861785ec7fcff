"""The stream blocks of the codec and the modem. Their work functions are in lib/blocks."""

from typing import Any

from .._arrays.modem import Modulation, name_or_points
from .._arrays.options import as_keywords
from .._codes.matrix_code import AnyCode, any_code
from .._gr import stream as _native
from .._support.arguments import flag, number, text
from .options import AdjustableDecoder, block_options


class encoder_bb(_native.encoder_bb):
    """k bits in and n coded bits out, for each frame.

    Args:
        code: The code.
        packed: Eight bits in a byte, most significant first, in and out. k and n must then be
            multiples of 8.
        length_tag: The key of a tag that starts each packet and gives its length. One that is
            not whole frames is sent in shorter frames, at the same rate.
        pad: Fill the last frame of the stream, or of each packet, with zeros.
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
    """n LLRs in and k bits out, for each frame. A positive LLR means bit 1.

    Each frame's first item has the tags `ok` and `iterations`. It has `attempts` if there was more
    than one, and always with retries. Each frame, or each packet, also leaves as a PDU of packed
    bytes on the port `ok` or `fail`. The stream need not be connected then.

    Args:
        code: The code.
        packed: Eight bits in an output byte, most significant first. k must be a multiple of 8.
        frame_tag: The key of a tag that starts a frame, to realign after lost samples.
        length_tag: As for encoder_bb. A packet's first item also has the tag `packet_ok`.
        input_type: "float" or "int8".
        vector_input: Each input item is a vector of n LLRs.
        tags: Which frames get those tags: "all", "failures" or "none". On a short code they cost
            more than the decoding.
        options: Those of Decoder, but llr_scale is "auto" by default.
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
    """Bits to symbols.

    Args:
        modulation: As for Modulator: a name, a constellation object or a list of points.
        packed: Eight bits in an input byte, most significant first.
        length_tag: The key of a tag that starts each packet and gives its length. Zeros fill
            the last symbol of each.
    """

    def __init__(
        self, modulation: Modulation, packed: bool = False, *, length_tag: str = ""
    ) -> None:
        super().__init__(
            name_or_points(modulation), flag("packed", packed), text("length_tag", length_tag)
        )


class demodulator_cf(_native.demodulator_cf):
    """Symbols to true LLRs. A positive LLR means bit 1.

    An optional second input gives each symbol its own noise variance, as a float.

    Args:
        modulation: As for modulator_bc.
        noise_variance: N0, the noise power of I and Q together.
        method: "exact" or "max-log".
        noise_tag: The key of a tag that sets noise_variance from its symbol on.
        length_tag: The key of a tag that starts each packet and gives its length.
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
        super().set_noise_variance(number("noise_variance", noise_variance))
