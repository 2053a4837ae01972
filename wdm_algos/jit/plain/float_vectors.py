"""A vector of floats as an array of `FLOATS` 32-bit numbers."""

from typing import Any

import numpy as np
from numba import njit

from wdm_algos.jit.settings import FLOATS, SHARE_BITS
from wdm_algos.model import Array


@njit
def added(left: Array, right: Array) -> Any:
    return left + right


@njit
def less(left: Array, right: Array) -> Any:
    return left - right


@njit
def times(left: Array, right: Array) -> Any:
    return left * right


@njit
def over(left: Array, right: Array) -> Any:
    return left / right


@njit
def capped(left: Array, right: Array) -> Any:
    return np.where(left < right, left, right)


@njit
def floored(left: Array, right: Array) -> Any:
    return np.where(left > right, left, right)


@njit
def total(vector: Array) -> Any:
    """The halves are added again and again, since the order decides the last digit."""
    while len(vector) > 1:
        vector = vector[: len(vector) // 2] + vector[len(vector) // 2 :]
    return np.float64(vector[0])


@njit
def smallest(vector: Array) -> Any:
    return np.float64(vector.min())


@njit
def all_of(value: float) -> Array:
    return np.full(FLOATS, value, np.float32)


@njit
def toward(start: Array, end: Array, share: float) -> Any:
    first, last = start.view(np.int32), end.view(np.int32)
    return (first + ((last - first) >> SHARE_BITS) * int(share * 2**SHARE_BITS)).astype(np.int32).view(np.float32)


@njit
def read(table: Array, row: int, column: int) -> Array:
    cells = table[row, column : column + FLOATS]
    if table.itemsize == 4:
        return cells.astype(np.float32)
    return (cells.astype(np.uint32) << 16).astype(np.uint32).view(np.float32)


@njit
def write(table: Array, row: int, column: int, vector: Array) -> Array:
    bits = vector.view(np.uint32)
    for at in range(FLOATS):
        table[row, column + at] = vector[at] if table.itemsize == 4 else (bits[at] + 2**15) >> 16
    return read(table, row, column)
