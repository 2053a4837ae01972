"""A linear program that gains and loses rows, and the bound that any of its dual solutions proves."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from wdm_algos.model import Array
from wdm_algos.solvers.column_master import add_sparse_columns
from wdm_algos.solvers.integer_program import is_infeasible, is_optimal, is_out_of_steps, new_highs
from wdm_algos.stop import Stop

DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
NO_TAG, CUT = -1, -2
# A cut goes when it has been slack for so many rounds.
MOST_IDLE = 3
# Work counts in entries of the matrix that a simplex step may touch. This many take about a second.
WORK_IN_A_SECOND = 4e8
CALL_WORK, STEP_WORK, ROW_WORK = 1e-3 * WORK_IN_A_SECOND, 8000, 10
FEWEST_STEPS = 1000


class Rows(NamedTuple):
    """Each asks that its sum over the design variables be at least `least`."""

    entries: csr_array
    least: Array


def deepest(rows: Rows, values: Array, most: int) -> Array:
    """The numbers of those that the values miss by the greatest distance. Equal rows count once."""
    depth = (rows.least - rows.entries @ values) / np.sqrt(rows.entries.power(2).sum(axis=1) + 1e-9)
    distinct = np.unique(rows.entries @ np.sqrt(np.arange(len(values)) + np.pi) + rows.least, return_index=True)[1]
    best = distinct[np.argsort(-depth[distinct], kind="stable")[:most]]
    return best[depth[best] > 1e-3]


class Program:
    """The *design* variables come first, and have finite bounds. The columns of routes follow them."""

    def __init__(self, cost: Array, lower: Array, upper: Array, stop: Stop, seconds: float) -> None:
        """It ends at the stop, or after as much work as takes about so many seconds."""
        self.cost, self.lower, self.upper, self.stop = cost, lower, upper, stop
        self.highs = new_highs(presolve="off", simplex_dual_edge_weight_strategy=1, simplex_scale_strategy=0)
        self.highs.addCols(len(cost), cost, lower, upper, 0, [], [], [])
        self.entries, self.least = csr_array((0, len(cost))), np.zeros(0)
        self.tag, self.idle = np.zeros(0, np.int64), np.zeros(0, np.int64)  # by row
        self.values, self.flows, self.duals, self.slack = lower, np.zeros(0), np.zeros(0), np.zeros(0)
        self.work_left = seconds * WORK_IN_A_SECOND
        self.method: int | None = DUAL_SIMPLEX  # for what has changed since it was solved

    @property
    def is_solved(self) -> bool:
        return self.method is None

    @property
    def is_spent(self) -> bool:
        return self.work_left <= 0 or self.stop.is_due

    @property
    def is_infeasible(self) -> bool:
        return is_infeasible(self.highs)

    def spend(self, seconds: float) -> None:
        """For work outside the solver, by an estimate that rests on counts alone."""
        self.work_left -= seconds * WORK_IN_A_SECOND

    def add_rows(self, rows: Rows, tag: Array | int = NO_TAG, with_routes: csr_array | None = None) -> None:
        count, whole = len(rows.least), rows.entries if with_routes is None else with_routes
        if not count:
            return
        self.highs.addRows(
            count, rows.least, np.full(count, np.inf), whole.nnz, whole.indptr[:-1], whole.indices, whole.data
        )
        self.entries, self.least = vstack([self.entries, rows.entries], format="csr"), np.append(self.least, rows.least)
        self.tag, self.idle = np.append(self.tag, np.full(count, tag)), np.append(self.idle, np.zeros(count, np.int64))
        self.method = DUAL_SIMPLEX

    def add_columns(self, cost: Array, entries: csr_array) -> None:
        add_sparse_columns(self.highs, cost, entries)
        self.method = PRIMAL_SIMPLEX

    def set_bounds(self, lower: Array, upper: Array) -> None:
        self.lower, self.upper, self.method = lower, upper, DUAL_SIMPLEX
        self.highs.changeColsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)

    def drop_idle(self, may_go: Array) -> None:
        """Of these rows. Call it after solving, and before anything is added."""
        self.idle = np.where(self.slack > 1e-6, self.idle + 1, 0)
        stays = ~may_go | (self.idle < MOST_IDLE)
        self.highs.deleteRows(int((~stays).sum()), np.flatnonzero(~stays).astype(np.int32))
        self.entries, self.least, self.tag = self.entries[stays], self.least[stays], self.tag[stays]
        self.idle, self.slack, self.duals = self.idle[stays], self.slack[stays], self.duals[stays]

    def solve(self) -> bool:
        """Whether it found the optimum."""
        highs = self.highs
        step_work = STEP_WORK + highs.getNumNz() + ROW_WORK * highs.getNumRow()
        highs.setOptionValue("simplex_strategy", self.method or DUAL_SIMPLEX)
        # HiGHS sees no Ctrl-C, so it runs for about a second at a time.
        highs.setOptionValue("simplex_iteration_limit", int(WORK_IN_A_SECOND / step_work) + FEWEST_STEPS)
        while True:
            highs.setOptionValue("time_limit", highs.getRunTime() + self.stop.seconds_left)
            highs.run()
            self.work_left -= CALL_WORK + step_work * (10 + highs.getInfo().simplex_iteration_count)
            if is_optimal(highs):
                break
            if self.is_spent or not is_out_of_steps(highs):
                return False
        solution = highs.getSolution()
        self.values, self.flows = np.split(np.array(solution.col_value), [len(self.cost)])
        self.duals, self.slack = np.maximum(solution.row_dual, 0), np.array(solution.row_value) - self.least
        self.method = None
        return True

    def proven_by(self, duals: Array) -> float:
        """The design's part of the Lagrangian bound. It is summed here, so it rests on no tolerance of the solver."""
        reduced = self.cost - duals @ self.entries
        return math.fsum(duals * self.least) + math.fsum(reduced * np.where(reduced > 0, self.lower, self.upper))
