"""RaptorQ (RFC 6330) on one source block, through the raptorq package.

The code treats each byte of a symbol by itself. So wide symbols can be coded in stripes, and narrow
ones padded with zeros, and both give the RFC's symbols.
"""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec

MISSING = "repair packets need the raptorq package: pip install raptorq"
# The package takes about ten times this, and keeps so much as one block with no sub-blocks.
_STRIPE_BYTES = 4 << 20
_WIDEST, _NARROWEST, _ALIGNMENT = 32768, 64, 8
_ID_BYTES = 4


def is_available() -> bool:
    return find_spec("raptorq") is not None


def stripes(symbol_bytes: int, symbols: int) -> Iterator[range]:
    """The bytes of each symbol that fit in memory together."""
    width = min(max(_STRIPE_BYTES // symbols // _ALIGNMENT * _ALIGNMENT, _NARROWEST), _WIDEST)
    return (range(at, min(at + width, symbol_bytes)) for at in range(0, symbol_bytes, width))


def _padded(width: int) -> int:
    return max(-(-width // _ALIGNMENT) * _ALIGNMENT, _NARROWEST)


def encode(sources: Iterable[bytes], width: int, count: int) -> Iterator[bytes]:
    """The first `count` repair symbols. Short sources count as filled with zeros."""
    from raptorq import Encoder

    size = _padded(width)
    block = b"".join(source.ljust(size, b"\0") for source in sources)
    packets = Encoder.with_defaults(block, size).get_encoded_packets(count)
    return (packet[_ID_BYTES:][:width] for packet in packets[len(block) // size :])


def decode(symbols: Iterable[tuple[int, bytes]], width: int, sources: int) -> list[bytes] | None:
    """The sources, from symbols with their numbers. None if those are not enough."""
    from raptorq import Decoder

    size = _padded(width)
    decoder = Decoder.with_defaults(sources * size, size)
    for number, symbol in symbols:
        if block := decoder.decode(number.to_bytes(_ID_BYTES, "big") + symbol.ljust(size, b"\0")):
            return [block[at : at + width] for at in range(0, len(block), size)]
    return None
