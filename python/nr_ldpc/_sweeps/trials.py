"""The job of one worker: a run of frames at one SNR, through several decoders."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.codec import Decoder
from .._arrays.transport import HarqBuffer, TransportBlock, TransportDecoder
from .links import Link, sizes
from .transport_channel import TransportChannel

# A batch stays in the cache while each decoder reads it.
_BATCH_LLRS = 1 << 19
# Work is summed as an integer, since a sum of floats would depend on how frames are grouped.
WORK_UNITS = 1_000_000

_per_thread = threading.local()
Rows = NDArray[np.int64]


@dataclass(frozen=True)
class Request:
    """A decoder's share of a job. It may stop at whichever limit comes first."""

    channel: Link
    options: dict[str, Any]
    frames: int
    errors: int


@dataclass
class Outcome:
    """For each frame in order, a row: lost, bit errors, `ok`, iterations, work, retransmissions."""

    batches: list[Rows] = field(default_factory=list)
    frames: int = 0
    errors: int = 0
    seconds: float = 0.0


class CurveError(ValueError):
    """Its arguments are the cause and the numbers of the curves that it ends."""

    def __str__(self) -> str:
        return str(self.args[0])


@contextmanager
def _blaming(*curves: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise CurveError(str(error), *curves) from error.__cause__


def _new_decoder(sent: Any, options: tuple[Any, ...]) -> Any:
    if isinstance(sent, TransportBlock):
        return TransportDecoder(sent, **dict(options))
    return Decoder(sent, **dict(options))._quiet()


def _decoder(sent: Any, request: Request) -> Any:
    """Each thread keeps its own, since calls to one decoder take turns."""
    if not hasattr(_per_thread, "decoder"):
        _per_thread.decoder = lru_cache(maxsize=128)(_new_decoder)
    options = [(key, tuple(x) if isinstance(x, list) else x) for key, x in request.options.items()]
    return _per_thread.decoder(sent, tuple(options))


def _signed(llrs: NDArray[Any], request: Request) -> NDArray[Any]:
    return llrs if request.options["positive_bit"] else -llrs


def _bit_errors(decoded: NDArray[np.uint8], sent: NDArray[np.uint8]) -> Rows:
    wrong = decoded != sent
    failed = wrong.any(axis=1)
    bit_errors = np.zeros(len(sent), np.int64)
    bit_errors[failed] = np.count_nonzero(wrong[failed], axis=1)
    return bit_errors


def _units(work: Any) -> Rows:
    return np.rint(work.astype(np.float64) * WORK_UNITS).astype(np.int64)


def _code_blocks(code: Any, sent: Any, llrs: Any, request: Request, frames: int) -> Rows:
    result = _decoder(code, request).decode(_signed(llrs[:frames], request))
    wrong = _bit_errors(result.bits, sent[:frames])
    columns = wrong > 0, wrong, result.ok, result.iterations, _units(result.work)
    return np.column_stack([*columns, np.zeros_like(wrong)])


def _transport_blocks(
    channel: TransportChannel, sent: Any, llrs: Callable[[int], Any], request: Request, frames: int
) -> Rows:
    """Iterations are those of the slowest code block, and work is the mean over them."""
    decoder, rvs = _decoder(channel.allocation.block, request), channel.allocation.rvs
    first = decoder.decode(_signed(llrs(0)[:frames], request), rvs[0])
    bits, ok, iterations = first.bits, first.ok, first.iterations.max(axis=1)
    work, again = _units(first.work.mean(axis=1)), np.zeros(frames, np.int64)
    # A buffer holds one block, so only those that need one are decoded singly, from the start.
    for frame in np.flatnonzero(~ok) if rvs[1:] else ():
        buffer, iterations[frame], work[frame] = HarqBuffer(), 0, 0
        for number, rv in enumerate(rvs):
            result = decoder.decode(_signed(llrs(number)[frame], request), rv, buffer)
            bits[frame], ok[frame], again[frame] = result.bits, result.ok, number
            iterations[frame] += result.iterations.max()
            work[frame] += _units(result.work.mean())
            if result.ok:
                break
    wrong = _bit_errors(bits, sent[:frames])
    # A receiver drops a block whose CRC fails, even if the payload is right.
    return np.column_stack([(wrong > 0) | ~ok, wrong, ok, iterations, work, again])


def _batch(channel: Link, snr_db: float, first: int, frames: int) -> Callable[[Request, int], Rows]:
    """Sends frames once, and returns what decodes the first so many of them."""
    if not isinstance(channel, TransportChannel):
        return partial(_code_blocks, channel.code, *channel.frames(snr_db, first, frames))
    sent = channel.messages(snr_db, first, frames)
    transmission = cache(partial(channel.transmit, snr_db, range(first, first + frames)))
    return partial(_transport_blocks, channel, sent, transmission)


def run_trials(snr_db: float, first_frame: int, requests: dict[int, Request]) -> dict[int, Outcome]:
    outcomes = {curve: Outcome() for curve in requests}
    for channel in dict.fromkeys(request.channel for request in requests.values()):
        sharing = {c: request for c, request in requests.items() if request.channel == channel}
        done = 0
        while left := {
            curve: request.frames - done
            for curve, request in sharing.items()
            if done < request.frames and outcomes[curve].errors < request.errors
        }:
            batch = min(max(left.values()), max(1, _BATCH_LLRS // sizes(channel)[1]))
            start = time.perf_counter()
            with _blaming(*left):
                decode = _batch(channel, snr_db, first_frame + done, batch)
            for curve, frames in left.items():
                with _blaming(curve):
                    rows = decode(requests[curve], min(frames, batch))
                outcome = outcomes[curve]
                outcome.batches.append(rows)
                outcome.frames += len(rows)
                outcome.errors += int(rows[:, 0].sum())
                outcome.seconds += (now := time.perf_counter()) - start
                start = now
            done += batch
    return outcomes
