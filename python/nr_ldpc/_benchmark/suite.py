"""The parts of `nr-ldpc bench`. Each returns its share of the JSON report for one code."""

import importlib.util
import math
import platform
import re
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.channel import Channel
from .._arrays.codec import Encoder
from .._codes.matrix_code import AnyCode
from .._core import vector_target
from .contenders import CRC, Contender, OurDecoder, OurEncoder, StockDecoder
from .peer import Peer
from .race import Batches, Record, race, timed_run
from .summary import ALLOWED_BLER, Figures, of_decoding, of_encoding

_ADAPTIVE = {"schedule": "adaptive", "arithmetic": "auto"}
_BATCH_LLRS = 1 << 19
_LATENCY_FRAMES_PER_ROUND = 25


@dataclass(frozen=True)
class Case:
    code: AnyCode
    ebn0_db: float
    rounds: int
    peers: Sequence[Peer] = ()
    seed: int = 0
    is_waterfall: bool = False

    @property
    def batch(self) -> int:
        """Whole groups of 64 where they fit, which suits decoders that work across frames."""
        frames = math.ceil(_BATCH_LLRS / self.code.n)
        return 64 * math.ceil(frames / 64) if frames > 4 else frames

    @property
    def channel(self) -> Channel:
        return Channel(self.code, seed=self.seed, crc=CRC)

    def noisy_batches(self, frames: int) -> Batches:
        def batch(number: int) -> Any:
            messages, llrs = self.channel.frames(self.ebn0_db, number * frames, frames)
            return llrs, messages

        return batch

    def peer_decoders(self) -> list[Contender]:
        return [decoder for peer in self.peers if (decoder := peer.decoder(self.code))]


def machine() -> Figures:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return {"cpu": model[1] if model else platform.machine(), "vector_target": vector_target()}


def our_decoders(code: AnyCode, input: str) -> list[Contender]:
    """The same named settings at every point."""
    return [OurDecoder(code, "default", input), OurDecoder(code, "adaptive", input, **_ADAPTIVE)]


def stock_decoders(code: AnyCode) -> list[Contender]:
    available = importlib.util.find_spec("gnuradio.fec") and StockDecoder.supports(code)
    return [StockDecoder(code)] if available else []


def _is_ours(record: Record) -> bool:
    return record.contender.role not in ("peer", "stock")


def _identity(contender: Contender) -> Figures:
    return {"name": contender.name, "role": contender.role, "input": contender.input}


def _rows(code: AnyCode, records: list[Record]) -> list[Figures]:
    """A ratio of ours to a rival counts where our BLER is low, or no higher than theirs."""
    rivals = [record for record in records if not _is_ours(record)]
    return [
        _identity(record.contender)
        | {
            "mbps": code.k * record.batch / record.median_seconds / 1e6,
            "frames": record.batch * len(record.errors),
            "block_errors": sum(record.errors),
            "bler": record.bler,
            "ratios": {
                rival.contender.name: {
                    "ratio": record.speedup_over(rival),
                    "counts": record.bler <= ALLOWED_BLER or record.is_no_worse_than(rival),
                }
                for rival in rivals
                if _is_ours(record)
            },
        }
        for record in records
    ]


def decoding(case: Case) -> Figures:
    contenders = our_decoders(case.code, "int8")
    if not case.is_waterfall:
        contenders += our_decoders(case.code, "float") + stock_decoders(case.code)
    contenders += case.peer_decoders()
    rows = _rows(case.code, race(contenders, case.noisy_batches(case.batch), case.rounds))
    return {"batch": case.batch, "rows": rows} | of_decoding(rows, case.is_waterfall)


def encoding(case: Case) -> Figures:
    def batch(number: int) -> Any:
        messages = case.channel.messages(case.ebn0_db, number * case.batch, case.batch)
        return messages, Encoder(case.code).encode(messages)

    contenders: list[Contender] = [OurEncoder(case.code, "packed"), OurEncoder(case.code, "bits")]
    contenders += [encoder for peer in case.peers if (encoder := peer.encoder(case.code))]
    rows = _rows(case.code, race(contenders, batch, case.rounds))
    return {"batch": case.batch, "rows": rows} | of_encoding(rows)


def is_batch_only(decoder: Contender, llrs: NDArray[Any]) -> bool:
    """Whether one frame takes half as long as eight copies of it, as with a frame in each lane."""
    one, eight = (min(timed_run(decoder, llrs[[0] * count]) for _ in range(5)) for count in (1, 8))
    return one > eight / 2


def latency(case: Case) -> Figures:
    """One frame to a call. Ours includes the cost of the call from Python."""
    probe, _ = case.noisy_batches(1)(0)
    contenders = our_decoders(case.code, "int8")
    contenders += [peer for peer in case.peer_decoders() if not is_batch_only(peer, probe)]
    seconds: list[list[float]] = [[] for _ in contenders]
    for number in range(case.rounds):
        llrs, _ = case.noisy_batches(1 + _LATENCY_FRAMES_PER_ROUND)(number)
        for contender, times in zip(contenders, seconds, strict=True):
            # The first frame only brings the contender back into the cache.
            times += [timed_run(contender, frame[None]) for frame in llrs][1:]
    rows = [
        _identity(contender)
        | {
            "frames": len(times),
            "median_us": statistics.median(times) * 1e6,
            "p99_us": float(np.percentile(times, 99)) * 1e6,
        }
        for contender, times in zip(contenders, seconds, strict=True)
    ]
    return {"rows": rows}


def exact(case: Case) -> Figures:
    """Exact arithmetic, native against the Numba reference."""
    rows = []
    for schedule in ("dyn-pebp", "lbp"):
        contenders = [
            OurDecoder(
                case.code, "other", "float", schedule=schedule, arithmetic="exact", backend=b
            )
            for b in ("native", "numba")
        ]
        batches = case.noisy_batches(max(1, case.batch // 32))
        native, numba = race(contenders, batches, min(case.rounds, 5))
        native_row, numba_row = _rows(case.code, [native, numba])
        native_row["ratios"]["Numba"] = {
            "ratio": native.speedup_over(numba),
            "counts": native.is_no_worse_than(numba),
        }
        rows += [native_row, numba_row]
    return {"rows": rows}


def scaling(case: Case) -> Figures:
    """The default decoder's rate with 1, 10 and 100 times the frames in a call."""
    decoder = OurDecoder(case.code, "default", "int8")
    llrs, _ = case.noisy_batches(max(1, case.batch // 2))(0)
    seconds: dict[int, list[float]] = {1: [], 10: [], 100: []}
    for _ in range(min(case.rounds, 3)):
        for copies, times in seconds.items():
            times.append(timed_run(decoder, np.tile(llrs, (copies, 1))) / copies)
    bits = len(llrs) * case.code.k
    rows = [
        {"frames": copies * len(llrs), "mbps": bits / statistics.median(times) / 1e6}
        for copies, times in seconds.items()
    ]
    return {"rows": rows}


PARTS: dict[str, Callable[[Case], Figures]] = {
    part.__name__: part for part in (decoding, encoding, latency, exact, scaling)
}
