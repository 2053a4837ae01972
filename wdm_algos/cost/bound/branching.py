"""Branch and bound on the numbers of modules and on the open links. The routes stay fractional."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from wdm_algos.cost.bound.relaxation import Relaxation
from wdm_algos.model import Array

# It ends when so many branchings have together raised the bound by less than this share.
PATIENCE, LEAST_GAIN = 40, 2e-4


class Case(NamedTuple):
    bound: float
    order: int  # of equal ones the newest comes first
    lower: Array
    upper: Array
    values: Array | None  # None where there is nothing to branch on


def branch(relaxation: Relaxation, bound: float, enough: float) -> float:
    """The case with the lowest bound is split next, so that its bound holds for all at any time.

    The variable is chosen by *pseudocosts*: what rounding it down and up has gained so far.
    """
    program, design, newest = relaxation.program, relaxation.design, count(0, -1)
    whole, modules = design.routing, len(design.modules.link)
    gains, trials = np.zeros((2, whole)), np.zeros((2, whole))
    cost = program.cost[:whole] + np.append(np.zeros(modules), design.first_cost / relaxation.unit)

    def solved(known: float, lower: Array, upper: Array) -> Case:
        program.set_bounds(lower, upper)
        known = max(known, relaxation.solve(enough))
        values = program.values[:whole].copy()
        is_free = design.rates.setup == 0
        values[modules:][is_free] = np.minimum(design.by_link(1) @ program.values, 1)[is_free]
        is_open = program.is_solved and ((np.abs(values - np.rint(values)) > 1e-6) & (cost > 0)).any()
        return Case(known, next(newest), lower, upper, values if is_open else None)

    bounds = [-math.inf] * PATIENCE
    cases = [solved(bound, program.lower, program.upper)]
    while (case := heapq.heappop(cases)).bound < math.inf:
        bounds.append(case.bound)
        has_stalled = case.bound - bounds[-1 - PATIENCE] <= LEAST_GAIN * case.bound
        if case.values is None or case.bound >= enough or has_stalled or program.is_spent:
            break
        part = case.values - np.floor(case.values + 1e-6)
        moves = np.stack([part, 1 - part]) * (part > 1e-6)
        usual = gains.sum() / (trials * cost).sum() if gains.any() else 1
        at = (moves * (gains + usual * cost) / (trials + 1)).prod(axis=0).argmax()
        lowered, raised = case.upper.copy(), case.lower.copy()
        lowered[at], raised[at] = math.floor(case.values[at]), math.ceil(case.values[at])
        if at >= modules:
            lowered[:modules][design.modules.link == at - modules] = 0
        for side, limits in enumerate([(case.lower, lowered), (raised, case.upper)]):
            child = solved(case.bound, *limits)
            heapq.heappush(cases, child)
            gains[side, at] += min((child.bound - case.bound) / relaxation.unit / moves[side, at], cost[at])
            trials[side, at] += 1
    return max(bound, bounds[-1])
