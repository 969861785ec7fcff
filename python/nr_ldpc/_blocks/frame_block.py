"""What the Python twins of encoder_bb and decoder_fb share: frames, packets and tags."""

from abc import abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from .._gr import runtime as _native
from .._support.interruption import interrupted_if
from .lifetime import PythonBlock, python_exits

WORK_DONE = -1
Converted = tuple[bytes, list[Any], list[Any]]
"""A packet's output, the tags of that, and those tags of the input that keep their place."""


class FrameBlock(PythonBlock):
    """Turns frames of `input_length` items into frames of `output_length` bytes."""

    def __init__(
        self, name: str, item: np.dtype[Any], input_length: int, output_length: int, length_tag: str
    ) -> None:
        super().__init__(name, [item], [np.uint8])
        self._input_length, self._output_length = input_length, output_length
        self._item_values = item.itemsize // item.base.itemsize
        self._log = gr.logger(name)
        self._input, self._limits = _native.BlockInput(self.gateway), _native.SchedulerLimits()
        self._leftover_items = self._dropped_items = 0
        self._packets = None
        self.set_tag_propagation_policy(gr.TPP_DONT)
        if length_tag:
            self._packets = _native.PacketStage(self.gateway, self._input, length_tag)
            self.set_relative_rate(1, _native.roomy_packet // self._item_values + 1)
            self.set_min_output_buffer(0, _native.roomy_packet + 1)
        else:
            self.set_output_multiple(output_length)
            self.set_relative_rate(output_length, input_length)

    def leftover_items(self) -> int:
        """Returns how many input items belonged to the frame in which the stream ended."""
        return self._leftover_items

    def dropped_items(self) -> int:
        """Returns how many input values were dropped, since they fitted no frame or packet."""
        if self._packets:
            return self._packets.dropped_items() * self._item_values
        return self._dropped_items

    def set_max_noutput_items(self, items: int) -> None:
        """Limits the output of one call, as on any block. There is always room for a frame.

        Args:
            items: The most output items.
        """
        self.gateway.set_max_noutput_items(items)
        self._limits.restore(self.gateway)

    def set_max_output_buffer(self, *port_and_items: int) -> None:
        """Limits the output buffer, as on any block. There is always room for a frame.

        Args:
            *port_and_items: The most items, with the port's number in front if you want.
        """
        self.gateway.set_max_output_buffer(*port_and_items)
        self._limits.restore(self.gateway)

    def start(self) -> bool:
        self._leftover_items = 0
        if self._packets:
            self._packets.reset()
        return super().start()

    def stop(self) -> bool:
        self._limits.restore(self.gateway)
        return super().stop()

    def forecast(self, _room: int, _inputs: int) -> list[int]:
        """Tells GNU Radio's scheduler how much input the block needs. Do not call it yourself.

        Returns:
            A list with the number of items for the one input.
        """
        if python_exits.is_set():
            return [0]
        if self._packets:
            return [self._packets.items_required()]
        return [1 if self._input.is_done() else self._input_length]

    def general_work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        """Converts the waiting frames for GNU Radio's scheduler. Do not call it yourself.

        Args:
            inputs: A list with the array of waiting items.
            outputs: A list with the array to fill.

        Returns:
            The number of items written, or -1 once the stream has ended.
        """
        if python_exits.is_set():
            return WORK_DONE
        try:
            with interrupted_if(lambda: _native.is_stopping() or python_exits.is_set()):
                return self._work(inputs[0], outputs[0])
        except InterruptedError:
            return 0

    def _work(self, waiting: NDArray[Any], room: NDArray[np.uint8]) -> int:
        if self._packets:
            return self._packets.work(waiting, room, self._convert_packet)
        if self._leftover_items:
            return WORK_DONE
        if len(waiting) >= self._input_length:
            most = self._frames_in_call()
            count = min(len(waiting) // self._input_length, len(room) // self._output_length, most)
            return self._convert_frames(waiting[: count * self._input_length], room)
        if not self._input.ends_after(len(waiting)):
            return 0
        self._leftover_items = len(waiting)
        return self._end_inside_frame(waiting, room)

    @abstractmethod
    def _frames_in_call(self) -> int:
        """Few enough to be done soon, since none of them goes out before the last."""

    @abstractmethod
    def _convert_frames(self, items: NDArray[Any], room: NDArray[np.uint8]) -> int: ...

    @abstractmethod
    def _convert_packet(self, data: bytes, announced: int, tags: list[Any]) -> Converted: ...

    def _end_inside_frame(self, items: NDArray[Any], _room: NDArray[np.uint8]) -> int:
        self._log.warn(
            f"the stream ended inside a frame: {len(items)} of its {self._input_length} items are "
            "left over"
        )
        return WORK_DONE

    def _finish(
        self, used: int, frames: NDArray[np.uint8], room: NDArray[np.uint8], tags: Iterable[Any]
    ) -> int:
        """Writes the frames, moves the tags of the used input, and consumes it."""
        room[: frames.size] = frames.ravel()
        for tag in tags:
            if tag.offset < used:
                offset = self._nearest_output(tag.offset) if frames.size else 0
                self.add_item_tag(0, self.nitems_written(0) + offset, tag.key, tag.value, tag.srcid)
        self.consume(0, used)
        return frames.size

    def _nearest_output(self, item: int) -> int:
        frame, within = divmod(item, self._input_length)
        within = (within * self._output_length + self._input_length // 2) // self._input_length
        return frame * self._output_length + min(within, self._output_length - 1)
