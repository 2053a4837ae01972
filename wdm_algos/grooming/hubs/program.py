"""A few clients among a few nodes: all their chains and the packing of every link, as one integer program."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, permutations
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.circuits import Ride
from wdm_algos.grooming.hubs.legs import Chain, Legs
from wdm_algos.grooming.packing.problem import Offers, undominated
from wdm_algos.grooming.packing.program import add_bins
from wdm_algos.grooming.pairs import Pair, pairs_of
from wdm_algos.grooming.quotes import Weights
from wdm_algos.model import Array, Disjoint
from wdm_algos.solvers.integer_program import TOLERANCE, Program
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
    """Latency is shared out in only a few ways, and some clients have one leg although they might have more."""
    circuits, clients = legs.circuits, legs.circuits.clients
    is_pinned = all(
        clients.disjoint[ride.client] & Disjoint.NODE and clients.protection[ride.client] for ride in staying
    )
    is_ruled = np.isfinite(legs.max_ms[circuits.waiting]).any() or clients.is_grouped[circuits.waiting].any()
    return is_pinned and not is_ruled and legs.layer.has_all_hubs and not circuits.options.allow_unprotected


class Option(NamedTuple):
    kind: int
    chain: Chain
    favoured: int | None  # see `Legs.rides`


class _ChainProgram:
    def __init__(self, legs: Legs, kinds: list[list[int]], staying: list[Ride], weights: Weights) -> None:
        self.legs, self.kinds, self.program, market = legs, kinds, Program(), legs.market
        self.options = [option for kind in range(len(kinds)) for option in self._options(kind)]
        self.kind, self.leg_counts = np.array([(kind, len(chain) - 1) for kind, chain, _ in self.options]).T
        self.numbers, ports = np.array(list(map(len, kinds))), self.leg_counts * legs.port_cost / market.quotes.unit
        self.chosen = self.program.variables(ports, self.numbers[self.kind])
        self.program.enter(self.program.rows(len(kinds), self.numbers, self.numbers)[self.kind], self.chosen, 1)
        # The legs that some chain has, with the first client of a kind standing for all.
        users: dict[Ride, list[int]] = defaultdict(list)
        for at, (kind, chain, favoured) in enumerate(self.options):
            for ride in legs.rides(kinds[kind][0], chain, favoured):
                users[ride._replace(leg=0)].append(at)
        possible = [ride._replace(client=client) for ride, own in users.items() for client in kinds[self.kind[own[0]]]]
        market.quote(pairs := pairs_of([*staying, *possible], legs.circuits))
        table, is_plain = market.quotes.table, not weights.slot.any()
        self.is_whole = is_plain and _has_every_choice(legs, staying) and bool((table.cost == table.least).all())
        self.fixed_ports, fixed = len(staying) * legs.port_cost, set(staying)
        values = table.cost if is_plain else market.quotes.values(weights)
        for pair in pairs:
            self._add_link(pair, market.offers(pair, values, legs.spare)[0], fixed, users)

    def solve(self, stop: Stop) -> Solved:
        first = self.program.solve(stop.seconds_left, lambda: None, mip_max_nodes=TREE_NODES)
        stop.note(first.interrupted)
        if first.values is None:
            return Solved({}, 0.0, False)
        cost = float(self.program.cost @ np.rint(first.values))
        taken = self._with_fewest_legs(np.rint(first.values), cost, stop)[self.chosen].astype(np.int64)
        clients, chains = (client for own in self.kinds for client in own), {}
        for client, at in zip(clients, np.repeat(np.arange(len(taken)), taken).tolist(), strict=True):
            _, chains[client], favoured = self.options[at]
            if favoured is not None:
                self.legs.favoured[client, chains[client]] = favoured
        is_best = cost - first.bound < 2 * TOLERANCE
        bound = (cost if is_best else max(first.bound - 2 * TOLERANCE, 0)) * self.legs.market.quotes.unit
        return Solved(chains, bound + self.fixed_ports if self.is_whole else 0.0, is_best)

    def _with_fewest_legs(self, values: Array, cost: float, stop: Stop) -> Array:
        """Where ports are free, nothing else keeps a client from changing services in vain."""
        program, priced = self.program, np.flatnonzero(self.program.cost)
        if self.legs.port_cost or (self.leg_counts - 1) @ values[self.chosen] < 2:
            return values
        program.enter(program.rows(1, upper=cost + TOLERANCE), priced, program.cost[priced])
        program.cost = np.bincount(self.chosen, self.leg_counts, len(program.cost)).astype(float)
        better = program.solve(stop.seconds_left, lambda: None, start=values, mip_max_nodes=TREE_NODES // 10)
        stop.note(better.interrupted)
        return values if better.values is None else np.rint(better.values)

    def _options(self, kind: int) -> Iterator[Option]:
        legs, client = self.legs, self.kinds[kind][0]
        clients, wish, nodes = legs.circuits.clients, legs.circuits.wishes[client], legs.network.nodes
        ends = int(clients.source[client]), int(clients.target[client])
        hubs = [hub for hub in legs.layer.hubs.tolist() if hub not in ends and nodes[hub].id not in wish.avoid]
        yield Option(kind, ends, None)
        for chain in (
            (ends[0], *stops, ends[1]) for count in range(1, legs.most) for stops in permutations(hubs, count)
        ):
            is_linked = all(legs.layer.link[each] >= 0 for each in pairwise(chain))
            if is_linked and sum(legs.least_ms(wish, chain)) <= wish.max_latency_ms:
                favoured = range(len(chain) - 1) if math.isfinite(wish.max_latency_ms) else ()
                yield from (Option(kind, chain, leg) for leg in (None, *favoured))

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
