"""Type checks and array conversion at the edge of the package. C++ checks the ranges."""

import numbers
import reprlib
import warnings
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .build import require_fitting_numpy

T = TypeVar("T")


def wrong_type(name: str, value: object, allowed: str) -> NoReturn:
    raise TypeError(f"{name}={reprlib.repr(value)} is not allowed: it must be {allowed}")


def plain(value: object) -> Any:
    """The Python value of a NumPy scalar or of an array without axes, as np.load gives them."""
    return value.item() if isinstance(value, (np.generic, np.ndarray)) and not value.ndim else value


def integer(name: str, value: object, bits: int = 32) -> int:
    item = plain(value)
    if isinstance(item, bool) or not isinstance(item, numbers.Integral):
        wrong_type(name, value, "an integer")
    if abs(int(item)) >= 2 ** (bits - 1):
        raise ValueError(f"{name}={value} is not allowed: it must fit in {bits} bits")
    return int(item)


def optional_integer(name: str, value: object) -> int | None:
    return None if plain(value) is None else integer(name, value)


def number(name: str, value: object) -> float:
    item = plain(value)
    if isinstance(item, bool) or not isinstance(item, numbers.Real):
        wrong_type(name, value, "a number")
    try:
        return float(item)
    except OverflowError:
        raise ValueError(f"{name} is not allowed: it must fit in a float") from None


def flag(name: str, value: object) -> bool:
    item = plain(value)
    if not isinstance(item, numbers.Integral) or item not in (0, 1):
        wrong_type(name, value, "True or False")
    return bool(item)


def text(name: str, value: object) -> str:
    item = plain(value)
    if not isinstance(item, str):
        wrong_type(name, value, "a string")
    return item


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        wrong_type(name, value, f"an nr_ldpc.{kind.__name__}")
    return value


def _frames(name: str, values: ArrayLike, length: int | None, kinds: str) -> NDArray[Any]:
    require_fitting_numpy()
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None
    if array.dtype.kind not in kinds:
        raise TypeError(f"{name} of dtype {array.dtype} is not allowed: it must hold real numbers")
    if array.ndim == 0 or length not in (None, array.shape[-1]):
        raise ValueError(
            f"{name} of shape {array.shape} is not allowed: it must be (..., {length or 'length'})"
        )
    return array


def bit_frames(name: str, values: ArrayLike, length: int | None) -> NDArray[np.uint8]:
    """Contiguous bytes of 0 and 1, whose last axis has the given length (None: any)."""
    array = _frames(name, values, length, "buif")
    if array.dtype != np.uint8 or array.max(initial=0) > 1:
        wrong = array[(array != 0) & (array != 1)]
        if wrong.size:
            raise ValueError(f"{name} holds {wrong[0]}, which is not allowed: a bit is 0 or 1")
    return np.ascontiguousarray(array, np.uint8)


def byte_frames(name: str, values: ArrayLike, length: int) -> NDArray[np.uint8]:
    """Contiguous bytes, whose last axis has the given length."""
    if isinstance(values, bytes):
        values = np.frombuffer(values, np.uint8)
    array = _frames(name, values, length, "ui")
    if array.dtype != np.uint8 and (wrong := array[(array < 0) | (array > 255)]).size:
        raise ValueError(f"{name} holds {wrong[0]}, which is not allowed: a byte is 0 to 255")
    return np.ascontiguousarray(array, np.uint8)


def _warn_of_hard_bits(name: str, array: NDArray[Any]) -> None:
    # The ends come first, since they rule out nearly all LLRs at no cost.
    if array.size < 32 or array.item(0) not in (0, 1) or array.item(-1) not in (0, 1):
        return
    ones = np.count_nonzero(array == 1)
    if array.size / 4 < ones < array.size * 3 / 4 and ones == np.count_nonzero(array):
        warnings.warn(
            f"{name} holds hard bits and not LLRs, which have a sign: convert them with "
            f"2.0 * {name} - 1, or with 1 - 2.0 * {name} if positive_bit is 0",
            stacklevel=4,
        )


def llr_frames(name: str, values: ArrayLike, length: int) -> NDArray[Any]:
    """Contiguous int8 if it was given so, and otherwise float32. Overflow becomes infinity."""
    array = _frames(name, values, length, "uif")
    if array.dtype.kind == "u":
        raise TypeError(
            f"{name} of dtype {array.dtype} is not allowed: an LLR has a sign. Convert hard bits "
            f"with 2.0 * {name} - 1, soft bits around 128 with {name} - 128.0, and the bytes of "
            f"signed values with {name}.view('int8')"
        )
    _warn_of_hard_bits(name, array)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        return np.require(array, np.int8 if array.dtype == np.int8 else np.float32, ["C", "A"])
