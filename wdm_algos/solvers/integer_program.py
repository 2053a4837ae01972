"""An integer program built from arrays, and solved by HiGHS in a way that Ctrl-C can stop."""

import math
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from wdm_algos.child_process import POLL_SECONDS
from wdm_algos.interrupts import postponing
from wdm_algos.model import Array
from wdm_algos.stop import Stop

TOLERANCE = 1e-6


class Solution(NamedTuple):
    values: Array | None  # None where no feasible point was found
    bound: float  # nothing within the variables' bounds costs less
    reduced_costs: Array  # of a relaxation
    interrupted: bool


class Program:
    """Minimize a cost over whole numbers, 0 or more, subject to rows."""

    def __init__(self) -> None:
        self.cost, self.lower, self.upper, self.row_lower, self.row_upper = np.zeros((5, 0))
        self._whole: list[bool] = []
        self._entries: list[tuple[Array, ...]] = []

    def variables(self, cost: Array, upper: Array | float = math.inf, whole: bool = True) -> Array:
        """Add a variable for each cost, and return their numbers."""
        first = len(self.cost)
        self._whole += [whole] * len(cost)
        self.cost, self.upper = np.append(self.cost, cost), np.append(self.upper, np.full(len(cost), upper))
        self.lower = np.append(self.lower, np.zeros(len(cost)))
        return np.arange(first, len(self.cost))

    def rows(self, count: int, lower: Array | float = -math.inf, upper: Array | float = math.inf) -> Array:
        first = len(self.row_lower)
        self.row_lower = np.append(self.row_lower, np.full(count, lower))
        self.row_upper = np.append(self.row_upper, np.full(count, upper))
        return np.arange(first, first + count)

    def enter(self, rows: Array, variables: Array, factors: Array | float) -> None:
        """Put variables into rows. No variable may enter one row twice."""
        self._entries.append(tuple(np.broadcast_arrays(rows, variables, np.asarray(factors, float))))

    def solve(
        self,
        seconds: float,
        tick: Callable[[], None],
        *,
        relaxed: bool = False,
        between: tuple[Array, Array] | None = None,
        start: Array | None = None,
        **options: object,
    ) -> Solution:
        """`tick` is called while waiting, `between` narrows the variables' bounds, and `options` go to HiGHS."""
        highs = self.solver(relaxed, between, start, time_limit=float(max(seconds, 0)), **options)
        with (stop := Stop()).catching():
            run_stoppably(highs, tick)
        info, solution = highs.getInfo(), highs.getSolution()
        if relaxed:
            found = is_optimal(highs)
            bound = info.objective_function_value if found else -math.inf
        else:
            found, bound = info.primal_solution_status == highspy.kSolutionStatusFeasible, info.mip_dual_bound
        return Solution(
            np.array(solution.col_value) if found else None, bound, np.array(solution.col_dual), stop.interrupted
        )

    def solver(
        self,
        relaxed: bool = False,
        between: tuple[Array, Array] | None = None,
        start: Array | None = None,
        **options: object,
    ) -> Any:
        """HiGHS with this program loaded, for a caller that runs it in its own way."""
        highs = new_highs(**{"mip_rel_gap": 0.0, **options})
        highs.passModel(self._model(relaxed, between or (self.lower, self.upper)))
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start.astype(float))
        return highs

    def _model(self, relaxed: bool, between: tuple[Array, Array]) -> Any:
        row, variable, factor = map(np.concatenate, zip(*self._entries, strict=True))
        order = np.argsort(variable, kind="stable")
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self.cost), len(self.row_lower)
        model.col_cost_, (model.col_lower_, model.col_upper_) = self.cost, between
        model.row_lower_, model.row_upper_ = self.row_lower, self.row_upper
        model.a_matrix_.start_ = np.searchsorted(variable[order], np.arange(len(self.cost) + 1))
        model.a_matrix_.index_, model.a_matrix_.value_ = row[order], factor[order]
        if not relaxed:
            kinds = highspy.HighsVarType
            model.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in self._whole]
        return model


def new_highs(**options: object) -> Any:
    highs = highspy.Highs()
    highs.silent()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    return highs


def is_optimal(highs: Any) -> bool:
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def is_infeasible(highs: Any) -> bool:
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible)


def is_out_of_steps(highs: Any) -> bool:
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit)


def is_out_of_time(highs: Any) -> bool:
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit)


def run_stoppably(highs: Any, tick: Callable[[], None]) -> None:
    """Solve in another thread, since Python sees no signal during a call into HiGHS. Ctrl-C cancels the solver.

    highspy's `startSolve` would not do: its lock belongs to the class, so a process could solve one program at a time.
    """
    failures: list[Exception] = []

    def solve() -> None:
        try:
            highs.run()
        except Exception as error:
            failures.append(error)
        finally:
            highspy.Highs.resetThreadScheduler(False)  # this thread's own. On Windows it could not end otherwise.

    highs.HandleUserInterrupt = True
    thread = threading.Thread(target=solve)
    with postponing() as interrupts:
        thread.start()
        try:
            thread.join(POLL_SECONDS)
            while thread.is_alive():
                interrupts.deliver()
                tick()
                thread.join(POLL_SECONDS)
        finally:
            if thread.is_alive():  # highspy never forgets a cancellation, and the solver may be run again
                highs.cancelSolve()
            thread.join()
    for error in failures:
        raise error
