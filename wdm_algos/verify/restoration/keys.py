"""Batches, and look-ups in sorted keys."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wdm_algos.model import Array, Ragged
from wdm_algos.model.ragged import among_sorted

BATCH = 1 << 19  # entries that are examined at a time, which bounds the memory


def batches(work: Array) -> Iterator[slice]:
    """Runs of items whose work adds up to about one batch. No item is split."""
    firsts = np.flatnonzero(np.diff((np.cumsum(work) - work) // BATCH, prepend=-1))
    return (slice(first, end) for first, end in pairwise([*firsts.tolist(), len(work)]))


def look_up(ascending: Array, values: Array, keys: Array, default: int = -1) -> Array:
    """The value of each key's first place in `ascending`. No key is negative."""
    at = np.searchsorted(ascending, keys)
    return np.where(np.append(ascending, -1)[at] == keys, np.append(values, default)[at], default)


def among(keys: Array, others: Array) -> Array:
    return among_sorted(keys, np.sort(others))


def rows_of(ragged: Ragged, rows: Array) -> tuple[Array, Array]:
    """For each item of these rows: the place of its row among them, and the item."""
    taken = ragged.take(rows)
    return taken.item_rows, taken.items
