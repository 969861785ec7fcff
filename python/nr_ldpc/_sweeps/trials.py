"""The job of one worker: a run of frames at one SNR, through several decoders."""

import json
import threading
import time
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._channel import Channel
from .._code import Code
from .._codec import Decoder

# A batch stays in the cache while each decoder reads it.
_BATCH_LLRS = 1 << 19
# Work is summed as an integer, since a sum of floats would depend on how frames are grouped.
WORK_UNITS = 1_000_000

_per_thread = threading.local()


@dataclass(frozen=True)
class Request:
    """A decoder's share of a job. It may stop at whichever limit comes first."""

    options: dict[str, Any]
    frames: int
    errors: int


@dataclass
class Outcome:
    """For each frame in order, a row of bit errors, `ok`, iterations and work."""

    batches: list[NDArray[np.int64]] = field(default_factory=list)
    frames: int = 0
    errors: int = 0
    seconds: float = 0.0


def _new_decoder(code: Code, options: str) -> Decoder:
    return Decoder(code, **json.loads(options))


def _decoder(code: Code, options: dict[str, Any]) -> Decoder:
    """Each thread keeps its own, since calls to one decoder take turns."""
    if not hasattr(_per_thread, "decoder"):
        _per_thread.decoder = lru_cache(maxsize=128)(_new_decoder)
    return _per_thread.decoder(code, json.dumps(options))


def _decode(
    code: Code, request: Request, sent: NDArray[np.uint8], llrs: NDArray[Any], outcome: Outcome
) -> None:
    decoder = _decoder(code, request.options)
    start = time.perf_counter()
    result = decoder.decode(llrs if request.options["positive_bit"] else -llrs)
    wrong = result.bits != sent
    failed = wrong.any(axis=1)
    bit_errors = np.zeros(len(sent), np.int64)
    bit_errors[failed] = np.count_nonzero(wrong[failed], axis=1)
    work = np.rint(result.work.astype(np.float64) * WORK_UNITS).astype(np.int64)
    outcome.batches.append(np.column_stack([bit_errors, result.ok, result.iterations, work]))
    outcome.frames += len(sent)
    outcome.errors += int(failed.sum())
    outcome.seconds += time.perf_counter() - start


def run_trials(
    channel: Channel, snr_db: float, first_frame: int, requests: dict[int, Request]
) -> dict[int, Outcome]:
    outcomes = {curve: Outcome() for curve in requests}
    done = 0
    while left := {
        curve: request.frames - done
        for curve, request in requests.items()
        if done < request.frames and outcomes[curve].errors < request.errors
    }:
        batch = min(max(left.values()), max(1, _BATCH_LLRS // channel.code.n))
        sent, llrs = channel.frames(snr_db, first_frame + done, batch)
        for curve, frames in left.items():
            _decode(channel.code, requests[curve], sent[:frames], llrs[:frames], outcomes[curve])
        done += batch
    return outcomes
