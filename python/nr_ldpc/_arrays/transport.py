"""Transport blocks held in arrays: the shared-channel chain of TS 38.212 7.2, and HARQ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._codes.allocation import limited_buffer_n_ref, mcs_entry, transport_block_size
from .._codes.code import Code
from .._core import transport as _native
from .._support.arguments import (
    bit_frames,
    flag,
    instance,
    integer,
    llr_frames,
    number,
    optional_integer,
    text,
)
from .options import native_options

FIELDS = ("a", "rate", "g", "qm", "layers", "n_ref")


class TransportBlock(_native.TransportBlock):
    """How TS 38.212 7.2 carries a payload: its CRC, its code blocks and their rate matching.

    Args:
        a: Payload bits, without CRC.
        rate: The target code rate, which chooses the base graph.
        g: Transmitted bits. None takes as many as give `rate`, CRCs counted as information.
        qm: Bits in a symbol: 1, 2, 4, 6, 8 or 10.
        layers: MIMO layers, 1 to 4.
        n_ref: Limit on each code block's circular buffer, or None.

    What follows from them is in `crc`, `base_graph`, `code_blocks`, `k` (the bits of each code
    block, K'), `lifting_size` and `filler_bits`. The standard allows only sizes that split into
    equal code blocks. Any other size gets `padding_bits` behind its CRC, outside the standard.
    """

    def __init__(
        self,
        a: int,
        rate: float,
        g: int | None = None,
        qm: int = 1,
        layers: int = 1,
        n_ref: int | None = None,
    ) -> None:
        super().__init__(
            integer("a", a),
            number("rate", rate),
            optional_integer("g", g),
            integer("qm", qm),
            integer("layers", layers),
            optional_integer("n_ref", n_ref),
        )

    @classmethod
    def from_mcs(
        cls,
        n_prb: int,
        n_re: int,
        mcs_table: int = 1,
        mcs: int = 0,
        layers: int = 1,
        n_ref: int | None = None,
        *,
        tb_scaling: float = 1.0,
        pi2_bpsk: bool = False,
    ) -> "TransportBlock":
        """The block that fills an allocation. The arguments are those of transport_block_size."""
        a = transport_block_size(
            n_prb, n_re, mcs_table, mcs, layers, tb_scaling=tb_scaling, pi2_bpsk=pi2_bpsk
        )
        qm, rate = mcs_entry(mcs_table, mcs, pi2_bpsk=pi2_bpsk)
        return cls(a, rate, int(n_prb) * int(n_re) * qm * int(layers), qm, layers, n_ref)

    def with_limited_buffer(
        self, max_prb: int, max_qm: int = 6, max_layers: int = 4
    ) -> "TransportBlock":
        """The same block with the n_ref of limited_buffer_n_ref, whose arguments these are."""
        n_ref = limited_buffer_n_ref(self.code_blocks, max_prb, max_qm, max_layers)
        return TransportBlock(self.a, self.rate, self.g, self.qm, self.layers, n_ref)

    def code(self, index: int = 0, rv: int = 0) -> Code:
        """One code block. Its n is its share of the g bits."""
        n = self._length(integer("index", index))
        return Code(self.k, n, self.base_graph, rv, self.qm, self.n_ref, self.lifting_size)

    def _sent_with(self, **changes: int | None) -> "TransportBlock":
        given = {name: value for name, value in changes.items() if value is not None}
        if not given:
            return self
        return TransportBlock(**{field: getattr(self, field) for field in FIELDS} | given)

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field) for field in FIELDS)

    def __repr__(self) -> str:
        return f"TransportBlock({', '.join(f'{f}={getattr(self, f)}' for f in FIELDS)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TransportBlock) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()


def _c_init(value: object, default: int | None = None) -> int | None:
    return default if value is None else _native.require_c_init(integer("c_init", value))


def transport_options(backend: str = "native", **options: object) -> _core.DecoderOptions:
    """The options of Decoder, checked for the decoders of transport blocks."""
    if text("backend", backend).lower() != "native":
        raise ValueError(
            f"backend={backend!r} is not allowed: transport blocks and HARQ need 'native'. "
            "Decoder(tb.code(index), backend='numba') decodes one of their code blocks"
        )
    return native_options(**options)


class TransportEncoder:
    """CRCs, segmentation, LDPC encoding, rate matching and concatenation (TS 38.212 7.2).

    Args:
        tb: The transport block.
        c_init: Seeds the scrambling of TS 38.211 7.3.1.1. None leaves the bits unscrambled.
    """

    def __init__(self, tb: TransportBlock, c_init: int | None = None) -> None:
        self._tb = instance("tb", tb, TransportBlock)
        self._c_init = _c_init(c_init)
        self._encoder = _native.TransportEncoder()

    @property
    def tb(self) -> TransportBlock:
        return self._tb

    def encode(
        self,
        bits: ArrayLike,
        rv: int = 0,
        c_init: int | None = None,
        *,
        g: int | None = None,
        qm: int | None = None,
        layers: int | None = None,
    ) -> NDArray[np.uint8]:
        """Bits of shape (..., a) to (..., g). The other arguments apply to this call alone."""
        tb = self.tb._sent_with(g=g, qm=qm, layers=layers)
        blocks = bit_frames("bits", bits, tb.a)
        coded = self._encoder.encode(
            tb, blocks.reshape(-1, tb.a), tb.code(rv=rv).rv, _c_init(c_init, self._c_init)
        )
        return coded.reshape(*blocks.shape[:-1], tb.g)


class HarqBuffer(_native.HarqBuffer):
    """What one HARQ process has received of a transport block that has not passed yet.

    It empties itself when the block passes, and when it is used for a block of another size, base
    graph or buffer limit. Call `reset()` before new data if the last block was given up.
    `transmissions` counts what it holds, and `memory` gives its size in bytes.
    """

    def __init__(self, tb: TransportBlock | None = None) -> None:
        # The buffer takes its size from each transmission, so tb is only checked.
        if tb is not None:
            instance("tb", tb, TransportBlock)
        super().__init__()


@dataclass(frozen=True, eq=False)
class TransportResult:
    """What TransportDecoder.decode found for LLRs of shape (..., g)."""

    bits: NDArray[np.uint8]
    """(..., a) hard decisions. A failed block has them too."""
    ok: NDArray[np.bool_]
    """(...) whether every code block passed, and the CRC of the whole as well."""
    code_block_ok: NDArray[np.bool_]
    """(..., code_blocks) which code blocks have passed."""
    iterations: NDArray[np.int32]
    """(..., code_blocks) iterations begun; 0 for one that passed in an earlier transmission."""
    work: NDArray[np.float32] | None = None
    """(..., code_blocks) edge updates, in passes over the layers in use."""
    attempts: NDArray[np.int32] | None = None
    """(..., code_blocks) 1, and any retries that a code block took in this transmission."""


class TransportDecoder:
    """The inverse of TransportEncoder, with soft combining. A positive LLR means bit 1.

    Args:
        tb: The transport block.
        c_init: As for TransportEncoder.
        options: Those of Decoder, except `crc`. `threads` share the code blocks.
    """

    def __init__(self, tb: TransportBlock, c_init: int | None = None, **options: Any) -> None:
        self._tb = instance("tb", tb, TransportBlock)
        self._c_init = _c_init(c_init)
        checked = transport_options(**options)
        _core.require_fit(tb.code(), checked)
        self._decoder = _native.TransportDecoder(checked)

    @property
    def tb(self) -> TransportBlock:
        return self._tb

    def decode(
        self,
        llr: ArrayLike,
        rv: int = 0,
        harq: HarqBuffer | None = None,
        c_init: int | None = None,
        *,
        g: int | None = None,
        qm: int | None = None,
        layers: int | None = None,
        new_data: bool = False,
    ) -> TransportResult:
        """Decodes LLRs of shape (..., g). NaN is an erasure.

        Args:
            rv: The redundancy version that was sent.
            harq: Combines one block with its earlier transmissions, and keeps it if it fails.
            c_init: Replaces the decoder's own for this call.
            g, qm, layers: Those of this transmission, if they are not the transport block's.
            new_data: Empties `harq` first.
        """
        tb = self.tb._sent_with(g=g, qm=qm, layers=layers)
        blocks = llr_frames("llr", llr, tb.g)
        rows = blocks.reshape(-1, tb.g)
        rv, c_init = tb.code(rv=rv).rv, _c_init(c_init, self._c_init)
        new_data = flag("new_data", new_data)
        if harq is not None:
            instance("harq", harq, HarqBuffer)
            if len(rows) != 1:
                raise ValueError(
                    f"llr of shape {blocks.shape} is not allowed with harq: "
                    f"a HarqBuffer holds one transport block, so it must be ({tb.g},)"
                )
            if new_data:
                harq.reset()
            rows = rows.astype(np.float32, copy=False)
        outputs = self._decoder.decode(tb, rows, rv, c_init, harq)
        shaped: list[Any] = [
            output.reshape(blocks.shape[:-1] + output.shape[1:])[()] for output in outputs
        ]
        return TransportResult(*shaped)
