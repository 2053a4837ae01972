"""The clients of an input apart from its services, and the legs that they are to ride."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.packing.problem import ANY_NUMBER
from wdm_algos.grooming.wishes import Wish, wishes_of
from wdm_algos.model import NO_MODE, Array, Options, Services
from wdm_algos.model.bill import demand_sizes
from wdm_algos.modes.covers import KBPS


class Ride(NamedTuple):
    """One leg of a client. In an undirected plan, its ends and its wish run from the lower node to the higher."""

    client: int
    leg: int
    source: int
    target: int
    wish: Wish


class Carrier(NamedTuple):
    rides: list[Ride]
    service: int | None = None  # its row among `Circuits.others`, unless it is new


class Circuits:
    def __init__(self, services: Services, options: Options) -> None:
        self.options = options
        self.clients = clients = services.take(np.flatnonzero(services.is_client))
        self.others = replace(services.take(np.flatnonzero(~services.is_client)), clients={})
        self.gbps = demand_sizes(clients)[clients.demand]
        self.rate: Array = np.ceil(np.round(self.gbps * KBPS, 1)).astype(np.int64)  # in kb/s, like `room`
        # By mode.
        self.room = np.floor(np.round([mode.gbps * KBPS for mode in services.modes], 1)).astype(np.int64)
        most = 1 if options.grooming == "none" else ANY_NUMBER
        self.ports = np.array([min(mode.max_clients or most, most) for mode in services.modes], np.int64)
        self.wishes = wishes_of(clients, options)
        self.is_seated = np.array([bool(clients.clients[client].legs) for client in range(len(clients))], bool)
        stated = np.asarray(clients.mode)
        self.is_too_fast = self.rate > np.where(stated == NO_MODE, self.room.max(), self.room[stated])
        self.waiting = np.flatnonzero(~self.is_seated & ~self.is_too_fast)

    def groups(self, client: int) -> tuple[str, ...]:
        return rule.groups if (rule := self.clients.rules.get(client)) else ()

    def ride(self, client: int, leg: int, start: int, end: int, wish: Wish) -> Ride:
        """`wish` runs from `start` to `end`."""
        if start < end or self.options.directed:
            return Ride(client, leg, start, end, wish)
        return Ride(client, leg, end, start, wish.turned())

    def direct_rides(self, chosen: Array) -> list[Ride]:
        ends = zip(
            chosen.tolist(), self.clients.source[chosen].tolist(), self.clients.target[chosen].tolist(), strict=True
        )
        return [self.ride(client, 0, start, end, self.wishes[client]) for client, start, end in ends]

    def with_sides(self, rides: list[Ride], share: bool = True) -> list[Ride]:
        """Between two nodes, each client of a group takes the first side that has no rival of its own."""
        taken: dict[tuple[int, int, str], set[int]] = defaultdict(set)
        sided = list(rides)
        for at, ride in enumerate(rides if self.clients.is_grouped.any() else ()):
            if rivals := [taken[ride.source, ride.target, name] for name in self.groups(ride.client)]:
                barred = set().union(*rivals)
                side = min(set(range(len(barred) + 1)) - barred) if share else ride.client
                sided[at] = ride._replace(wish=ride.wish._replace(side=side))
                for sides in rivals:
                    sides.add(side)
        return sided
