"""The linear program of the whole cost, and the rounds of columns and cuts that raise its bound."""

import math

import numpy as np
from scipy.sparse import csr_array

from wdm_algos.cost.bound.cutsets import Cutsets
from wdm_algos.cost.bound.design import Design
from wdm_algos.cost.bound.flows import Flows
from wdm_algos.cost.bound.program import CUT, Program, Rows
from wdm_algos.cost.bound.quick import QuickBound
from wdm_algos.cost.bound.trees import Trees
from wdm_algos.cost.bound.zero_half import zero_half_cuts
from wdm_algos.model import Array
from wdm_algos.stop import Stop

CUTS_IN_A_ROUND = 120
# The rounds end when so many of them have together raised the bound by less than this share.
PATIENCE, LEAST_GAIN = 8, 1e-4


class Relaxation:
    """The solver sees costs in a `unit` that is about that of one module. What is returned is in the user's."""

    def __init__(self, design: Design, groups: list[Array], quick: QuickBound, stop: Stop, seconds: float) -> None:
        self.design, self.quick = design, quick
        cost, lower, upper = np.zeros(design.size), np.zeros(design.size), np.ones(design.size)
        cost[: design.routing] = np.append(design.modules.cost, design.rates.setup)
        self.unit = max(float(np.median(cost[cost > 0])), 1e-6 * quick.bound) if cost.any() else quick.bound or 1.0
        cost /= self.unit
        upper[: design.routing] = np.append(design.most_modules, design.is_usable)
        lower[design.open[design.lane_link[design.traffic.fixed > 0]]] = 1
        free = design.traffic.free
        # No routes cost more than the narrowest modes do on every link, twice.
        dearest = quick.routing + free.cheapest(0, 1)[1].sum() + design.rates.channel.sum() * free.most_slots.sum()
        lower[design.routing], upper[design.routing] = quick.routing / self.unit, 2 * dearest / self.unit
        cost[design.routing] = 1
        self.program = program = Program(cost, lower, upper, stop, seconds)
        self.flows = Flows(design, program, self.unit)
        self.cutsets, self.trees = Cutsets(design), Trees(design, groups)
        program.add_rows(design.standing_rows())
        program.add_rows(self.trees.standing_rows())
        program.add_rows(self.cutsets.at_nodes(), CUT)

    def price_slots(self) -> None:
        """The metric inequality of the quick bound's prices, where there are too many routes for columns."""
        design, quick, program = self.design, self.quick, self.program
        link_prices = np.bincount(design.lane_link, quick.lane_prices)
        metric = link_prices @ design.by_link(design.modules.capacity / self.unit)
        metric[design.routing] = 1
        program.add_rows(Rows(csr_array(metric[None]), np.array([quick.priced / self.unit])))

    def route(self) -> None:
        """From here on the commodities take routes. To leave one behind costs more than a module on every link."""
        penalty = 10 * (self.quick.bound / self.unit + self.program.cost.sum())
        self.flows.start(self.quick.lane_prices / self.unit, penalty)

    def solve(self, enough: float) -> float:
        """The bound once no column would lower the program's value. Infinite if the program has no solution."""
        program, best = self.program, -math.inf
        while not program.is_spent and best < enough:
            if not program.solve():
                return math.inf if program.is_infeasible else best
            proven, added = self.flows.generate()
            best = max(best, proven * self.unit)
            if not added:
                break
        return best

    def tighten(self, enough: float, share: float) -> float:
        """Add cuts while they pay, with at most this share of the work that is left."""
        program, bounds = self.program, [-math.inf] * PATIENCE
        reserve, deadline = (1 - share) * program.work_left, program.stop.time_share(share)
        while True:
            bound = self.solve(enough)
            if bound == math.inf or not self.flows.carries_all:
                return bounds[-1]
            bounds.append(max(bound, bounds[-1]))
            has_stalled = bounds[-1] - bounds[-1 - PATIENCE] <= LEAST_GAIN * bounds[-1]
            is_over = program.is_spent or program.work_left < reserve or deadline.is_due
            if bound >= enough or is_over or has_stalled or not program.is_solved or not self.cut():
                return bounds[-1]

    def cut(self) -> int:
        """Add rows that the solution violates, and return their number."""
        program, values = self.program, self.program.values
        self.flows.drop_idle()
        is_whole = (program.tag < 0) & (program.entries[:, [self.design.routing]].toarray()[:, 0] == 0)
        is_whole[: self.flows.lanes] = False
        whole = Rows(program.entries[is_whole], program.least[is_whole])
        most = max(CUTS_IN_A_ROUND, self.design.graph.nodes // 4)
        added = self.flows.link_strongly()
        for rows, seconds in (
            self.cutsets.violated(values, most),
            self.trees.violated(values),
            zero_half_cuts(whole, values, most // 2),
        ):
            program.add_rows(rows, CUT)
            program.spend(seconds)
            added += len(rows.least)
        return added
