"""Cheapest paths, and cheapest pairs of link- or node-disjoint paths by Suurballe's method."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.graph import Graph, lane_of, tail_of
from wdm_algos.kernels.heap import Heap, new_heap, pop, push
from wdm_algos.kernels.numbering import (
    link_of,
    reverse,
)
from wdm_algos.model import Array
from wdm_algos.routing.ledger import LaneBooks, Tariff, hop_cost, is_in_reach, open_cost

VISIT, BAN = range(2)


class PathSearch(NamedTuple):
    """Working space. A *state* is a node, or `nodes + node` for arriving at a node that the first path occupies."""

    counters: Array
    heap: Heap
    seen: Array  # by state: `VISIT` when reached, and `VISIT + 1` when settled
    distance: Array
    via_arc: Array
    via_state: Array
    banned: Array  # by link: equal to `BAN` while it may not be used
    potential: Array  # by node, for the second search of a pair
    on_first: Array  # by node: whether the first path of a pair enters it
    flow: Array  # by arc
    no_estimate: Array  # by node: 0


def new_search(nodes: int, arcs: int) -> PathSearch:
    return PathSearch(
        np.array([0, 1], np.int64),
        new_heap(2 * (arcs + nodes) + 1),
        np.zeros(2 * nodes, np.int64),
        np.zeros(2 * nodes),
        np.zeros(2 * nodes, np.int32),
        np.zeros(2 * nodes, np.int32),
        np.zeros(arcs // 2, np.int64),
        np.zeros(nodes),
        np.zeros(nodes, bool),
        np.zeros(arcs, bool),
        np.zeros(nodes),
    )


@inline_step
def _begin(search: PathSearch, state: int) -> int:
    search.counters[VISIT] += 2
    search.heap.size[0] = 0
    push(search.heap, 0.0, state)
    search.seen[state], search.distance[state] = search.counters[VISIT], 0.0
    return search.counters[VISIT]


@inline_step
def _offer(search: PathSearch, state: int, distance: float, ahead: float, before: int, arc: int) -> None:
    visit = search.counters[VISIT]
    if search.seen[state] > visit or (search.seen[state] == visit and search.distance[state] <= distance):
        return
    search.seen[state], search.distance[state] = visit, distance
    search.via_state[state], search.via_arc[state] = before, arc
    push(search.heap, distance + ahead, state)


@inline_step
def _settle_next(search: PathSearch) -> int:
    """The nearest state that is not yet settled, or -1."""
    while search.heap.size[0]:
        state = pop(search.heap)
        if search.seen[state] == search.counters[VISIT]:
            search.seen[state] += 1
            return state
    return -1


@step
def estimate_to(
    graph: Graph, lanes: LaneBooks, tariff: Tariff, search: PathSearch, target: int, enough: int, ahead: Array
) -> None:
    """Fill `ahead` with the least that each node's way to the target can cost once a service is lifted.

    After `enough` nodes it may stop, and give all others the distance reached. It does so only while the rim is larger
    than the inside, since then a search from anywhere soon runs into it.
    """
    visit, settled, beyond = _begin(search, target), 0, np.inf
    while True:
        node = _settle_next(search)
        if node < 0:
            break
        ahead[node] = search.distance[node]
        settled += 1
        if enough <= settled < search.heap.size[0]:
            beyond = ahead[node]
            break
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = graph.arcs_out.items[at]
            lane = lane_of(graph, reverse(arc))
            cost = open_cost(lanes, tariff, lane, max(lanes.load[lane] - tariff.widest, 0))
            _offer(search, graph.head[arc], ahead[node] + cost, 0.0, node, arc)
    for node in range(len(ahead)):
        ahead[node] = ahead[node] if search.seen[node] > visit else beyond


@step
def cheapest_path(
    graph: Graph,
    lanes: LaneBooks,
    tariff: Tariff,
    search: PathSearch,
    source: int,
    target: int,
    ahead: Array,
    risks: Array,
    space: Array,
) -> int:
    """A* around the banned links. Write the arcs into `space` and return their number, 0 if there is no path."""
    # A backup that shares pays less than `ahead` reckons. Meeting it halfway keeps the search narrow.
    trust = (1 + tariff.sharing) / 2 if len(risks) else 1.0
    visit = _begin(search, source)
    while True:
        node = _settle_next(search)
        if node < 0 or node == target:
            break
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = graph.arcs_out.items[at]
            head = graph.head[arc]
            usable = search.banned[link_of(arc)] != search.counters[BAN] and is_in_reach(graph, lanes, tariff, arc)
            if usable and search.seen[head] <= visit:
                distance = search.distance[node] + hop_cost(graph, lanes, tariff, arc, risks)
                _offer(search, head, distance, trust * ahead[head], node, arc)
    size = 0
    while node >= 0 and node != source:
        space[size], node = search.via_arc[node], search.via_state[node]
        size += 1
    for hop in range(size // 2):
        space[hop], space[size - 1 - hop] = space[size - 1 - hop], space[hop]
    return size


@step
def complete_pair(
    graph: Graph, lanes: LaneBooks, tariff: Tariff, search: PathSearch, first: Array, ahead: Array, by_node: bool
) -> bool:
    """Straight after `cheapest_path` found `first`: mark in `search.flow` the arcs of the cheapest disjoint pair."""
    nodes, source, target = len(ahead), tail_of(graph, first[0]), graph.head[first[-1]]
    total, settled = search.distance[target], search.counters[VISIT] + 1
    for node in range(nodes):
        search.potential[node] = search.distance[node] if search.seen[node] == settled else total - ahead[node]
    for hop in range(len(first)):
        search.flow[first[hop]] = search.on_first[graph.head[first[hop]]] = True
    _begin(search, source)
    while True:
        state = _settle_next(search)
        if state < 0 or state == target:
            break
        node = state if state < nodes else state - nodes
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = graph.arcs_out.items[at]
            head, cost = graph.head[arc], 0.0
            if not search.flow[reverse(arc)]:  # else it undoes a hop of the first path, at no cost
                is_banned = search.banned[link_of(arc)] == search.counters[BAN]
                if state >= nodes or search.flow[arc] or is_banned or not is_in_reach(graph, lanes, tariff, arc):
                    continue
                cost = hop_cost(graph, lanes, tariff, arc, first[:0]) + search.potential[node] - search.potential[head]
                head += nodes * (by_node and head != target and search.on_first[head])
            _offer(search, head, search.distance[state] + max(cost, 0.0), 0.0, state, arc)
    found = state == target
    for hop in range(len(first)):
        search.flow[first[hop]], search.on_first[graph.head[first[hop]]] = found, False
    while found and state != source:
        arc, state = search.via_arc[state], search.via_state[state]
        search.flow[arc] = not search.flow[reverse(arc)]
        search.flow[reverse(arc)] = False
    return found


@step
def take_path(graph: Graph, search: PathSearch, source: int, target: int, space: Array) -> int:
    """Take one path out of `search.flow`, leaving out any loop, and return its number of arcs."""
    node, size = source, 0
    while node != target:
        at = graph.arcs_out.start[node]
        while not search.flow[graph.arcs_out.items[at]]:
            at += 1
        arc = graph.arcs_out.items[at]
        search.flow[arc], space[size], node = False, arc, graph.head[arc]
        size += 1
        for hop in range(size):
            if tail_of(graph, space[hop]) == node:
                size = hop
                break
    return size


@step
def clear_flow(search: PathSearch) -> None:
    """Rough estimates can leave a detached cycle in the flow."""
    for arc in range(len(search.flow)):
        search.flow[arc] = False
