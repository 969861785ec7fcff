from typing import TYPE_CHECKING, Any

from .. import _core
from .._support.arguments import integer, optional_integer

if TYPE_CHECKING:
    from scipy import sparse

CODE_FIELDS = ("k", "n", "base_graph", "rv", "qm", "n_ref", "lifting_size")


class Code(_core.Code):
    """One code block of TS 38.212: its LDPC code (5.3.2) and its rate matching (5.4.2).

    Args:
        k: Information bits, with any CRC and without filler.
        n: Transmitted bits.
        base_graph: 1 or 2. None takes the choice of 7.2.2 for k bits at the rate k/n.
        rv: Redundancy version, 0 to 3.
        qm: Bits in a symbol, for the bit interleaver: 1, 2, 4, 6, 8 or 10.
        n_ref: Limit on the circular buffer, or None.
        lifting_size: Z. None takes the choice of 5.2.2.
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
        """Other bits of the same codeword. It keeps the base graph, which a new Code may not."""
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
        """H of TS 38.212 5.3.2, cut down to the layers in use and the parity bits that they hold.

        The columns keep their order: the k information bits (of which the first 2Z are never
        sent), the filler, and then Z parity bits for each layer.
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
