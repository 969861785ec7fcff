"""encoder_bb and decoder_fb in Python, on the Numba path: slower, and easy to change."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._arguments import flag, instance, text
from .._code import Code
from .._codec import Decoder, Encoder
from .options import DEFAULTS, AdjustableDecoder

_WORK_DONE = -1


def _frame_items(name: str, bits: int, packed: bool) -> int:
    if flag("packed", packed) and bits % 8:
        raise ValueError(
            f"{name}={bits} is not allowed with packed=True: it must be a multiple of 8"
        )
    return bits // 8 if packed else bits


class _FrameBlock(gr.basic_block):
    """Turns frames of `input_length` items into frames of `output_length` bytes."""

    def __init__(self, name: str, input_type: type, input_length: int, output_length: int) -> None:
        super().__init__(name, [input_type], [np.uint8])
        self._input_length, self._output_length = input_length, output_length
        self._log = gr.logger(name)
        self.set_output_multiple(output_length)
        self.set_relative_rate(output_length, input_length)
        self.set_tag_propagation_policy(gr.TPP_DONT)

    def forecast(self, _room: int, _inputs: int) -> list[int]:
        return [self._input_length]

    def _whole_frames(self, waiting: NDArray[Any], room: NDArray[np.uint8]) -> NDArray[Any]:
        count = min(len(waiting) // self._input_length, len(room) // self._output_length)
        return waiting[: count * self._input_length].reshape(count, self._input_length)

    def _finish(
        self, used: int, frames: NDArray[np.uint8], room: NDArray[np.uint8], tags: Iterable[Any]
    ) -> int:
        """Writes the frames, moves the tags of the used input, and consumes it."""
        room[: frames.size] = frames.ravel()
        for tag in tags:
            item = tag.offset - self.nitems_read(0)
            if item < used:
                offset = self.nitems_written(0) + (self._nearest_output(item) if frames.size else 0)
                self.add_item_tag(0, offset, tag.key, tag.value, tag.srcid)
        self.consume(0, used)
        return frames.size

    def _nearest_output(self, item: int) -> int:
        frame, within = divmod(item, self._input_length)
        within = (within * self._output_length + self._input_length // 2) // self._input_length
        return frame * self._output_length + min(within, self._output_length - 1)


class reference_encoder_bb(_FrameBlock):
    """encoder_bb on the Numba path."""

    def __init__(self, code: Code, packed: bool = False) -> None:
        encoder = Encoder(code, backend="numba")
        lengths = _frame_items("k", code.k, packed), _frame_items("n", code.n, packed)
        super().__init__("nr_ldpc_reference_encoder", np.uint8, *lengths)
        self._packed = packed
        self._encode = encoder.encode_packed if packed else encoder.encode

    def general_work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        frames = self._whole_frames(inputs[0], outputs[0])
        if not self._packed and (wrong := np.flatnonzero(frames > 1)).size:
            frames = frames[: wrong[0] // self._input_length]
            if not frames.size:
                self._log.error(
                    f"the input holds {inputs[0][wrong[0]]}, which is not allowed: a bit is 0 or "
                    "1. The stream ends here. For whole bytes, set packed=True"
                )
                return _WORK_DONE
        tags = self.get_tags_in_window(0, 0, frames.size)
        return self._finish(frames.size, self._encode(frames), outputs[0], tags)


class reference_decoder_fb(_FrameBlock, AdjustableDecoder):
    """decoder_fb on the Numba path, with the same arguments, tags and setters."""

    def __init__(
        self, code: Code, packed: bool = False, *, frame_tag: str = "", **options: Any
    ) -> None:
        self._code = instance("code", code, Code)
        self._replace_options(DEFAULTS | options)
        length = _frame_items("k", code.k, packed)
        super().__init__("nr_ldpc_reference_decoder", np.float32, code.n, length)
        self._packed = packed
        self._frame_tag = text("frame_tag", frame_tag)
        self._dropped_items = 0
        self._failures = 0
        self._hinted = False

    def options(self) -> dict[str, Any]:
        return self._decoder.options

    def _replace_options(self, options: dict[str, Any]) -> None:
        self._decoder = Decoder(self._code, backend="numba", **options)

    def dropped_items(self) -> int:
        return self._dropped_items

    def general_work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        n = self._code.n
        llr = self._whole_frames(inputs[0], outputs[0])
        tags = self.get_tags_in_window(0, 0, llr.size)
        starts = [t.offset - self.nitems_read(0) for t in tags if str(t.key) == self._frame_tag]
        aligned = min((start for start in starts if start % n), default=llr.size)

        llr = llr[: aligned // n]
        used = llr.size or aligned
        if not llr.size and 0 in starts:
            llr = np.pad(inputs[0][:used], (0, n - used))[None]
        elif not llr.size:
            if not self._dropped_items:
                self._log.info(f"dropped {used} LLRs in front of a frame tag")
            self._dropped_items += used
        tags = [tag for tag in tags if str(tag.key) not in ("ok", "iterations")]
        return self._finish(used, self._decode(llr), outputs[0], tags)

    def _decode(self, llr: NDArray[np.float32]) -> NDArray[np.uint8]:
        decoder = self._decoder
        result = decoder.decode(llr)
        for frame, (ok, iterations) in enumerate(zip(result.ok, result.iterations, strict=True)):
            offset = self.nitems_written(0) + frame * self._output_length
            self.add_item_tag(0, offset, pmt.intern("ok"), pmt.from_bool(bool(ok)))
            self.add_item_tag(0, offset, pmt.intern("iterations"), pmt.from_long(int(iterations)))
            self._failures = 0 if ok else self._failures + 1
            if not self._hinted and self._failures % 16 == 4 and decoder.decode(-llr[frame]).ok:
                self._hinted = True
                self._log.warn(
                    "frames keep failing, but decode with the other sign: "
                    f"set positive_bit={1 - decoder.options['positive_bit']}"
                )
        return np.packbits(result.bits, axis=-1) if self._packed else result.bits
