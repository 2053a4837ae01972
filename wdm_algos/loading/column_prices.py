"""The prices at which new columns are sought, so that the pool holds what the next trials will need."""

from collections.abc import Iterator

import numpy as np

from wdm_algos.loading.run import Run
from wdm_algos.model import Array

NOISE = 0.3  # the spread of the logarithm of a price
# The number of prices that bar something. A pool with many entries gets fewer.
MOST_AIMED, AIMED_ENTRIES = 16, 3_000_000
STAIRCASES_FOR_ONE_BARRED = 30


def varied_prices(run: Run) -> Iterator[tuple[Array, Array]]:
    """Prices by resource, and the commodities that they are meant for.

    The first are for all, and follow the present congestion. The others each bar a few resources to their users.
    """
    random, flow, table, stairs = run.random, run.walk.flow, run.walk.table, run.stairs
    pressure = flow.stiffness * np.maximum(flow.load - flow.limit, 0) * run.scales.unit
    yield (
        _price(run, np.zeros(len(run.taken), bool)) + pressure * random.choice([0, 1, 1]),
        np.ones(len(flow.in_use), bool),
    )
    load = flow.load.reshape(len(run.taken), -1).max(axis=1)
    # Where little lies above the step below, or anything above the top, routes around the staircase are worth most.
    may_fall = run.taken > stairs.first[:-1]
    chance = may_fall * (load > 0) / (np.maximum(load - stairs.capacity[run.taken - 1], 0) + run.width) ** 0.5
    chance += 10 * (load > stairs.capacity[run.taken]) + 1e-3 * (load > 0) + 1e-12
    is_used = flow.in_use[table.commodity] & table.users > 0
    for _ in range(min(MOST_AIMED, len(load) // 2, AIMED_ENTRIES // len(table.resource) + 1)):
        size = min(1 + int(random.integers(1 + len(load) // STAIRCASES_FOR_ONE_BARRED)), len(load))
        barred = np.isin(np.arange(len(load)), random.choice(len(load), size, replace=False, p=chance / chance.sum()))
        users = table.commodity[is_used & barred[table.resource // stairs.ways]]
        yield _price(run, barred), np.bincount(users, minlength=len(flow.in_use)) > 0


def _price(run: Run, barred: Array) -> Array:
    """Capacity in bulk, with some noise. A dark staircase mostly costs a part of its first step, or far more."""
    random, scales, stairs, count = run.random, run.scales, run.stairs, len(barred)
    bulk = scales.slope * random.lognormal(0, NOISE, count)
    opening = scales.opening / run.width * random.uniform(0.1, 1, count) ** 2
    is_dark, is_closed = stairs.capacity[run.taken] == 0, stairs.capacity[stairs.first[1:] - 1] == 0
    is_dark &= random.random(count) >= random.choice([0, 0, 0.1, 0.4])
    dear = 20 * float(scales.opening.max()) / run.width + 20 * float(scales.slope.max())
    price = (
        bulk * random.choice([0.1, 1]) + is_dark * opening * random.choice([1, 10]) + dear * (barred + 100 * is_closed)
    )
    return np.repeat(price * scales.unit, stairs.ways)
