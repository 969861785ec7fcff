"""Several decoders on the same received LLRs, counted against the measured SNR."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays.transport import TransportBlock, TransportDecoder, transport_options
from ..._error_statistics.intervals import rate_interval
from ..transfer.packets import is_damaged_test_packet

_MAX_KINDS = 64
# Modulation, code rate and payload bytes.
_Kind = tuple[str, float, int]


@dataclass
class _Counts:
    blocks: int = 0
    errors: int = 0
    work: float = 0

    def point(self, snr_db: float) -> dict[str, Any]:
        low, high = rate_interval(self.errors, self.blocks)
        return {
            "snr_db": snr_db,
            "blocks": self.blocks,
            "block_errors": self.errors,
            "bler": self.errors / self.blocks,
            "bler_low": low,
            "bler_high": high,
            "mean_work": self.work / self.blocks,
        }


def _options(name: str, shared: dict[str, Any]) -> dict[str, Any]:
    schedule, _, arithmetic = name.partition(":")
    options = shared | {"schedule": schedule} | ({"arithmetic": arithmetic} if arithmetic else {})
    transport_options(**options)
    return options


class Comparison:
    """Each name is a schedule, or a schedule and an arithmetic with a colon between them."""

    def __init__(self, names: Sequence[str], shared: dict[str, Any], bin_db: float) -> None:
        self._options = {name: _options(name, shared) for name in names}
        self._bin_db = bin_db
        self._bursts: Counter[_Kind] = Counter()
        self._counts: defaultdict[tuple[_Kind, str, int], _Counts] = defaultdict(_Counts)
        self._decoders = lru_cache(4)(self._make_decoders)
        self.skipped = 0

    def _make_decoders(self, a: int, rate: float, qm: int) -> dict[str, TransportDecoder]:
        block = TransportBlock(a, rate, qm=qm)
        return {name: TransportDecoder(block, **given) for name, given in self._options.items()}

    def add(self, fields: dict[str, Any], llrs: NDArray[np.float32]) -> None:
        kind = (fields["modulation"], fields["rate"], fields["length"])
        if kind not in self._bursts and len(self._bursts) == _MAX_KINDS:
            self.skipped += 1
            return
        self._bursts[kind] += 1
        place = round(max(fields["snr_db"], -20) / self._bin_db)
        for name, decoder in self._decoders(fields["a"], fields["rate"], fields["qm"]).items():
            result = decoder.decode(llrs, fields["rv"], c_init=fields["c_init"])
            payload = np.packbits(result.bits).tobytes()[: fields["length"]]
            counts = self._counts[kind, name, place]
            counts.blocks += 1
            counts.errors += not result.ok or is_damaged_test_packet(payload)
            counts.work += float(np.asarray(result.work).mean())

    def report(self) -> dict[str, Any] | None:
        """For the commonest kind of burst, since another has another waterfall."""
        if not self._bursts:
            return None
        [(kind, bursts)] = self._bursts.most_common(1)
        places = sorted({place for counted, _, place in self._counts if counted == kind})
        curves = [
            {
                "label": name,
                "points": [
                    self._counts[kind, name, place].point(round(place * self._bin_db, 6))
                    for place in places
                ],
            }
            for name in self._options
        ]
        return dict(zip(("modulation", "rate", "packet_bytes"), kind, strict=True)) | {
            "bursts": bursts,
            "bursts_left_out": self._bursts.total() - bursts + self.skipped,
            "curves": curves,
        }
