"""Which client takes which of the last year's seats. A carrier is lit in the year of its first client."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.circuits import Circuits
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import Wish
from wdm_algos.growth.repacking import Parallel, repacked
from wdm_algos.growth.schedule import Schedule
from wdm_algos.model import Array, Plan, Services
from wdm_algos.model.client_usage import leg_counts, open_carriers, stand_ins
from wdm_algos.model.kept import part_of
from wdm_algos.model.rules import NO_RULE

MOST_KINDS = 16  # of leg between two nodes. The rarer ones stay in their carriers, which keeps the time linear.
NEVER = 2**30


class Seat(NamedTuple):
    """The services from the lower node to the higher, as for a `Ride`, or the reason why there are none."""

    services: tuple[int, ...]
    reason: int


class Kind(NamedTuple):
    """Legs between two nodes that any carrier suits alike."""

    rate: int
    wish: Wish
    ruled_ms: float  # the latency to which the carrier's own rule must hold it


def seated(schedule: Schedule) -> Schedule:
    """With the years of the carriers, and without the services that stand for blocked clients."""
    plan, year, kind, cost, arrival = schedule
    if plan.clients is None:
        return schedule
    circuits, services = Circuits(plan.clients, plan.options), plan.services
    price = cost + 1e-6 * (cost.max(initial=0) or 1)  # even free carriers take spectrum
    plan = replace(plan, clients=_with_seats_exchanged(plan, circuits, arrival, price))
    service = _Legs(plan, circuits, arrival, price).repacked()
    year = np.where(services.is_for_clients & ~services.kept | stand_ins(schedule.plan), NEVER, year)
    np.minimum.at(year, service, arrival[plan.legs.client])
    rows = np.flatnonzero(year < NEVER)
    places = _numbered_as_lit(services, year, rows)
    names = dict(zip(places.tolist(), (services.ids[row] for row in rows.tolist()), strict=True))
    clients = _riding(plan, [names[each] for each in service.tolist()])
    lit, named = part_of(plan, places), services.take(rows)
    lit = replace(lit, services=replace(lit.services, ids=named.ids, demands=named.demands), clients=clients)
    return Schedule(lit, year[places], kind[places], cost[places], arrival)


def _with_seats_exchanged(plan: Plan, circuits: Circuits, arrival: Array, price: Array) -> Services:
    """Like clients exchange all their legs. In each year, those with the fewest ways to choose from go first."""
    clients, ids = circuits.clients, plan.services.ids
    number, records = {name: at for at, name in enumerate(ids)}, dict(clients.clients)
    rides = circuits.direct_rides(np.flatnonzero(~clients.is_kept_client))
    step = {ride.client: 1 if ride.source == clients.source[ride.client] else -1 for ride in rides}
    seats, waiting = defaultdict[Hashable, Counter[Seat]](Counter), defaultdict[tuple[int, Hashable], list[int]](list)
    for client, _, *asked in rides:
        own, kind = records[client], (circuits.rate[client], circuits.groups(client), *asked)
        seats[kind][Seat(tuple(number[name] for name in own.legs[:: step[client]]), own.reason)] += 1
        waiting[int(arrival[client]), kind].append(client)
    dark, size = (price * ~plan.services.kept).tolist(), plan.services.by_mode("gbps")
    per_gbps = (price / size).tolist()
    for year, like in sorted(waiting, key=lambda key: (key[0], len(seats[key[1]]))):
        mates = waiting[year, like]
        taken = _taken(seats[like], len(mates), circuits.gbps[mates[0]], dark, per_gbps)
        for client, seat in zip(mates, taken, strict=True):
            legs = tuple(ids[service] for service in seat.services[:: step[client]])
            records[client] = records[client]._replace(legs=legs, reason=seat.reason)
    return replace(clients, clients=records)


def _taken(free: Counter[Seat], count: int, gbps: float, dark: list[float], per_gbps: list[float]) -> list[Seat]:
    """So many of the `free` seats. `dark` is what it still costs to light each service, and becomes 0 for theirs."""

    def price(seat: Seat) -> float:
        if len(seat.services) > 1:  # many pairs of nodes share such carriers
            return gbps * sum(per_gbps[service] for service in seat.services)
        return dark[seat.services[0]] / min(free[seat], count) if seat.services else math.inf

    lit, offered = [], 0
    for seat in sorted(+free, key=price):
        if offered < count:
            lit.append(seat)
            offered += free[seat]
    taken: list[Seat] = []
    for seat in sorted(lit, key=lambda seat: len(seat.services) or math.inf):
        taken += [seat] * min(free[seat], count - len(taken))
    free.subtract(taken)
    for service in {service for seat in taken for service in seat.services}:
        dark[service] = 0.0
    return taken


class _Legs:
    """Each leg may take any carrier between its two nodes that suits it, and whose rules include its own."""

    def __init__(self, plan: Plan, circuits: Circuits, arrival: Array, price: Array) -> None:
        assert plan.clients is not None
        self.plan, self.circuits, self.price = plan, circuits, price
        self.spare, self.year = SpareRoom(plan, circuits, plan.clients), arrival[plan.legs.client]
        self.years = int(arrival.max()) + 1
        self.service, self.admitting = plan.legs.service.copy(), dict[tuple[int, Wish, float], bool]()

    def repacked(self) -> Array:
        """The service of each leg."""
        services, carriers = self.plan.services, defaultdict[tuple[int, int], list[int]](list)
        for service in np.flatnonzero(open_carriers(self.plan)).tolist():
            way = self.circuits.ride(0, 0, int(services.source[service]), int(services.target[service]), Wish())
            carriers[way[2:4]].append(service)
        movable, self.lit_in = self._movable(), np.where(services.kept, -1, NEVER)
        stays = np.ones(len(self.service), bool)
        stays[[leg for kinds in movable.values() for legs in kinds.values() for leg in legs]] = False
        np.minimum.at(self.lit_in, self.service[stays], self.year[stays])
        for ends, kinds in movable.items():
            if len(carriers[ends]) > 1:
                self._repack(np.array(carriers[ends]), ends[0], kinds)
        return self.service

    def _movable(self) -> dict[tuple[int, int], dict[Kind, list[int]]]:
        plan, circuits, counts = self.plan, self.circuits, leg_counts(self.plan)
        stays = circuits.clients.is_kept_client | circuits.clients.is_grouped
        found: dict[tuple[int, int], dict[Kind, list[int]]] = defaultdict(lambda: defaultdict(list))
        for leg, (client, service, start, end) in enumerate(np.transpose(plan.legs).tolist()):
            wish = circuits.wishes[client]
            if (ruled_ms := wish.max_latency_ms) < math.inf and counts[client] > 1:  # its share is what it has now
                ruled_ms = plan.services.rules.get(service, NO_RULE).max_latency_ms or math.inf
                wish = wish._replace(max_latency_ms=float(self.spare.ms[service]))
            ride = circuits.ride(client, leg, start, end, wish)
            kind = Kind(int(circuits.rate[client]), ride.wish, ruled_ms)
            if not stays[client] and self._admits(service, ride.source, kind):
                found[ride[2:4]][kind].append(leg)
        commonest = (sorted(own.items(), key=lambda each: -len(each[1]))[:MOST_KINDS] for own in found.values())
        return dict(zip(found, map(dict, commonest), strict=True))

    def _admits(self, service: int, source: int, kind: Kind) -> bool:
        if (key := (service, kind.wish, kind.ruled_ms)) not in self.admitting:
            rule, wish = self.plan.services.rules.get(service, NO_RULE), kind.wish
            is_ruled = (rule.max_latency_ms or math.inf) <= kind.ruled_ms and {*wish.avoid} <= {*rule.avoid}
            self.admitting[key] = (
                is_ruled and bool(rule.via or not wish.via) and self.spare.suits(service, source, wish)
            )
        return self.admitting[key]

    def _repack(self, carriers: Array, source: int, legs_of: dict[Kind, list[int]]) -> None:
        admits = {kind: [self._admits(each, source, kind) for each in carriers.tolist()] for kind in legs_of}
        kinds = sorted(legs_of, key=lambda kind: (sum(admits[kind]), -kind.rate))
        legs, rate = [np.array(legs_of[kind]) for kind in kinds], np.array([kind.rate for kind in kinds])
        held = np.array([np.bincount(carriers.searchsorted(self.service[own]), None, len(carriers)) for own in legs])
        parallel = Parallel(
            rate,
            np.array([admits[kind] for kind in kinds]),
            held,
            room=np.maximum(self.spare.room[carriers] + rate @ held, 0),
            ports=np.maximum(self.spare.ports[carriers] + held.sum(axis=0), 0),
            size=self.circuits.room[np.asarray(self.plan.services.mode)[carriers]],
            cost=self.price[carriers],
            lit_in=self.lit_in[carriers],
        )
        arrivals = np.array([np.bincount(self.year[own], None, self.years) for own in legs]).T
        for year, loads in enumerate(repacked(parallel, arrivals)):
            for own, load in zip(legs, loads, strict=True):
                self.service[own[self.year[own] == year]] = np.repeat(carriers, load)


def _numbered_as_lit(services: Services, year: Array, rows: Array) -> Array:
    """For each of these rows, the service that takes its id. New carriers with the same ends exchange theirs."""
    is_new = (services.is_for_clients & ~services.kept)[rows]
    ends, places = (services.target[rows], services.source[rows], np.where(is_new, -1, rows)), np.empty_like(rows)
    places[np.lexsort(ends)] = rows[np.lexsort((year[rows], *ends))]
    return places


def _riding(plan: Plan, names: list[str]) -> Services:
    """Its clients, whose legs ride these services instead."""
    clients, each = plan.clients, iter(names)
    assert clients is not None
    records = (clients.clients[client] for client in range(len(clients)))
    return replace(
        clients, clients=dict(enumerate(own._replace(legs=tuple(next(each) for _ in own.legs)) for own in records))
    )
