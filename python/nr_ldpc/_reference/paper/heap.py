"""An indexed binary min-heap of the items 0 to size - 1. Ties go to the lower item."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import jit


class Heap(NamedTuple):
    items: NDArray[np.int64]
    """In heap order: the lowest is items[0]."""
    places: NDArray[np.int64]
    keys: NDArray[np.float64]


def new_heap(size: int) -> Heap:
    return Heap(np.arange(size), np.arange(size), np.zeros(size))


@jit
def _before(keys: NDArray[np.float64], a: int, b: int) -> bool:
    return keys[a] < keys[b] or (keys[a] == keys[b] and a < b)


@jit
def set_key(heap: Heap, item: int, key: float) -> None:
    items, places, keys = heap
    keys[item] = key
    while True:
        place = places[item]
        parent, child = (place - 1) // 2, 2 * place + 1
        if child + 1 < len(items) and _before(keys, items[child + 1], items[child]):
            child += 1
        if place > 0 and _before(keys, item, items[parent]):
            other = items[parent]
        elif child < len(items) and _before(keys, items[child], item):
            other = items[child]
        else:
            return
        items[place], items[places[other]] = other, item
        places[item], places[other] = places[other], place
