"""A few good routes for each lightpath, which between them let the lanes' loads keep within their limits."""

import math
from typing import NamedTuple

from wdm_algos.bounds.trees import Tree, grow_tree
from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.chance import random_share
from wdm_algos.kernels.graph import Graph, lane_of, path_km, tail_of
from wdm_algos.model import Array, Ragged

HOP_LENGTH = 1024  # trees take whole numbers


class Candidates(NamedTuple):
    """Each row of `size` and `arc` is laid out like those of `Lightpaths`. A size of 0 is no route."""

    start: Array
    size: Array
    arc: Array
    best: Array  # by lightpath: the row of the route that it loads


class Balance(NamedTuple):
    graph: Graph
    candidates: Candidates
    leaving: Ragged  # by node: the lightpaths from there that may move
    target: Array  # by lightpath, like the next
    max_km: Array
    load: Array  # by lane, like the next three
    limit: Array
    price: Array
    cost: Array  # of one more hop, kept up to date
    steepness: float  # of that cost around the limit
    tree: Tree
    length: Array  # by arc
    route: Array
    random: Array


@lean_kernel
def propose_routes(whole: Balance, jitter: float) -> None:
    """Offer each lightpath its way in a tree of shortest paths under jittered costs, and let it load its cheapest."""
    balance = by_reference(whole)
    graph, leaving = balance.graph, balance.leaving
    for lane in range(len(balance.load)):
        _change_load(balance, lane, 0)
    for source in range(len(leaving.start) - 1):
        if leaving.start[source] == leaving.start[source + 1]:
            continue
        for arc in range(len(balance.length)):
            blur = 1 + jitter * random_share(balance.random)
            balance.length[arc] = HOP_LENGTH * balance.cost[lane_of(graph, arc)] * blur
        grow_tree(graph.arcs_out, graph.head, balance.length, source, balance.tree)
        for at in range(leaving.start[source], leaving.start[source + 1]):
            _propose(balance, source, leaving.items[at])


@inline_step
def _change_load(balance: Balance, lane: int, change: int) -> None:
    balance.load[lane] += change
    limit = max(balance.limit[lane], 1)
    # A power in place of exp(), whose last digit differs between machines.
    growth = max(1 + balance.steepness / 16 * min((balance.load[lane] + 1 - balance.limit[lane]) / limit, 1.0), 0.0)
    balance.cost[lane] = 1 + balance.price[lane] + growth**16


@step
def _load(balance: Balance, path: int, change: int) -> None:
    candidates = balance.candidates
    row, start = candidates.best[path], candidates.start[path]
    for hop in range(start, start + candidates.size[row, path]):
        _change_load(balance, lane_of(balance.graph, candidates.arc[row, hop]), change)


@inline_step
def _propose(balance: Balance, source: int, path: int) -> None:
    """A new route takes the place of the dearest, if it is cheaper."""
    graph, candidates, start = balance.graph, balance.candidates, balance.candidates.start[path]
    _load(balance, path, -1)
    size, node, offered = 0, balance.target[path], 0.0
    while node != source:
        # Backwards, from the target.
        balance.route[size] = balance.tree.via[node]
        offered += balance.cost[lane_of(graph, balance.route[size])]
        node, size = tail_of(graph, balance.route[size]), size + 1
    is_new = size <= candidates.start[path + 1] - start and path_km(graph, balance.route[:size]) <= balance.max_km[path]
    lowest, highest, dearest = math.inf, 0.0, 0
    for row in range(len(candidates.size)):
        cost, same = 0.0 if candidates.size[row, path] else math.inf, candidates.size[row, path] == size
        for hop in range(candidates.size[row, path]):
            cost += balance.cost[lane_of(graph, candidates.arc[row, start + hop])]
            same = same and candidates.arc[row, start + hop] == balance.route[size - 1 - hop]
        is_new &= not same
        if cost < lowest:
            lowest, candidates.best[path] = cost, row
        if cost >= highest:
            highest, dearest = cost, row
    if is_new and offered < highest:
        for hop in range(size):
            candidates.arc[dearest, start + hop] = balance.route[size - 1 - hop]
        candidates.size[dearest, path] = size
        if offered < lowest:
            candidates.best[path] = dearest
    _load(balance, path, 1)
