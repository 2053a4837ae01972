"""The least possible peak load when routes are free: a linear program with one flow for each source.

Give the lanes any lengths. No routing takes less room, weighted by length, than the shortest routes do, so a width
whose weighted room is below that is too small. This is checked in whole numbers, so the bound never rests on a
solver's accuracy. The best lengths are the program's dual: a gradient ascent comes near, and a master program over
each source's trees (Dantzig-Wolfe) finishes. Effort is counted in steps, not seconds, so without a time
limit the result is repeatable.
"""

import math

import numpy as np

from wdm_algos.bounds.lane_loads import CertainLoads, least_width
from wdm_algos.bounds.reach_loads import ReachTraffic
from wdm_algos.bounds.trees import TreeTraffic, shortest_loads
from wdm_algos.model import Array, Network, Ragged
from wdm_algos.solvers.column_master import add_columns, is_optimal, master_program
from wdm_algos.stop import Stop

ARC_VISITS = 120_000_000  # for the ascent: about a second
VISITS_WITHOUT_TIME = 2_000_000  # so many are made even when a time limit is spent
MOST_ROUNDS, ENOUGH_ROUNDS = 900, 100
MASTER_CELLS = 150_000  # sources times lanes
MASTER_WORK = 800_000_000  # simplex iterations times entries
MASTER_ROUNDS = 30
LONGEST = 2**30
TOLERANCE = 1e-6


def peak_load_bound(
    network: Network,
    lanes: CertainLoads,
    ends: tuple[Array, Array],
    paired: Array,
    width: int,
    slots: Array | None = None,
    in_reach: ReachTraffic | None = None,
    stop: Stop | None = None,
) -> int:
    """Raise `width` to hold a path between each of the `ends`, and two link-disjoint ones where they are `paired`.

    Each path takes its `slots`. `in_reach` has the services that are not paired, if reach limits their routes.
    """
    stop = stop or Stop()
    traffic = _traffic(len(network.nodes), *ends, paired, np.ones(len(paired)) if slots is None else slots)
    if (
        in_reach
        and len(in_reach.slots) * len(network.arc_head) * ENOUGH_ROUNDS <= ARC_VISITS
        and _rounds(network, traffic)
    ):
        program = _Program(network, lanes, traffic, width, stop, in_reach)
        flows = program.ascend(min(_rounds(network, traffic), ENOUGH_ROUNDS * 3))
        if program.by_source:
            program.finish(flows)
        return program.width
    # A pair takes a search of its own. Where that is too dear, two paths that may overlap stand in for it.
    doubled = traffic._replace(singles=traffic.singles + 2 * traffic.pairs, pairs=0 * traffic.pairs)
    quick = traffic if _rounds(network, traffic) >= ENOUGH_ROUNDS else doubled
    if not _rounds(network, quick):
        return width
    program = _Program(network, lanes, quick, width, stop)
    flows = program.ascend(_rounds(network, quick))
    if program.by_source:
        program.finish(flows)
    if quick is doubled and _rounds(network, traffic):
        program.traffic = traffic
        program.try_lengths(program.best)
    return program.width


def _traffic(nodes: int, source: Array, target: Array, paired: Array, slots: Array) -> TreeTraffic:
    keys, kind = np.unique(source.astype(np.int64) * nodes + target, return_inverse=True)
    sources, sizes = np.unique(keys // nodes, return_counts=True)
    singles, pairs = (
        np.bincount(kind[chosen], slots[chosen], len(keys)).astype(np.int64) for chosen in (~paired, paired)
    )
    return TreeTraffic(sources, Ragged.from_sizes(sizes, keys % nodes), singles, pairs)


def _rounds(network: Network, traffic: TreeTraffic) -> int:
    searches = len(traffic.source) + int(np.count_nonzero(traffic.pairs))
    return min(ARC_VISITS // (searches * len(network.arc_head)), MOST_ROUNDS)


class _Program:
    """`width` is the bound so far. `value` is its fractional form, and `best` the lengths that gave that."""

    def __init__(
        self,
        network: Network,
        lanes: CertainLoads,
        traffic: TreeTraffic,
        width: int,
        stop: Stop,
        in_reach: ReachTraffic | None = None,
    ) -> None:
        self.stop, self.in_reach = stop, in_reach
        searches = len(traffic.source) + np.count_nonzero(traffic.pairs) + (len(in_reach.slots) if in_reach else 0)
        self.sure_rounds = VISITS_WITHOUT_TIME // (int(searches) * len(network.arc_head))
        self.network, self.lanes, self.traffic, self.width = network, lanes, traffic, width
        self.by_source = len(traffic.source) * len(lanes.fibers) <= MASTER_CELLS
        self.fibers = np.maximum(lanes.fibers, 1)
        self.value, self.best = -math.inf, 1 / self.fibers
        self.room = lanes.room(width)

    @property
    def is_late(self) -> bool:
        return self.sure_rounds < 0 and self.stop.is_due

    def try_lengths(self, lengths: Array) -> Array:
        """Raise the bound as far as these lengths prove, and return the loads of the shortest routes."""
        self.sure_rounds -= 1
        whole = np.rint(lengths * (LONGEST / lengths.max())).astype(np.int64) + 1
        arcs = 2 // self.lanes.per_link
        loads = self._loads(np.repeat(whole, arcs))
        loads = loads if arcs == 1 else loads[:, ::2] + loads[:, 1::2]
        total = loads.sum(axis=0)
        if (self.room - total) @ whole < 0:
            self.width = least_width(lambda width: (self.lanes.room(width) - total) @ whole >= 0, self.width)
            self.room = self.lanes.room(self.width)
        value = self.width + float((total - self.room) @ whole / (self.fibers @ whole))
        if value > self.value:
            self.value, self.best = value, lengths
        return loads

    def _loads(self, length: Array) -> Array:
        network, traffic, rows = self.network, self.traffic, len(self.traffic.source) if self.by_source else 1
        row_of_source = np.searchsorted(traffic.source, np.arange(len(network.nodes))) * self.by_source
        if self.in_reach and (singles := self.in_reach.loads(length, row_of_source, rows)) is not None:
            pairs = traffic._replace(singles=0 * traffic.singles)
            return singles + shortest_loads(network, pairs, length, self.by_source)
        return shortest_loads(network, traffic, length, self.by_source)

    def needs(self, loads: Array) -> Array:
        """The width, as a fraction, at which each lane would hold these loads."""
        return self.width + (loads.sum(axis=0) - self.room) / self.fibers

    def is_met(self, flows: Array) -> bool:
        return bool(self.needs(flows).max() <= self.width + TOLERANCE)

    def ascend(self, rounds: int) -> Array:
        """Lengthen the crowded lanes, each by steps scaled to its own swings. Returns the mean of the later loads."""
        logarithm, swing, mean_lengths = np.zeros((3, len(self.fibers)))
        flows = np.zeros(1)
        for number in range(rounds):
            weights = np.exp(logarithm - logarithm.max())
            weights /= weights.sum()
            loads = self.try_lengths(weights / self.fibers)
            share = 3 / (number + 3)
            flows = flows + share * (loads - flows)
            mean_lengths += share * (weights / self.fibers - mean_lengths)
            if number % 10 == 9:
                self.try_lengths(mean_lengths)
            if self.is_met(flows) or self.is_late:
                break
            needs = self.needs(loads)
            slope = (needs - needs @ weights) / max(self.value, 1)
            swing += max(0.1, share) * (slope**2 - swing)
            logarithm += 0.2 * 0.01 ** (number / rounds) * slope / np.sqrt(swing + 1e-4)
        return flows

    def finish(self, flows: Array) -> None:
        """Mix each source's trees for the least peak, and take the lanes' prices as lengths for more trees."""
        if self.is_met(flows) or self.is_late:
            return
        sources, lanes = flows.shape
        master = master_program(np.repeat([-np.inf, 1], [lanes, sources]), np.repeat([0.0, 1], [lanes, sources]))
        add_columns(master, np.ones(1), np.append(-self.fibers, np.zeros(sources))[None])
        fresh, work = [flows], MASTER_WORK
        for _ in range(MASTER_ROUNDS):
            for loads in fresh:
                add_columns(master, np.zeros(sources), np.hstack([loads, np.eye(sources)]))
            # Reserved wavelengths make the room uneven in the width, so it is taken afresh at the present bound.
            spare = self.room - self.fibers * self.width
            master.changeRowsBounds(lanes, np.arange(lanes), np.full(lanes, -np.inf), spare)
            master.setOptionValue("simplex_iteration_limit", max(work // master.getNumNz(), 0))
            master.run()
            work -= master.getInfo().simplex_iteration_count * master.getNumNz()
            peak = master.getObjectiveValue() - TOLERANCE
            if not is_optimal(master) or peak <= self.width:
                return
            prices = np.maximum(-np.array(master.getSolution().row_dual[:lanes]), 0)
            # The master's prices swing widely. Those between them and the best so far give better trees.
            fresh = [self.try_lengths(trust * self.best + (1 - trust) * prices) for trust in (0, 0.8)]
            if (spare + self.fibers * peak <= self.room).all() or self.is_late:
                return
