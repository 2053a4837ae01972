"""What the processor does in one instruction, as loops. And the hints to the compiler, which can be left out."""

from typing import Any

import numpy as np
from numba import njit


@njit
def trailing_zeros(word: int) -> int:
    """Of a word that is not 0."""
    bits, count = np.int64(word), 0
    while not (bits >> count) & 1:
        count += 1
    return count


@njit
def count_bits(word: int) -> int:
    bits, count = np.int64(word), 0
    while bits:
        bits, count = bits & (bits - 1), count + 1
    return count


@njit
def by_reference(values: Any) -> Any:
    return values


@njit
def prefetch(table: Any, row: int, column: int) -> None:
    return
