"""One search on several cores. Each *part* of it works on a copy of the board.

The number of parts depends on the plan alone, so the result does not depend on the number of cores.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from wdm_algos.budget import usable_cores
from wdm_algos.model import Array, Routes
from wdm_algos.negotiate.moves.board import Terms
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search.effort import PARTS

Result = TypeVar("Result")


def part_count(routes: Routes) -> int:
    """Groups of backups are too large to copy for each sweep."""
    return 1 if routes.hop_shared.any() else next(parts for hops, parts in PARTS if len(routes.hop_path) <= hops)


class Crew:
    """Threads that last as long as it does. New ones for each call would often share the caller's core."""

    def __init__(self, parts: int) -> None:
        self.parts, self.threads = parts, min(parts, usable_cores())
        self.pool = ThreadPoolExecutor(max(self.threads - 1, 1))

    def each(self, work: Callable[[int], Result]) -> list[Result]:
        """Call `work` with the number of each part. The caller takes its share."""
        others = {part: self.pool.submit(work, part) for part in range(self.parts) if part % self.threads}
        try:
            own = {part: work(part) for part in range(0, self.parts, self.threads)}
        finally:
            wait(others.values())
        return [own[part] if part in own else others[part].result() for part in range(self.parts)]


class SweepInParts:
    """Few services move in a sweep. The parts find out which, and only those are visited on the true board.

    Merging the parts' moves does worse: both holders of an overbooked channel leave it, and faults multiply.
    """

    def __init__(self, whole: Negotiation, count: int) -> None:
        self.whole, self.crew = whole, Crew(count)
        self.parts = [
            Negotiation(whole.auction, np.random.SeedSequence(seed))
            for seed in whole.random.integers(2**63, size=count).tolist()
        ]
        hops = whole.state.paths.size.reshape(-1, 2).sum(axis=1)[whole.order]
        cuts = np.searchsorted(hops.cumsum(), hops.sum() * np.arange(1, count) / count)
        for part, order in zip(self.parts, np.split(whole.order, cuts), strict=True):
            part.order = order

    def sweep(self, terms: Terms) -> int:
        """Return by how many units the board is too full."""

        def movers(number: int) -> Array:
            part = self.parts[number]
            part.mirror(self.whole)
            part.board.work[0] = 0
            part.sweep(terms._replace(detour_work=terms.detour_work // len(self.parts)))
            return part.differences(self.whole)

        moving = np.concatenate(self.crew.each(movers))
        self.whole.board.work[0] += sum(part.board.work[0] for part in self.parts)
        return self.whole.sweep(terms._replace(content_visits=1.0, reroutes=1.0), order=moving)[1]
