"""The cheapest mix of modes whose rates add up to a demand: a small knapsack."""

from typing import NamedTuple

import numpy as np

from wdm_algos.errors import InputError
from wdm_algos.jit.compiled import lean_kernel
from wdm_algos.model import Array

KBPS = 1_000_000  # in a Gb/s. Sums of whole kb/s are exact.
MOST_LEVELS = 1_000_000


class Covers(NamedTuple):
    counts: Array  # [need, mode]
    cost: Array  # by need, with that of what is missing


class Ladder:
    """Every sum of rates, up to the largest demand."""

    def __init__(self, rates: Array, largest: float) -> None:
        steps = np.maximum(np.rint(rates * KBPS), 1).astype(np.int64)
        top, levels = int(largest * KBPS) + int(steps.max()), np.zeros(1, np.int64)
        for step in np.unique(steps).tolist():
            for power in range((top // step).bit_length()):
                levels = np.union1d(levels, levels[levels <= top - (step << power)] + (step << power))
                if len(levels) > MOST_LEVELS:
                    raise InputError(
                        f"the modes' rates add up to a demand of {largest:,.10g} Gb/s in too many ways",
                        "Round the rates to whole Gb/s, or split the demand.",
                    )
        self.levels = levels
        self.rest = np.searchsorted(levels, levels[:, None] - steps)  # [level, mode]: what one service leaves to cover

    def cheapest(self, gbps: Array, cost: Array, missing_cost: float) -> Covers:
        """`cost[need, mode]` is that of one service. Each Gb/s that is left uncovered costs `missing_cost`."""
        covers = Covers(np.zeros(cost.shape, np.int64), np.zeros(len(gbps)))
        space = np.zeros(len(self.levels)), np.zeros(len(self.levels), np.int64)
        wanted = np.ceil(np.round(gbps * KBPS, 1)).astype(np.int64)
        _cover(self.levels, self.rest, wanted, np.ascontiguousarray(cost), missing_cost / KBPS, *space, covers)
        return covers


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
