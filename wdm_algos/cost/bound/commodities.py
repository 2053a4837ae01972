"""Demands that are alike, and the least that their transceivers and regenerators cost on any route."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wdm_algos.cost.bound.segments import fewest_segments
from wdm_algos.model import NO_MODE, Array, Network, Options, Protection, Services
from wdm_algos.model.demands import GBPS_TOLERANCE
from wdm_algos.model.prices import Prices

# A knapsack counts in steps of rate. A demand of more steps may take fractions of services.
MOST_STEPS, STEPS_IN_LOWEST_RATE = 64, 8


@dataclass(frozen=True, eq=False)
class Commodities:
    """Without equipment there is one mode, and a demand is one service in it."""

    source: Array
    target: Array
    protection: Array
    count: Array  # of demands
    steps: Array  # of one demand
    is_groomed: Array  # whether it takes fractions of services that others share. Their cost is not counted here.
    rates: Array  # by mode, in steps
    slots: Array  # [commodity, mode]: of one service
    cost: Array  # the same, infinite where it cannot have that mode

    def __len__(self) -> int:
        return len(self.source)

    def cheapest(self, cost_weight: float, slot_price: Array | float) -> tuple[Array, Array]:
        """The slots and the cost of each commodity, in the mix of modes that is cheapest at these prices."""
        is_usable, rows = np.isfinite(self.cost), np.arange(len(self))
        cost = np.where(is_usable, self.cost, 0)
        price = np.where(is_usable, cost_weight * cost + np.reshape(slot_price, (-1, 1)) * self.slots, np.inf)
        figures = np.stack([price, self.slots, cost])
        is_small = (self.steps <= MOST_STEPS) & ~self.is_groomed
        whole = (self.steps * is_small).astype(np.int64)
        best = np.zeros((3, len(self), int(whole.max(initial=0)) + 1))
        for step in range(1, best.shape[2]):
            totals = best[:, :, np.maximum(step - self.rates, 0)] + figures
            best[:, :, step] = totals[:, rows, totals[0].argmin(axis=1)]
        mode = (price / self.rates).argmin(axis=1)
        in_fractions = figures[:, rows, mode] * self.steps / self.rates[mode]
        _, slots, cost = np.where(is_small, best[:, rows, whole], in_fractions) * self.count
        return slots, cost

    @cached_property
    def fewest_slots(self) -> Array:
        slots = self.cheapest(0, 1)[0]
        return np.where(self.is_groomed, slots, np.ceil(slots / self.count - 1e-9) * self.count)

    @cached_property
    def most_slots(self) -> Array:
        """Those of the cheapest mix. A wider one would save nothing."""
        return np.maximum(self.cheapest(1, 0)[0], self.fewest_slots)

    @cached_property
    def least_cost(self) -> Array:
        return self.cheapest(1, 0)[1]

    @property
    def widths(self) -> Array:
        return np.unique(self.slots[np.isfinite(self.cost)])

    @property
    def paths(self) -> Array:
        """How many of its lightpaths have their channels to themselves."""
        return 1 + (self.protection == Protection.DEDICATED)


def commodities_of(
    network: Network, services: Services, options: Options, rows: Array, gbps: Array, protection: Array
) -> tuple[Commodities, Array]:
    """Those of these rows, and the commodity of each row."""
    ends = np.stack([services.source, services.target])
    stated = np.full(len(services), NO_MODE) if services.mode is None else services.mode
    reach = np.full(len(services), np.inf) if services.reach_km is None else np.fmin(services.reach_km, np.inf)
    keys = np.vstack([ends if options.directed else np.sort(ends, axis=0), protection, stated, services.widths])
    kinds, kind, count = np.unique(
        np.vstack([keys, reach, gbps, services.is_client])[:, rows], axis=1, return_inverse=True, return_counts=True
    )
    (source, target, protected, mode, width), reach, size = kinds[:5].astype(np.int64), kinds[5], kinds[6]
    is_groomed = kinds[7] > 0
    segments = fewest_segments(network, services.modes, options, source, target, protected > 0, reach)
    is_usable = np.isfinite(segments) & ((mode[:, None] == NO_MODE) | (mode[:, None] == np.arange(segments.shape[1])))
    segments = np.where(is_usable, segments, 2)
    if services.modes:
        rates, prices = np.array([(each.gbps, each.cost) for each in services.modes], float).T
        slots = np.tile([each.slots(options.spacing_ghz) for each in services.modes], (len(count), 1))
        cost = 2 * prices * (segments - (protected == Protection.SHARED)[:, None])
    else:
        rates, slots = np.ones(1), width[:, None]
        cost = (network.prices or Prices()).cost("converter") * (segments - 1 - (protected > 0)[:, None])
    # No valid plan has a demand without a usable mode, so any figure is a bound then.
    cost = np.where(is_usable | ~is_usable.any(axis=1, keepdims=True), cost, np.inf)
    step = max(np.gcd.reduce(np.rint(rates).astype(np.int64)), rates.min() / STEPS_IN_LOWEST_RATE)
    steps = np.where(is_groomed, size / step, np.maximum(np.ceil((size - GBPS_TOLERANCE) / step), 1))
    rates = np.ceil(rates / step).astype(np.int64)
    cost[is_groomed] = 0
    commodities = Commodities(source, target, protected, count, steps, is_groomed, rates, slots.astype(float), cost)
    return commodities, kind.reshape(-1)
