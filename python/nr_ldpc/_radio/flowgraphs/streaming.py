"""Joining Python iterators to flowgraphs, in bounded memory and open to Ctrl-C."""

import queue
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..._gr.runtime import logged_faults
from ..samples import Samples

POLL_SECONDS = 0.02
STALL_SECONDS = 10
"""A driver that does nothing for this long has failed."""
_DEAD_THREAD = re.compile(r"thread\[.*?<block (\S+?)[ (].*?\]: (.*)", re.DOTALL)
_STREAM_ERROR = re.compile(r"Soapy (?:source|sink) error: (STREAM_ERROR|NOT_SUPPORTED|UNKNOWN)")
# A driver may stumble, but so many errors within so many seconds mean that it moves no samples.
_MOST_STREAM_ERRORS, _ERROR_SECONDS = 8, 4


class Run:
    """A running flowgraph, as a context. A driver that hangs cannot hang the caller."""

    def __init__(self, flowgraph: gr.top_block, pipe: "Pipe | None" = None) -> None:
        self._flowgraph, self._pipe = flowgraph, pipe
        self._started, self.ended = threading.Event(), threading.Event()
        self._error: Exception | None = None
        self._stream_errors: deque[float] = deque(maxlen=_MOST_STREAM_ERRORS)
        logged_faults()

    def require_health(self) -> None:
        """Raises if a block's thread has died, after which GNU Radio would wait for ever."""
        for line in (line.decode(errors="replace") for line in logged_faults()):
            if dead := _DEAD_THREAD.search(line):
                if dead[1] in ("source", "sink") or "soapy" in dead[1].lower():
                    raise OSError(f"the radio's driver has failed: {dead[2]}")
                raise RuntimeError(f"the block {dead[1]} has failed: {dead[2]}")
            if stream := _STREAM_ERROR.search(line):
                self._stream_errors.append(now := time.monotonic())
                if (
                    sum(now - then < _ERROR_SECONDS for then in self._stream_errors)
                    == _MOST_STREAM_ERRORS
                ):
                    raise OSError(f"the radio's driver keeps answering {stream[1]}")

    def _run(self) -> None:
        try:
            self._flowgraph.start()
            self._started.set()
            self._flowgraph.wait()
        except RuntimeError as error:
            self._error = OSError(f"the flowgraph cannot run: {error}")
        finally:
            self.ended.set()

    def __enter__(self) -> "Run":
        threading.Thread(target=self._run, daemon=True).start()
        return self

    def wait_for_start(self) -> None:
        deadline = time.monotonic() + 3 * STALL_SECONDS
        while not self._started.wait(POLL_SECONDS) and not self.ended.is_set():
            self.require_health()
            if time.monotonic() > deadline:
                raise OSError(f"the radio's stream has not started within {3 * STALL_SECONDS} s")

    def __exit__(self, *_: object) -> None:
        if self._pipe:
            self._pipe.closed = True
        if self._started.wait(1):
            self._flowgraph.stop()
            self.ended.wait(5)
        if error := self._error or (self._pipe and self._pipe.error):
            raise error


class Pipe:
    """A few chunks on their way between two threads. Both give up once it is closed."""

    def __init__(self) -> None:
        self._queue: queue.Queue[Samples | None] = queue.Queue(8)
        self.closed = False
        self.error: Exception | None = None

    def offer(self, chunk: Samples | None) -> bool:
        """Whether there was room within a moment. None ends the stream."""
        try:
            self._queue.put(chunk, timeout=POLL_SECONDS)
        except queue.Full:
            return False
        return True

    def put(self, chunk: Samples | None) -> None:
        while not self.closed and not self.offer(chunk):
            pass

    def fill_from(self, chunks: Iterable[Samples], must_wait: Callable[[], bool]) -> None:
        """Reads on a thread of its own, since a read from another program may never return."""

        def read() -> None:
            try:
                for chunk in chunks:
                    while must_wait() and not self.closed:
                        time.sleep(POLL_SECONDS)
                    if self.closed:
                        break
                    self.put(chunk)
            except Exception as error:
                self.error = error
            self.put(None)

        threading.Thread(target=read, daemon=True).start()

    def get(self) -> Samples | None:
        """None at the end, and an empty chunk if none came for a moment."""
        try:
            return None if self.closed else self._queue.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return np.zeros(0, np.complex64)


class ChunkSource(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("chunk_source", None, [np.complex64])
        self.set_min_output_buffer(0, 1 << 16)
        self.pipe, self.last_work = Pipe(), time.monotonic()
        self._rest: Samples | None = np.zeros(0, np.complex64)

    def work(self, _: Any, output_items: list[Samples]) -> int:
        while self._rest is not None and not len(self._rest):
            self._rest = self.pipe.get()
        if self._rest is None:
            return -1
        count = min(len(self._rest), len(output_items[0]))
        output_items[0][:count], self._rest = self._rest[:count], self._rest[count:]
        self.last_work = time.monotonic()
        return count


class ChunkSink(gr.sync_block):
    def __init__(self) -> None:
        super().__init__("chunk_sink", [np.complex64], None)
        self.pipe = Pipe()
        self.bursts = self.burst_samples = 0
        """The bursts that have begun, and their samples as the transmitter counted them."""

    def work(self, input_items: list[Samples], _: Any) -> int:
        for tag in self.get_tags_in_window(0, 0, len(input_items[0])):
            self.burst_samples += pmt.to_long(tag.value)
            self.bursts += 1
        self.pipe.put(input_items[0].copy())
        return len(input_items[0])
