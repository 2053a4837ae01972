"""Cut-set inequalities: the links that leave a set of nodes hold the traffic that does, in whole modules.

They are rounded as by Magnanti and Mirchandani (1993). A tabu search moves many sets at once, one node at a time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from wdm_algos.cost.bound.design import Design
from wdm_algos.cost.bound.program import Rows, deepest
from wdm_algos.model import Array, Protection

TINY = 6  # nodes, of which all sets are tried
MOST_SETS, MOST_CELLS = 256, 500_000  # that move at once, and their number times that of the variables
STEPS, TABU_STEPS = 24, 4
MOST_DIVISORS = 4  # the sizes of module by which a cut is rounded
FULL_SHARE = 0.7  # of the sets, in which modules at their limit count as fixed
LEAST_VIOLATION = 1e-3
SECONDS_FOR_A_STEP, SECONDS_FOR_A_CELL = 1e-3, 6e-8


class Rule(NamedTuple):
    """What a cut must hold: as it is, or when any one of its links has failed."""

    demand: csr_array  # [from, to], in slots
    fixed: Array  # by arc. It is part of `demand`.
    survives: bool


class Rounded(NamedTuple):
    """For each set."""

    factors: Array  # [set, module]
    by_link: Array  # [set, link]: what the link would add to the sum in the present solution
    is_gate: Array  # [set, link]: whether that comes from its being open, and not from its modules
    counts: Array  # [set, link]: whether it is in the cut, and has not failed
    least: Array
    demand: Array

    @property
    def violation(self) -> Array:
        return self.least - (self.by_link * self.counts).sum(axis=1)


class Cutsets:
    def __init__(self, design: Design) -> None:
        self.design, self.chance = design, np.random.default_rng(0)
        graph, traffic, free = design.graph, design.traffic, design.traffic.free
        self.ends = graph.tail[::2], graph.head[::2]
        arcs = np.arange(len(graph.tail))
        self.incidence = csr_array((np.ones(len(arcs)), (graph.tail, arcs >> 1)), (graph.nodes, design.links))
        self.of_link = design.by_link(1)[:, : len(design.modules.link)]

        def rule(slots: Array, by_lane: Array, survives: bool) -> Rule:
            shape, fixed = (graph.nodes, graph.nodes), by_lane[traffic.arc_lane]
            asked = csr_array((slots, (free.source, free.target)), shape)
            asked = asked + asked.T if traffic.lanes_of_link == 1 else asked
            return Rule(csr_array(asked + csr_array((fixed, (graph.tail, graph.head)), shape)), fixed, survives)

        self.rules = [rule(free.fewest_slots * free.paths, traffic.fixed, False)]
        if (is_protected := free.protection != Protection.NONE).any():
            self.rules.append(rule(free.fewest_slots * is_protected, traffic.taken, True))
        self.sets = min(MOST_SETS, MOST_CELLS // design.routing + 1)
        self.found = np.zeros((0, graph.nodes), bool)

    def violated(self, values: Array, most: int) -> tuple[Rows, float]:
        """And the seconds that the search takes."""
        design, count = self.design, len(self.design.modules.link)
        sizes, size = np.unique(design.modules.capacity, return_inverse=True)
        divisors = sizes[np.argsort(-np.bincount(size, values[:count]), kind="stable")[:MOST_DIVISORS]]
        found, sets = [], []
        for rule in self.rules:
            starts = self._starts(values)
            row, column = np.divmod(self.chance.permutation(len(starts) * len(divisors))[: self.sets], len(divisors))
            is_full = (values[:count] >= design.most_modules - 1e-6) & (self.chance.random((len(row), 1)) < FULL_SHARE)
            for inside, cut in self._walk(rule, starts[row], divisors[column, None], is_full, values):
                own = np.flatnonzero(cut.violation > LEAST_VIOLATION)
                counts, gates, least = cut.counts[own], cut.is_gate[own], cut.least[own, None]
                by_module = cut.factors[own] * (counts & ~gates)[:, design.modules.link]
                found.append(csr_array(np.hstack([by_module, (counts & gates) * least, least])))
                sets.append(inside[own])
        table = vstack(found, format="csr")
        rows = Rows(table[:, :-1], table[:, [-1]].toarray()[:, 0])
        rows.entries.resize(table.shape[0], design.size)
        best = deepest(rows, values, most)
        self.found = np.vstack(sets)[best]
        seconds = len(sets) * (SECONDS_FOR_A_STEP + SECONDS_FOR_A_CELL * len(row) * design.routing)
        return Rows(rows.entries[best], rows.least[best]), seconds

    def _starts(self, values: Array) -> Array:
        """All sets of a tiny network. Otherwise those last found, and balls of well-joined nodes from one node up."""
        graph, chance = self.design.graph, self.chance
        if graph.nodes <= TINY:
            return (np.arange(1, 2**graph.nodes - 1)[:, None] >> np.arange(graph.nodes)) & 1 > 0
        room = self.design.by_link(self.design.modules.capacity) @ values
        lengths = chance.uniform(0.5, 1.5, len(room)) / (room + 0.1 * room.mean() + 1e-9)
        distance = graph.distances_from(np.repeat(lengths, 2), chance.integers(graph.nodes, size=self.sets))
        size = np.ceil((graph.nodes / 2) ** chance.uniform(-0.1, 1.1, (self.sets, 1)) - 0.5)
        sets = np.vstack([self.found, distance.argsort(axis=1, kind="stable").argsort(axis=1) < size])
        return sets ^ (chance.random((len(sets), 1)) < 0.5)

    def at_nodes(self) -> Rows:
        """Those of single nodes, for modules of the usual size. A search would take many rounds to meet them all."""
        design, modules = self.design, self.design.modules
        divisor = np.quantile(modules.capacity, 0.5, method="lower")
        demand = np.maximum(self.rules[0].demand.sum(axis=0), self.rules[0].demand.sum(axis=1))
        cells = (self.incidence @ design.by_link(modules.capacity)).tocoo()
        factors = _rounding(cells.data, demand[cells.row], divisor)[0]
        return Rows(csr_array((factors, cells.coords), cells.shape), np.ceil(demand / divisor - 1e-9))

    def _walk(
        self, rule: Rule, inside: Array, divisor: Array, is_full: Array, values: Array
    ) -> Iterator[tuple[Array, Rounded]]:
        """Each step moves the node that promises the most violation, if the rounding stayed as it is."""
        rows, tabu = np.arange(len(inside)), np.zeros(inside.shape, np.int64)
        for step in range(1, STEPS + 1):
            crosses = inside[:, self.ends[0]] != inside[:, self.ends[1]]
            outward, inward = (rule.demand @ ~inside.T).T, (rule.demand.T @ inside.T).T
            cut = self._rounded(rule, inside, crosses, (outward * inside).sum(axis=1), divisor, is_full, values)
            yield inside.copy(), cut
            if inside.shape[1] <= TINY:
                return
            sign = np.where(crosses, -1, 1)
            sums = (self.incidence @ (cut.by_link * np.where(crosses & ~cut.counts, 0, sign)).T).T
            demand = cut.demand[:, None] + np.where(inside, -1, 1) * (outward - inward)
            promise = np.ceil(demand / divisor - 1e-9) - sums + 0.05 * self.chance.random(inside.shape)
            at_border = (self.incidence @ crosses.T).T > 0
            size = inside.sum(axis=1, keepdims=True)
            is_last = np.where(inside, size, inside.shape[1] - size) == 1
            node = np.where(at_border & ~is_last & (tabu < step), promise, -np.inf).argmax(axis=1)
            inside[rows, node] ^= True
            tabu[rows, node] = step + TABU_STEPS

    def _rounded(
        self, rule: Rule, inside: Array, counts: Array, demand: Array, divisor: Array, is_full: Array, values: Array
    ) -> Rounded:
        """The modules that are `is_full` count as all lit, which takes them out of the inequality."""
        design, modules = self.design, self.design.modules
        lit = values[: len(modules.link)]
        if rule.survives:
            room = self.of_link @ (lit * modules.capacity) - rule.fixed[::2]
            rows, failed = np.arange(len(counts)), np.where(counts, room, -np.inf).argmax(axis=1)
            demand = demand - counts[rows, failed] * rule.fixed[2 * failed + ~inside[rows, self.ends[0][failed]]]
            counts = counts & (np.arange(design.links) != failed[:, None])
        demand = demand - (is_full & counts[:, modules.link]) @ (modules.capacity * design.most_modules)
        factors, least = _rounding(modules.capacity, demand[:, None], divisor)
        factors[is_full] = 0
        by_modules, by_gate = (self.of_link @ (factors * lit).T).T, least * values[design.open]
        is_gate = (by_gate < by_modules - 1e-6) & (design.rates.setup > 0)
        return Rounded(factors, np.where(is_gate, by_gate, by_modules), is_gate, counts, least[:, 0], demand)


def _rounding(capacity: Array, demand: Array, divisor: Array) -> tuple[Array, Array]:
    """What modules count for, and what they must add up to, if their capacities add up to at least the demand."""
    least = np.maximum(np.ceil(demand / divisor - 1e-9), 0)
    rest = np.clip(demand - (least - 1) * divisor, 1e-9, divisor)
    whole = np.floor(capacity / divisor)
    return np.minimum(whole + np.minimum((capacity - whole * divisor) / rest, 1), least), least
