"""Lists of integers of unequal length, held in two flat arrays that a kernel can take."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


class Ragged(NamedTuple):
    """Row `i` is `items[start[i]:start[i + 1]]`."""

    start: Array  # int64
    items: Array  # int32

    @classmethod
    def from_sizes(cls, sizes: Array | Sequence[int], items: Array) -> "Ragged":
        start = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=start[1:])
        return cls(start, np.array(items, np.int32))

    @classmethod
    def from_lists(cls, rows: Iterable[Sequence[int] | Array]) -> "Ragged":
        rows = list(rows)
        return cls.from_sizes([len(row) for row in rows], np.fromiter(chain.from_iterable(rows), np.int32))

    @classmethod
    def from_pairs(cls, rows: Array, items: Array, row_count: int) -> "Ragged":
        """Put each item in its row, keeping their order."""
        return cls.from_sizes(np.bincount(rows, minlength=row_count), items[np.argsort(rows, kind="stable")])

    @classmethod
    def empty(cls, row_count: int) -> "Ragged":
        return cls(np.zeros(row_count + 1, np.int64), np.zeros(0, np.int32))

    @property
    def sizes(self) -> Array:
        return np.diff(self.start)

    @property
    def item_rows(self) -> Array:
        """The row of each item."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), self.sizes)

    def row(self, index: int) -> Array:
        return self.items[self.start[index] : self.start[index + 1]]

    def positions(self, rows: Array) -> Array:
        """Where the items of these rows stand, row after row."""
        return spans(self.start[rows], self.sizes[rows])

    def take(self, rows: Array) -> "Ragged":
        return Ragged.from_sizes(self.sizes[rows], self.items[self.positions(rows)])

    def plus(self, other: "Ragged") -> "Ragged":
        """These rows, and then the other's."""
        return Ragged.from_sizes(np.append(self.sizes, other.sizes), np.append(self.items, other.items))

    def only(self, keep: Array) -> "Ragged":
        """The same rows, emptied where `keep` is false."""
        return Ragged.from_sizes(self.sizes * keep, self.items[np.repeat(keep, self.sizes)])


def spans(first: Array, sizes: Array) -> Array:
    """The ranges `first[i] .. first[i] + sizes[i] - 1`, joined."""
    ends = np.cumsum(sizes, dtype=np.int64)
    return np.repeat(first - (ends - sizes), sizes) + np.arange(ends[-1] if len(ends) else 0)


def among_sorted(keys: Array, ascending: Array) -> Array:
    """Whether each key is one of those. No key is negative."""
    return np.append(ascending, -1)[np.searchsorted(ascending, keys)] == keys
