"""encoder_bb and decoder_fb in Python, on the Numba path: slower, and easy to change."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.codec import Decoder, Encoder
from .._codes.matrix_code import AnyCode, any_code
from .._gr.runtime import InputHints, PacketFormat, StartGuard, max_packet_items
from .._support.arguments import flag, text
from .frame_block import WORK_DONE, Converted, FrameBlock
from .options import DEFAULTS, AdjustableDecoder
from .reference_packets import decode_packet, encode_packet
from .reference_verdicts import KEYS, Verdict, Verdicts

_INPUT_TYPES = {"float": np.float32, "int8": np.int8}


def _frame_items(name: str, bits: int, packed: bool) -> int:
    if flag("packed", packed) and bits % 8:
        raise ValueError(
            f"{name}={bits} is not allowed with packed=True: it must be a multiple of 8"
        )
    return bits // 8 if packed else bits


class reference_encoder_bb(FrameBlock):
    """The block `encoder_bb` in Python and Numba. It gives the same bits, more slowly.

    Args:
        code: A `Code` or a `MatrixCode`.
        packed: Whether each byte holds eight bits, most significant first, in and out. Otherwise it
            holds one.
        length_tag: The key of a tag that starts each packet and gives its length in items. An empty
            key means a plain stream.
        pad: Whether zeros fill the last frame of the stream, or of each packet.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: `packed` is set, and k or n is not a multiple of 8.

    Example:
        >>> from gnuradio import blocks, gr, nr_ldpc
        >>> encoder = nr_ldpc.reference_encoder_bb(nr_ldpc.Code(k=64, n=192))
        >>> flowgraph = gr.top_block()
        >>> flowgraph.connect(blocks.vector_source_b([1] * 64), encoder, blocks.vector_sink_b())
    """

    def __init__(
        self, code: AnyCode, packed: bool = False, *, length_tag: str = "", pad: bool = False
    ) -> None:
        encoder = Encoder(code, backend="numba")
        lengths = _frame_items("k", code.k, packed), _frame_items("n", code.n, packed)
        super().__init__(
            "nr_ldpc_reference_encoder",
            np.dtype(np.uint8),
            *lengths,
            text("length_tag", length_tag),
        )
        self._code, self._packed, self._pad = code, packed, flag("pad", pad)
        self._encode = encoder.encode_packed if packed else encoder.encode

    def _frames_in_call(self) -> int:
        return 1 + (1 << 20) // self._code.n

    def _convert_frames(self, items: NDArray[Any], room: NDArray[np.uint8]) -> int:
        frames = np.pad(items, (0, -len(items) % self._input_length)).reshape(
            -1, self._input_length
        )
        if not self._packed and (wrong := np.flatnonzero(frames > 1)).size:
            frames = frames[: wrong[0] // self._input_length]
            if not frames.size:
                self._log.error(
                    f"the input holds {items[wrong[0]]}, which is not allowed: a bit is 0 or "
                    "1. The stream ends here. For whole bytes, set packed=True"
                )
                return WORK_DONE
        used = min(frames.size, len(items))
        return self._finish(used, self._encode(frames), room, self._input.tags(used))

    def _end_inside_frame(self, items: NDArray[Any], room: NDArray[np.uint8]) -> int:
        return (self._convert_frames if self._pad else super()._end_inside_frame)(items, room)

    def _convert_packet(self, data: bytes, _announced: int, tags: list[Any]) -> Converted:
        bits = np.frombuffer(data, np.uint8)
        bits = np.unpackbits(bits) if self._packed else bits
        bits = np.pad(bits, (0, -len(bits) % self._code.k if self._pad else 0))
        sent = PacketFormat(self._code).sent_bits(len(bits), 8 if self._packed else self._code.qm)
        if sent > max_packet_items:
            raise ValueError(
                f"it would have {sent} coded bits, and may have up to {max_packet_items}"
            )
        coded = encode_packet(self._code, bits)
        coded = np.pad(coded, (0, sent - len(coded)))
        return (np.packbits(coded) if self._packed else coded).tobytes(), [], tags


class reference_decoder_fb(FrameBlock, AdjustableDecoder):
    """The block `decoder_fb` in Python and Numba: slower, and easy to change.

    It has the same ports, tags and setters, but its output stream must be connected. Numba compiles
    the decoder on its first use, which delays the first frame.

    Args:
        code: A `Code` or a `MatrixCode`.
        packed: Whether each output byte holds eight bits, most significant first, or one.
        frame_tag: The key of a tag that starts a frame, as for `decoder_fb`.
        length_tag: The key of a tag that starts each packet and gives its length, as for
            `decoder_fb`.
        input_type: "float" or "int8".
        vector_input: Whether each input item is a vector of n LLRs.
        tags: Which frames get the decoder's tags: "all", "failures" or "none".
        **options: The options of `Decoder`, except `backend`. Here `llr_scale` is "auto" by
            default.

    Raises:
        TypeError: An argument has the wrong type, or there is no such option.
        ValueError: An argument or an option is not allowed, both tag keys are given, or `packed` is
            set and k is not a multiple of 8.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> code = nr_ldpc.Code(k=64, n=192)
        >>> decoder = nr_ldpc.reference_decoder_fb(code, arithmetic="exact")
        >>> decoder.options()["arithmetic"]
        'exact'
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
        self._code = any_code(code)
        self._replace_options(DEFAULTS | options)
        self._frame_tag = text("frame_tag", frame_tag)
        if text("length_tag", length_tag) and frame_tag:
            raise ValueError(
                f"frame_tag={frame_tag!r} is not allowed beside length_tag, which also realigns"
            )
        if text("input_type", input_type).lower() not in _INPUT_TYPES:
            raise ValueError(
                f"input_type={input_type!r} is not allowed: it must be one of float, int8"
            )
        self._llr_type = _INPUT_TYPES[text("input_type", input_type).lower()]
        item = np.dtype((self._llr_type, (code.n,) if flag("vector_input", vector_input) else ()))
        lengths = 1 if vector_input else code.n, _frame_items("k", code.k, packed)
        super().__init__(
            "nr_ldpc_reference_decoder", item, *lengths, text("length_tag", length_tag)
        )
        self._work_counts, self._error = (0, 0.0, 0.0), ""
        self._packed = packed
        self._hints, self._verdicts = InputHints(code), Verdicts(self, tags)

    def options(self) -> dict[str, Any]:
        return self._decoder.options

    def _replace_options(self, options: dict[str, Any]) -> None:
        if (backend := options.pop("backend", "numba")) != "numba":
            raise ValueError(f"backend={backend!r} is not allowed: for that, use decoder_fb")
        self._decoder = Decoder(self._code, backend="numba", **options)._quiet()

    def error(self) -> str:
        """Returns the error with which your own function ended the stream, or an empty string."""
        return self._error

    def start(self) -> bool:
        self._error, self._guard = "", StartGuard(self._code)
        self._verdicts.begin_stream()
        return super().start()

    def work_counts(self) -> tuple[int, float, float]:
        """Returns the frames decoded so far, the sum of their work, and the sum of its squares.

        The unit of work is one pass over the layers in use.
        """
        return self._work_counts

    def _count_work(self, of_frames: Any) -> None:
        work, (frames, total, squares) = np.asarray(of_frames, float), self._work_counts
        self._work_counts = frames + work.size, total + work.sum(), squares + work @ work

    def _frames_in_call(self) -> int:
        return 1 + (1 << 18) // (self._code.n * self.options()["iterations"])

    def _convert_frames(self, items: NDArray[Any], room: NDArray[np.uint8]) -> int:
        length = self._input_length
        tags = self._input.tags(len(items))
        starts = [tag.offset for tag in tags if str(tag.key) == self._frame_tag]
        aligned = min((start for start in starts if start % length), default=len(items))

        llr = items[: aligned // length * length]
        used = len(llr) or aligned
        if not llr.size and 0 in starts:
            llr = np.pad(items[:used], (0, length - used))
        elif not llr.size:
            if not self._dropped_items:
                self._log.info(f"dropped {used} LLRs in front of a frame tag")
            self._dropped_items += used
            self._guard.note_gap()
        tags = [tag for tag in tags if str(tag.key) not in KEYS]
        try:
            bits = self._decode(llr.reshape(-1, self._code.n), starts)
        except ValueError as error:
            self._error = str(error)
            self._log.error(f"{error}. The stream ends here")
            return WORK_DONE
        return self._finish(used, bits, room, tags)

    def _decode(self, llr: NDArray[Any], starts: list[int]) -> NDArray[np.uint8]:
        decoder = self._decoder
        result = decoder.decode(llr)
        # This decodes too, and may be given up, so it comes before any tag is written.
        for received, bits, ok in zip(llr, result.bits, result.ok, strict=True):
            self._watch(decoder, received, bits, ok)
        for frame, bits in enumerate(result.bits):
            verdict, is_tagged = Verdict.of(result, frame), frame * self._input_length in starts
            sign = decoder._options.positive_bit
            verdict.ok = self._guard.passes(is_tagged, verdict.ok, llr[frame], bits, sign)
            self._verdicts.publish(bits, [verdict])
            offset = self.nitems_written(0) + frame * self._output_length
            for tag in self._verdicts.tags(
                verdict, offset, decoder._options.retries + decoder._options.osd > 0
            ):
                self.add_item_tag(0, tag.offset, tag.key, tag.value)
        self._count_work(result.work)
        return np.packbits(result.bits, axis=-1) if self._packed else result.bits

    def _watch(self, decoder: Decoder, llr: NDArray[Any], bits: NDArray[Any], ok: object) -> None:
        self._hints.observe(decoder._options, llr, bits, bool(ok), self._log)

    def _convert_packet(self, data: bytes, announced: int, tags: list[Any]) -> Converted:
        decoder, unit = self._decoder, 8 if self._packed else 1
        llr = np.frombuffer(data, self._llr_type).astype(np.float32)
        if (count := announced * self._item_values) > max_packet_items:
            raise ValueError(f"no packet is sent as {count} LLRs")
        llr = np.pad(llr, (0, count - len(llr)))
        packet = decode_packet(decoder, llr, unit)
        if len(packet.bits) % self._code.k == 0:
            for index, frame in enumerate(packet.frames):
                self._watch(decoder, llr[index * self._code.n :], frame.bits, frame.ok)
        self._count_work([result.work for result in packet.frames])
        verdicts = [Verdict.of(result, ()) for result in packet.frames]
        self._verdicts.publish(packet.bits, verdicts)
        made = self._verdicts.packet_tags(packet.ok)
        for start, verdict in zip(packet.starts, verdicts, strict=True):
            made += self._verdicts.tags(
                verdict, start // unit, decoder._options.retries + decoder._options.osd > 0
            )
        kept = [tag for tag in tags if str(tag.key) not in (*KEYS, "packet_ok")]
        return (np.packbits(packet.bits) if self._packed else packet.bits).tobytes(), made, kept
