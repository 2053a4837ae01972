"""Rounding a mix of patterns: undecided needs settle on their largest share, and all others adapt."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.model import Array
from wdm_algos.modes.room import taken_in_turn
from wdm_algos.solvers.column_master import basic_columns

WHOLE = 1e-6  # a share this near to 0 or 1 counts as that
# In a large program, a step settles this share of the undecided needs beyond so many.
SINGLY, UNDECIDED_SHARE = 20, 0.02
# It also settles this share of the decided ones. Otherwise each step would only make one of those undecided.
DECIDED_SHARE = 0.1
# Each step of the simplex method reads all patterns, so only so many unused ones stay, with so many entries.
KEPT_PATTERNS, KEPT_ENTRIES = 5_000, 150_000


class Dive:
    """The columns of `master` from `first` on are the patterns. `usage` is by pattern, and `left` by resource."""

    def __init__(self, master: Any, first: int, usage: csr_array, need: Array, left: Array) -> None:
        self.master, self.first, self.usage, self.need, self.left = master, first, usage, need, left
        self.entered = np.arange(len(need))  # the patterns that are still in the program
        self.is_settled = np.zeros(len(need), bool)  # by pattern: whether it is fixed at 0 or 1
        self.entries = np.diff(usage.indptr)

    def undecided(self, share: Array) -> Array:
        """The largest pattern of each need that has several, the largest first."""
        partial = np.flatnonzero((share > WHOLE) & (share < 1 - WHOLE))
        partial = partial[np.argsort(-share[partial], kind="stable")]
        return partial[np.sort(np.unique(self.need[partial], return_index=True)[1])]

    def keep_likely(self, loss: Array) -> None:
        """Leave out the unused patterns that would lose most."""
        unused = np.flatnonzero(~basic_columns(self.master)[self.first :] & (self.entries > 0))
        unused = unused[np.argsort(loss[unused], kind="stable")]
        kept = min(KEPT_PATTERNS, int(np.searchsorted(np.cumsum(self.entries[unused]), KEPT_ENTRIES)))
        unlikely = np.sort(unused[kept:])
        self.master.deleteCols(len(unlikely), (self.first + unlikely).astype(np.int32))
        self.entered = np.delete(self.entered, unlikely)

    def settle(self, patterns: Array) -> None:
        """Take each of these if it fits, and otherwise rule it out."""
        self._fix(patterns, taken_in_turn(self.usage, patterns, self.left).astype(float))

    def settle_many(self, undecided: Array, share: Array, doubt: Array, haste: float) -> None:
        """Of the decided patterns, those go first that have the least `doubt`. `haste` scales the step."""
        decided = np.flatnonzero((share >= 1 - WHOLE) & ~self.is_settled & (self.entries > 0))
        decided = decided[np.argsort(doubt[decided], kind="stable")][: int(haste * DECIDED_SHARE * len(decided))]
        count = 1 + int(haste * UNDECIDED_SHARE * max(len(undecided) - SINGLY, 0))
        self.settle(np.append(decided, undecided[:count]))
        pattern = np.repeat(np.arange(len(share)), self.entries)
        is_too_large = np.bincount(pattern, self.usage.data > self.left[self.usage.indices], len(share)) > 0
        ruled_out = self.entered[(is_too_large & ~self.is_settled)[self.entered]]
        self._fix(ruled_out, np.zeros(len(ruled_out)))

    def _fix(self, patterns: Array, values: Array) -> None:
        self.is_settled[patterns] = True
        order = np.argsort(patterns)
        columns = (self.first + np.searchsorted(self.entered, patterns[order])).astype(np.int32)
        self.master.changeColsBounds(len(columns), columns, values[order], values[order])
