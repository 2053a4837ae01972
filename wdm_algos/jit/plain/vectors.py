"""A vector of costs as an array of `WIDTH` unsigned 16-bit numbers."""

from typing import Any

import numpy as np
from numba import njit

from wdm_algos.jit.settings import NEVER, WIDTH
from wdm_algos.model import Array


@njit
def plus(left: Array, right: Array) -> Any:
    return np.minimum(left + right.astype(np.int64), NEVER).astype(np.uint16)


@njit
def minus(left: Array, right: Array) -> Any:
    return np.maximum(left - right.astype(np.int64), 0).astype(np.uint16)


@njit
def lower(left: Array, right: Array) -> Any:
    return np.minimum(left, right)


@njit
def higher(left: Array, right: Array) -> Any:
    return np.maximum(left, right)


@njit
def load(table: Array, row: int, column: int) -> Array:
    """As a read of memory would, it runs on into the next row. Past the table's end all costs are `NEVER`."""
    cells, first, vector = table.reshape(-1), row * table.shape[1] + column, filled(NEVER)
    for at in range(min(WIDTH, len(cells) - first)):
        vector[at] = cells[first + at]
    return vector


@njit
def save(table: Array, row: int, column: int, vector: Array) -> None:
    for at in range(WIDTH):
        table[row, column + at] = vector[at]


@njit
def filled(value: int) -> Array:
    return np.full(WIDTH, value, np.uint16)


@njit
def least(vector: Array) -> Any:
    return np.int64(vector.min())


@njit
def at_most(left: Array, right: Array) -> int:
    bits = 0
    for at in range(WIDTH):
        if left[at] <= right[at]:
            bits |= 1 << at
    return bits
