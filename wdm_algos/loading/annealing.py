"""The search from top to bottom: make the load fit the top steps, then let two runs anneal side by side."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import repeat
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress, usable_cores
from wdm_algos.interrupts import postponing
from wdm_algos.loading.column_prices import varied_prices
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.loading.reinsertion_run import ReinsertionRun
from wdm_algos.loading.run import Design, Run
from wdm_algos.loading.staircases import Staircases, steps_for
from wdm_algos.model import Array
from wdm_algos.stop import Stop

EPOCH_WORK = 1e8  # in entries of a table, of which that many take about a third of a second
RELIEVING_EPOCHS = 12
FEW_COMMODITIES = 200  # so many get those epochs whatever the time
SHORT_EPOCHS = 8  # the first so many are shorter, since the pool has yet to fill


class Loading(NamedTuple):
    stairs: Staircases
    fixed_load: Array  # by resource
    # From prices by resource and the commodities that are wanted, to a good column for each. None if there is no other.
    new_columns: Callable[[Array, Array], Columns] | None
    reinserts: bool = False  # whether ruin and recreate comes first, for as long as it gains
    is_thread_safe: bool = False  # whether two runs may ask for new columns at once


def least_cost_design(
    loading: Loading, pool: Pool, stop: Stop, seed: int, progress: Progress, enough: float = -math.inf
) -> Design:
    """An iteration of `stop` is the work of a full epoch.

    The search ends sooner at a cost that is low `enough`, or if several cycles in a row find nothing.
    """
    if not pool.units.any():
        return Design(0.0, pool)
    first, *seeds = np.random.SeedSequence(seed).spawn(5)
    stairs, pool = _within_top_steps(loading, pool, first, stop)
    done = 0.0
    if loading.reinserts:
        quick = [ReinsertionRun(stairs, loading.fixed_load, pool, each) for each in seeds[2:]]
        design, done = _side_by_side(quick, loading, stop, done, progress, enough)
        if stop.spent(done) >= 1 or design.cost <= enough:
            return design
        pool = design.pool
    taken = steps_for(stairs, pool.load + loading.fixed_load)
    runs = [Run(stairs, loading.fixed_load, pool, taken.copy(), each) for each in seeds[:2]]
    return _side_by_side(runs, loading, stop, done, progress, enough)[0]


def _side_by_side(
    runs: Sequence[Run | ReinsertionRun], loading: Loading, stop: Stop, before: float, progress: Progress, enough: float
) -> tuple[Design, float]:
    """The best of the runs, and the iterations done by their end, with those `before` them."""
    done, epoch_seconds = before, 0.0
    # Ctrl-C counts only between epochs, when no kernel runs.
    with postponing() as interrupts, ThreadPoolExecutor(min(usable_cores(), len(runs))) as threads, stop.catching():
        for run in runs:
            run.epoch(None, 0.0, 0.0)
        while (spent := stop.spent(done)) < 1 and not all(run.is_exhausted for run in runs):
            # An epoch cannot be cut short, so none begins that would mostly lie beyond the time limit.
            if min(run.best.cost for run in runs) <= enough or 2 * stop.seconds_left < epoch_seconds:
                break
            started = stop.elapsed
            progress("Dimensioning", spent, "")
            work = EPOCH_WORK * min(runs[0].epochs / SHORT_EPOCHS, 1) ** 2
            each = threads.map if loading.is_thread_safe else map
            new = each(partial(_new_columns, loading), runs)
            list(threads.map(type(runs[0]).epoch, runs, new, repeat(spent), repeat(work)))
            done = before + max(run.work for run in runs) / EPOCH_WORK
            epoch_seconds = stop.elapsed - started
            interrupts.deliver()
    return min((run.best for run in runs), key=lambda design: design.cost), done


def _new_columns(loading: Loading, run: Run | ReinsertionRun) -> Columns | None:
    if loading.new_columns is None:
        return None
    prices = varied_prices(run) if isinstance(run, Run) else run.prices()
    return Columns.plus(*(loading.new_columns(*asked) for asked in prices))


def _within_top_steps(
    loading: Loading, pool: Pool, seed: np.random.SeedSequence, stop: Stop
) -> tuple[Staircases, Pool]:
    """Overload is spread as far as that goes. What is left of it is added to the top steps."""
    stairs, tops = loading.stairs, loading.stairs.first[1:] - 1

    def overload(pool: Pool) -> Array:
        peak = (pool.load + loading.fixed_load).reshape(len(tops), -1).max(axis=1)
        return np.maximum(peak - stairs.capacity[tops], 0)

    if overload(pool).any():
        run = Run(stairs, loading.fixed_load, pool, tops.copy(), seed)
        while run.epochs < RELIEVING_EPOCHS and overload(pool).any():
            if stop.is_due and len(pool.units) > FEW_COMMODITIES:
                break
            run.epoch(_new_columns(loading, run), 0.0, 0.0)
            pool = min(pool, run.present, key=lambda each: overload(each).sum())
    capacity = stairs.capacity.copy()
    capacity[tops] += overload(pool)
    return stairs._replace(capacity=capacity), pool
