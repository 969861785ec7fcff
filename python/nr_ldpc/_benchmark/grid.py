"""The codes and SNRs that `nr-ldpc bench` measures by default."""

from collections.abc import Iterator
from typing import NamedTuple

from .._codes.code import Code
from .._codes.matrix_code import AnyCode


class Point(NamedTuple):
    code: AnyCode
    ebn0_db: float
    is_waterfall: bool = False
    """Whether the default decoder loses about one frame in a hundred, so that BLER decides."""


# k, n, base graph, the Eb/N0 of the waterfall, and those at which speed decides.
_CODES = (
    (8448, 25344, 1, 0.3, (1.5, 5.0)),
    (3840, 19200, 2, 0.0, (1.5,)),
    (3840, 7680, 1, 1.1, (2.5,)),
    (8448, 12672, 1, 1.8, (3.0, 6.0)),
    (5000, 7000, 1, 2.2, (4.0,)),
    (8448, 9600, 1, 3.6, (4.5, 7.5)),
    (2112, 6144, 1, 0.6, (1.5,)),
    (1000, 2000, 2, 1.4, (3.0, 6.0)),
    (528, 1320, 1, 1.4, (2.5,)),
    (256, 512, 2, 1.9, (4.0,)),
    (128, 640, 2, 1.5, (3.5,)),
    (64, 192, 2, 2.4, (5.0,)),
)


def grid() -> Iterator[Point]:
    for k, n, base_graph, waterfall_db, clear_dbs in _CODES:
        code = Code(k, n, base_graph)
        yield from (Point(code, ebn0_db) for ebn0_db in clear_dbs)
        yield Point(code, waterfall_db, is_waterfall=True)
