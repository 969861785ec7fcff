"""How reference_decoder_fb reports on its frames: by tags on its stream, and by PDUs."""

import weakref
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._arrays.codec import DecodeResult
from .._support.arguments import text

KEYS = ("ok", "iterations", "attempts", "ok_unless_tagged")


@dataclass
class Verdict:
    ok: bool
    iterations: int
    attempts: int

    @classmethod
    def of(cls, result: DecodeResult, frame: Any) -> "Verdict":
        return cls(*(np.asarray(getattr(result, key))[frame].item() for key in KEYS[:3]))


def _tags(offset: int, **values: Any) -> list[Any]:
    return [
        gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value)})
        for key, value in values.items()
    ]


class Verdicts:
    def __init__(self, block: Any, tags: str) -> None:
        self._block, self._choice = weakref.proxy(block), text("tags", tags).lower()
        if self._choice not in ("all", "failures", "none"):
            raise ValueError(f"tags={tags!r} is not allowed: it must be one of all, failures, none")
        for port in "ok", "fail":
            block.message_port_register_out(pmt.intern(port))
        self.begin_stream()

    def begin_stream(self) -> None:
        self._announcement = {"ok_unless_tagged": True} if self._choice == "failures" else {}

    def _wanted(self, offset: int, passed: bool, values: dict[str, Any]) -> list[Any]:
        first, self._announcement = self._announcement, {}
        is_wanted = self._choice == "all" or (self._choice == "failures" and not passed)
        return _tags(offset, **first, **(values if is_wanted else {}))

    def tags(self, verdict: Verdict, offset: int, has_retries: bool) -> list[Any]:
        values = dict(vars(verdict))
        if verdict.attempts == 1 and not has_retries:
            del values["attempts"]
        return self._wanted(offset, verdict.ok, values)

    def packet_tags(self, ok: bool) -> list[Any]:
        return self._wanted(0, ok, {"packet_ok": ok})

    def publish(self, bits: NDArray[np.uint8], frames: list[Verdict]) -> None:
        """A frame, or the frames of a packet."""
        ok = all(frame.ok for frame in frames)
        worst = {key: max(getattr(frame, key) for frame in frames) for key in KEYS[1:3]}
        metadata = pmt.to_pmt(worst | ({} if ok else {"reason": "did not decode"}))
        data = np.packbits(bits).tolist()
        pdu = pmt.cons(metadata, pmt.init_u8vector(len(data), data))
        self._block.message_port_pub(pmt.intern("ok" if ok else "fail"), pdu)
