"""A lower bound on converters from the links round each node (Koster, ZIB-Report 05-13).

A *star* is a set of links at one node. If k of its fibers offer a wavelength, at most `k // 2` ties within the star
can have that wavelength on both sides. Its *excess*, the ties beyond the sum of that over all wavelengths, must be
converted. Stars that are disjoint or at different nodes add up.

Twice the excess is the number of wavelengths with odd k, less the star's channels that no tie within it takes. So a
search that grows connected stars may turn back once it has wasted as many channels as there are wavelengths.
"""

from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from wdm_algos.bounds.ties import kept_converters, less_kept, ties_of
from wdm_algos.jit.compiled import lean_kernel, step
from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.model import Array, Ragged, Routes

# Array entries that the search may read. It is exhaustive within that, and beyond it the bound is merely weaker.
WORK = 20_000_000
LEAST_WORK_OF_A_SEED = 2_000
UNSEEN, WAITING, INSIDE, OUTSIDE = range(4)


class StarGraph(NamedTuple):
    """A vertex is a link at a node, numbered as the arc that leaves the node. An edge counts the ties between two."""

    start: Array
    neighbour: Array
    ties: Array
    spare: Array  # channels that no tie takes
    capacity: Array  # [link, wavelength]


class StarSearch(NamedTuple):
    state: Array
    queue: Array  # the vertices next to the star, in the order in which they are decided
    queued: Array  # by depth: the length of the queue
    waste: Array  # by depth: the star's channels that are sure to carry no tie within it
    star: Array
    found: Array  # stars one after another: excess, size, members


def star_bound(routes: Routes) -> int:
    """Converters that every plan on these routes needs, those of kept services included.

    The argument fails for directed plans, where only the kept services' converters and the regenerators count. It
    leaves out the services that need a regenerator, since that converts for free.
    """
    open_services, forced = ~routes.services.kept, fewest_regenerators(routes).reshape(-1, 2).sum(axis=1)
    excess = star_excess(routes, lane_capacity(routes.network, False), open_services & (forced == 0))
    return kept_converters(routes) + int(forced[open_services].sum()) + excess


def star_excess(routes: Routes, capacity: Array, counted: Array) -> int:
    """The converters that the `counted` services, none of them kept, need if links offer `capacity[link, w]`."""
    ties = ties_of(routes)
    counted = counted & (routes.services.widths == 1)
    open_ties = counted[routes.hop_path[ties.hops[0]] >> 1] & ~routes.hop_shared[ties.hops].any(axis=0)
    if routes.options.directed or not open_ties.any():
        return 0
    stars = _stars(_graph(ties.arcs[:, open_ties], less_kept(routes, capacity)))
    # Stars come in the order of their lowest arc, which scatters those of one node.
    stars.sort(key=lambda star: routes.network.arc_tail[star[1][0]])
    nodes = (list(group) for _, group in groupby(stars, lambda star: routes.network.arc_tail[star[1][0]]))
    return sum(max(_pack(group, order) for order in _ORDERS) for group in nodes)


Star = tuple[int, list[int]]
_ORDERS: tuple[Callable[[Star], float], ...] = (lambda star: -star[0], lambda star: -star[0] / len(star[1]))


def _pack(stars: list[Star], order: Callable[[Star], float]) -> int:
    """The excess of disjoint stars, taken greedily."""
    taken: set[int] = set()
    total = 0
    for excess, members in sorted(stars, key=order):
        if taken.isdisjoint(members):
            taken.update(members)
            total += excess
    return total


def _graph(arcs: Array, capacity: Array) -> StarGraph:
    count = 2 * len(capacity)
    keys, ties = np.unique(arcs.astype(np.int64) * count + arcs[::-1], return_counts=True)
    edges = Ragged.from_sizes(np.bincount(keys // count, minlength=count), keys % count)
    spare = np.repeat(capacity.sum(axis=1, dtype=np.int64), 2) - np.bincount(arcs.ravel(), minlength=count)
    return StarGraph(edges.start, edges.items, ties, spare, capacity)


def _stars(graph: StarGraph) -> list[Star]:
    """Connected stars with an excess."""
    count = len(graph.spare)
    search = StarSearch._make(np.zeros(size, np.int64) for size in [count + 1] * 5 + [20 * count + 20_000])
    used, work = 0, WORK + 4 * len(graph.ties)
    found = search.found[: _search(graph, search, work)].tolist()
    stars = []
    while used < len(found):
        excess, size = found[used : used + 2]
        stars.append((excess, found[used + 2 : used + 2 + size]))
        used += 2 + size
    return stars


@lean_kernel
def _search(graph: StarGraph, search: StarSearch, work: int) -> int:
    """Grow the stars whose lowest vertex is each seed in turn. Returns how much of `found` is filled."""
    state, queue, queued, waste = search.state, search.queue, search.queued, search.waste
    filled, wavelengths = 0, graph.capacity.shape[1]
    for seed in range(len(graph.spare)):
        stop = work - max(work // 4, LEAST_WORK_OF_A_SEED)
        queue[0], queued[0], waste[0], state[seed] = seed, 1, 0, WAITING
        depth = 0
        while depth >= 0:
            if depth == queued[depth]:
                filled = _record(graph, search, depth, filled)
                work -= depth * wavelengths
                depth -= 1
                continue
            vertex = queue[depth]
            if state[vertex] == INSIDE:
                for position in range(queued[depth], queued[depth + 1]):
                    state[queue[position]] = UNSEEN
            if state[vertex] == OUTSIDE or work < stop or (depth == 0 and state[vertex] == INSIDE):
                state[vertex] = WAITING
                depth -= 1
                continue
            state[vertex] += 1
            _decide(graph, search, depth)
            work -= 1 + graph.start[vertex + 1] - graph.start[vertex]
            if waste[depth + 1] < wavelengths:
                depth += 1
        state[seed] = OUTSIDE
    return filled


@step
def _decide(graph: StarGraph, search: StarSearch, depth: int) -> None:
    """Carry the waste and the queue to the next depth, now that this depth's vertex is inside or outside."""
    vertex, queued = search.queue[depth], search.queued[depth]
    inside = search.state[vertex] == INSIDE
    waste = search.waste[depth] + (graph.spare[vertex] if inside else 0)
    for edge in range(graph.start[vertex], graph.start[vertex + 1]):
        other = graph.neighbour[edge]
        if search.state[other] == (OUTSIDE if inside else INSIDE):
            waste += graph.ties[edge]
        elif inside and search.state[other] == UNSEEN:
            search.state[other], search.queue[queued] = WAITING, other
            queued += 1
    search.waste[depth + 1], search.queued[depth + 1] = waste, queued


@step
def _record(graph: StarGraph, search: StarSearch, depth: int, filled: int) -> int:
    """Append the finished star to `found` if it has an excess."""
    size = channels = room = 0
    for position in range(depth):
        if search.state[search.queue[position]] == INSIDE:
            search.star[size] = search.queue[position]
            size += 1
    for wavelength in range(graph.capacity.shape[1]):
        fibers = most = 0
        for member in range(size):
            offered = graph.capacity[search.star[member] >> 1, wavelength]
            fibers, most = fibers + offered, max(most, offered)
        channels += fibers
        # A tie joins two different links, so each needs a fiber off the widest one.
        room += min(fibers >> 1, fibers - most)
    excess = ((channels - search.waste[depth]) >> 1) - room
    if excess <= 0 or filled + 2 + size > len(search.found):
        return filled
    search.found[filled], search.found[filled + 1] = excess, size
    for member in range(size):
        search.found[filled + 2 + member] = search.star[member]
    return filled + 2 + size
