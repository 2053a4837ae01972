"""The least cost of carrying clients where spectrum is ample, and random such cases.

It shares nothing with the product but the model's data classes.
"""

import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from wdm_algos.model import (
    NO_MODE,
    Disjoint,
    Link,
    Mode,
    Network,
    Node,
    Options,
    Protection,
    Ragged,
    RouteRule,
    Services,
)
from wdm_algos.model.clients import NOT_FOR_CLIENTS, Client
from wdm_algos.model.installed import InstalledBase
from wdm_algos.model.prices import Price, Prices
from wdm_algos.model.rules import NO_RULE

MS_PER_KM = 0.0049
STRENGTH = [Protection.NONE, Protection.SHARED, Protection.DEDICATED].index
RATES = ([10], [40], [10, 40], [10, 100], [25, 40, 100], [10, 100, 400], [40, 100, 400], [2.5, 10, 25, 40, 100, 400])


class Case(NamedTuple):
    network: Network
    services: Services
    options: Options


class Need(NamedTuple):
    """What a client asks of one leg."""

    gbps: float
    protection: int
    by_node: bool
    km: float
    avoid: frozenset


class Way(NamedTuple):
    """A service that could be bought, or what is left of a kept one."""

    cost: float
    gbps: float
    ports: float
    protection: int
    by_node: bool
    km: float  # of its longer lightpath
    names: frozenset  # of the nodes and links that it uses

    def suits(self, need):
        is_safe = STRENGTH(self.protection) >= STRENGTH(need.protection) and self.by_node >= need.by_node
        return is_safe and self.km <= need.km and not self.names & need.avoid and self.gbps >= need.gbps

    def holds(self, needs):
        return (
            len(needs) <= self.ports and sum(need.gbps for need in needs) <= self.gbps and all(map(self.suits, needs))
        )


def random_case(seed, grooming):
    """Every client can be carried. Under hubs there are at most 7, and else up to 25 between two nodes."""
    rng = random.Random(seed)
    network, rates = _random_network(rng), rng.choice(RATES)
    options = Options(
        equipment="test",
        grooming=grooming,
        max_legs=rng.choice([1, 2, 2, 3, 3, 3, 3, 4]),
        directed=rng.random() < 0.15,
        seed=seed,
        **({"minimize": "cost"} if network.prices else {}),
    )
    modes, nodes = _random_modes(rng, max(rates)), range(len(network.nodes))
    if grooming == "hubs":
        ends = [rng.sample(nodes, 2) for _ in range(rng.randint(4, 7))]
    else:
        pairs = [rng.sample(nodes, 2) for _ in range(rng.randint(1, 3))]
        ends = [pair[:: rng.choice([1, 1, -1])] for pair in pairs for _ in range(rng.randint(1, rng.choice([8, 25])))]
    levels = rng.choice([[0], [0], [0, 0, 1], [0, 1, 2], [1], [2]])
    kinds = rng.choice([[Disjoint.LINK], [Disjoint.LINK], [Disjoint.LINK, Disjoint.LINK, Disjoint.NODE]])
    rows = {"protection": [rng.choice(levels) for _ in ends], "disjoint": [rng.choice(kinds) for _ in ends]}
    services = _clients(modes, ends, [rng.choice(rates) for _ in ends], "c", **rows)
    if rng.random() < 0.3:
        ruled = {row: _random_rule(rng, network, pair) for row, pair in enumerate(ends) if rng.random() < 0.4}
        market = _Market(network, replace(services, rules=ruled), options)
        services = replace(services, rules={row: rule for row, rule in ruled.items() if market.is_possible(row)})
    if rng.random() < 0.3:
        for number in range(rng.randint(1, 3)):
            services = services.plus(_kept_carrier(rng, network, modes, rng.choice(ends), number, rates))
    return Case(network, services, options)


def _random_network(rng):
    size = rng.randint(3, 5)
    pairs = [(node, (node + 1) % size) for node in range(size)]
    chords = [pair for pair in combinations(range(size), 2) if 1 < pair[1] - pair[0] < size - 1]
    pairs += rng.sample(chords, min(len(chords), rng.randint(0, 2)))
    links = (Link(f"L{number}", *pair, float(rng.choice([80, 160, 240, 400]))) for number, pair in enumerate(pairs))
    share = rng.choice([1, 1, 0.6])
    nodes = tuple(Node(f"N{node}", grooming=rng.random() < share) for node in range(size))
    port = rng.choice([None, None, 0.05, 0.25, 1])
    return Network(nodes, tuple(links), prices=port and Prices({"client_port": Price(port)}))


def _random_modes(rng, fastest_client):
    """Each reaches over any one link."""
    offers = {100: [1, 1, 1.25], 200: [1, 1.5, 2], 400: [2, 2.5, 3.5], 600: [3, 4]}
    rates = set(rng.sample(list(offers), rng.randint(1, 3))) | ({400} if fastest_client > 100 else set())
    return tuple(
        Mode(
            f"{rate}G",
            float(rate),
            rng.choice([50.0, 100.0]),
            float(rng.choice(offers[rate])),
            rng.choice([None, 400.0, 480.0, 800.0]),
            max_clients=rng.choice([None, None, None, 2, 4, 10]),
        )
        for rate in sorted(rates)
    )


def _random_rule(rng, network, ends):
    if rng.random() < 0.5:
        return RouteRule(max_latency_ms=MS_PER_KM * rng.choice([250, 490, 650, 890]))
    others = [node.id for at, node in enumerate(network.nodes) if at not in ends]
    return RouteRule(avoid=(rng.choice([*others, *(link.id for link in network.links)]),))


def _clients(modes, ends, rates, stem, legs=(), **fields):
    ids = [f"{stem}{row}" for row in range(len(ends))]
    return Services.between(
        *zip(*ends, strict=True),
        ids=ids,
        tunable=True,
        modes=modes,
        mode=np.full(len(ids), NO_MODE, np.int32),
        demand_gbps=np.array(rates, float),
        clients={row: Client("", name, legs, kept=bool(legs)) for row, name in enumerate(ids)},
        **fields,
    )


def _kept_carrier(rng, network, modes, ends, number, rates):
    """It has one client, and a regenerator at every node on its way."""
    ends = rng.choice([ends, rng.sample(range(len(network.nodes)), 2)])
    mode, paths = rng.randrange(len(modes)), _paths(network, *ends)
    rate = rng.choice([rate for rate in (10, *rates) if rate <= modes[mode].gbps])
    pairs = [
        pair for pair in combinations(paths, 2) if not {arc >> 1 for arc in pair[0]} & {arc >> 1 for arc in pair[1]}
    ]
    routes = rng.choice(pairs) if rng.random() < 0.3 else (rng.choice(paths), ())
    later = np.array([hop > 0 for route in routes for hop in range(len(route))])
    carrier = Services.between(
        ends[:1],
        ends[1:],
        ids=[f"kept{number}"],
        protection=Protection.DEDICATED if routes[1] else Protection.NONE,
        tunable=True,
        given=Ragged.from_lists(routes),
        installed=InstalledBase(np.ones(len(later), np.int32), np.full(len(later), 1 + 8 * number, np.int32), later),
        modes=modes,
        mode=np.array([mode], np.int32),
        slots=np.array([round(modes[mode].width_ghz / 12.5)], np.int32),
        demand_gbps=np.array([rate], float),
        client_count=np.ones(1, np.int32),
    )
    return carrier.plus(_clients(modes, [ends], [rate], f"old{number}-", tuple(carrier.ids)))


def _paths(network, source, target, seen=()):
    if source == target:
        return [()]
    ends = [pair for link in network.links for pair in ((link.source, link.target), (link.target, link.source))]
    steps = [(arc, head) for arc, (tail, head) in enumerate(ends) if tail == source and head not in seen]
    return [(arc, *rest) for arc, head in steps for rest in _paths(network, head, target, (*seen, source))]


def optimum(network, services, options):
    """The least cost of all transceivers and client ports, kept ones included."""
    market = _Market(network, services, options)
    if options.grooming == "hubs":
        return market.paid + _least_with_hubs(market)
    needs = defaultdict(list)
    for row in market.waiting:
        needs[market.pair(services.source[row], services.target[row])].append(market.need(row))
    new = sum(_least_by_program(own, market.ways(pair), market.kept[pair]) for pair, own in needs.items())
    return market.paid + new + market.leg_price * len(market.waiting)


class _Market:
    """Every service that could be bought, and the room in those that are kept."""

    def __init__(self, network, services, options):
        self.network, self.services, self.options, self.ways = network, services, options, cache(self.ways)
        self.waiting = [row for row, client in services.clients.items() if not client.legs]
        self.leg_price = 2 * network.prices.items["client_port"].cost if network.prices else 0
        self.paid = self.leg_price * sum(len(client.legs) for client in services.clients.values())
        self.kept = defaultdict(list)
        for row in np.flatnonzero(services.client_counts != NOT_FOR_CLIENTS).tolist():
            mode, routes = services.modes[services.mode[row]], [services.given.row(2 * row + role) for role in (0, 1)]
            way = self.way(mode, [route for route in routes if len(route)], services.protection[row])
            way = way._replace(cost=0, by_node=services.disjoint[row] == Disjoint.NODE)
            riders = [services.demand_gbps[at] for at, own in services.clients.items() if services.ids[row] in own.legs]
            way = way._replace(gbps=way.gbps - sum(riders), ports=way.ports - len(riders))
            self.kept[self.pair(services.source[row], services.target[row])].append(way)
            self.paid += 2 * mode.cost * sum(map(len, routes))

    def pair(self, start, end):
        return (int(start), int(end)) if self.options.directed or start < end else (int(end), int(start))

    def need(self, row):
        services, rule = self.services, self.services.rules.get(row, NO_RULE)
        by_node = bool(services.protection[row] and services.disjoint[row] == Disjoint.NODE)
        km = (rule.max_latency_ms or math.inf) / MS_PER_KM
        return Need(float(services.demand_gbps[row]), int(services.protection[row]), by_node, km, frozenset(rule.avoid))

    def is_possible(self, row):
        pair = self.pair(self.services.source[row], self.services.target[row])
        return any(way.suits(self.need(row)) for way in self.ways(pair))

    def ways(self, pair):
        """Cheapest first."""
        paths = _paths(self.network, *pair)
        disjoint = [(a, b) for a, b in combinations(paths, 2) if not {arc >> 1 for arc in a} & {arc >> 1 for arc in b}]
        routes = [([path], Protection.NONE) for path in paths]
        routes += product(disjoint, [Protection.SHARED, Protection.DEDICATED])
        return sorted(self.way(mode, *own) for mode in self.services.modes for own in routes)

    def way(self, mode, paths, protection):
        network, regenerators = self.network, 0
        links = [[network.links[arc >> 1] for arc in path] for path in paths]
        for own in links:
            km = 0
            for link in own:
                if (km := km + link.length_km) > (mode.reach_km or math.inf):
                    regenerators, km = regenerators + 1, link.length_km
        nodes = [{network.nodes[end].id for link in own for end in (link.source, link.target)} for own in links]
        return Way(
            mode.cost * (2 + 2 * (protection == Protection.DEDICATED) + 2 * regenerators),
            mode.gbps,
            1 if self.options.grooming == "none" else mode.max_clients or math.inf,
            protection,
            len(paths) == 2 and len(nodes[0] & nodes[1]) == 2,
            max(sum(link.length_km for link in own) for own in links),
            frozenset(link.id for own in links for link in own).union(*nodes),
        )


def _least_by_program(needs, ways, kept):
    """A variable says whether a bin is bought, and one for each bin and kind of client how many it takes."""
    numbers, useful = Counter(needs), []
    for way in ways:
        suited = {need for need in numbers if way.suits(need)}
        if not any(each.gbps >= way.gbps and each.ports >= way.ports and own >= suited for each, own in useful):
            useful.append((way, suited))
    bins = kept + [way for way, _ in useful for _ in range(_bins_by_first_fit(needs, way))]
    column = np.arange(len(bins) * (len(numbers) + 1)).reshape(len(bins), -1)
    cost, most, rows = np.zeros(column.size), np.ones(column.size), []

    def constrain(columns, values, lower, upper):
        rows.append((np.bincount(columns, values, column.size), lower, upper))

    for at, (way, own) in enumerate(zip(bins, column, strict=True)):
        cost[own[0]], most[own[1:]] = way.cost, [number * way.suits(need) for need, number in numbers.items()]
        constrain(own, [-way.gbps, *(need.gbps for need in numbers)], -np.inf, 0)
        constrain(own, [-min(way.ports, len(needs))] + [1] * len(numbers), -np.inf, 0)
        if at and bins[at - 1] == way:
            constrain(column[at - 1 : at + 1, 0], [1, -1], 0, np.inf)
    for own, number in zip(column.T[1:], numbers.values(), strict=True):
        constrain(own, np.ones(len(bins)), number, number)
    constraints = LinearConstraint(*map(np.array, zip(*rows, strict=True)))
    found = milp(cost, integrality=1, bounds=Bounds(0, most), constraints=constraints, options={"mip_rel_gap": 0})
    assert found.success
    return float(cost @ np.rint(found.x))


def _bins_by_first_fit(needs, way):
    """Enough of this kind for all that it suits, and so for any part of them."""
    bins = []
    for need in sorted(filter(way.suits, needs), key=lambda need: -need.gbps):
        if (own := next((own for own in bins if way.holds([*own, need])), None)) is None:
            bins.append(own := [])
        own.append(need)
    return len(bins)


def _least_with_hubs(market):
    """Every chain of legs for every client. No further leg lowers a cost, so a dear beginning is dropped."""
    chains = sorted((list(_chains(market, row)) for row in market.waiting), key=lambda own: -own[0][0][1].gbps)

    @cache
    def packed(pair, needs, kept=0):
        """Once the kept services have had their pick, the first need shares a new one with any of the others."""
        if not needs:
            return 0
        is_new, least = kept == len(market.kept[pair]), math.inf
        for picks in product((True, False), repeat=len(needs) - is_new):
            picks = (True,) * is_new + picks
            own, rest = (
                tuple(n for n, pick in zip(needs, picks, strict=True) if pick == side) for side in (True, False)
            )
            ways = market.ways(pair) if is_new else [market.kept[pair][kept]]
            if (cost := next((way.cost for way in ways if way.holds(own)), math.inf) if own else 0) < least:
                least = min(least, cost + packed(pair, rest, kept + (not is_new)))
        return least

    def least(done, legs, cost, best):
        if cost + market.leg_price * (len(chains) - done) >= best - 1e-9:
            return best
        if done == len(chains):
            return cost
        steps = []
        for chain in chains[done]:
            more = {pair: (*legs.get(pair, ()), need) for pair, need in chain}
            added = sum(packed(pair, own) - packed(pair, legs.get(pair, ())) for pair, own in more.items())
            steps.append((added + market.leg_price * len(chain), more))
        for added, more in sorted(steps, key=lambda step: step[0]):
            best = least(done + 1, legs | more, cost + added, best)
        return best

    return least(0, {}, 0, math.inf)


def _chains(market, row):
    """Each is a list of pairs of nodes, with what the client needs there. A latency is shared out in every way."""
    source, target, need = int(market.services.source[row]), int(market.services.target[row]), market.need(row)
    hubs = [at for at, node in enumerate(market.network.nodes) if node.grooming and at not in (source, target)]
    for count in range(1 if market.services.disjoint[row] == Disjoint.NODE else market.options.max_legs):
        for stops in permutations(hubs, count):
            pairs = [market.pair(*ends) for ends in pairwise((source, *stops, target))]
            if need.km == math.inf or not count:
                yield [(pair, need) for pair in pairs]
                continue
            lengths = [{way.km for way in market.ways(pair) + market.kept[pair] if way.suits(need)} for pair in pairs]
            for shares in product(*lengths):
                if sum(shares) <= need.km:
                    yield [(pair, need._replace(km=km)) for pair, km in zip(pairs, shares, strict=True)]
