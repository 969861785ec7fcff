from typing import TYPE_CHECKING, Any

from .. import _core
from .._support.arguments import integer, optional_integer

if TYPE_CHECKING:
    from scipy import sparse

CODE_FIELDS = ("k", "n", "base_graph", "rv", "qm", "n_ref", "lifting_size")


class Code(_core.Code):
    """A 5G NR code block: its LDPC code and its rate matching (TS 38.212 5.3.2 and 5.4.2).

    A code holds no data and never changes. Give the same one to the encoder and the decoder. For
    longer messages use a `TransportBlock`, and for other LDPC codes use `load_code`.

    Args:
        k: The information bits, with any CRC and without filler. Base graph 1 takes up to 8,448,
            and base graph 2 up to 3,840.
        n: The transmitted bits, a multiple of `qm`, up to 4,194,304. Bits are punctured or repeated
            to fit.
        base_graph: 1 or 2. None takes the choice of TS 38.212 7.2.2 for k bits at the rate k/n.
        rv: The redundancy version, from 0 to 3.
        qm: The bits in a symbol, for the bit interleaver: 1, 2, 4, 6, 8 or 10. With 1, the bits
            keep their order.
        n_ref: The limit on the circular buffer, in bits. None sets no limit.
        lifting_size: The lifting size Z. None takes the choice of TS 38.212 5.2.2.

    Raises:
        TypeError: An argument is not an integer.
        ValueError: An argument is out of range, or does not fit the others.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> code = nr_ldpc.Code(k=528, n=1320, qm=2)
        >>> code.rate, code.base_graph, code.lifting_size
        (0.4, 2, 72)
    """

    def __init__(
        self,
        k: int,
        n: int,
        base_graph: int | None = None,
        rv: int = 0,
        qm: int = 1,
        n_ref: int | None = None,
        lifting_size: int | None = None,
    ) -> None:
        super().__init__(
            integer("k", k),
            integer("n", n),
            optional_integer("base_graph", base_graph),
            integer("rv", rv),
            integer("qm", qm),
            optional_integer("n_ref", n_ref),
            optional_integer("lifting_size", lifting_size),
        )

    def retransmission(
        self, rv: int | None = None, *, n: int | None = None, qm: int | None = None
    ) -> "Code":
        """Gives the code that sends other bits of the same codeword, for HARQ.

        Do not make a new `Code` for that, since another n may choose another base graph.

        Args:
            rv: The redundancy version, from 0 to 3. None keeps this code's.
            n: The transmitted bits. None keeps this code's.
            qm: The bits in a symbol. None keeps this code's.

        Returns:
            A `Code` with the same k, base graph, lifting size and buffer limit.

        Raises:
            TypeError: An argument is not an integer.
            ValueError: An argument is out of range, or n is not a multiple of `qm`.
        """
        return Code(
            self.k,
            self.n if n is None else n,
            self.base_graph,
            self.rv if rv is None else rv,
            self.qm if qm is None else qm,
            self.n_ref,
            self.lifting_size,
        )

    def parity_check_matrix(self) -> "sparse.csr_matrix":
        """Builds the matrix H of TS 38.212 5.3.2, cut down to the layers in use.

        Returns:
            A SciPy CSR matrix of uint8, with Z rows for each of `layers`. Its columns are the k
            information bits, the filler bits, and then Z parity bits for each layer. The first 2Z
            columns are never sent.
        """
        from .lifted_matrix import parity_check_matrix

        return parity_check_matrix(self)

    def _values(self) -> tuple[int | None, ...]:
        return tuple(getattr(self, field) for field in CODE_FIELDS)

    def __repr__(self) -> str:
        return f"Code({', '.join(f'{field}={getattr(self, field)}' for field in CODE_FIELDS)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()
