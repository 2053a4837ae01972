"""What is to be packed, and into what. Rates are whole kb/s, so that their sums are exact."""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array

ANY_NUMBER = 2**40


class Items(NamedTuple):
    """By kind."""

    rate: Array
    number: Array


class Offers(NamedTuple):
    """By kind of bin."""

    room: Array
    ports: Array  # the most items
    cost: Array
    supply: Array  # `ANY_NUMBER`, or how many there are of a bin that is paid for
    admits: Array  # [offer, kind of item]

    def take(self, chosen: Array) -> "Offers":
        return Offers(*(column[chosen] for column in self))


class Packing(NamedTuple):
    offer: Array  # by bin
    load: Array  # [bin, kind of item]
    bound: float  # no packing costs less


def undominated(items: Items, offers: Offers) -> Array:
    """The offers that hold any item, but for those that another, of which there is any number, is as good as."""
    admits = offers.admits & (offers.room[:, None] >= items.rate) & (offers.ports > 0)[:, None]
    useful = np.flatnonzero(admits.any(axis=1) & np.isfinite(offers.cost))
    room, ports, cost, supply, admits = offers._replace(admits=admits).take(useful)
    room, ports = np.minimum(room, admits @ (items.rate * items.number)), np.minimum(ports, admits @ items.number)
    rivals = np.flatnonzero(supply == ANY_NUMBER)
    as_good = (room[rivals, None] >= room) & (ports[rivals, None] >= ports) & (cost[rivals, None] <= cost)
    as_good &= ~(~admits[rivals] @ admits.T)
    as_good[:, rivals] &= ~as_good[:, rivals].T | (rivals[:, None] < rivals)
    return useful[~as_good.any(axis=0) | (supply < ANY_NUMBER)]
