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
    """The format of a 5G transport block: its CRC, its code blocks and their rate matching.

    It follows TS 38.212 7.2, and holds no data. The standard allows only sizes that split into
    equal code blocks. Any other size gets `padding_bits` behind its CRC, which is outside the
    standard.

    Args:
        a: The payload in bits, without CRC, from 1 to 4,194,304.
        rate: The target code rate, above 0 and up to 1. With `a`, it chooses the base graph.
        g: The transmitted bits, a multiple of `qm * layers`, up to 16,777,216. None takes as many
            as give `rate`, with the CRCs counted as information.
        qm: The bits in a symbol: 1, 2, 4, 6, 8 or 10.
        layers: The MIMO layers, from 1 to 4.
        n_ref: The limit on each code block's circular buffer, in bits. None sets no limit.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: An argument is out of range, or does not fit the others.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> tb = nr_ldpc.TransportBlock(a=20496, rate=0.5, g=41472, qm=4)
        >>> tb.crc, tb.base_graph, tb.code_blocks, tb.lifting_size
        ('24A', 1, 3, 320)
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
        """Makes the transport block that fills an allocation, by TS 38.214 5.1.3.

        Args:
            n_prb: The resource blocks, from 1 to 275.
            n_re: The resource elements for data in one resource block, from 1 to 168.
            mcs_table: The MCS table, from 1 to 6, as for `mcs_entry`.
            mcs: The index in that table.
            layers: The MIMO layers, from 1 to 4.
            n_ref: The limit on each code block's circular buffer, in bits. None sets no limit.
            tb_scaling: The factor S of paging and random access: 1, 0.5 or 0.25.
            pi2_bpsk: Whether tp-pi2BPSK is configured. Only tables 5 and 6 allow it.

        Returns:
            A `TransportBlock` whose `g` is `n_prb * n_re * qm * layers`.

        Raises:
            TypeError: An argument has the wrong type.
            ValueError: An argument is out of range, or the MCS index is a reserved one.
        """
        a = transport_block_size(
            n_prb, n_re, mcs_table, mcs, layers, tb_scaling=tb_scaling, pi2_bpsk=pi2_bpsk
        )
        qm, rate = mcs_entry(mcs_table, mcs, pi2_bpsk=pi2_bpsk)
        return cls(a, rate, int(n_prb) * int(n_re) * qm * int(layers), qm, layers, n_ref)

    def with_limited_buffer(
        self, max_prb: int, max_qm: int = 6, max_layers: int = 4
    ) -> "TransportBlock":
        """Applies a cell's limited buffer, by TS 38.212 5.4.2.1.

        Args:
            max_prb: The resource blocks of the widest configured bandwidth part, from 1 to 275.
            max_qm: 6, or 8 or 10 where the MCS table of 256QAM or 1024QAM is configured.
            max_layers: The most MIMO layers that are configured, from 1 to 8. At most 4 count.

        Returns:
            A new `TransportBlock` that differs from this one in `n_ref` alone.

        Raises:
            TypeError: An argument has the wrong type.
            ValueError: An argument is out of range, or the buffer would hold no parity bit.
        """
        n_ref = limited_buffer_n_ref(self.code_blocks, max_prb, max_qm, max_layers)
        return TransportBlock(self.a, self.rate, self.g, self.qm, self.layers, n_ref)

    def code(self, index: int = 0, rv: int = 0) -> Code:
        """Gives the code of one code block.

        Args:
            index: The code block's number, from 0 to `code_blocks - 1`.
            rv: The redundancy version, from 0 to 3.

        Returns:
            A `Code` whose n is this code block's share of the g bits.

        Raises:
            TypeError: An argument is not an integer.
            ValueError: An argument is out of range.
        """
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
    """Encodes transport blocks, by TS 38.212 7.2.

    It adds the CRCs, splits the payload into code blocks, encodes and rate-matches those, and joins
    them again.

    Args:
        tb: The format, as a `TransportBlock`.
        c_init: The seed of the scrambling of TS 38.211 7.3.1.1, from 0 to 2**31 - 1. None leaves
            the bits unscrambled. `scrambling_c_init` gives the seed that a cell uses.

    Raises:
        TypeError: An argument has the wrong type.
        ValueError: `c_init` is out of range.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> tb = nr_ldpc.TransportBlock(a=1000, rate=0.5, g=2400, qm=2)
        >>> nr_ldpc.TransportEncoder(tb, c_init=1234).encode(np.ones(tb.a)).shape
        (2400,)
    """

    def __init__(self, tb: TransportBlock, c_init: int | None = None) -> None:
        self._tb = instance("tb", tb, TransportBlock)
        self._c_init = _c_init(c_init)
        self._encoder = _native.TransportEncoder()

    @property
    def tb(self) -> TransportBlock:
        """The `TransportBlock` that the encoder was made for."""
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
        """Encodes one payload, or a batch of them.

        Args:
            bits: Zeros and ones, of shape (..., a). Any leading axes are a batch.
            rv: The redundancy version, from 0 to 3.
            c_init: The scrambling seed for this call. None takes the encoder's.
            g: The transmitted bits for this call. None takes those of `tb`.
            qm: The bits in a symbol for this call. None takes those of `tb`.
            layers: The MIMO layers for this call. None takes those of `tb`.

        Returns:
            The coded bits, as uint8 of shape (..., g).

        Raises:
            TypeError: An argument has the wrong type.
            ValueError: The last axis is not `a` long, a value is neither 0 nor 1, or another
                argument is out of range.
        """
        tb = self.tb._sent_with(g=g, qm=qm, layers=layers)
        blocks = bit_frames("bits", bits, tb.a)
        coded = self._encoder.encode(
            tb, blocks.reshape(-1, tb.a), tb.code(rv=rv).rv, _c_init(c_init, self._c_init)
        )
        return coded.reshape(*blocks.shape[:-1], tb.g)


class HarqBuffer(_native.HarqBuffer):
    """What one HARQ process has received of a transport block that has not passed yet.

    Keep one for each process, and pass it to `TransportDecoder.decode`. It empties itself when the
    block passes. It also does so when it is used for a block of another size, base graph or buffer
    limit.

    Args:
        tb: A `TransportBlock`. It may be left out, since each transmission sets the buffer's size.

    Raises:
        TypeError: `tb` is neither None nor a `TransportBlock`.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> tb, harq = nr_ldpc.TransportBlock(a=1000, rate=0.7), nr_ldpc.HarqBuffer()
        >>> encoder, decoder = nr_ldpc.TransportEncoder(tb), nr_ldpc.TransportDecoder(tb)
        >>> first, second = (4.0 * encoder.encode(np.ones(tb.a), rv) - 2 for rv in (0, 2))
        >>> first[700:] = 0  # half of it is lost
        >>> print(decoder.decode(first, rv=0, harq=harq).ok, harq.transmissions)
        False 1
        >>> print(decoder.decode(second, rv=2, harq=harq).ok, harq.transmissions)
        True 0
    """

    def __init__(self, tb: TransportBlock | None = None) -> None:
        # The buffer takes its size from each transmission, so tb is only checked.
        if tb is not None:
            instance("tb", tb, TransportBlock)
        super().__init__()


@dataclass(frozen=True, eq=False)
class TransportResult:
    """What `TransportDecoder.decode` found for LLRs of shape (..., g).

    The leading axes (...) are those of the input, so a single block gives a scalar for `ok`.

    Attributes:
        bits: The hard decisions, as uint8 of shape (..., a). A block that failed has them too.
        ok: Whether every code block passed, and the CRC of the whole payload as well. It is bool,
            of shape (...).
        code_block_ok: Which code blocks have passed, as bool of shape (..., code_blocks).
        iterations: The iterations that were begun, as int32 of shape (..., code_blocks). It is 0
            for a code block that passed in an earlier transmission.
        work: The edge updates, as float32 of shape (..., code_blocks). The unit is one pass over
            the layers in use.
        attempts: 1 plus the further attempts that each code block took in this transmission, as
            int32 of shape (..., code_blocks).

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> tb = nr_ldpc.TransportBlock(a=20496, rate=0.5)
        >>> llr = 4.0 * nr_ldpc.TransportEncoder(tb).encode(np.ones(tb.a)) - 2
        >>> llr[-tb.code(2).n :] = 0  # the last code block is lost
        >>> result = nr_ldpc.TransportDecoder(tb).decode(llr)
        >>> print(result.ok, result.code_block_ok.tolist())
        False [True, True, False]
    """

    bits: NDArray[np.uint8]
    ok: NDArray[np.bool_]
    code_block_ok: NDArray[np.bool_]
    iterations: NDArray[np.int32]
    work: NDArray[np.float32] | None = None
    attempts: NDArray[np.int32] | None = None


class TransportDecoder:
    """Decodes transport blocks, with HARQ if you want it. A positive LLR means bit 1.

    Args:
        tb: The format, as a `TransportBlock`.
        c_init: The transmitter's scrambling seed, from 0 to 2**31 - 1, or None if it has none.
        **options: The options of `Decoder`, on the native backend. `crc` is not allowed, since a
            transport block has its own CRCs. `threads` share the code blocks.

    Raises:
        TypeError: An argument has the wrong type, or there is no such option.
        ValueError: `c_init` or an option is not allowed.

    Example:
        >>> import numpy as np
        >>> from gnuradio import nr_ldpc
        >>> tb = nr_ldpc.TransportBlock(a=40, rate=0.5)
        >>> bits = np.unpackbits(bytearray(b"Hello"))
        >>> llr = 4.0 * nr_ldpc.TransportEncoder(tb, c_init=1234).encode(bits) - 2
        >>> result = nr_ldpc.TransportDecoder(tb, c_init=1234).decode(llr)
        >>> print(result.ok, np.packbits(result.bits).tobytes())
        True b'Hello'
    """

    def __init__(self, tb: TransportBlock, c_init: int | None = None, **options: Any) -> None:
        self._tb = instance("tb", tb, TransportBlock)
        self._c_init = _c_init(c_init)
        checked = transport_options(**options)
        _core.require_fit(tb.code(), checked)
        self._decoder = _native.TransportDecoder(checked)

    @property
    def tb(self) -> TransportBlock:
        """The `TransportBlock` that the decoder was made for."""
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
        """Decodes one transport block, or a batch of them. A block that fails raises no error.

        Args:
            llr: Floats or signed integers, of shape (..., g). Any leading axes are a batch. NaN is
                an erasure.
            rv: The redundancy version that was sent, from 0 to 3.
            harq: A `HarqBuffer`. The block is combined with the earlier transmissions in it, and
                stays there if it fails. `llr` must then be a single block.
            c_init: The scrambling seed of this transmission. None takes the decoder's.
            g: The number of bits of this transmission. None takes those of `tb`.
            qm: The bits in a symbol of this transmission. None takes those of `tb`.
            layers: The MIMO layers of this transmission. None takes those of `tb`.
            new_data: Whether to empty `harq` first.

        Returns:
            A `TransportResult`, whose `bits` have shape (..., a) and whose `ok` has shape (...).

        Raises:
            TypeError: `llr` is unsigned, or an argument has the wrong type.
            ValueError: The last axis is not g long, `harq` comes with a batch, or another argument
                is out of range.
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
