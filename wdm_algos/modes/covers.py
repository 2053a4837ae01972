"""The cheapest mix of modes whose rates add up to a demand: a small knapsack."""

from typing import NamedTuple

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.jit.compiled import lean_kernel
from wdm_algos.model import Array

KBPS = 1_000_000  # in a Gb/s. Sums of whole kb/s are exact.
MOST_LEVELS = 1_000_000
FEW_CELLS, MOST_CELLS = 2_000_000, 100_000_000  # levels times modes


class Covers(NamedTuple):
    counts: Array  # [need, mode]
    cost: Array  # by need, with that of what is missing


class Ladder:
    """Every sum of rates, up to the largest demand.

    Where those are too many, it takes only the modes that a cheapest cover may need, as the costs show them.
    """

    def __init__(self, rates: Array, largest: float) -> None:
        self.steps, self.largest = np.maximum(np.rint(rates * KBPS), 1).astype(np.int64), largest
        self.modes = np.arange(len(rates))
        if not self._build(FEW_CELLS):
            self.modes = self.modes[:0]

    def cheapest(self, gbps: Array, cost: Array, missing_cost: float) -> Covers:
        """`cost[need, mode]` is that of one service. Each Gb/s that is left uncovered costs `missing_cost`."""
        if len(self.modes) < len(self.steps):
            self._take_in(self._unbeaten(cost))
        covers = Covers(np.zeros((len(cost), len(self.modes)), np.int64), np.zeros(len(gbps)))
        space = np.zeros(len(self.levels)), np.zeros(len(self.levels), np.int64)
        wanted, own = np.ceil(np.round(gbps * KBPS, 1)).astype(np.int64), np.ascontiguousarray(cost[:, self.modes])
        _cover(self.levels, self.rest, wanted, own, missing_cost / KBPS, *space, covers)
        counts = np.zeros(cost.shape, np.int64)
        counts[:, self.modes] = covers.counts
        return Covers(counts, covers.cost)

    def _unbeaten(self, cost: Array) -> Array:
        """The fastest mode, and those that cost some need less than every faster one."""
        order = np.argsort(-self.steps, kind="stable")
        lowest = np.minimum.accumulate(cost[:, order], axis=1)
        return order[np.append(True, (lowest[:, 1:] < lowest[:, :-1]).any(axis=0))]

    def _take_in(self, modes: Array) -> None:
        if not np.isin(modes, self.modes).all():
            self.modes = np.union1d(self.modes, modes)
            if not self._build(MOST_CELLS):
                raise InputError(
                    f"the modes' rates add up to a demand of {self.largest:,.10g} Gb/s in too many ways",
                    "Round the rates to whole Gb/s, or split the demand.",
                )

    def _build(self, most_cells: int) -> bool:
        """False if the levels times the modes are more than that."""
        steps = self.steps[self.modes]
        top, levels = int(self.largest * KBPS) + int(steps.max()), np.zeros(1, np.int64)
        for step in np.unique(steps).tolist():
            # A rate that is a sum of slower ones adds no level.
            if levels[np.searchsorted(levels, step, "right") - 1] == step:
                continue
            for power in range((top // step).bit_length()):
                levels = np.union1d(levels, levels[levels <= top - (step << power)] + (step << power))
                if len(levels) > min(MOST_LEVELS, most_cells // len(steps)):
                    return False
        # By level and mode: the level that one service leaves to cover.
        self.levels, self.rest = levels, np.empty((len(levels), len(steps)), np.int32)
        for mode, step in enumerate(steps.tolist()):
            self.rest[:, mode] = np.searchsorted(levels, levels - step)
        return True


@lean_kernel
def _cover(
    levels: Array, rest: Array, wanted: Array, cost: Array, missing: float, least: Array, last: Array, covers: Covers
) -> None:
    for need in range(len(wanted)):
        level, best, lowest = 0, 0, missing * wanted[need] if wanted[need] else 0.0
        while levels[level] < wanted[need]:
            level += 1
            least[level] = np.inf
            for mode in range(cost.shape[1]):
                total = cost[need, mode] + least[rest[level, mode]]
                if total < least[level]:
                    least[level], last[level] = total, mode
            total = least[level] + (missing * (wanted[need] - levels[level]) if levels[level] < wanted[need] else 0.0)
            if total < lowest:
                best, lowest = level, total
        covers.cost[need] = lowest
        while best:
            covers.counts[need, last[best]] += 1
            best = rest[best, last[best]]
