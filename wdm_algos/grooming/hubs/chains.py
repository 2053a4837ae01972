"""The cheapest chain of a commodity, at given prices or beside what has been placed before it."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import lean_kernel, step
from wdm_algos.loading.staircases import Staircases, step_for
from wdm_algos.model import Array

NO_NODE = -1


class Commodities(NamedTuple):
    source: Array
    target: Array
    width: Array  # the room that one client takes
    max_ms: Array
    barred: Array  # its row in `Ways.is_barred`


class Ways(NamedTuple):
    """What a search for chains reads, and the labels that it writes."""

    hubs: Array
    link: Array  # [node, node]. The arrays by link have a last entry for -1.
    ms: Array
    is_barred: Array  # [row, link]
    cost: Array  # [legs - 1, hub], like the next two
    delay: Array
    before: Array

    def with_own_labels(self) -> "Ways":
        return self._replace(cost=self.cost.copy(), delay=self.delay.copy(), before=self.before.copy())


def ways_for(hubs: Array, link: Array, ms: Array, is_barred: Array, most_legs: int) -> Ways:
    shape = most_legs - 1, len(hubs)
    is_barred = np.pad(is_barred, ((0, 0), (0, 1)), constant_values=True)
    return Ways(hubs, link, np.append(ms, 0.0), is_barred, np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64))


@step
def _cheapest_chain(ways: Ways, commodities: Commodities, commodity: int, price: Array, chain: Array, row: int) -> bool:
    """Write its nodes into that row. Each hub keeps its cheapest label for each number of legs."""
    source, target, hubs = commodities.source[commodity], commodities.target[commodity], ways.hubs
    barred, max_ms, direct = commodities.barred[commodity], commodities.max_ms[commodity], ways.link[source, target]
    best, best_legs, best_hub = np.inf if ways.is_barred[0, direct] else price[direct], -1, -1
    for legs in range(len(ways.cost)):
        for hub in range(len(hubs)):
            ways.cost[legs, hub] = np.inf
        for start in range(len(hubs) if legs else 1):
            paid, delay = (ways.cost[legs - 1, start], ways.delay[legs - 1, start]) if legs else (0.0, 0.0)
            node = hubs[start] if legs else source
            for hub in range(len(hubs) if paid < best else 0):
                link = ways.link[node, hubs[hub]]
                if paid + price[link] < min(ways.cost[legs, hub], best) and not ways.is_barred[barred, link]:
                    in_time = delay + ways.ms[link] + ways.ms[ways.link[hubs[hub], target]] <= max_ms
                    if in_time and hubs[hub] != source and hubs[hub] != target:
                        ways.cost[legs, hub], ways.before[legs, hub] = paid + price[link], start
                        ways.delay[legs, hub] = delay + ways.ms[link]
        for hub in range(len(hubs)):
            link = ways.link[hubs[hub], target]
            if ways.cost[legs, hub] + price[link] < best and not ways.is_barred[barred, link]:
                best, best_legs, best_hub = ways.cost[legs, hub] + price[link], legs, hub
    if best == np.inf:
        return False
    chain[row, 0], chain[row, best_legs + 2] = source, target
    for legs in range(best_legs, -1, -1):
        chain[row, legs + 1], best_hub = hubs[best_hub], ways.before[legs, best_hub]
    return True


@lean_kernel
def cheapest_chains(ways: Ways, commodities: Commodities, wanted: Array, price: Array, chain: Array) -> None:
    for row in range(len(wanted)):
        _cheapest_chain(ways, commodities, wanted[row], price, chain, row)


class Filling(NamedTuple):
    """By link, but for `leg_cost`."""

    bulk: Array  # the price of room, even where there is some
    opening: Array  # the share of a further step that the client pays who needs it
    leg_cost: float
    load: Array
    taken: Array
    price: Array


@lean_kernel
def fill_in_turn(
    ways: Ways, commodities: Commodities, order: Array, units: Array, stairs: Staircases, filling: Filling, found: Array
) -> int:
    """Each commodity in this `order` takes the chains that cost least more. The widest come first.

    A row of `found` is a chain, its commodity and its units. Returns their number.
    """
    count, width = 0, 0
    for commodity in order:
        if commodities.width[commodity] != width:
            width = commodities.width[commodity]
            for link in range(len(filling.load)):
                _reprice(stairs, filling, link, width)
        left = units[commodity]
        while left and _cheapest_chain(ways, commodities, commodity, filling.price, found, count):
            placed, legs = left, 0
            while found[count, legs] != commodities.target[commodity]:
                link, legs = ways.link[found[count, legs], found[count, legs + 1]], legs + 1
                needed = step_for(stairs, link, filling.load[link] + width, filling.taken[link])
                placed = min(placed, max(int(stairs.capacity[needed] - filling.load[link]) // width, 1))
            for leg in range(legs):
                link = ways.link[found[count, leg], found[count, leg + 1]]
                filling.load[link] += placed * width
                _reprice(stairs, filling, link, width)
            found[count, -2], found[count, -1] = commodity, placed
            count, left = count + 1, left - placed
    return count


@step
def _reprice(stairs: Staircases, filling: Filling, link: int, width: int) -> None:
    taken = filling.taken[link] = step_for(stairs, link, filling.load[link], filling.taken[link])
    needed = step_for(stairs, link, filling.load[link] + width, taken)
    rise, fullness = (
        stairs.cost[needed] - stairs.cost[taken],
        (filling.load[link] + width) / max(stairs.capacity[needed], 1),
    )
    # Among equals the emptier link is taken, and one that is over its top only if nothing else is left.
    price = filling.leg_cost + width * filling.bulk[link] * (1 + 0.1 * fullness) + rise * filling.opening[link]
    filling.price[link] = price * (1e6 if fullness > 1 else 1)
