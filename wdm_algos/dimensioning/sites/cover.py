"""The fewest sites through which every service can be routed within its reach, and a bound on their number.

This is the regenerator location problem (Chen, Ljubić and Raghavan, 2010). The bound is that of an implicit hitting set
(Moreno-Centeno and Karp, 2013): the fewest nodes that meet all the cuts found so far.
"""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.dimensioning.sites.route_test import Doubt, RouteTest
from wdm_algos.dimensioning.sites.swapping import SiteSwapper
from wdm_algos.dimensioning.sites.zones import zones_of
from wdm_algos.model import Array, Routes
from wdm_algos.solvers.integer_program import TOLERANCE, Program
from wdm_algos.stop import Stop

# An iteration is this much of the local search, roughly in nanoseconds. Other steps count as what they take.
ITERATION_WORK = 10_000_000
CUT_ITERATIONS = 0.3
PROOF_ITERATIONS = 2.0
# The default budget.
ITERATIONS_PER_NODE = 6
FEWEST_ITERATIONS, MOST_ITERATIONS = 600, 3000
# The bound is first tried after this many iterations without a gain, and gets at most this share of them.
PATIENCE, BOUND_SHARE = 5, 0.5
CUTS_PER_TEST = 12
MOST_WHOLE_ENTRIES = 12_000  # a larger program is solved in fractions only
MOST_TREE_NODES = 3000
TREE_WORK = 300  # what a node of the search tree takes for each entry


class Cover(NamedTuple):
    sites: Array
    bound: int
    cuts: list[Array]  # any that are known, proven or not


def default_iterations(nodes: int) -> int:
    return min(max(ITERATIONS_PER_NODE * nodes, FEWEST_ITERATIONS), MOST_ITERATIONS)


def fewest_sites(routes: Routes, forced: Array, stop: Stop, progress: Progress) -> Cover:
    """`routes` are on links without a limit, and the `forced` nodes are sites in any case."""
    if not routes.services.has_reach.any():
        return Cover(forced, int(forced.sum()), [])
    search = _CoverSearch(routes, forced, stop, progress)
    with stop.catching():
        search.run()
    return Cover(search.best, search.bound, search.cuts())


class _CoverSearch:
    """`best` serves every service at all times."""

    def __init__(self, routes: Routes, forced: Array, stop: Stop, progress: Progress) -> None:
        self.test, self.zones, self.forced = RouteTest(routes), zones_of(routes), forced
        self.stop, self.progress, self.done = stop, progress, 0.0
        self.best, self.bound = self.test.candidates.copy(), int(forced.sum())
        self.proven: dict[bytes, Array] = {}  # cuts that follow from the zones
        self.doubts: list[Doubt] = []
        self.verdicts: dict[bytes, bool | None] = {}
        self.swapper, self.hitter = (
            SiteSwapper(zones, self.test.candidates, forced, routes.options.seed) for zones in (self.zones, [])
        )

    def cuts(self) -> list[Array]:
        return [*self.proven.values(), *(doubt.nodes for doubt in self.doubts)]

    def run(self) -> None:
        self._complete(self.forced.copy())
        patience, waited = PATIENCE, 0
        while self._may_go_on():
            self.done += 1
            cuts = [doubt.nodes for doubt in self.doubts]
            sites = self.swapper.search(cuts, int(self.best.sum()) - 1, ITERATION_WORK)
            waited = waited + 1 if sites is None else 0
            if sites is not None:
                self._complete(sites)
            elif waited >= patience:
                self._raise_bound(self.done + BOUND_SHARE * self.stop.iterations_left(self.done))
                patience = patience * 100
        if patience == PATIENCE and not self.stop.interrupted:
            self._solve(whole=False)

    def _may_go_on(self) -> bool:
        self._tell()
        return bool(self.stop.spent(self.done) < 1 and self.best.sum() > self.bound)

    def _tell(self) -> None:
        self.progress("Choosing sites", self.stop.spent(self.done), f"{self.best.sum():,}, at least {self.bound:,}")

    def _complete(self, sites: Array) -> None:
        """Add the sites that most of the missed cuts hold, until all services are served or nothing can be gained."""
        while sites.sum() < self.best.sum():
            if not (missed := self._missed(sites)):
                self.best = sites
                return
            while missed:
                sites[node := np.sum(missed, axis=0).argmax()] = True
                missed = [cut for cut in missed if not cut[node]]

    def _missed(self, sites: Array) -> list[Array]:
        """New cuts that have none of these sites. There are none only if they serve every service."""
        if missed := [cut for zones in self.zones for cut in zones.cuts(sites, self.test.candidates)]:
            self.proven |= {cut.tobytes(): cut for cut in missed}
            return missed
        for tried, service in enumerate(self.test.router.random.permutation(self.test.failing(sites)).tolist(), 1):
            if (doubt := self.test.cut_for(service, sites)) and not any(
                np.array_equal(doubt.nodes, cut) for cut in missed
            ):
                # Routes that only the exact search found are lost once others are tried. All nodes together served it.
                doubt = doubt if doubt.nodes.any() else doubt._replace(nodes=self.test.candidates & ~sites)
                self.doubts.append(doubt)
                missed.append(doubt.nodes)
            self.done += CUT_ITERATIONS
            if missed and tried >= CUTS_PER_TEST:
                break
        return missed

    def _raise_bound(self, until: float) -> None:
        """Seek fewer sites that hit all known cuts. They either serve, or show further cuts. If none exist, stop."""
        self._missed(self.forced)
        self._solve(whole=False)
        while self._may_go_on() and self.done < until and self._entries() <= MOST_WHOLE_ENTRIES * 4:
            self.done += 0.3
            sites = self.hitter.search(self.cuts(), int(self.best.sum()) - 1, ITERATION_WORK // 5)
            if sites is None and (sites := self._solve(self._entries() <= MOST_WHOLE_ENTRIES)) is None:
                return
            if not self._missed(sites):
                self.best = sites
        if self._may_go_on():
            self._solve(self._entries() <= MOST_WHOLE_ENTRIES)

    def _entries(self) -> int:
        return int(np.sum(self.cuts()))

    def _solve(self, whole: bool) -> Array | None:
        """Raise the bound by the proven cuts. Return any set of sites, fewer than the best, that hits them all."""
        cuts = [*self.proven.values(), *self._confirmed()]
        if not cuts or self.best.sum() <= self.bound:
            return None
        program, (row, node) = Program(), np.nonzero(cuts)
        chosen = program.variables(np.ones(len(self.best)), self.test.candidates.astype(float))
        program.lower[:] = self.forced
        program.enter(program.rows(len(cuts), lower=1)[row], chosen[node], 1)
        start = self.best.astype(float) if whole else None
        solution = program.solve(
            self.stop.seconds_left, self._tell, relaxed=not whole, start=start, mip_max_nodes=MOST_TREE_NODES
        )
        self.done += len(row) * TREE_WORK * (100 if whole else 1) / ITERATION_WORK
        if math.isfinite(solution.bound):
            self.bound = max(self.bound, math.ceil(solution.bound - 100 * TOLERANCE))
        self.stop.note(solution.interrupted)
        sites = solution.values > 0.5 if whole and solution.values is not None else self.best
        return sites if sites.sum() < self.best.sum() else None

    def _confirmed(self) -> list[Array]:
        """The smallest doubts are looked at first, as far as the budget goes. Those that prove wrong are forgotten."""
        for doubt in sorted(self.doubts, key=lambda doubt: doubt.nodes.sum()):
            if doubt.nodes.tobytes() not in self.verdicts and self._may_go_on():
                self.verdicts[doubt.nodes.tobytes()] = self.test.confirm(doubt)
                self.done += PROOF_ITERATIONS
        self.doubts = [doubt for doubt in self.doubts if self.verdicts.get(doubt.nodes.tobytes()) is not False]
        return [doubt.nodes for doubt in self.doubts if self.verdicts.get(doubt.nodes.tobytes())]
