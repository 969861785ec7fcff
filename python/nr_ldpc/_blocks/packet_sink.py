"""Counts what became of the packets that were sent."""

import hashlib
import threading
import time
from collections import Counter, OrderedDict, deque
from dataclasses import dataclass
from typing import Any

import pmt

from .._support.arguments import number
from .lifetime import PythonBlock

# A repeat of an older packet counts as wrong.
_REMEMBERED = 1 << 16


@dataclass
class _Sent:
    digest: bytes
    deadline: float
    has_arrived: bool = False


def _digest(message: Any) -> bytes:
    data = pmt.cdr(message) if pmt.is_pair(message) else message
    return hashlib.blake2b(pmt.serialize_str(data), digest_size=16).digest()


class packet_sink(PythonBlock):
    """A block that counts the packets that a link loses, damages or repeats.

    It compares the PDUs on the message port `received` with those on `sent`, by their data alone. A
    packet is counted once it has arrived or is overdue, and all earlier packets have been counted.
    The block ends once the blocks at both its inputs have ended.

    Args:
        timeout: The time in seconds after which a packet that has not arrived is lost.

    Raises:
        TypeError: `timeout` is not a number.
        ValueError: `timeout` is not above 0.

    Example:
        >>> from gnuradio import gr, nr_ldpc, pdu
        >>> packets, receiver = pdu.random_pdu(100, 100), nr_ldpc.burst_receiver()
        >>> sink, link = nr_ldpc.packet_sink(timeout=2), gr.top_block()
        >>> link.msg_connect(packets, "pdus", sink, "sent")
        >>> link.msg_connect(receiver, "ok", sink, "received")
        >>> sink.counts()
        {'packets': 0, 'lost': 0, 'wrong': 0, 'repeated': 0}
    """

    def __init__(self, timeout: float = 5) -> None:
        if not number("timeout", timeout) > 0:
            raise ValueError(f"timeout={timeout} is not allowed: it must be above 0")
        super().__init__("nr_ldpc_packet_sink", None, None)
        self._timeout, self._lock, self._ended_inputs = timeout, threading.Lock(), 0
        self._open: deque[_Sent] = deque()
        # For each packet's data, the copies that have not arrived.
        self._awaited: OrderedDict[bytes, deque[_Sent]] = OrderedDict()
        self._counts: Counter[str] = Counter()
        for port in "sent", "received":
            self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern("sent"), self._on_sent)
        self.set_msg_handler(pmt.intern("received"), self._on_received)
        self.set_msg_handler(pmt.intern("system"), self._on_end)

    def _on_sent(self, message: Any) -> None:
        sent = _Sent(_digest(message), time.monotonic() + self._timeout)
        with self._lock:
            self._open.append(sent)
            self._awaited.setdefault(sent.digest, deque(maxlen=_REMEMBERED)).append(sent)
            self._awaited.move_to_end(sent.digest)
            if len(self._awaited) > _REMEMBERED + len(self._open):
                self._awaited.popitem(last=False)
            self._settle(time.monotonic())

    def _catch_up(self, port: str, handle: Any) -> None:
        """GNU Radio keeps no order between two ports."""
        while (message := self.to_basic_block().delete_head_nowait(pmt.intern(port))) is not None:
            handle(message)

    def _on_received(self, message: Any) -> None:
        self._catch_up("sent", self._on_sent)
        with self._lock:
            self._settle(now := time.monotonic())
            copies = self._awaited.get(_digest(message))
            if not copies:
                self._counts["wrong" if copies is None else "repeated"] += 1
                return
            while len(copies) > 1 and copies[0].deadline < now:
                copies.popleft()
            copies.popleft().has_arrived = True

    def _on_end(self, message: Any) -> None:
        self._ended_inputs += 1
        if self._ended_inputs % 2 == 0:
            self._catch_up("sent", self._on_sent)
            self._catch_up("received", self._on_received)
            with self._lock:
                self._settle(float("inf"))
            self.gateway.system_handler(message)

    def _settle(self, now: float) -> None:
        while self._open and (self._open[0].has_arrived or self._open[0].deadline < now):
            self._counts.update(packets=1, lost=int(not self._open.popleft().has_arrived))

    def counts(self) -> dict[str, int]:
        """Gives the counts so far. This is safe while the block runs.

        Returns:
            A dictionary of four integers. `packets` counts the sent packets whose fate is known,
            and `lost` those of them that did not arrive in time. `wrong` counts the arrivals that
            match no sent packet, and `repeated` those that came once too often.
        """
        with self._lock:
            self._settle(time.monotonic())
            return {key: self._counts[key] for key in ("packets", "lost", "wrong", "repeated")}
