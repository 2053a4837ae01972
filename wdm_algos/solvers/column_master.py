"""Master programs that grow by columns."""

import math
from typing import Any

import highspy
import numpy as np

from wdm_algos.model import Array
from wdm_algos.solvers.integer_program import is_infeasible, is_optimal, is_out_of_time, new_highs, run_stoppably

__all__ = [
    "GROWING",
    "add_columns",
    "add_sparse_columns",
    "basic_columns",
    "is_infeasible",
    "is_optimal",
    "master_program",
    "solve_within",
    "whole_bound",
]

# For a program that grows by columns: the primal simplex method keeps its basis, and Devex pricing is faster there.
GROWING = {"simplex_strategy": 4, "simplex_scale_strategy": 0, "simplex_primal_edge_weight_strategy": 1}
DUAL_SIMPLEX = 1


def master_program(lower: Array, upper: Array) -> Any:
    """Rows with no columns yet."""
    highs = new_highs(**GROWING)
    highs.addRows(len(lower), lower, upper, 0, [], [], [])
    return highs


def add_columns(highs: Any, cost: Array, entries: Array) -> None:
    """Add a variable, 0 or more, for each row of the dense `entries`."""
    column, row = np.nonzero(entries)
    count = len(entries)
    start = np.searchsorted(column, np.arange(count))
    highs.addCols(count, cost, np.zeros(count), np.full(count, np.inf), len(row), start, row, entries[column, row])


def add_sparse_columns(highs: Any, cost: Array, entries: Any, upper: Array | float = np.inf) -> None:
    """The same for a matrix of compressed rows."""
    bounds = np.zeros(len(cost)), np.full(len(cost), upper)
    highs.addCols(len(cost), cost, *bounds, entries.nnz, entries.indptr[:-1], entries.indices, entries.data)


def basic_columns(highs: Any) -> Array:
    return np.array([status == highspy.HighsBasisStatus.kBasic for status in highs.getBasis().col_status], bool)


def solve_within(highs: Any, seconds: float, dual: bool = False) -> bool:
    """False if the time ran out. The `dual` simplex method is the one for bounds that have changed."""
    highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX if dual else GROWING["simplex_strategy"])
    highs.setOptionValue("time_limit", highs.getRunTime() + seconds)  # its clock runs on from solve to solve
    run_stoppably(highs, lambda: None)
    return not is_out_of_time(highs)


def whole_bound(bound: float) -> int:
    """A solver's lower bound on a count, rounded up with room for its tolerances."""
    return max(math.ceil(bound - 1e-3), 0) if math.isfinite(bound) else 0
