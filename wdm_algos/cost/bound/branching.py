"""Branch and bound on the numbers of modules and on the open links. The routes stay fractional."""

import heapq
import math
from itertools import count

import numpy as np

from wdm_algos.cost.bound.relaxation import Relaxation

MOST_NODES = 2000


def branch(relaxation: Relaxation, bound: float, enough: float) -> float:
    """The case with the lowest bound is split next, so that its bound holds for all at any time."""
    program, whole, newest = relaxation.program, relaxation.design.routing, count(0, -1)
    cases, settled = [(bound, next(newest), program.lower, program.upper)], math.inf
    for _ in range(MOST_NODES):
        if not cases or cases[0][0] >= min(enough, settled) or program.is_spent:
            break
        known, _, lower, upper = heapq.heappop(cases)
        program.set_bounds(lower, upper)
        known = max(known, relaxation.solve(min(enough, settled)))
        values = program.values[:whole]
        doubt = np.abs(values - np.rint(values))
        weight = (doubt > 1e-6) * doubt * program.cost[:whole]
        if known >= min(enough, settled) or not program.is_solved or not weight.any():
            settled = min(settled, known)
            continue
        at = weight.argmax()
        raised, lowered = lower.copy(), upper.copy()
        raised[at], lowered[at] = math.ceil(values[at]), math.floor(values[at])
        heapq.heappush(cases, (known, next(newest), lower, lowered))
        heapq.heappush(cases, (known, next(newest), raised, upper))
    best = min(settled, cases[0][0]) if cases else settled
    return best if best < math.inf else bound
