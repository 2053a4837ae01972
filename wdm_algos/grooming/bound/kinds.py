"""Clients as a bound sees them: a rate, a level of protection, and whether they may change services."""

from typing import NamedTuple

import numpy as np

from wdm_algos.cost.bound.protected import sure_protection
from wdm_algos.grooming.circuits import Circuits
from wdm_algos.grooming.packing.patterns import full_patterns
from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers
from wdm_algos.model import Array, Disjoint, Network, Protection

# A service suits the clients of its own *level* and of those before it.
LEVELS = np.array([Protection.NONE, Protection.SHARED, Protection.DEDICATED], np.int8)
LEVEL_OF = np.argsort(LEVELS)  # by `Protection`
MOST_RATES, MOST_PATTERNS = 8, 20_000


class Waiting(NamedTuple):
    """By client that is to be seated. In an undirected plan, the source is the lower node."""

    source: Array
    target: Array
    rate: Array
    level: Array
    disjoint: Array


class Kinds(NamedTuple):
    """By kind of client, in falling order of the rates."""

    rate: Array
    level: Array
    is_direct: Array  # whether it must have one leg


class Types(NamedTuple):
    """By type of carrier: each level that a client has, in each mode."""

    level: Array
    room: Array
    ports: Array
    at_ends: Array  # the cost without regenerators

    def offers(self, kinds: Kinds) -> Offers:
        admits = (self.level[:, None] >= kinds.level) & (self.room[:, None] >= kinds.rate)
        return Offers(self.room, self.ports, self.at_ends, np.full(len(self.room), ANY_NUMBER), admits)


def waiting_of(circuits: Circuits, network: Network) -> Waiting:
    """`network` is equipped."""
    clients, own = circuits.clients, circuits.waiting
    ends = np.stack([clients.source[own], clients.target[own]]).astype(np.int64)
    source, target = ends if circuits.options.directed else np.sort(ends, axis=0)
    level = LEVEL_OF[sure_protection(network, clients, circuits.options)[own]]
    return Waiting(source, target, circuits.rate[own], level, clients.disjoint[own] * (level > 0))


def kinds_of(waiting: Waiting) -> tuple[Kinds, Array]:
    """And the kind of each client. Where the rates are too many, they are rounded down to a few."""
    rates, ordered = np.unique(waiting.rate), np.sort(waiting.rate)
    if len(rates) > MOST_RATES:
        rates = ordered[np.searchsorted(np.cumsum(ordered), np.arange(MOST_RATES) / MOST_RATES * ordered.sum())]
    rate = rates[np.searchsorted(rates, waiting.rate, side="right") - 1]
    keys, kind = np.unique([-rate, waiting.level, waiting.disjoint & Disjoint.NODE], axis=1, return_inverse=True)
    return Kinds(-keys[0], keys[1], keys[2] > 0), kind.reshape(-1)


def types_of(circuits: Circuits, kinds: Kinds) -> Types:
    level = np.repeat(np.unique(kinds.level), len(circuits.room))
    mode = np.arange(len(level)) % len(circuits.room)
    price = np.array([each.cost for each in circuits.clients.modes])[mode]
    at_ends = 2 * price * (1 + (LEVELS[level] == Protection.DEDICATED))
    return Types(level, circuits.room[mode], circuits.ports[mode], at_ends)


def ways_to_share(kinds: Kinds, types: Types) -> list[Array]:
    """`[type, kind]`: shares of a carrier, such that those of its clients never exceed 1. Infinite where none fits.

    One way goes by Gb/s, and the other by how many of a kind fit, which also heeds the ports.
    """
    rates, rate_of = np.unique(-kinds.rate, return_inverse=True)
    items, offers = Items(-rates, np.full(len(rates), ANY_NUMBER)), types.offers(kinds)
    by_volume = items.rate / types.room[:, None]
    by_count = 1 / np.clip(types.room[:, None] // items.rate, 1, types.ports[:, None])
    ways = [by_volume, np.broadcast_to(1 / types.ports[:, None], by_volume.shape)]
    if patterns := full_patterns(items, offers._replace(admits=by_volume <= 1), MOST_PATTERNS):
        ways = [by_volume, by_count]
        for shares in ways:
            fullest = np.full(len(types.room), 1 / ANY_NUMBER)
            np.maximum.at(fullest, patterns.offer, (patterns.load * shares[patterns.offer]).sum(axis=1))
            shares /= fullest[:, None]
    ways = [np.where(offers.admits, shares[:, rate_of], np.inf) for shares in ways]
    return ways[:1] if np.allclose(ways[0], ways[1]) else ways
