"""A few clients among a few nodes: all their chains and the packing of every link, as one integer program."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.circuits import Ride
from wdm_algos.grooming.hubs.legs import Chain, Legs
from wdm_algos.grooming.packing.problem import Offers, undominated
from wdm_algos.grooming.packing.program import add_bins
from wdm_algos.grooming.pairs import Pair, pairs_of
from wdm_algos.grooming.quotes import Weights
from wdm_algos.model import Disjoint
from wdm_algos.solvers.integer_program import Program
from wdm_algos.stop import Stop

MOST_CHAINS, MOST_LINKS, TREE_NODES = 400, 20, 300


class Solved(NamedTuple):
    chains: dict[int, Chain]  # empty if none were found
    bound: float  # on the new transceivers and ports of any plan, or 0 where the program does not cover them all
    is_best: bool  # among the chains that it has


def is_small(legs: Legs, moving: Sequence[int]) -> bool:
    kinds, hubs = len(_alike(legs, moving)), len(legs.layer.hubs)
    chains = sum(math.perm(max(hubs - 2, min(hubs, 2)), count) for count in range(legs.most))
    return kinds * chains <= MOST_CHAINS and len(legs.layer.source) <= MOST_LINKS


def solved(legs: Legs, moving: Sequence[int], staying: list[Ride], weights: Weights, stop: Stop) -> Solved:
    return _ChainProgram(legs, _alike(legs, moving), staying, weights).solve(stop)


def _alike(legs: Legs, clients: Sequence[int]) -> list[list[int]]:
    circuits, found = legs.circuits, defaultdict(list)
    for client in clients:
        ends = circuits.clients.source[client], circuits.clients.target[client]
        found[*ends, circuits.rate[client], circuits.wishes[client]].append(client)
    return list(found.values())


def _has_every_choice(legs: Legs, staying: list[Ride]) -> bool:
    """Latency is shared out in only one way, and some clients have one leg although they might have more."""
    circuits, clients = legs.circuits, legs.circuits.clients
    is_pinned = all(
        clients.disjoint[ride.client] & Disjoint.NODE and clients.protection[ride.client] for ride in staying
    )
    is_ruled = np.isfinite(legs.max_ms[circuits.waiting]).any() or clients.is_grouped[circuits.waiting].any()
    return is_pinned and not is_ruled and legs.layer.has_all_hubs and not circuits.options.allow_unprotected


class _ChainProgram:
    def __init__(self, legs: Legs, kinds: list[list[int]], staying: list[Ride], weights: Weights) -> None:
        self.legs, self.kinds, self.program, market = legs, kinds, Program(), legs.market
        self.options = [(kind, chain) for kind, own in enumerate(kinds) for chain in self._chains(own[0])]
        self.kind = np.array([kind for kind, _ in self.options])
        self.leg_counts, self.numbers = (
            np.array([len(chain) - 1 for _, chain in self.options]),
            np.array(list(map(len, kinds))),
        )
        self.chosen = self.program.variables(
            self.leg_counts * legs.port_cost / market.quotes.unit, self.numbers[self.kind]
        )
        self.program.enter(self.program.rows(len(kinds), self.numbers, self.numbers)[self.kind], self.chosen, 1)
        # The legs that some chain has, with the first client of a kind standing for all.
        users: dict[Ride, list[int]] = defaultdict(list)
        for option, (kind, chain) in enumerate(self.options):
            for ride in legs.rides(kinds[kind][0], chain):
                users[ride._replace(leg=0)].append(option)
        possible = [ride._replace(client=client) for ride, own in users.items() for client in kinds[self.kind[own[0]]]]
        market.quote(pairs := pairs_of([*staying, *possible], legs.circuits))
        table, is_plain = market.quotes.table, not weights.slot.any()
        self.is_whole = is_plain and _has_every_choice(legs, staying) and bool((table.cost == table.least).all())
        self.fixed_ports = len(staying) * legs.port_cost
        for pair in pairs:
            offers = market.offers(pair, table.cost if is_plain else market.quotes.values(weights), legs.spare)[0]
            self._add_link(pair, offers, set(staying), users)

    def solve(self, stop: Stop) -> Solved:
        """First for the least cost, and then for the fewest legs at that cost."""
        program, unit = self.program, self.legs.market.quotes.unit
        first = program.solve(stop.seconds_left, lambda: None, mip_max_nodes=TREE_NODES)
        stop.note(first.interrupted)
        if (values := first.values) is None:
            return Solved({}, 0.0, False)
        cost = float(program.cost @ np.rint(values))
        if (self.leg_counts * np.rint(values[self.chosen])).sum() > self.numbers.sum() + 1 and not self.legs.port_cost:
            priced = np.flatnonzero(program.cost)
            program.enter(program.rows(1, upper=cost + 1e-6), priced, program.cost[priced])
            program.cost = np.bincount(self.chosen, self.leg_counts, len(program.cost)).astype(float)
            second = program.solve(
                stop.seconds_left, lambda: None, start=np.rint(values), mip_max_nodes=TREE_NODES // 10
            )
            stop.note(second.interrupted)
            values = values if second.values is None else second.values
        options = np.repeat(np.arange(len(self.options)), np.rint(values[self.chosen]).astype(np.int64)).tolist()
        clients = (client for own in self.kinds for client in own)
        chains, is_best = (
            {client: self.options[at][1] for client, at in zip(clients, options, strict=True)},
            cost - first.bound < 2e-6,
        )
        bound = (cost if is_best else max(first.bound - 2e-6, 0)) * unit + self.fixed_ports
        return Solved(chains, bound if self.is_whole else 0.0, is_best)

    def _chains(self, client: int) -> list[Chain]:
        legs, clients, wish = self.legs, self.legs.circuits.clients, self.legs.circuits.wishes[client]
        source, target, nodes = int(clients.source[client]), int(clients.target[client]), legs.network.nodes
        hubs = [
            hub for hub in legs.layer.hubs.tolist() if hub not in (source, target) and nodes[hub].id not in wish.avoid
        ]
        longer = ((source, *stops, target) for count in range(1, legs.most) for stops in permutations(hubs, count))
        linked = (chain for chain in longer if all(legs.layer.link[ends] >= 0 for ends in pairwise(chain)))
        return [
            (source, target),
            *(chain for chain in linked if sum(legs.least_ms(wish, chain)) <= wish.max_latency_ms),
        ]

    def _add_link(self, pair: Pair, offers: Offers, staying: set[Ride], users: Mapping[Ride, list[int]]) -> None:
        program, market = self.program, self.legs.market
        offers = offers._replace(admits=offers.admits & (offers.room[:, None] >= pair.items.rate))
        offers = offers.take(undominated(pair.items, offers))
        needed = np.array([sum(ride in staying for ride in own) for own in pair.rides]) * offers.admits.any(axis=0)
        if not len(offers.room):
            covered, taken = program.rows(len(needed), 0, 0), np.zeros(0, np.int64)
        else:
            bins = add_bins(program, pair.items, offers, needed, market.quotes.unit)
            covered, taken = bins.covered, bins.taken
            self.is_whole &= bins.has_all_patterns and pair.is_all and pair.classes.is_complete
        for row, own in zip(covered.tolist(), pair.rides, strict=True):
            for options in filter(None, map(users.get, own)):
                program.enter(np.array(row), self.chosen[options], -1)
                # Whatever rides here needs a whole carrier. That makes the relaxation far tighter.
                needs_one = program.rows(1, lower=0)
                program.enter(needs_one, self.chosen[options], -1)
                program.enter(needs_one, taken, float(self.numbers[self.kind[options[0]]]))
