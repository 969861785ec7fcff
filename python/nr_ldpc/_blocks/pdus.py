"""PDUs as Python's values."""

from collections.abc import Mapping
from typing import Any

import pmt

_READERS = (
    (pmt.is_integer, pmt.to_long),
    (pmt.is_real, pmt.to_double),
    (pmt.is_symbol, pmt.symbol_to_string),
)


def pdu_of(data: bytes, metadata: Mapping[str, Any]) -> Any:
    """Keys whose value is None are left out."""
    given = {key: value for key, value in metadata.items() if value is not None}
    return pmt.cons(pmt.to_pmt(given), pmt.init_u8vector(len(data), list(data)))


def bytes_of(message: Any) -> bytes:
    if not pmt.is_pair(message) or not pmt.is_u8vector(pmt.cdr(message)):
        raise ValueError("this message is not allowed: it must be a PDU of bytes")
    return bytes(pmt.u8vector_elements(pmt.cdr(message)))


def metadata_of(message: Any) -> dict[str, Any]:
    """As pmt.to_python gives it, which is slow at numbers."""
    found, items = {}, pmt.car(message)
    while pmt.is_pair(items):
        key, value, items = pmt.caar(items), pmt.cdar(items), pmt.cdr(items)
        read = next((read for fits, read in _READERS if fits(value)), pmt.to_python)
        found[pmt.symbol_to_string(key)] = read(value)
    return found


def with_reason(message: Any, reason: str) -> Any:
    is_pdu = pmt.is_pair(message) and pmt.is_dict(pmt.car(message))
    metadata, data = (pmt.car(message), pmt.cdr(message)) if is_pdu else (pmt.make_dict(), message)
    return pmt.cons(pmt.dict_add(metadata, pmt.intern("reason"), pmt.intern(reason)), data)
