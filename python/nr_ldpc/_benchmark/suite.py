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

from .._channel import Channel
from .._code import Code
from .._codec import Encoder
from .._core import vector_target
from .contenders import CRC, Contender, OurDecoder, OurEncoder, StockDecoder
from .peer import Peer
from .race import Batches, Record, race, timed_run

STANDARD_CASES = (
    (8448, 25344, 1.5),
    (8448, 12672, 3.0),
    (8448, 9600, 4.5),
    (2112, 6144, 1.5),
    (528, 1320, 2.5),
)
_FIXED_SCHEDULES = ("quick", "tuned", "low-degree")
_BATCH_LLRS = 1 << 19
_LATENCY_FRAMES_PER_ROUND = 25
Figures = dict[str, Any]


@dataclass(frozen=True)
class Case:
    code: Code
    ebn0_db: float
    rounds: int
    peers: Sequence[Peer] = ()
    seed: int = 0

    @property
    def batch(self) -> int:
        """Whole groups of 32 where they fit, which suits decoders that work across frames."""
        frames = math.ceil(_BATCH_LLRS / self.code.n)
        return 32 * math.ceil(frames / 32) if frames > 4 else frames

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


def our_decoders(code: Code, input: str) -> list[Contender]:
    return [
        OurDecoder(code, "default", input),
        *(
            OurDecoder(code, "fixed", input, schedule=schedule, arithmetic=arithmetic)
            for arithmetic in ("min-sum", "fast")
            for schedule in _FIXED_SCHEDULES
        ),
    ]


def stock_decoders(code: Code) -> list[Contender]:
    available = importlib.util.find_spec("gnuradio.fec") and StockDecoder.supports(code)
    return [StockDecoder(code)] if available else []


def _is_ours(record: Record) -> bool:
    return record.contender.role not in ("peer", "stock")


def _identity(contender: Contender) -> Figures:
    return {"name": contender.name, "role": contender.role, "input": contender.input}


def _rows(code: Code, records: list[Record]) -> list[Figures]:
    """A ratio of ours to a rival counts only where we have no more block errors."""
    rivals = [record for record in records if not _is_ours(record)]
    return [
        _identity(record.contender)
        | {
            "mbps": code.k * record.batch / record.median_seconds / 1e6,
            "frames": record.batch * len(record.errors),
            "block_errors": sum(record.errors),
            "bler": sum(record.errors) / (record.batch * len(record.errors)),
            "ratios": {
                rival.contender.name: {
                    "ratio": record.speedup_over(rival),
                    "counts": record.is_no_worse_than(rival),
                }
                for rival in rivals
                if _is_ours(record)
            },
        }
        for record in records
    ]


def _summary(rows: list[Figures]) -> Figures:
    """The default and the quickest fixed schedule that counts, from int8, beside the best rival."""
    rivals = [row for row in rows if row["role"] in ("peer", "stock")]
    rival = max(rivals, key=lambda row: row["mbps"])["name"] if rivals else None
    ours = [
        {key: row[key] for key in ("name", "role", "mbps")}
        | row["ratios"].get(rival, {"ratio": None, "counts": True})
        for row in rows
        if row["input"] == "int8"
    ]
    fixed = [row for row in ours if row["role"] == "fixed" and row["counts"]]
    return {
        "fastest_rival": rival,
        "default": next(row for row in ours if row["role"] == "default"),
        "best_fixed": max(fixed, key=lambda row: row["mbps"], default=None),
    }


def decoding(case: Case) -> Figures:
    contenders = our_decoders(case.code, "int8") + our_decoders(case.code, "float")
    contenders += case.peer_decoders() + stock_decoders(case.code)
    rows = _rows(case.code, race(contenders, case.noisy_batches(case.batch), case.rounds))
    return {"batch": case.batch, "rows": rows} | _summary(rows)


def encoding(case: Case) -> Figures:
    def batch(number: int) -> Any:
        messages = case.channel.messages(case.ebn0_db, number * case.batch, case.batch)
        return messages, Encoder(case.code).encode(messages)

    contenders: list[Contender] = [OurEncoder(case.code, "packed"), OurEncoder(case.code, "bits")]
    contenders += [encoder for peer in case.peers if (encoder := peer.encoder(case.code))]
    return {"batch": case.batch, "rows": _rows(case.code, race(contenders, batch, case.rounds))}


def latency(case: Case) -> Figures:
    """One frame to a call. Ours includes the cost of the call from Python."""
    contenders = [
        OurDecoder(case.code, "default", "int8"),
        OurDecoder(case.code, "fixed", "int8", schedule="low-degree", arithmetic="min-sum"),
        *case.peer_decoders(),
    ]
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
