"""Where clients may change services on the way. Of their wishes, only protection counts."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from wdm_algos.cost.bound.grain import grain_of, rounded_up
from wdm_algos.cost.rates import PORTS
from wdm_algos.grooming.bound.chains import AllPairs, BusyPairs
from wdm_algos.grooming.bound.covers import Covers
from wdm_algos.grooming.bound.ends import ends_bound
from wdm_algos.grooming.bound.kinds import LEVEL_OF, Kinds, Types, kinds_of, types_of, waiting_of, ways_to_share
from wdm_algos.grooming.bound.tolls import Problem, Tolls
from wdm_algos.grooming.pairs import Market
from wdm_algos.grooming.spare_room import SpareRoom
from wdm_algos.model import PROTECTION, Array

MOST_NODES = 110  # of which all pairs are quoted
# The work is counted, not timed, so that the same input gives the same bound. This much takes about three seconds.
WORK, MOST_STEPS = 4e8, 120
TIME_SHARE = 0.1


def hubs_bound(market: Market, spare: SpareRoom) -> float:
    """On the transceivers of the new carriers and the ports of the waiting clients."""
    circuits, job = market.circuits, market.quotes.job
    port = PORTS * job.network.prices.cost("client_port") if job.network.prices else 0.0
    if not len(circuits.waiting) or job.options.max_legs == 1 or not any(node.grooming for node in job.network.nodes):
        return ends_bound(market, spare) + port * len(circuits.waiting)
    problem, kinds, types, kept_room = _relaxed(market, spare, port)
    starts = (
        Tolls(problem, cost, shares, settled)
        for cost, settled in _discounts(problem, kinds, types, kept_room, len(job.network.nodes), job.options.directed)
        for shares in ways_to_share(kinds, types)
    )
    (bound, level), tolls = max(((each.at_one_level(), each) for each in starts), key=lambda start: start[0])
    if problem.pairs.has_own_tolls:
        work = problem.pairs.work * len(kinds.rate) + 3 * problem.covers.work + 10 * tolls.cost.size * len(kinds.rate)
        steps = int(min(WORK / work, MOST_STEPS, len(circuits.waiting) * 4) * min(job.stop.effort, 1))
        bound = max(bound, tolls.ascend(level, steps, job.stop.restarted().time_share(TIME_SHARE)))
    return rounded_up(bound, grain_of(np.array([port, *(2 * mode.cost for mode in job.services.modes)])))


def _relaxed(market: Market, spare: SpareRoom, port: float) -> tuple[Problem, Kinds, Types, Array]:
    """And `[pair, kind]`: the most clients that kept carriers have room for."""
    network, waiting = spare.plan.network, waiting_of(market.circuits, spare.plan.network)
    kinds, kind = kinds_of(waiting)
    types = types_of(market.circuits, kinds)
    lit = np.array([(*ends, each) for ends, own in spare.between.items() for each in own], np.int64).reshape(-1, 3).T
    ends = np.hstack([[waiting.source, waiting.target], lit[:2]])
    nodes = np.union1d(ends, np.flatnonzero([node.grooming for node in network.nodes]))
    pairs: AllPairs | BusyPairs
    if len(nodes) <= MOST_NODES:
        pairs = AllPairs(market.quotes, nodes, waiting, types)
        pair = pairs.pair[tuple(np.searchsorted(nodes, ends))]
    else:
        busy, pair = np.unique(ends, axis=1, return_inverse=True)
        pairs = BusyPairs(market.quotes, network, busy, types)
    pair, kept_pair = np.split(pair.reshape(-1), [len(kind)])
    clients, kept_room = np.zeros((2, len(pairs.cost), len(kinds.rate)), np.int64)
    np.add.at(clients, (pair, kind), 1)
    # A client that no carrier could take is blocked in every plan.
    clients *= np.isfinite(pairs.cost) @ types.offers(kinds).admits
    holds = _kept_holds(spare, lit[2], kinds)
    np.add.at(kept_room, kept_pair, holds.astype(np.int64))
    covers = Covers(np.maximum(clients - kept_room, 0), kinds.rate, types.offers(kinds))
    return Problem(pairs, clients, covers, kinds.is_direct, port, kept_pair, holds), kinds, types, kept_room


def _kept_holds(spare: SpareRoom, lit: Array, kinds: Kinds) -> Array:
    """By its Gb/s, unless its ports run out first whatever it takes."""
    level = LEVEL_OF[spare.plan.services.protection[lit]] * (spare.plan.paths.sizes[2 * lit + PROTECTION] > 0)
    room, ports = spare.room[lit, None], spare.ports[lit, None]
    fits = (level[:, None] >= kinds.level) & (room >= kinds.rate)
    lacks_ports = (~fits | (room / kinds.rate >= ports)).all(axis=1, keepdims=True)
    return np.asarray(fits * np.where(lacks_ports, ports, room / kinds.rate))


def _discounts(
    problem: Problem, kinds: Kinds, types: Types, kept_room: Array, nodes: int, directed: bool
) -> Iterator[tuple[Array, float]]:
    """For thin traffic: the costs of carriers less a part that has a bound of its own, each with that bound."""
    pairs = problem.pairs
    yield pairs.cost, 0.0
    # The carriers at a node hold its own clients, and half their transceivers are there.
    ends = pairs.source, pairs.target + nodes * directed
    own = np.zeros((2 * nodes, len(kinds.rate)), np.int64)
    for end in ends:
        np.add.at(own, end, problem.clients - kept_room)
    covers = Covers(np.maximum(own, 0), kinds.rate, types.offers(kinds))
    at_nodes = covers.cheapest(np.tile(types.at_ends / 2, (len(own), 1)), np.full(own.shape, np.inf))[0]
    yield pairs.cost - types.at_ends, float(at_nodes.sum())

    def parts(joins: Array) -> int:
        graph = csr_array((np.ones(joins.sum()), (pairs.source[joins], pairs.target[joins])), (nodes, nodes))
        return int(connected_components(graph, directed=False)[0])

    # The carriers join the ends of every client, and one more joins at most two parts.
    is_kept, cheapest = kept_room.sum(axis=1) > 0, float(types.at_ends.min())
    yield pairs.cost - cheapest, cheapest * (parts(is_kept) - parts(is_kept | problem.clients.any(axis=1)))
