"""Choose the chains batch by batch: the best protected and the fastest first, since the others can use their room."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from wdm_algos.budget import Progress
from wdm_algos.grooming.circuits import Ride
from wdm_algos.grooming.hubs import program
from wdm_algos.grooming.hubs.batch import Batch
from wdm_algos.grooming.hubs.legs import Chain, Legs, level_of
from wdm_algos.grooming.hubs.starts import starts_for
from wdm_algos.grooming.hubs.widths import rate_batches
from wdm_algos.grooming.pairs import Loaded, pairs_of
from wdm_algos.grooming.quotes import Weights
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.grooming.wishes import Wish
from wdm_algos.loading.annealing import least_cost_design
from wdm_algos.model import Array
from wdm_algos.stop import Stop

EPOCHS_FOR_A_LINK, MOST_EPOCHS = 0.12, 50  # the work of the whole search, as `least_cost_design` counts it
MOST_LEVELS = 8  # each is quoted on all links. The clients of rarer ones have one leg.
FIRST_SWEEP = 0.75  # its share of the work, if there are several batches
# A batch of up to so many commodities lets its best few starts race, with this share of its work.
FEW_COMMODITIES, RACERS, RACE_SHARE = 700, 4, 0.5


class Members(NamedTuple):
    level: Wish
    clients: Array


class HubSearch:
    """`chains` has the best so far for the clients that may change services. At first each has one leg."""

    def __init__(self, legs: Legs, spare_room: Callable[[], SpareRoom], weights: Weights, progress: Progress) -> None:
        self.legs, self.spare_room, self.weights, self.progress = legs, spare_room, weights, progress
        circuits, self.bound = legs.circuits, 0.0
        self.batches = self._batches(legs.movable())
        moving = [client for members in self.batches for client in members.clients.tolist()]
        self.staying = circuits.with_sides(circuits.direct_rides(np.setdiff1d(circuits.waiting, moving)))
        source, target = circuits.clients.source.tolist(), circuits.clients.target.tolist()
        self.chains: dict[int, Chain] = {client: (source[client], target[client]) for client in moving}

    def rides(self, chains: dict[int, Chain]) -> list[Ride]:
        return [*self.staying, *(ride for each in chains.items() for ride in self.legs.rides(*each))]

    def improve(self, stop: Stop, enough: float) -> None:
        """It ends on reaching a cost that is low `enough`."""
        if not self.chains or self.legs.most < 2:
            return
        self.rank, self.enough = self._rank(self.chains), enough * (1 + 1e-5)
        if program.is_small(self.legs, list(self.chains)) and not self._is_done(stop):
            chains, self.bound, is_best = program.solved(
                self.legs, list(self.chains), self.staying, self.weights, stop.time_share(0.5)
            )
            self._offer(chains or self.chains)
            if is_best:
                return
        if stop.seconds is None or stop.iterations is not None:
            epochs = min(EPOCHS_FOR_A_LINK * len(self.legs.layer.source), MOST_EPOCHS)
            stop = stop.with_iterations(epochs * stop.effort)
        is_alone, placed = len(self.batches) == 1, dict[int, Chain]()
        for members, own in self._shares(stop, 1.0 if is_alone else FIRST_SWEEP):
            placed |= self._moved(members, placed, own, afresh=True)
        self._offer(self.chains | placed)
        for members, own in () if is_alone else self._shares(stop.time_share(1.0), 1 - FIRST_SWEEP, 1.0):
            moving = set(members.clients.tolist())
            others = {client: chain for client, chain in self.chains.items() if client not in moving}
            self._offer(others | self._moved(members, others, own, afresh=False))

    def _is_done(self, stop: Stop) -> bool:
        return stop.spent() >= 1 or self.rank <= (0, self.enough)

    def _shares(self, stop: Stop, work: float, time: float | None = None) -> Iterable[tuple[Members, Stop]]:
        """Each batch with its stop, by the root of its Gb/s, since a small batch has more to gain for its size."""
        sweep = stop.time_share(time or work)
        sizes = [
            math.sqrt(self.legs.circuits.gbps[each.clients].sum() * len(each.clients) ** 0.5) for each in self.batches
        ]
        for at, members in enumerate(self.batches):
            own = sweep.time_share(sizes[at] / sum(sizes[at:]))
            if self._is_done(stop):
                return
            yield members, own.with_iterations(stop.iterations and stop.iterations * work * sizes[at] / sum(sizes))

    def _moved(self, members: Members, others: dict[int, Chain], stop: Stop, afresh: bool) -> dict[int, Chain]:
        """Chains for a batch beside these others. A client that has none keeps its one leg."""
        legs, level, staying = self.legs, self.legs.level(members.level), self._loaded(others)
        values, clients = legs.market.quotes.values(self.weights), members.clients
        chains = {client: self.chains[client] for client in clients.tolist()}
        while len(clients):
            batch = Batch(legs, level, clients, [chains[client] for client in clients.tolist()], staying, values)
            if (has_chain := batch.has_chain()).all():
                break
            clients = clients[has_chain]
        else:
            return chains
        starts = [batch.present]
        for start in starts_for(batch) if afresh else ():
            starts.append(start)
            if stop.is_due:
                break
        starts.sort(key=batch.cost)
        seed, enough = legs.circuits.options.seed, self.enough - staying.value if len(self.batches) == 1 else -math.inf
        if afresh and len(batch.units) <= FEW_COMMODITIES and len(racers := list(islice(starts, RACERS))) > 1:
            race = stop.time_share(RACE_SHARE)
            for at, start in enumerate(racers):
                own = race.time_share(1 / (len(racers) - at)).with_iterations(
                    stop.iterations and stop.iterations * RACE_SHARE / len(racers)
                )
                if batch.cost(start) < math.inf:
                    starts.append(least_cost_design(batch.loading, start, own, seed, self.progress, enough).pool)
            stop = stop.time_share(1.0).with_iterations(stop.iterations and stop.iterations * (1 - RACE_SHARE))
        best = min(starts, key=batch.cost)
        if batch.cost(best) < math.inf:
            best = least_cost_design(batch.loading, best, stop, seed + 1, self.progress, enough).pool
        return chains | dict(zip(clients.tolist(), batch.chains(best), strict=True))

    def _offer(self, chains: dict[int, Chain]) -> None:
        if chains != self.chains and (rank := self._rank(chains)) < self.rank:
            self.chains, self.rank = chains, rank

    def _rank(self, chains: dict[int, Chain]) -> tuple[int, float]:
        loaded, legs = self._loaded(chains), len(self.staying) + sum(len(chain) - 1 for chain in chains.values())
        return loaded.unseated, loaded.value + legs * self.legs.port_cost

    def _loaded(self, chains: dict[int, Chain]) -> Loaded:
        market = self.legs.market
        market.quote(pairs := pairs_of(self.rides(chains), self.legs.circuits))
        return market.loaded(pairs, market.quotes.values(self.weights), self.spare_room())

    def _batches(self, movable: Iterable[int]) -> list[Members]:
        circuits, by_level = self.legs.circuits, defaultdict(list)
        for client in movable:
            by_level[level_of(circuits.wishes[client])].append(client)
        levels = sorted(by_level, key=lambda level: -len(by_level[level]))[:MOST_LEVELS]
        batches = []
        for level in sorted(levels, key=lambda level: -sum(map(level.suits, levels))):
            clients = np.array(by_level[level])
            for rates in rate_batches(circuits.rate[clients], circuits.room, circuits.ports):
                batches.append(Members(level, clients[np.isin(circuits.rate[clients], rates)]))
        return batches
