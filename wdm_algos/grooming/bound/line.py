"""Traffic that needs no more of the line than the clients do, however they are groomed."""

from dataclasses import replace

import numpy as np

from wdm_algos.cost.rates import rates_of
from wdm_algos.grooming.bound.kinds import LEVELS, waiting_of
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.quotes import Request
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.model import NO_MODE, Array, Network, Options, Services
from wdm_algos.model.clients import Client
from wdm_algos.modes.covers import KBPS


def has_line_cost(network: Network, options: Options) -> bool:
    if network.prices is None:
        return False
    return any(np.any(rate) for rate in rates_of(network, options)) or any(link.is_modular for link in network.links)


def line_traffic(market: Market, spare: SpareRoom) -> Services:
    """The other services of the task, and demands in Gb/s for the clients. Under hubs those stay clients."""
    circuits, grooming = market.circuits, market.circuits.options.grooming
    waiting = waiting_of(circuits, spare.plan.network)
    rides = circuits.direct_rides(circuits.waiting)
    rows = market.quotes.ask(Request(ride.source, ride.target, ride.wish.alone()) for ride in rides)
    has_routes = (np.isfinite(market.quotes.table.least[rows]) & (circuits.room >= waiting.rate[:, None])).any(axis=1)
    source, target, rate, level, _ = (column[has_routes] for column in waiting)
    if grooming != "none" or spare.between:
        (source, target), pair = np.unique([source, target], axis=1, return_inverse=True)
        rates = np.zeros((len(source), len(LEVELS)), np.int64)
        np.add.at(rates, (pair.reshape(-1), level), rate)
        if grooming != "hubs":
            ends = zip(source.tolist(), target.tolist(), strict=True)
            kept = np.array([spare.room[spare.between.get(own, [])].sum() for own in ends], np.int64)
            rates = _beside_spare_room(rates, kept, circuits.room)
        pair, level = np.nonzero(rates)
        source, target, rate = source[pair], target[pair], rates[pair, level]
    demands = Services.between(source, target, protection=LEVELS[level], tunable=True, demand_gbps=rate / KBPS)
    demands = replace(demands, modes=circuits.clients.modes, mode=np.full(len(rate), NO_MODE, np.int32))
    if grooming == "hubs":
        demands = replace(demands, clients=dict.fromkeys(range(len(rate)), Client("", "")))
    return circuits.others.plus(demands)


def _beside_spare_room(rates: Array, kept: Array, rooms: Array) -> Array:
    """`[pair, level]`: what is left once the `kept` room, and what better protected carriers may have left, is used."""
    left, room, step = np.zeros_like(rates), kept, np.gcd.reduce(rooms)
    for level in reversed(range(len(LEVELS))):
        left[:, level] = own = np.maximum(rates[:, level] - room, 0)
        # No carrier of a cover could be spared, so the cover exceeds its demand by less than the fastest mode.
        room = np.where(own > 0, (own + rooms.max() - 1) // step * step - own, room - rates[:, level])
    return left
