"""One annealing run: its pool of columns, its cuts, and its schedule."""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.loading.cuts import no_cuts
from wdm_algos.loading.equilibrium import WORK, new_flow
from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.loading.staircases import Staircases, scales_of
from wdm_algos.loading.step_moves import LONGEST_CHAIN, MOST, anneal
from wdm_algos.loading.walk import BEST_COST, FLOW_COST, LEAST_FLOW_COST, PERSISTENCE, TRIALS, Walk
from wdm_algos.model import Array

# Temperatures count in usual steps. The first cycle starts at the second of these, and later ones up to the third,
# or up to a multiple of that after cycles which found nothing.
COLDEST, WARM, HOT = 0.07, 0.17, 0.45
# A cycle has so many trials for each two staircases that can move, in at most so many epochs.
CYCLE_TRIALS, CYCLE_EPOCHS, FEWEST_TRIALS = 300, 30, 1500
FRUITLESS_CYCLES = 6
GUIDE = 0.1  # the share of capacity's cost in bulk that a load pays, even where there is room
# One unit of overload is priced like capacity in bulk, plus this share of what the dearest column costs more.
COLUMN_STIFFNESS = 0.1
# The cuts for each staircase, in all, and times the resources. Of the assumed ones, this share ends with each epoch.
CUTS, MOST_CUTS, MOST_CUT_CELLS = 64, 8192, 8_000_000
EXPIRING = 0.25
# The work of finding new columns and taking them in: in any case, for each item of their content, and for each entry.
RENEWAL_WORK, CONTENT_WORK, ENTRY_WORK = 8_000_000, 700, 300


class Design(NamedTuple):
    cost: float
    pool: Pool


class Run:
    """It starts on the steps `taken`. An *epoch* is the time between two changes of its columns."""

    def __init__(
        self, stairs: Staircases, fixed_load: Array, pool: Pool, taken: Array, seed: np.random.SeedSequence
    ) -> None:
        self.fixed_load, self.taken, self.random = fixed_load, taken, np.random.default_rng(seed)
        self.scales = scales_of(stairs, float(pool.columns.cost.mean()) or 1.0)
        self.stairs = stairs._replace(
            cost=stairs.cost / self.scales.unit, joint_cost=stairs.joint_cost / self.scales.unit
        )
        self.movable, self.width = np.flatnonzero(np.diff(stairs.first) > 1), float(pool.columns.usage.data.mean())
        self.limit = np.repeat(stairs.capacity[taken], stairs.ways)
        self.cuts = no_cuts(
            min(CUTS * len(taken), MOST_CUTS, MOST_CUT_CELLS // len(fixed_load)), len(taken), len(fixed_load)
        )
        self.figures, self.tally = np.zeros(5), np.zeros(5, np.int64)
        self.figures[BEST_COST], self.best = math.inf, Design(math.inf, pool)
        self.figures[PERSISTENCE], self.cycle = MOST, CYCLE_TRIALS * len(self.movable) ** 2
        self.epochs = self.fruitless_cycles = 0
        self.hottest, self.cycle_time, self.cycle_trials = WARM, 0.0, 0.0
        self._use(pool)

    @property
    def present(self) -> Pool:
        flow, places = self.walk.flow, self.pool.places
        count = flow.units[places]
        useful = np.where(flow.tried[places] | (count > 0), self.epochs, self.pool.last_useful)
        return Pool(self.pool.columns, count, useful)

    @property
    def work(self) -> int:
        return int(self.tally[WORK])

    @property
    def is_exhausted(self) -> bool:
        return self.fruitless_cycles >= FRUITLESS_CYCLES

    def epoch(self, new: Columns | None, time: float, work: float) -> None:
        """`time` runs from 0 to 1 over the whole search."""
        if new is not None:
            self._use(self.present.offered(new, self.epochs + 0.5))
            self.tally[WORK] += RENEWAL_WORK + CONTENT_WORK * len(new.content.items)
            self.tally[WORK] += ENTRY_WORK * len(self.walk.table.resource)
        walk, figures = self.walk, self.figures
        figures[FLOW_COST] = figures[LEAST_FLOW_COST] + (walk.table.cost.astype(float) * walk.flow.units).sum()
        before = figures[BEST_COST]
        anneal(walk, self._temperature(time), float(work), float(max(self.cycle / CYCLE_EPOCHS, FEWEST_TRIALS)))
        if figures[BEST_COST] < before:
            self.best = Design(
                figures[BEST_COST] * self.scales.unit, self.pool._replace(units=walk.best[self.pool.places])
            )
            self.fruitless_cycles = 0
        self.epochs += 1

    def _temperature(self, time: float) -> float:
        """A cycle cools over the time that is left, unless it has had enough trials sooner. The next starts hotter."""
        by_trials = (self.figures[TRIALS] - self.cycle_trials) / max(self.cycle, 1)
        if by_trials >= 1 or not len(self.movable):
            self.hottest, self.cycle_time, self.cycle_trials = (
                self.random.uniform(WARM, HOT * (1 + self.fruitless_cycles)),
                time,
                self.figures[TRIALS],
            )
            self.fruitless_cycles, by_trials = self.fruitless_cycles + 1, 0.0
        cooled = max(by_trials, (time - self.cycle_time) / max(1 - self.cycle_time, 1e-9))
        return float(self.hottest * (COLDEST / self.hottest) ** cooled)

    def _use(self, pool: Pool) -> None:
        stairs, unit, slope = self.stairs, np.float32(self.scales.unit), self.scales.slope
        table = pool.table(np.repeat(GUIDE * unit * slope, stairs.ways))
        # What all columns of a commodity cost would only take digits from their differences.
        least = np.where(np.isinf(table.guide), np.inf, table.cost).min(axis=1, keepdims=True)
        table = table._replace(cost=(table.cost - least) / unit, guide=(table.guide - least) / unit)
        self.figures[LEAST_FLOW_COST] = least[pool.columns.commodity, 0].astype(float) @ pool.units / unit
        dearest = float(table.cost[pool.places].max())
        stiffness = float(np.median(slope) / self.width + COLUMN_STIFFNESS * dearest / self.width**2)
        bar = 1e4 * stiffness * max(self.width, float(np.median(stairs.capacity[stairs.first[1:] - 1])))
        toll = np.repeat(bar * (stairs.capacity[self.taken] == 0), stairs.ways)
        count = pool.by_place(pool.units, 0, np.int32)
        flow = new_flow(count, pool.load + self.fixed_load, toll, self.limit, stiffness, self.width, self.tally)
        self.pool = pool
        self.cuts.is_stale[:] |= ~self.cuts.is_assumed | (self.random.random(len(self.cuts.need)) < EXPIRING)
        self.walk = Walk(
            stairs=stairs,
            table=table,
            flow=flow,
            cuts=self.cuts,
            taken=self.taken,
            bar=bar,
            movable=self.movable,
            chain=np.zeros((LONGEST_CHAIN, 2), np.int64),
            needed=self.taken.copy(),
            best=count.copy(),
            figures=self.figures,
            random=self.random.integers(2**62, size=1),
        )
