"""In which year each service of a plan is lit, and the part of the plan that is there by a year."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.cost.rates import rates_of
from wdm_algos.grooming.carriers import with_riders
from wdm_algos.growth.forecast import Forecast, keeping, keeping_clients
from wdm_algos.model import Array, Link, Network, Plan, Status
from wdm_algos.model.bill import GBPS_TOLERANCE, service_cost
from wdm_algos.model.client_usage import stand_ins
from wdm_algos.model.fibers import equip, fiber_counts
from wdm_algos.model.kept import part_of

# The cheapest cover is sought exactly among so many services. A larger need first takes those of least cost per Gb/s.
MOST_EXACT = 24


class Schedule(NamedTuple):
    """By service of the plan. Those of one `kind` differ only in their lightpaths and modes, and may exchange ids."""

    plan: Plan
    year: Array  # -1 for what is kept from before year 0
    kind: Array
    cost: Array  # of its own transceivers, converters and channels
    arrival: Array  # by client: the year in which it is first asked for


def first_schedule(forecast: Forecast, plan: Plan, last: int) -> Schedule:
    """Each demand takes its cheapest services first. `plan` is that of the year `last`. For carriers, see `seated`."""
    services, blocked, fixed = plan.services, plan.status == Status.BLOCKED, forecast.fixed_arrival
    is_chosen = np.array([name not in fixed for name in services.ids], bool) & ~services.kept
    is_chosen &= ~services.is_for_clients & ~stand_ins(plan)
    year = np.array([fixed.get(name, 0) for name in services.ids], np.int64)
    year[services.kept] = -1
    kind, cost = _kinds(plan, is_chosen), _own_costs(plan)
    hops = plan.paths.sizes.reshape(-1, 2).sum(axis=1)
    by_merit = np.lexsort((hops, np.bincount(plan.converters.service, minlength=len(services)), cost, blocked, kind))
    year[by_merit] = year[np.lexsort((year, kind))]
    if is_chosen.any():
        rates, sizes = np.nan_to_num(services.by_mode("gbps")), forecast.sizes(services)
        members: dict[int, list[int]] = defaultdict(list)
        for service in by_merit[is_chosen[by_merit]].tolist():
            members[services.demand[service]].append(service)
        for each in range(last + 1):
            there = (year < each) | (~is_chosen & (year == each))
            lacking = sizes[each] - np.bincount(services.demand, rates * there, sizes.shape[1])
            year[is_chosen & ~there] = min(each + 1, last)
            for demand in (demand for demand in members if lacking[demand] > GBPS_TOLERANCE):
                offered = np.array([service for service in members[demand] if not there[service]], np.int64)
                year[offered[cheapest_cover(rates[offered], cost[offered], lacking[demand])]] = each
    return Schedule(plan, year, kind, cost, forecast.client_arrival(last))


def cheapest_cover(rates: Array, costs: Array, gbps: float) -> list[int]:
    """Those that add up to `gbps` at the least cost, the first among equals. All of them, if that is too little."""
    if rates.sum() < gbps - GBPS_TOLERANCE:
        return list(range(len(rates)))
    usable = np.flatnonzero(rates)
    left, bulk = usable[np.argsort(costs[usable] / rates[usable], kind="stable")].tolist(), []
    while len(left) > MOST_EXACT and gbps > MOST_EXACT / 4 * rates.max():
        bulk.append(left.pop(0))
        gbps -= rates[bulk[-1]]
    covers: dict[float, tuple[float, int, list[int]]] = {0.0: (0.0, 0, [])}  # by their Gb/s, up to `gbps`
    for service in sorted(left):
        for reached, (cost, count, taken) in list(covers.items()):
            more = round(reached + rates[service], 9)
            more, longer = gbps if more > gbps - GBPS_TOLERANCE else more, (cost + costs[service], count + 1)
            if more not in covers or longer < covers[more][:2]:
                covers[more] = (*longer, [*taken, service])
    return bulk + covers[gbps][2]


def _kinds(plan: Plan, is_chosen: Array) -> Array:
    services, none = plan.services, np.zeros(len(plan.services))
    stated_mode = none if services.mode is None else np.where(is_chosen, -2, services.mode)
    alone = np.where(services.kept, np.arange(len(services)), -1)
    keys = (services.demand, none if services.rows is None else services.rows, services.tunable, stated_mode, alone)
    return np.unique(np.stack(keys), axis=1, return_inverse=True)[1].reshape(-1)


def _own_costs(plan: Plan) -> Array:
    services, rates = plan.services, rates_of(plan.network, plan.options)
    converters = np.bincount(plan.converters.service, minlength=len(services)) * ~services.has_mode
    channels = np.bincount(plan.hop_path >> 1, rates.channel[plan.paths.items >> 1] * plan.hop_slots, len(services))
    return service_cost(plan) + converters * rates.converter + channels


def in_order(schedule: Schedule, given: Network) -> Schedule:
    """The ids within each kind, and the fibers of each link, are numbered as they are lit. `given` is the input's."""
    plan, year, kind, cost, arrival = schedule
    rows = np.empty(len(year), np.int64)
    rows[np.argsort(kind, kind="stable")] = np.lexsort((plan.status == Status.BLOCKED, year, kind))
    named = part_of(plan, rows)
    named = replace(named, services=replace(named.services, ids=plan.services.ids))
    return Schedule(_fibers_in_order(named, year[rows], given), year[rows], kind, cost[rows], arrival)


def _fibers_in_order(plan: Plan, year: Array, given: Network) -> Plan:
    link, counts = plan.paths.items >> 1, fiber_counts(plan.network)
    first = np.cumsum(counts) - counts
    lit_in, place = np.full(counts.sum(), np.inf), first[link] + plan.fiber - 1
    np.minimum.at(lit_in, place, year[plan.hop_path >> 1])
    stay = highest_fibers(plan, plan.services.kept[plan.hop_path >> 1])
    number, links = np.zeros(len(lit_in), np.int32), []
    for at, (own, stated) in enumerate(zip(plan.network.links, given.links, strict=True)):
        differ = len(stated.wavelengths) if own.is_modular or len(set(own.wavelengths)) > 1 else 0
        fixed = min(max(stay[at], differ), counts[at])
        order = [
            *range(fixed),
            *(fixed + np.argsort(lit_in[first[at] + fixed : first[at] + counts[at]], kind="stable")),
        ]
        number[first[at] + np.array(order, np.int64)] = np.arange(1, len(order) + 1)
        links.append(_with_fibers(own, order))
    return replace(plan, network=replace(plan.network, links=tuple(links)), fiber=number[place])


def part_by(schedule: Schedule, year: int, forecast: Forecast, before: Plan | None) -> Plan:
    """What is lit by this year, on the fibers that it has by then, keeping the year `before`. It claims no bound."""
    whole = replace(schedule.plan, services=forecast.sized(schedule.plan.services, year))
    plan = part_of(whole, np.flatnonzero(schedule.year <= year))
    there = equip(forecast.network, forecast.options) if before is None else before.network
    counts = np.maximum(fiber_counts(there), highest_fibers(plan))
    links = []
    for link, old, count in zip(plan.network.links, there.links, counts.tolist(), strict=True):
        owned = len(old.wavelengths) if before is not None and link.is_modular else old.owned_fibers
        links.append(replace(_with_fibers(link, range(count)), owned_fibers=owned))
    part = Plan(
        network=replace(plan.network, links=tuple(links)),
        services=plan.services if before is None else keeping(plan.services, before),
        options=forecast.options,
        **{name: getattr(plan, name) for name in ("paths", "reason", "fiber", "wavelength", "regenerated")},
        unstated_fibers=plan.unstated_fibers,
    )
    if plan.clients is None:
        return part
    arrived = plan.clients.take(np.flatnonzero(schedule.arrival <= year))
    return with_riders(part, keeping_clients(arrived, before))


def highest_fibers(plan: Plan, hops: Array | slice = slice(None)) -> Array:
    """By link, the highest that carries one of these hops, or 0."""
    highest = np.zeros(len(plan.network.links), np.int64)
    np.maximum.at(highest, plan.paths.items[hops] >> 1, plan.fiber[hops])
    return highest


def _with_fibers(link: Link, fibers: Sequence[int]) -> Link:
    """With only these of its fibers, which count from 0."""
    systems = tuple(link.fiber_systems[at] for at in fibers) if link.fiber_systems else ()
    sizes = tuple(link.wavelengths[at] for at in fibers)
    return replace(link, fibers=len(sizes), wavelengths=sizes, fiber_systems=systems)
