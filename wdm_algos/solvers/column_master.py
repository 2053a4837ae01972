"""Master programs that grow by columns."""

import math
from typing import Any

import numpy as np

from wdm_algos.model import Array
from wdm_algos.solvers.integer_program import is_infeasible, is_optimal, new_highs

__all__ = [
    "GROWING",
    "add_columns",
    "add_sparse_columns",
    "is_infeasible",
    "is_optimal",
    "master_program",
    "whole_bound",
]

# For a program that grows by columns: the primal simplex method keeps its basis, and Devex pricing is faster there.
GROWING = {"simplex_strategy": 4, "simplex_scale_strategy": 0, "simplex_primal_edge_weight_strategy": 1}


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


def whole_bound(bound: float) -> int:
    """A solver's lower bound on a count, rounded up with room for its tolerances."""
    return max(math.ceil(bound - 1e-3), 0) if math.isfinite(bound) else 0
