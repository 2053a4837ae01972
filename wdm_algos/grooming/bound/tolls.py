"""A Lagrangian bound. A client that changes services pays a *toll* for each leg, to the pair of nodes that carries it.

Each pair is then on its own. It buys whole carriers, sells their room at its tolls, and sends those of its own clients
over other pairs for whom that is cheaper. No tolls make that more than the least cost, and the best are searched for.
"""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.bound.chains import AllPairs, BusyPairs
from wdm_algos.grooming.bound.covers import Covers
from wdm_algos.model import Array
from wdm_algos.stop import Stop

CUTS = 12  # of the search for one level of all tolls
FIRST_STEP, LAST_STEP, MOMENTUM = 0.04, 0.001, 0.7


class Problem(NamedTuple):
    pairs: AllPairs | BusyPairs
    clients: Array  # [pair, kind]
    covers: Covers  # of those that no kept carrier has room for
    is_direct: Array  # by kind
    port: float  # for one leg
    kept_pair: Array  # by kept carrier with room
    kept_holds: Array  # [kept carrier, kind]: how many fill it, in fractions


class Tolls:
    """A *level* is the part of the `full` toll that is charged, from 0 to 1."""

    def __init__(self, problem: Problem, cost: Array, shares: Array, settled: float) -> None:
        """`settled` is what has been taken out of the `cost` of the carriers."""
        self.problem, self.cost, self.holds, self.settled = problem, cost, 1 / shares, settled
        full, self.chains = problem.pairs.tariff(cost, shares)
        self.is_closed, self.full = np.isinf(full), np.nan_to_num(full, posinf=0)
        carrier, kind = np.nonzero(problem.kept_holds)
        self.is_closed[problem.kept_pair[carrier], kind] = False
        self.may_change = (problem.clients > 0) & ~problem.is_direct

    def at(self, level: Array | float) -> tuple[float, Array]:
        """The bound, and its slope in the level of each pair and kind."""
        problem, tolls, rows = self.problem, level * self.full, np.arange(len(self.cost))
        chain, legs_of = self.chains(np.where(self.is_closed, np.inf, tolls), problem.port, self.may_change)
        chain, direct = np.where(self.may_change, chain, np.inf), tolls + problem.port
        # A carrier is taken to be full of the kind that pays best.
        best = np.transpose([(tolls * holds).argmax(axis=1) for holds in self.holds])
        holds = self.holds[np.arange(len(self.holds)), best]
        loss = np.maximum(self.cost - tolls[rows[:, None], best] * holds, 0)
        least, bought, left_out = problem.covers.cheapest(loss, np.maximum(chain - direct, 0))
        changing = np.where(chain <= direct, problem.clients, left_out)
        takings = tolls[problem.kept_pair] * problem.kept_holds
        kept, kept_best = np.arange(len(takings)), takings.argmax(axis=1)
        paid = (problem.clients * np.minimum(chain, direct)).sum() - takings[kept, kept_best].sum()
        lacking = legs_of(changing) + problem.clients - changing
        pair, carrier = np.nonzero(bought)
        np.subtract.at(lacking, (pair, best[pair, carrier]), (bought * holds)[pair, carrier])
        np.subtract.at(lacking, (problem.kept_pair, kept_best), problem.kept_holds[kept, kept_best])
        return float(self.settled + least.sum() + paid), lacking * self.full

    def at_one_level(self) -> tuple[float, float]:
        """The best bound and its level. The bound is concave, so the next try is where two tangents meet."""

        def tangent(level: float) -> tuple[float, float, float]:
            bound, slope = self.at(level)
            return bound, level, float(slope.sum())

        low, high = tangent(0), tangent(1)
        best = max(low, high)
        for _ in range(CUTS):
            if low[2] <= 0 or high[2] >= 0:
                break
            level = (high[0] - high[1] * high[2] - low[0] + low[1] * low[2]) / (low[2] - high[2])
            best = max(best, new := tangent(min(max(level, 0), 1)))
            if math.isclose(new[0], low[0] + (level - low[1]) * low[2], rel_tol=1e-6):
                break
            low, high = (new, high) if new[2] > 0 else (low, new)
        return best[:2]

    def ascend(self, start: float, steps: int, stop: Stop) -> float:
        """Each level follows its recent slopes, in steps that get shorter."""
        level, best = np.full(self.full.shape, start), -math.inf
        mean, square = np.zeros((2, *self.full.shape))
        for step in np.geomspace(FIRST_STEP, LAST_STEP, steps):
            if stop.is_due:
                break
            bound, slope = self.at(level)
            best, mean, square = (
                max(best, bound),
                MOMENTUM * mean + (1 - MOMENTUM) * slope,
                0.95 * square + 0.05 * slope**2,
            )
            level = np.clip(level + step * mean / np.sqrt(square + 1e-300), 0, 1)
        return best
