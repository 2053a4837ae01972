"""Network loading on columns that are given, against an integer program."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from wdm_algos.budget import no_progress
from wdm_algos.loading.annealing import Loading, least_cost_design
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.loading.reinsertion_run import ReinsertionRun
from wdm_algos.loading.staircases import Staircases, steps_for, total_cost
from wdm_algos.model import Ragged
from wdm_algos.stop import Stop

LINKS, STEPS, SIZE, COMMODITIES, CHOICES = 8, 12, 10, 12, 4


def columns_of(usage, cost, commodity):
    return Columns(
        np.array(commodity), np.array(cost, float), csr_array(np.array(usage, float)), Ragged.empty(len(cost))
    )


@pytest.mark.parametrize(("dearest_column", "gap"), [(0, 0), (1, 0.02)])
@pytest.mark.parametrize(("seed", "reinserts"), [(0, False), (1, False), (2, False), (3, True)])
def test_it_reaches_the_optimum_of_the_integer_program(seed, reinserts, dearest_column, gap):
    random, columns = np.random.default_rng(seed), COMMODITIES * CHOICES
    usage = random.random((columns, LINKS)).argsort(axis=1) < random.integers(1, 4, (columns, 1))
    module, cost = random.integers(20, 40, LINKS), random.integers(0, 2, columns) * dearest_column
    commodity, units = np.arange(columns) // CHOICES, random.integers(1, 9, COMMODITIES)
    level = np.tile(np.arange(STEPS, dtype=float), LINKS)
    stairs = Staircases(
        *(np.arange(LINKS + 1) * STEPS, level * SIZE, level * np.repeat(module, STEPS), 0 * level, np.arange(LINKS)),
        *(Ragged.from_lists([range(LINKS)] * LINKS), 1),
    )
    first = np.where(np.arange(columns) % CHOICES, 0, units[commodity])
    pool = Pool(columns_of(usage, cost, commodity), first, np.zeros(columns))
    design = least_cost_design(Loading(stairs, np.zeros(LINKS), None, reinserts), pool, Stop(5), 0, no_progress)

    carried = np.hstack([np.arange(COMMODITIES)[:, None] == commodity, np.zeros((COMMODITIES, LINKS))])
    rows = [
        LinearConstraint(carried, units, units),
        LinearConstraint(np.hstack([usage.T, -SIZE * np.eye(LINKS)]), ub=0),
    ]
    best = milp(np.append(cost, module), constraints=rows, integrality=1, bounds=Bounds(0, np.inf))
    assert np.bincount(commodity, design.pool.units).tolist() == units.tolist()
    reached = total_cost(stairs, steps_for(stairs, design.pool.load)) + cost @ design.pool.units
    assert reached == pytest.approx(best.fun, rel=gap + 1e-6)


def test_a_full_pool_keeps_the_columns_in_use_and_drops_the_stalest():
    usage = np.eye(18)
    units, useful = np.arange(16) == 0, np.arange(16.0)
    pool = Pool(columns_of(usage[:16], [0] * 16, [0] * 16), units.astype(int), useful)
    # The first of these is there already.
    pool = pool.offered(columns_of(usage[[2, 16, 17]], [0] * 3, [0] * 3), 20.0)
    assert sorted(pool.columns.usage.indices) == [0, 2, *range(4, 18)]
    assert pool.load.tolist() == usage[0].tolist()


def test_ruin_and_recreate_clears_a_step_whose_units_fit_elsewhere_only_together_with_others():
    # Three links hold 10 each. The units on link 0 fit into link 1 only once its own have moved on to link 2.
    stairs = Staircases(
        *(np.arange(4) * 2, np.tile([0.0, 10.0], 3), np.tile([0.0, 1.0], 3), np.zeros(6), np.arange(3)),
        *(Ragged.from_lists([range(3)] * 3), 1),
    )
    columns = columns_of(np.eye(3)[[0, 1, 1, 2, 2]], np.zeros(5), [0, 0, 1, 1, 2])
    pool = Pool(columns, np.array([8, 0, 8, 0, 4]), np.zeros(5))
    run = ReinsertionRun(stairs, np.zeros(3), pool, np.random.SeedSequence(0))
    run.epoch(None, 0.0, 1.0)
    assert (run.best.cost, run.best.pool.load.tolist()) == (2, [0, 10, 10])
