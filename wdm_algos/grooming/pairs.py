"""The legs between two nodes as a packing problem, whose bins are carriers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.circuits import Carrier, Circuits, Ride
from wdm_algos.grooming.packing.packer import Packer
from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers, Packing
from wdm_algos.grooming.quotes import Quotes, Request
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import NO_SIDE, Wish, with_joins
from wdm_algos.model import Array

# So many different wishes are packed together, into carriers of so many kinds. Both keep the time linear.
MOST_WISHES, MOST_CLASSES = 16, 48


class Classes(NamedTuple):
    """The kinds of carrier for some wishes. The first ones are those wishes themselves."""

    wishes: tuple[Wish, ...]
    suits: Array  # [class, wish]
    is_complete: bool  # whether every service that suits several of the wishes is at least one of these


class Pair(NamedTuple):
    """Legs between the same two nodes. Those of one kind have the same rate and wish."""

    source: int
    target: int
    rides: list[list[Ride]]  # by kind
    items: Items
    wish: Array  # by kind: its number among the classes
    classes: Classes
    is_all: bool  # whether it has all the legs between these nodes

    @property
    def requests(self) -> list[Request]:
        return [Request(self.source, self.target, wish.alone()) for wish in self.classes.wishes]


class Loaded(NamedTuple):
    """The outcome of packing. The arrays and `wishes` are by new carrier."""

    unseated: int  # in kb/s: what no quote suits
    value: float
    source: Array
    target: Array
    row: Array  # of the quotes
    mode: Array
    load: Array
    riders: Array
    wishes: list[Wish]
    spare: SpareRoom  # what the kept carriers have left


@lru_cache(maxsize=4096)
def classes_for(wishes: tuple[Wish, ...]) -> Classes:
    joins = with_joins(wishes, MOST_CLASSES)
    suits = np.array([[join.suits(wish) for wish in wishes] for join in joins], bool)
    return Classes(tuple(joins), suits, len(joins) <= MOST_CLASSES)


def pairs_of(rides: Iterable[Ride], circuits: Circuits) -> list[Pair]:
    found: dict[tuple[int, int], dict[Wish, dict[int, list[Ride]]]] = defaultdict(lambda: defaultdict(dict))
    rates = circuits.rate.tolist()
    for ride in rides:
        found[ride.source, ride.target][ride.wish].setdefault(rates[ride.client], []).append(ride)
    pairs = []
    for (source, target), by_wish in found.items():
        # Like wishes stand together, and those of one side before all else.
        ordered = sorted(by_wish, key=lambda wish: (wish.side, wish))
        for first in range(0, len(ordered), MOST_WISHES):
            wishes = tuple(ordered[first : first + MOST_WISHES])
            kinds = sorted((-rate, number) for number, wish in enumerate(wishes) for rate in by_wish[wish])
            own = [by_wish[wishes[number]][-rate] for rate, number in kinds]
            rate, number = np.array(kinds, np.int64).T
            items, is_all = Items(-rate, np.array(list(map(len, own)), np.int64)), len(wishes) == len(ordered)
            pairs.append(Pair(source, target, own, items, number, classes_for(wishes), is_all))
    return pairs


class Market:
    """What the legs can ride: the spare room of kept carriers, and new ones as they are quoted."""

    def __init__(self, circuits: Circuits, quotes: Quotes, packer: Packer) -> None:
        self.circuits, self.quotes, self.packer = circuits, quotes, packer

    def quote(self, pairs: Sequence[Pair]) -> None:
        self.quotes.ask(request for pair in pairs for request in pair.requests)

    def offers(self, pair: Pair, values: Array, spare: SpareRoom, any_side: bool = False) -> tuple[Offers, list[int]]:
        """Each class in each mode, at these `values` of the quotes, and then the kept carriers that it lists.

        Those take no client of a diversity group, unless its rivals are to be ignored by `any_side`.
        """
        circuits, rows, modes = self.circuits, self.quotes.ask(pair.requests), len(self.circuits.room)
        admits = np.repeat(pair.classes.suits[:, pair.wish], modes, axis=0)
        if not pair.classes.is_complete:
            admits |= self._kept_by_routes(pair, rows)[:, pair.wish]
        if (lacks_backup := self.quotes.table.lacks_backup[rows] & np.isfinite(values[rows])).any():
            could_have = np.array([wish.protection > 0 for wish in pair.classes.wishes]) & ~lacks_backup.any(axis=1)
            admits &= ~(lacks_backup.reshape(-1, 1) & could_have[pair.wish])
        room, ports = np.tile(circuits.room, len(rows)), np.tile(circuits.ports, len(rows))
        offers = Offers(room, ports, values[rows].reshape(-1), np.full(len(room), ANY_NUMBER), admits)
        lit = [each for each in spare.between.get(pair[:2], ()) if spare.room[each] >= pair.items.rate[-1]]
        if not lit:
            return offers, lit
        wishes = pair.classes.wishes[: pair.wish.max() + 1]
        suits = [
            [(any_side or w.side == NO_SIDE) and spare.suits(each, pair.source, w) for w in wishes] for each in lit
        ]
        paid = (spare.room[lit], spare.ports[lit], np.zeros(len(lit)), np.ones(len(lit), np.int64))
        return Offers(*map(np.concatenate, zip(offers, (*paid, np.array(suits)[:, pair.wish]), strict=True))), lit

    def _kept_by_routes(self, pair: Pair, rows: Array) -> Array:
        """`[offer, wish]`: a class may lack the limits of a wish, and its quoted routes keep them all the same."""
        classes, wishes = pair.classes.wishes, pair.classes.wishes[: pair.wish.max() + 1]
        suits = np.array([[each.suits(wish.without_limits()) for wish in wishes] for each in classes])
        is_slow = self.quotes.table.ms[rows].reshape(-1, 1) > [wish.max_latency_ms for wish in wishes]
        breaks = is_slow | self.quotes.uses_any(rows, [wish.avoid for wish in wishes])
        return np.asarray(np.repeat(suits, len(self.circuits.room), axis=0) & ~breaks)

    def carriers(self, pairs: Sequence[Pair], values: Array, spare: SpareRoom) -> Iterator[Carrier]:
        """At the least value. What rides a kept carrier is booked in `spare`."""
        for pair in pairs:
            offers, lit = self.offers(pair, values, spare)
            yield from self._seated(pair, self.packer.pack(pair.items, offers), len(offers.room) - len(lit), lit, spare)

    def loaded(self, pairs: Sequence[Pair], values: Array, spare: SpareRoom) -> Loaded:
        """The same packing, without saying who rides what."""
        unseated, value, rows, wishes, modes = 0, 0.0, [], [], len(self.circuits.room)
        for pair in pairs:
            offers, lit = self.offers(pair, values, spare)
            packing, new, quoted = (
                self.packer.pack(pair.items, offers),
                len(offers.room) - len(lit),
                self.quotes.ask(pair.requests),
            )
            loads, riders = packing.load @ pair.items.rate, packing.load.sum(axis=1)
            unseated += int(pair.items.rate @ pair.items.number - loads.sum())
            value += float(offers.cost[packing.offer].sum())
            for offer, load, count in zip(packing.offer.tolist(), loads.tolist(), riders.tolist(), strict=True):
                if offer < new:
                    rows.append((pair.source, pair.target, quoted[offer // modes], offer % modes, load, count))
                    wishes.append(pair.classes.wishes[offer // modes])
                else:
                    spare.room[lit[offer - new]] -= load
                    spare.ports[lit[offer - new]] -= count
        return Loaded._make((unseated, value, *np.array(rows, np.int64).reshape(-1, 6).T, wishes, spare))

    def _seated(self, pair: Pair, packing: Packing, new: int, lit: list[int], spare: SpareRoom) -> Iterator[Carrier]:
        waiting, bought = list(map(iter, pair.rides)), []
        for offer, load in zip(packing.offer.tolist(), packing.load.tolist(), strict=True):
            rides = [ride for own, number in zip(waiting, load, strict=True) for ride in islice(own, number)]
            if offer < new:
                bought.append(rides)
            else:
                for ride in rides:
                    spare.book(lit[offer - new], ride.client)
                yield Carrier(rides, lit[offer - new])
        # A leg that no quote suits gets a carrier of its own, for which the planner finds routes or the reason.
        for rides in (*bought, *([ride] for own in waiting for ride in own)):
            seats = [spare.seat(ride) if lit and ride.wish.side == NO_SIDE else None for ride in rides]
            yield from (Carrier([ride], seat) for ride, seat in zip(rides, seats, strict=True) if seat is not None)
            if left := [ride for ride, seat in zip(rides, seats, strict=True) if seat is None]:
                yield Carrier(left)
