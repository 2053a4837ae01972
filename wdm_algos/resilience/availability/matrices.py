"""Sparse matrices of SciPy, which is imported only when one is needed, and work on them in batches."""

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from wdm_algos.model import Array, Ragged

Matrix: TypeAlias = Any  # a `scipy.sparse.csr_array`
BATCH = 2_000_000  # steps at a time, which bounds the memory


def matrix(rows: Ragged, columns: int, values: Array | None = None) -> Matrix:
    """It is true at the items of each row, or has these values there. It shares no memory with `rows`."""
    from scipy.sparse import csr_array

    values = np.ones(len(rows.items), bool) if values is None else values
    start = rows.start.astype(np.int32 if len(values) < 2**31 else np.int64)
    return csr_array((values, rows.items.copy(), start), shape=(len(start) - 1, columns))


def matrix_of_entries(row: Array, column: Array, shape: tuple[int, int], values: Array | None = None) -> Matrix:
    from scipy.sparse import csr_array

    values = np.ones(len(row), bool) if values is None else values
    return csr_array((values, (row.astype(np.int32), column.astype(np.int32))), shape=shape)


def rows_of(table: Matrix) -> Ragged:
    """The columns of each row's entries."""
    return Ragged(table.indptr, table.indices)


def entries_at(table: Matrix, row: Array, column: Array) -> Array:
    return np.asarray(table[row, column]).ravel() if len(row) else np.zeros(0, table.dtype)


def only(table: Matrix, keep: Array) -> Matrix:
    """Drop the other entries, in place."""
    table.data *= keep
    table.eliminate_zeros()
    return table


def batches(items: Array, steps: Array) -> list[Array]:
    """Runs of the items, each of which takes about `BATCH` of their steps."""
    starts = np.flatnonzero(np.diff(np.cumsum(steps) // BATCH, prepend=-1))
    return [items[first:end] for first, end in pairwise([*starts.tolist(), len(items)])]
