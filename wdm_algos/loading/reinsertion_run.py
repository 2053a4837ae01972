"""One run of ruin and recreate, on a pool of columns that follows where there is room."""

from collections.abc import Iterator

import numpy as np

from wdm_algos.loading.pool import Columns, Pool
from wdm_algos.loading.reinsertion import MOST_CHANGES, WORK, Reinsertion, reinsert
from wdm_algos.loading.run import Design
from wdm_algos.loading.staircases import Staircases, scales_of, steps_for, total_cost
from wdm_algos.model import Array, Ragged

TEMPERATURE = 0.04  # in usual steps, at the start
FRUITLESS_EPOCHS, LEAST_GAIN = 10, 0.02  # it ends after so many that have each gained less than this share of a step
ENTRY_WORK = 250  # an epoch has so much work for each entry of the pool, and taking in new columns counts as well
RENEWAL_WORK, ENTRY_RENEWAL_WORK = 1_500_000, 120
PRICINGS, MOST_WIDTHS = 3, 3
NOISE, FREE_STEPS = 0.5, 0.1  # the spread of the logarithm of a price, and the share of the steps that are offered free


class ReinsertionRun:
    """It has what `least_cost_design` needs of a `Run`."""

    def __init__(self, stairs: Staircases, fixed_load: Array, pool: Pool, seed: np.random.SeedSequence) -> None:
        self.stairs, self.fixed_load, self.pool, self.random = stairs, fixed_load, pool, np.random.default_rng(seed)
        self.scales = scales_of(stairs, float(pool.columns.cost.mean()) or 1.0)
        self.best, self.epochs, self.fruitless_epochs, self.work = Design(self._cost(pool), pool), 0, 0, 0

    @property
    def is_exhausted(self) -> bool:
        return self.fruitless_epochs >= FRUITLESS_EPOCHS

    def prices(self) -> Iterator[tuple[Array, Array]]:
        """For the commodities of about one width, a resource is dear where it has no room for that."""
        stairs, random, columns, load = self.stairs, self.random, self.pool.columns, self.pool.load + self.fixed_load
        width, taken = np.zeros(columns.commodity[-1] + 1), steps_for(stairs, load)
        width[columns.commodity] = _widths(columns)
        widths = np.unique(width[width > 0])
        for similar in np.array_split(widths, min(MOST_WIDTHS, len(widths))):
            for _ in range(PRICINGS):
                own, count = random.choice(similar), len(taken)
                rise = (stairs.cost[steps_for(stairs, load + own)] - stairs.cost[taken]) / own
                price = self.scales.slope * self.scales.unit / 2 * random.lognormal(0, NOISE, count)
                price += rise * random.uniform(0.1, 1) * (random.random(count) > FREE_STEPS)
                yield np.repeat(price, stairs.ways), np.isin(width, similar)

    def epoch(self, new: Columns | None, time: float, work: float) -> None:
        pool = self.pool if new is None else self.pool.offered(new, self.epochs + 0.5)
        columns, stairs, load = pool.columns, self.stairs, pool.load + self.fixed_load
        usage, by_resource = columns.usage, columns.usage.tocsc()
        state = Reinsertion(
            stairs=stairs,
            first_column=np.searchsorted(columns.commodity, np.arange(columns.commodity[-1] + 2)),
            commodity=columns.commodity.astype(np.int64),
            cost=columns.cost,
            bulk=usage @ np.repeat(self.scales.slope * self.scales.unit, stairs.ways),
            width=_widths(columns),
            resources=Ragged(usage.indptr.astype(np.int64), usage.indices.astype(np.int32)),
            usage=usage.data,
            users=Ragged(by_resource.indptr.astype(np.int64), by_resource.indices.astype(np.int32)),
            units=pool.units.astype(np.int64),
            tried=np.zeros(len(pool.units), bool),
            load=load,
            taken=steps_for(stairs, load),
            changes=np.zeros((MOST_CHANGES, 2), np.int64),
            tally=np.zeros(2, np.int64),
            random=self.random.integers(2**62, size=1),
        )
        reinsert(
            state,
            TEMPERATURE * self.scales.unit * (1 - time),
            float(ENTRY_WORK * usage.nnz + RENEWAL_WORK if work else 0),
        )
        self.epochs += 1
        self.work += int(state.tally[WORK]) + RENEWAL_WORK + ENTRY_RENEWAL_WORK * usage.nnz
        self.pool = Pool(columns, state.units, np.where(state.tried | (state.units > 0), self.epochs, pool.last_useful))
        gain = self.best.cost - (cost := self._cost(self.pool))
        self.best = Design(cost, self.pool) if gain > 0 else self.best
        self.fruitless_epochs = 0 if gain > LEAST_GAIN * self.scales.unit else self.fruitless_epochs + 1

    def _cost(self, pool: Pool) -> float:
        taken = steps_for(self.stairs, pool.load + self.fixed_load)
        return total_cost(self.stairs, taken) + float(pool.units @ pool.columns.cost)


def _widths(columns: Columns) -> Array:
    """The most that each puts on one resource."""
    return np.asarray(columns.usage.max(axis=1).toarray(), np.float64).reshape(-1)
