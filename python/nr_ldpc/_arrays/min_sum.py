"""Normalised and offset min-sum, as a value that a decoder takes for its arithmetic."""

import ast
from dataclasses import astuple, dataclass, fields

from .. import _core
from .._support.arguments import integer, number


@dataclass(frozen=True, repr=False)
class MinSum:
    """Normalised and offset min-sum, in floats or with stated word lengths.

    A message has the size `scale` times the smallest other input, less `offset`. With word lengths
    it is the golden model of a circuit: the manual's page on min-sum states each rounding and
    saturation. Give all four of `step`, `llr_bits`, `message_bits` and `posterior_bits`, or none.

    Args:
        scale: The factor on the smallest input, from 1/256 to 1.
        offset: The LLR that is then taken off. With word lengths, it is a multiple of `step`.
        step: The LLR that the lowest bit of a word stands for.
        llr_bits: The bits of a channel value, with its sign, from 2 to `posterior_bits`.
        message_bits: The bits of a check's message, from 2 to `posterior_bits`.
        posterior_bits: The bits of a posterior and of a check's input, from 2 to 16.

    Raises:
        ValueError: A value is out of range, or a word length is missing.
        TypeError: A value is not a number, or a word length is not an integer.

    Example:
        >>> from gnuradio import nr_ldpc
        >>> rule = nr_ldpc.MinSum(0.75, step=0.5, llr_bits=5, message_bits=5, posterior_bits=7)
        >>> decoder = nr_ldpc.Decoder(nr_ldpc.Code(k=256, n=512), arithmetic=rule)
    """

    scale: float = 1.0
    offset: float = 0.0
    step: float | None = None
    llr_bits: int | None = None
    message_bits: int | None = None
    posterior_bits: int | None = None

    def __post_init__(self) -> None:
        missing = [name for name in FIELDS[2:] if getattr(self, name) is None]
        if 0 < len(missing) < len(FIELDS[2:]):
            raise ValueError(f"MinSum with word lengths also needs {' and '.join(missing)}")
        for name in FIELDS[: 2 if missing else None]:
            checked = integer if name.endswith("_bits") else number
            object.__setattr__(self, name, checked(name, getattr(self, name)))
        options = _core.DecoderOptions()
        options.check_rule = native_min_sum(self)
        _core.validated(options)

    def __repr__(self) -> str:
        given = [one.name for one in fields(self) if getattr(self, one.name) != one.default]
        return f"MinSum({', '.join(f'{name}={getattr(self, name)}' for name in given)})"


FIELDS = tuple(one.name for one in fields(MinSum))


def native_min_sum(rule: MinSum) -> _core.MinSum:
    return _core.MinSum(
        rule.scale, rule.offset, astuple(rule)[2:] if rule.step is not None else None
    )


def is_written_min_sum(text: str) -> bool:
    return (
        text.lower()
        .replace("-", "")
        .removeprefix("nr_ldpc.")
        .replace(" ", "")
        .startswith("minsum(")
    )


def read_min_sum(text: str) -> MinSum:
    """From its form in a flag or a file of results, such as MinSum(scale=0.75)."""
    try:
        call = ast.parse(f"MinSum({text.partition('(')[2].strip()}", mode="eval").body
        if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name):
            raise ValueError
        ordered = [ast.literal_eval(value) for value in call.args]
        named = {str(one.arg): ast.literal_eval(one.value) for one in call.keywords}
        if len(ordered) > len(FIELDS) or named.keys() - set(FIELDS[len(ordered) :]):
            raise ValueError
    except (SyntaxError, ValueError):
        raise ValueError(
            f"arithmetic={text!r} is not allowed: write it like MinSum(scale=0.75), "
            f"with numbers for any of {', '.join(FIELDS)}"
        ) from None
    return MinSum(*ordered, **named)
