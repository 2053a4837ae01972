"""The pairs of nodes that a carrier could join, and the cheapest way from one to the other over several legs."""

from collections.abc import Callable
from itertools import product

import numpy as np

from wdm_algos.cost.bound.routes import Graph
from wdm_algos.cost.bound.segments import fewest_segments
from wdm_algos.grooming.bound.kinds import LEVELS, Types, Waiting
from wdm_algos.grooming.quotes import Quotes, Request
from wdm_algos.grooming.wishes import Wish
from wdm_algos.model import Array, Network, Protection
from wdm_algos.optics.line import line_of

# From how many clients of each pair and kind change services, to how many legs of each kind every pair then has.
Legs = Callable[[Array], Array]
# From tolls, the ports of a leg and what is wanted, to the least price of two legs or more. All are `[pair, kind]`.
Chains = Callable[[Array, float, Array], tuple[Array, Legs]]


class AllPairs:
    """Each pair of these `nodes` is quoted, and has its own toll for a leg of each kind."""

    has_own_tolls = True

    def __init__(self, quotes: Quotes, nodes: Array, waiting: Waiting, types: Types) -> None:
        job, size = quotes.job, len(nodes)
        self.ends = np.nonzero(~np.eye(size, dtype=bool)) if job.options.directed else np.triu_indices(size, 1)
        self.source, self.target = nodes[self.ends[0]], nodes[self.ends[1]]
        self.pair = np.full((size, size), -1)
        self.pair[self.ends[::-1]] = self.pair[self.ends] = np.arange(len(self.source))
        self.hubs = np.flatnonzero([job.network.nodes[node].grooming for node in nodes])
        self.most_legs = min(job.options.max_legs, len(self.hubs) + 1)
        wishes = [
            Wish(int(LEVELS[level]), int(np.bitwise_and.reduce(waiting.disjoint[waiting.level == level])))
            for level in np.unique(types.level)
        ]
        pairs = zip(self.source.tolist(), self.target.tolist(), strict=True)
        rows = quotes.ask(Request(source, target, wish) for (source, target), wish in product(pairs, wishes))
        self.cost = np.maximum(quotes.table.least[rows].reshape(len(self.source), -1), types.at_ends)
        self.work = size * size * len(self.hubs) * (self.most_legs - 1)  # for each kind

    def tariff(self, cost: Array, shares: Array) -> tuple[Array, Chains]:
        """The tolls at which no carrier's clients pay more than its `cost`."""
        return least_shares(cost, shares), self.chains

    def chains(self, tolls: Array, port: float, wanted: Array) -> tuple[Array, Legs]:
        prices, found = np.full(tolls.shape, np.inf), {}
        for kind in np.flatnonzero(wanted.any(axis=0)).tolist():
            own = np.flatnonzero(wanted[:, kind])
            prices[own, kind], *legs = self._chains(np.append(tolls[:, kind] + port, np.inf)[self.pair], own)
            found[kind] = legs

        def legs_of(changing: Array) -> Array:
            legs = np.zeros(tolls.shape)
            for kind, (owner, pair) in found.items():
                legs[:, kind] = np.bincount(pair, changing[owner, kind], len(tolls))
            return legs

        return prices, legs_of

    def _chains(self, price: Array, own: Array) -> tuple[Array, Array, Array]:
        """By Bellman and Ford: the price of each, and for each of their legs its owner and its pair."""
        source, node, hubs = self.ends[0][own], self.ends[1][own], self.hubs
        to_hub, between, before = price[:, hubs], price[np.ix_(hubs, hubs)].T, []
        for _ in range(self.most_legs - 2):
            further = to_hub[:, None, :] + between
            last = further.argmin(axis=2)
            least = np.take_along_axis(further, last[:, :, None], axis=2)[:, :, 0]
            if not (is_better := least < to_hub).any():
                break
            before.append(np.where(is_better, last, -1))
            to_hub = np.minimum(least, to_hub)
        whole = to_hub[source] + price[hubs].T[node]
        hub = whole.argmin(axis=1)
        least, legs = whole[np.arange(len(own)), hub], [self.pair[hubs[hub], node]]
        for last in reversed(before):
            earlier = np.where(last[source, hub] >= 0, last[source, hub], hub)
            legs.append(self.pair[hubs[earlier], hubs[hub]])
            hub = earlier
        pair = np.array([*legs, self.pair[source, hubs[hub]]])
        return least, np.broadcast_to(own, pair.shape)[pair >= 0], pair[pair >= 0]


class BusyPairs:
    """For large networks, only these pairs are looked at. All tolls are one multiple of what distance alone gives."""

    has_own_tolls, work = False, 0

    def __init__(self, quotes: Quotes, network: Network, ends: Array, types: Types) -> None:
        """`network` is equipped."""
        modes, options, (self.source, self.target) = quotes.job.services.modes, quotes.job.options, ends
        self.graph, self.types, levels = Graph(network), types, np.unique(types.level)
        price = np.tile([mode.cost for mode in modes], len(levels))
        source, target, level = *np.repeat(ends, len(levels), axis=1), np.tile(levels, len(self.source))
        segments = fewest_segments(network, modes, options, source, target, level > 0, np.full(len(level), np.inf))
        has_route = np.isfinite(segments := segments.reshape(len(self.source), -1))
        paid = np.where(has_route, segments, 1) - (LEVELS[types.level] == Protection.SHARED)
        self.cost = np.where(has_route, 2 * price * paid, np.inf)
        # The part of a segment that each link uses up, by whichever of length and noise ends it sooner on the whole.
        by_km = np.nan_to_num(network.link_km) / np.array([[mode.reach_km or np.inf] for mode in modes])
        by_noise = np.minimum(line_of(network, modes, options).least_noise[1:], 1)
        wear = np.where(by_km.sum(axis=1, keepdims=True) > by_noise.sum(axis=1, keepdims=True), by_km, by_noise)
        self.link_cost = np.tile(wear, (len(levels), 1)).T * types.at_ends / (1 + 1e-8)

    def tariff(self, cost: Array, shares: Array) -> tuple[Array, Chains]:
        """The pairs that are not looked at have tolls by the same rule, which makes no allowance for a lower `cost`."""
        one_leg, by_link = (least_shares(own, shares) for own in (self.types.at_ends[None], self.link_cost))
        far = np.zeros((len(cost), shares.shape[1]))
        if is_whole := bool((cost >= self.cost).all()):
            far = np.transpose([self.graph.distances(np.repeat(own, 2), self.source, self.target) for own in by_link.T])
        full = np.maximum(np.nan_to_num(far, posinf=0), one_leg * is_whole)
        ratio = np.maximum(2 * one_leg * is_whole / np.where(full > 0, full, 1), 1)
        return full, lambda tolls, port, _: (ratio * tolls + 2 * port, lambda changing: ratio * changing)


def least_shares(cost: Array, shares: Array) -> Array:
    """`[row, kind]` from `cost[row, type]`: the cheapest share of a carrier."""
    fits = np.isfinite(shares).T
    return np.array([(cost[:, own] * part[own]).min(axis=1) for own, part in zip(fits, shares.T, strict=True)]).T
