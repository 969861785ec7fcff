"""One file in pieces of one size: what has arrived of it, and what repair pieces add to that."""

import tempfile
from collections.abc import Iterator

from ..samples import Warn
from . import erasure
from .packets import FileIdentity, Piece
from .piece_store import PieceStore


class Assembly:
    def __init__(self, store: PieceStore, identity: FileIdentity, warn: Warn) -> None:
        self._store, self.identity, self._warn = store, identity, warn
        self._can_repair = erasure.is_available()
        self._needed = [identity.pieces_in(block) for block in range(identity.blocks)]
        self._key = store.key_of(identity)
        self.catch_up()

    def catch_up(self) -> None:
        """Takes in what has arrived in pieces of other sizes."""
        for cut in set(self._store.cuts_of(self.identity)) - {self.identity}:
            self._take_over(cut)
        self._pieces, self._symbols = self._counts(self.identity.pieces), self._counts(2**32)
        for block in range(self.identity.blocks):
            self._repair(block)
        self.pieces = sum(self._pieces)

    def _counts(self, end: int) -> list[int]:
        return [self._store.count(self._key, block, end) for block in range(self.identity.blocks)]

    def _put(self, index: int, data: bytes) -> bool:
        return self._store.add(self._key, index, self.identity.block_of(index), data)

    def _take_over(self, cut: FileIdentity) -> None:
        run, start = b"", 0
        for index, data in self._store.in_order(self._store.key_of(cut), cut.pieces):
            if cut.span(index).start != start + len(run):
                run, start = b"", cut.span(index).start
            run += data
            own = -(-start // self.identity.piece_bytes)
            while own < self.identity.pieces:
                if (span := self.identity.span(own)).stop > start + len(run):
                    break
                self._put(own, run[span.start - start : span.stop - start])
                run, start, own = run[span.stop - start :], span.stop, own + 1

    @property
    def has_all(self) -> bool:
        return self.pieces == self.identity.pieces

    def percent(self) -> int:
        useful = sum(map(min, self._symbols, self._needed))
        return min(99, 100 * useful // self.identity.pieces)

    def add(self, piece: Piece) -> None:
        block = self.identity.block_of(piece.index)
        before = self._pieces[block]
        if before == self._needed[block]:
            return
        if piece.is_repair and not self._can_repair:
            self._warn(erasure.MISSING)
        elif self._put(piece.index, piece.data):
            self._symbols[block] += 1
            self._pieces[block] += not piece.is_repair
            self._repair(block)
            self.pieces += self._pieces[block] - before

    def _repair(self, block: int) -> None:
        file, needed = self.identity, self._needed[block]
        if not (self._can_repair and self._pieces[block] < needed <= self._symbols[block]):
            return
        width = len(file.span(0))
        with tempfile.SpooledTemporaryFile(1 << 23) as decoded:
            for stripe in erasure.stripes(width, needed):
                held = self._store.in_block(self._key, block, stripe)
                symbols = [(index // file.blocks, data or b"") for index, data in held]
                if (parts := erasure.decode(symbols, len(stripe), needed)) is None:
                    return
                # All of it goes to the disk before a seek beyond the limit would fill the memory.
                if len(stripe) < width:
                    decoded.rollover()
                for row, part in enumerate(parts):
                    decoded.seek(row * width + stripe.start)
                    decoded.write(part)
            decoded.seek(0)
            for index in file.indices_in(block, file.pieces):
                self._put(index, decoded.read(width)[: len(file.span(index))])
        self._pieces[block] = needed

    def held(self) -> Iterator[tuple[range, bytes]]:
        for index, data in self._store.in_order(self._key, self.identity.pieces):
            yield self.identity.span(index), data

    def gaps(self) -> Iterator[range]:
        end = 0
        for span, _ in self.held():
            if span.start > end:
                yield range(end, span.start)
            end = span.stop
        if end < self.identity.size:
            yield range(end, self.identity.size)
