"""Which clients may change services, and what each of their legs must then be."""

import math
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from wdm_algos.grooming.circuits import Ride
from wdm_algos.grooming.hubs.layer import layer_for
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.quotes import Request
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import Wish
from wdm_algos.model import Array, Disjoint, Network
from wdm_algos.model.rules import MS_PER_KM

Chain: TypeAlias = tuple[int, ...]

# A leg may take one of these times its least latency. With few of them, its clients ask for few kinds of carrier.
SLACKS = (1.0, 1.05, 1.15, 1.3, 1.5, 2.0, 3.0, 6.0)


class Level(NamedTuple):
    """What some clients ask of every leg, and how that is quoted. The arrays are by link."""

    wish: Wish
    rows: Array  # of the quotes
    lacks_backup: Array  # [link, mode]
    ms: Array  # a leg can be had that takes no longer
    kept: Array  # rows of a link and a kept carrier on it that suits


def level_of(wish: Wish) -> Wish:
    return Wish(*wish.plain()[:2], reach_km=wish.reach_km, mode=wish.mode)


class Legs:
    def __init__(self, network: Network, market: Market, spare: SpareRoom, port_cost: float) -> None:
        self.network, self.market, self.spare, self.circuits = network, market, spare, market.circuits
        self.layer = layer_for(network, market.circuits)
        self.most = min(market.circuits.options.max_legs, len(self.layer.hubs) + 1)
        self.max_ms = np.array([wish.max_latency_ms for wish in market.circuits.wishes])
        self.port_cost = port_cost  # of one leg
        self.levels: dict[Wish, Level] = {}
        self.favoured: dict[tuple[int, Chain], int] = {}  # by client and chain

    def movable(self) -> list[int]:
        """The clients that may have several legs.

        A hub is a node that can fail, and the rules that are left out here are about one route as a whole. A client
        that lacks its backup or breaks its rules on one leg would do so on several too.
        """
        circuits, quotes, clients = self.circuits, self.market.quotes, self.circuits.clients
        is_free = ~clients.is_grouped & (clients.disjoint & Disjoint.NODE == 0)
        rides = circuits.direct_rides(circuits.waiting[is_free[circuits.waiting]])
        rides = [ride for ride in rides if ride.wish.without_limits() == level_of(ride.wish)]
        own = quotes.ask(Request(*ride[2:]) for ride in rides)
        unruled = quotes.ask(Request(ride.source, ride.target, level_of(ride.wish)) for ride in rides)
        is_quoted = np.isfinite(quotes.table.cost)
        is_sound = np.any((is_quoted & ~quotes.table.lacks_backup)[own], 1) | ~np.any(is_quoted[unruled], 1)
        return [ride.client for ride, may in zip(rides, np.asarray(is_sound), strict=True) if may]

    def level(self, wish: Wish) -> Level:
        if wish not in self.levels:
            self.levels[wish] = self._quoted(wish)
        return self.levels[wish]

    def rides(self, client: int, chain: Chain, favoured: int | None = None) -> list[Ride]:
        """The slack of its latency is shared out among its legs, unless one is `favoured` with all of it."""
        circuits, wish = self.circuits, self.circuits.wishes[client]
        wishes = [wish] * (len(chain) - 1)
        if len(chain) > 2 and math.isfinite(wish.max_latency_ms):
            ms = self.least_ms(wish, chain)
            slack = max(each for each in SLACKS if each == 1 or each * sum(ms) <= wish.max_latency_ms)
            limits = [slack * own for own in ms]
            if (favoured := self.favoured.get((client, chain), favoured)) is not None:
                limits = [own + (wish.max_latency_ms - sum(ms)) * (leg == favoured) for leg, own in enumerate(ms)]
            wishes = [wish._replace(max_latency_ms=max(limit, 1e-9)) for limit in limits]
        return [circuits.ride(client, leg, *ends, wishes[leg]) for leg, ends in enumerate(pairwise(chain))]

    def least_ms(self, wish: Wish, chain: Chain) -> list[float]:
        ms = self.level(level_of(wish)).ms
        return [float(ms[self.layer.link[ends]]) for ends in pairwise(chain)]

    def barred(self, level: Level, clients: Array) -> tuple[Array, Array]:
        """For each client its row, and `[row, link]`: whether the quoted routes use what it avoids. Row 0 bars none."""
        rows: dict[tuple[str, ...], int] = {(): 0}
        own = [rows.setdefault(self.circuits.wishes[client].avoid, len(rows)) for client in clients.tolist()]
        quotes = self.market.quotes
        uses = quotes.uses_any(level.rows, list(rows)).reshape(len(level.rows), -1, len(rows))
        return np.array(own), uses[np.arange(len(uses)), quotes.table.cost[level.rows].argmin(axis=1)].T.copy()

    def _quoted(self, wish: Wish) -> Level:
        layer, spare = self.layer, self.spare
        ends = zip(layer.source.tolist(), layer.target.tolist(), strict=True)
        rows = self.market.quotes.ask(Request(*each, wish) for each in ends)
        table = self.market.quotes.table
        ms = (
            np.nan_to_num(table.ms[rows], nan=np.inf, posinf=np.inf).min(axis=1)
            if wish.protection
            else layer.km * MS_PER_KM
        )
        lit = [
            (layer.link[ends], each)
            for ends, own in spare.between.items()
            for each in own
            if spare.suits(each, ends[0], wish)
        ]
        kept = np.array(lit, np.int64).reshape(-1, 2)
        ms = np.where(np.isfinite(ms), ms, 0.0)
        np.fmax.at(ms, kept[:, 0], spare.ms[kept[:, 1]])
        return Level(wish, rows, table.lacks_backup[rows], ms, kept)
