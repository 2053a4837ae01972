"""A binary heap of numbered things, the lowest key first."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step
from wdm_algos.model import Array


class Heap(NamedTuple):
    size: Array  # one number
    key: Array
    item: Array


def new_heap(room: int) -> Heap:
    return Heap(np.zeros(1, np.int64), np.zeros(room + 1), np.zeros(room + 1, np.int32))


@inline_step
def push(heap: Heap, key: float, item: int) -> None:
    at = heap.size[0]
    heap.size[0] += 1
    while at and heap.key[(at - 1) // 2] > key:
        parent = (at - 1) // 2
        heap.key[at], heap.item[at] = heap.key[parent], heap.item[parent]
        at = parent
    heap.key[at], heap.item[at] = key, item


@inline_step
def pop(heap: Heap) -> int:
    keys, items = heap.key, heap.item
    first, size, at = items[0], heap.size[0] - 1, 0
    heap.size[0] = size
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[at], items[at] = keys[child], items[child]
        at = child
    keys[at], items[at] = keys[size], items[size]
    return first
