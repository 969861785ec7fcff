"""The sending half of a station: PDUs to blocks, which are kept until the peer has them."""

from collections import deque
from dataclasses import dataclass, field
from typing import Any

from . import packets
from .formats import Adaptation, Format
from .incoming import WINDOW
from .packets import Report, ahead

_NEXT_RV = {0: 2, 2: 3, 3: 1, 1: 0}
# A PDU's own record takes about this, so that empty ones cannot pile up without end.
BYTES_FOR_EACH_PDU = 64


@dataclass
class Pdu:
    data: bytes
    token: Any
    came_at: float
    sent_bytes: int = 0


@dataclass
class Block:
    """What one burst carries. Its bytes never change, or its repeats could not be combined."""

    number: int
    format: Format
    payload: bytes = b""
    ends: list[Pdu] = field(default_factory=list)
    rv: int = 0
    transmissions: int = 0
    ends_at: float = 0
    """When its last transmission leaves the air."""
    is_due: bool = True
    has_arrived: bool = False

    @property
    def process(self) -> int:
        return self.number % WINDOW


class Outgoing:
    def __init__(self, failed: deque[tuple[Any, str]], adaptation: Adaptation) -> None:
        self._failed, self._adaptation = failed, adaptation
        self.waiting: deque[Pdu] = deque()
        self.waiting_bytes = 0
        self.blocks: deque[Block] = deque()
        self.stream = self._next_number = 0
        # The last on each process, until a report names it.
        self._unheard: dict[int, Block] = {}

    def add(self, pdu: Pdu) -> None:
        self.waiting.append(pdu)
        self.waiting_bytes += len(pdu.data) + BYTES_FOR_EACH_PDU

    def _take_waiting(self) -> Pdu:
        self.waiting_bytes -= len(self.waiting[0].data) + BYTES_FOR_EACH_PDU
        return self.waiting.popleft()

    def give_up(self, reason: str, with_waiting: bool) -> None:
        """Fails the PDUs that are under way, and begins a new stream."""
        lost = [pdu for block in self.blocks for pdu in block.ends]
        while self.waiting and (with_waiting or self.waiting[0].sent_bytes):
            lost.append(self._take_waiting())
        self._failed.extend((pdu.token, reason) for pdu in lost)
        self.blocks.clear()
        self._unheard.clear()
        self.stream, self._next_number = (self.stream + 1) % 0x10000, 0

    def next_repeat(self) -> Block | None:
        return next((block for block in self.blocks if block.is_due), None)

    @property
    def has_new_block(self) -> bool:
        return bool(self.waiting) and len(self.blocks) < WINDOW

    def new_block(self) -> tuple[Block, bytes]:
        """With its data, which is as much of the waiting PDUs as fills a burst."""
        block, data = Block(self._next_number, self._adaptation.for_data()), b""
        most = block.format.full_bytes - packets.HEAD_BYTES - packets.PIECE_BYTES
        while self.waiting and len(data) < most:
            pdu = self.waiting[0]
            part = pdu.data[pdu.sent_bytes : pdu.sent_bytes + most - len(data)]
            pdu.sent_bytes += len(part)
            data += packets.piece(part, is_whole := pdu.sent_bytes == len(pdu.data))
            if is_whole:
                block.ends.append(self._take_waiting())
        self.blocks.append(block)
        self._next_number += 1
        return block, data

    def note_sent(self, block: Block, ends_at: float) -> None:
        block.transmissions += 1
        block.ends_at, block.is_due = ends_at, False
        self._unheard[block.process] = block

    def take_report(self, report: Report, now: float) -> tuple[list[Pdu], float | None]:
        """Returns the PDUs that have arrived, and how long the report took, if that is known."""
        is_current = report.stream == self.stream
        for block in self.blocks if is_current else ():
            distance = ahead(block.number, report.expected)
            if not block.has_arrived and (distance < 0 or report.received >> distance & 1):
                block.has_arrived, block.is_due = True, False
                if block.transmissions == 1:
                    self._adaptation.learn(block.format, True)
        arrived = []
        while self.blocks and self.blocks[0].has_arrived:
            arrived += self.blocks.popleft().ends

        heard = self._unheard.get(report.heard // 4)
        if not heard or heard.rv != report.heard % 4 or heard.ends_at > now:
            return arrived, None
        del self._unheard[heard.process]
        # Bursts keep their order, so all that came before that one have had their chance.
        for block in self.blocks:
            if not (block.has_arrived or block.is_due) and block.ends_at <= heard.ends_at:
                is_held = bool(report.held >> block.process & 1)
                # A burst that was not heard at all has met a collision, and not a high rate.
                if block.transmissions == 1 and is_held:
                    self._adaptation.learn(block.format, False)
                block.is_due, block.rv = True, _NEXT_RV[block.rv] if is_held else 0
        return arrived, now - heard.ends_at
