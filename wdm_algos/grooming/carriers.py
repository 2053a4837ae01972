"""From carriers to services that the planner takes, and from its plan back to one with clients."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import count

import numpy as np

from wdm_algos.grooming.circuits import Carrier, Circuits, Ride
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import ANY, Wish, services_for
from wdm_algos.model import NO_MODE, Array, Demands, Network, Plan, Ragged, Reason, RouteRule, Services, Status
from wdm_algos.model.kept import part_of
from wdm_algos.model.rules import NO_RULE


def services_of(carriers: Sequence[Carrier], circuits: Circuits, network: Network) -> tuple[Services, Services]:
    """The other services of the input with the new carriers after them, and the clients with their legs."""
    others, clients = circuits.others, circuits.clients
    new = sorted((each.rides for each in carriers if each.service is None), key=min)
    # A carrier runs the way of its first client.
    ends, wishes = [], []
    for rides in new:
        first, wish = min(rides), _wish_of(rides)
        is_turned = clients.source[first.client] == first.target or clients.target[first.client] == first.source
        ends.append((first.target, first.source) if is_turned else (first.source, first.target))
        wishes.append(wish.turned() if is_turned else wish)
    ids = _names(ends, network, {*others.ids, *others.demand_ids, *clients.ids, *others.former_ids})
    bought = replace(
        services_for(clients, ends, wishes, ids, np.zeros(len(ids))), client_count=np.zeros(len(ids), np.int32)
    )
    if clients.rows is not None:
        bought = replace(bought, rows=clients.rows[[min(rides).client for rides in new]])
    seats = [(each.service, each.rides) for each in carriers if each.service is not None]
    return _seated(others.plus(bought), clients, [*seats, *enumerate(new, len(others))], circuits)


def with_clients(plan: Plan, clients: Services, circuits: Circuits) -> Plan:
    """A client with a blocked leg takes spare room between its ends, or else is blocked. Idle new carriers go."""
    services, blocked = plan.services, np.flatnonzero(plan.status == Status.BLOCKED).tolist()
    reasons, records = {services.ids[at]: int(plan.reason[at]) for at in blocked}, dict(clients.clients)
    for client, own in clients.clients.items():
        if not own.legs or not reasons.keys().isdisjoint(own.legs):
            reason = max((reasons.get(name, 0) for name in own.legs), default=Reason.NO_MODE_FAST_ENOUGH.value)
            records[client] = own._replace(legs=(), reason=reason, kept=False)
    clients, seats = replace(clients, clients=records), []
    if waiting := [client for client, own in records.items() if not own.legs]:
        spare = SpareRoom(plan, circuits, clients)
        for ride in circuits.direct_rides(np.array(sorted(waiting, key=lambda client: -circuits.rate[client]))):
            if (service := spare.seat(ride)) is not None:
                seats.append((service, [ride]))
    services, clients = _seated(services, clients, seats, circuits)
    known = set(circuits.others.ids)
    stays = (services.client_counts != 0) | np.array([name in known for name in services.ids], bool)
    plan = replace(plan, services=services)
    if not stays.all():
        plan = replace(part_of(plan, np.flatnonzero(stays)), converters_lower_bound=0)
    return _with_stand_ins(plan, clients)


def with_riders(plan: Plan, clients: Services) -> Plan:
    """For a plan without stand-ins: just these clients ride its carriers, on the legs that they have."""
    legs = {client: own.legs for client, own in clients.clients.items()}
    plan = replace(plan, services=_with_loads(plan.services, legs, np.asarray(clients.demand_gbps)), clients=None)
    return _with_stand_ins(plan, clients) if len(clients) else plan


def _wish_of(rides: Iterable[Ride]) -> Wish:
    return reduce(lambda one, other: one.joined(other) or one, dict.fromkeys(ride.wish for ride in rides), ANY)


def _names(ends: Sequence[tuple[int, int]], network: Network, taken: set[str]) -> list[str]:
    """Such as "Paris-Lyon/1"."""
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    stems = (f"{network.nodes[source].id}-{network.nodes[target].id}" for source, target in ends)
    return [next(name for number in numbers[stem] if (name := f"{stem}/{number}") not in taken) for stem in stems]


def _seated(
    services: Services, clients: Services, seats: Iterable[tuple[int, list[Ride]]], circuits: Circuits
) -> tuple[Services, Services]:
    """Each service takes on the rules of these riders, so that they still hold if it is ever moved."""
    rules, legs = dict(services.rules), defaultdict[int, dict[int, str]](dict)
    for service, rides in seats:
        for ride in rides:
            legs[ride.client][ride.leg] = services.ids[service]
            if ride.wish[2:] != ANY[2:] or circuits.groups(ride.client):
                wish = ride.wish if services.source[service] == ride.source else ride.wish.turned()
                rules[service] = _stricter(rules.get(service, NO_RULE), wish.rule(circuits.groups(ride.client)))
    records = dict(clients.clients)
    for client, own in legs.items():
        records[client] = records[client]._replace(legs=tuple(own[leg] for leg in sorted(own)), reason=0)
    services = replace(services, rules={service: rule for service, rule in rules.items() if rule != NO_RULE})
    return _with_loads(services, {client: own.legs for client, own in records.items()}, circuits.gbps), replace(
        clients, clients=records
    )


def _stricter(rule: RouteRule, other: RouteRule) -> RouteRule:
    return replace(
        rule,
        max_latency_ms=min(filter(None, (rule.max_latency_ms, other.max_latency_ms)), default=None),
        via=rule.via or other.via,
        avoid=tuple(dict.fromkeys((*rule.avoid, *other.avoid))),
        groups=tuple(dict.fromkeys((*rule.groups, *other.groups))),
    )


def _with_loads(services: Services, legs: Mapping[int, tuple[str, ...]], rates: Array) -> Services:
    number = {name: at for at, name in enumerate(services.ids)}
    client, service = (
        np.array([(at, number[name]) for at, own in legs.items() for name in own], np.int64).reshape(-1, 2).T
    )
    riders, load = (np.bincount(service, weights, len(services)) for weights in (None, rates[client]))
    gbps, is_carrier = np.array(services.demands.gbps, float), services.is_for_clients
    gbps[services.demand[is_carrier]] = load[is_carrier].round(9)
    counts = np.where(is_carrier, riders, services.client_counts).astype(np.int32)
    return replace(services, demands=replace(services.demands, gbps=gbps), client_count=counts)


def _with_stand_ins(plan: Plan, clients: Services) -> Plan:
    """As for any demand that falls short, a blocked service tells of each blocked client."""
    blocked = [client for client in range(len(clients)) if not clients.clients[client].legs]
    # A lit service may have the id of one, if it was planned for that row as a plain demand.
    ids, lit, taken = list(clients.ids), set(plan.services.ids), {*clients.ids, *plan.services.demand_ids}
    for client in (client for client in blocked if ids[client] in lit):
        ids[client] = next(name for at in count(2) if (name := f"{ids[client]}_{at}") not in taken and name not in lit)
    clients = replace(clients, ids=ids, demands=Demands.named(ids, clients.demand_gbps))
    rows = replace(
        clients.take(np.array(blocked, np.int64)), clients={}, mode=np.full(len(blocked), NO_MODE, np.int32), slots=None
    )
    return replace(
        plan,
        services=plan.services.plus(rows),
        paths=plan.paths.plus(Ragged.empty(2 * len(blocked))),
        reason=np.append(plan.reason, [clients.clients[client].reason for client in blocked]).astype(np.int8),
        clients=clients,
    )
