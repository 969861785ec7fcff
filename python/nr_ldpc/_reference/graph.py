"""A code as data. Outside this module and its makers, nothing knows which code it decodes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Layer:
    """Checks of one degree, which are updated at once."""

    number: int
    bits: Integers
    """bits[edge, check] is the position of a variable node."""
    columns: Integers
    """Those of its circulants. A code that is not quasi-cyclic has none."""
    work: int
    """Of an update: its edges, with any that lead to known bits and were left out."""
    punctured_degree: int
    check_numbers: Integers
    owns_last: bool = False
    """Whether the last edge leads to bits that no other layer holds."""
    gap: tuple[int, int] | None = None
    """The edge and the check of one bit that its circulant lacks."""

    @property
    def degree(self) -> int:
        return self.work if len(self.columns) else len(self.bits)

    @contextmanager
    def without_gap(self, posteriors: NDArray[Any], known_zero: float) -> Iterator[None]:
        """Meanwhile the bit that the layer lacks is a known zero, which changes no check."""
        lacking = [self.bits[self.gap]] if self.gap else []
        kept, posteriors[lacking] = posteriors[lacking], known_zero
        yield
        posteriors[lacking] = kept


@dataclass(frozen=True, eq=False)
class Graph:
    z: int
    layers: list[Layer]
    is_punctured: NDArray[np.bool_]
    """One for each position."""
    message: Integers
    known: Integers
    """These positions hold known zeros."""
    sent: Integers
    """The position of each LLR. Any further LLRs only fill up the frame."""
    window: slice
    """Nothing arrives outside it."""
    deciding: list[Layer]
    """The layers that decide `ok`. Between them they hold every bit that no layer owns."""
    interleaver: Integers
    """For each LLR, its place among them before they were interleaved."""
    has_light_words: bool = False
    """Whether the deciding layers alone have light codewords, which a decoder may pass through."""
    needed_information: int = 0
    """In bits: what a frame must tell for the decoder to succeed. 0 stands for about k."""
    witness: Layer | None = None
    """A layer that notices a word of the wrong sign, where the deciding layers cannot."""

    @property
    def k(self) -> int:
        return len(self.message)

    @property
    def length(self) -> int:
        return len(self.is_punctured)

    @property
    def shared_length(self) -> int:
        """The bits that a layer owns come after these."""
        return self.length - self.z * sum(layer.owns_last for layer in self.layers)


def edge_count(layers: list[Layer]) -> int:
    return sum(layer.work for layer in layers)
