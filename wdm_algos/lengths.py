"""Lengths in km: of a plan's paths and fibers, and of the shortest ways that they are measured against.

A service's *stretch* is the length of its working path over that of the shortest path between its ends.
"""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from wdm_algos.model.network import Network
from wdm_algos.model.options import Options
from wdm_algos.model.plan import Routes
from wdm_algos.model.ragged import Array, Ragged
from wdm_algos.model.rules import MS_PER_KM
from wdm_algos.model.services import WORKING, Services

# Searches over this many arcs in all take less time in plain Python than importing SciPy does.
_FEW_ARCS = 400_000
_DISTANCES_AT_ONCE = 2**20
# The search for the worst stretch ends after about so many arcs: all there are, up to some 2,500 nodes.
_MOST_ARCS = 60_000_000
_LANDMARKS = 24


class Detour(NamedTuple):
    """The service with the worst stretch. Unless `is_worst`, the network was too large to rule out a worse one."""

    service: int
    km: float
    shortest_km: float
    is_worst: bool = True

    @property
    def stretch(self) -> float:
        return float(_ratio(np.array(self.km), np.array(self.shortest_km)))


_worst: WeakKeyDictionary[Routes, Detour | None] = WeakKeyDictionary()


def shortest_km(network: Network, source: Array, target: Array, within: Array | None = None) -> Array:
    """The shortest way between each two nodes, or infinity. All are NaN if any link's length is unknown.

    It takes one search of the network for each distinct node of the side that has fewer. A way longer than its
    `within` counts as none, which keeps the searches short.
    """
    km = np.full(len(source), np.nan)
    if len(km) and has_lengths(network):
        start, end = _fewer_first(np.asarray(source), np.asarray(target))
        within = np.full(len(km), np.inf) if within is None else within
        for pairs, rows, distances in _Searches(network, start).batches(np.unique(start), within):
            km[pairs] = distances[rows, end[pairs]]
        km[km > within] = np.inf
    return km


def has_lengths(network: Network) -> bool:
    return len(network.links) > 0 and not np.isnan(network.link_km).any()


def path_km(routes: Routes) -> Array:
    """The length of each lightpath, or NaN where it does not exist or has a link of unknown length."""
    sizes = routes.paths.sizes
    km = np.bincount(routes.hop_path, routes.network.link_km[routes.paths.items >> 1], len(sizes))
    return np.where(sizes > 0, km, np.nan)


def path_ms(routes: Routes) -> Array:
    """The latency of each lightpath, one way."""
    return path_km(routes) * MS_PER_KM


def latency_limits(services: Services, options: Options) -> Array:
    """In ms, or NaN. A kept service or client cannot take a shorter route, so the option passes it by."""
    own = services.max_latency_ms
    if options.max_latency_ms is None:
        return own
    return np.where(np.isnan(own) & ~(services.kept | services.is_kept_client), options.max_latency_ms, own)


def fiber_km(network: Network) -> float:
    """Fiber pairs times their length, over all links. NaN if any length is unknown."""
    return math.fsum(network.link_km * [len(link.wavelengths) for link in network.links])


def stretch(routes: Routes) -> Array:
    """The stretch of each service, or NaN where it is blocked or lengths are unknown."""
    services = routes.services
    return _ratio(path_km(routes)[WORKING::2], shortest_km(routes.network, services.source, services.target))


def worst_detour(routes: Routes) -> Detour | None:
    """The highest `stretch`, for a bounded effort. None if nothing is carried or lengths are unknown."""
    if routes not in _worst:
        _worst[routes] = _find_worst(routes) if len(routes.hop_path) and has_lengths(routes.network) else None
    return _worst[routes]


def length_figures(routes: Routes) -> dict[str, float | None]:
    """For a summary. None stands for what is unknown."""
    detour = worst_detour(routes)
    figures = {
        "fiber_km": fiber_km(routes.network) if has_lengths(routes.network) else math.nan,
        "longest_path_km": float(np.nanmax(path_km(routes))) if detour else math.nan,
        "worst_stretch": detour.stretch if detour and detour.is_worst else math.nan,
    }
    return {name: round(value, 3) if math.isfinite(value) else None for name, value in figures.items()}


def _ratio(km: Array, shortest: Array) -> Array:
    """Never below 1: sums differ in their last digits with the order of adding, and both may be 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(km <= shortest * (1 + 1e-9), 1.0, km / shortest)


def _fewer_first(source: Array, target: Array) -> tuple[Array, Array]:
    return (source, target) if len(np.unique(source)) <= len(np.unique(target)) else (target, source)


def _find_worst(routes: Routes) -> Detour:
    """Search first from the nodes that may have the worst, and only as far as a worse one could lie."""
    carried = np.flatnonzero(routes.paths.sizes[WORKING::2])
    km = path_km(routes)[2 * carried]
    start, end = _fewer_first(routes.services.source[carried], routes.services.target[carried])
    searches = _Searches(routes.network, start)
    use_landmarks = not searches.are_few and len(np.unique(start)) > _LANDMARKS
    at_most = _ratio(km, searches.lower_bounds(end)) if use_landmarks else np.full(len(km), np.inf)
    worst = Detour(int(carried[0]), float(km[0]), float(km[0]))
    while len(doubtful := np.flatnonzero(at_most > worst.stretch)):
        if searches.arcs_seen > _MOST_ARCS:
            return worst._replace(is_worst=False)
        hope = np.zeros(len(routes.network.nodes))
        np.maximum.at(hope, start[doubtful], at_most[doubtful])
        nodes = np.argsort(-hope, kind="stable")[: min(np.count_nonzero(hope), searches.next_round())]
        for pairs, rows, distances in searches.batches(nodes, np.where(at_most > worst.stretch, km / worst.stretch, 0)):
            shortest, at_most[pairs] = distances[rows, end[pairs]], 0
            ratios = _ratio(km[pairs], shortest)
            if ratios[at := ratios.argmax()] > worst.stretch:
                worst = Detour(int(carried[pairs[at]]), float(km[pairs[at]]), float(shortest[at]))
    return worst


class _Searches:
    """Dijkstra's search from the `start` nodes of some pairs."""

    def __init__(self, network: Network, start: Array) -> None:
        self.start, self.nodes = start, len(network.nodes)
        self.pairs = Ragged.from_pairs(start, np.arange(len(start)), self.nodes)
        # Of parallel links only the shortest counts. A sparse matrix would add them up.
        km, ends = np.repeat(network.link_km, 2), network.arc_tail.astype(np.int64) * self.nodes + network.arc_head
        by_length = np.argsort(km, kind="stable")
        arcs = by_length[np.unique(ends[by_length], return_index=True)[1]]
        self.heads, self.km = Ragged.from_pairs(network.arc_tail[arcs], network.arc_head[arcs], self.nodes), km[arcs]
        self.are_few = np.count_nonzero(self.pairs.sizes) * len(arcs) <= _FEW_ARCS
        self.done = self.arcs_seen = 0

    def next_round(self) -> int:
        """How many searches to make before looking at what they found: ever more, within the effort that is left."""
        affordable = (_MOST_ARCS - self.arcs_seen) // len(self.km)
        return self.nodes if self.are_few else max(min(self.done, affordable), _LANDMARKS)

    def batches(self, nodes: Array, within: Array) -> Iterator[tuple[Array, Array, Array]]:
        """The pairs that start at these nodes, the row of each, and rows of distances that reach to their `within`."""
        reach, step = np.zeros(self.nodes), max(min(_DISTANCES_AT_ONCE // self.nodes, 64), 1)
        np.maximum.at(reach, self.start, within)
        nodes = nodes[np.argsort(reach[nodes], kind="stable")]
        for first in range(0, len(nodes), step):
            part = nodes[first : first + step]
            pairs = self.pairs.take(part)
            yield pairs.items, pairs.item_rows, self.distances(part, reach[part].max())

    def lower_bounds(self, end: Array) -> Array:
        """No two nodes are nearer to each other than their distances from a landmark differ."""
        bounds, nearest = np.zeros(len(end)), np.full(self.nodes, np.inf)
        for _ in range(_LANDMARKS):
            distance = self.distances(np.array([nearest.argmax()]), math.inf)[0]
            nearest, known = np.minimum(nearest, distance), np.nan_to_num(distance, posinf=0)
            bounds = np.maximum(bounds, np.abs(known[self.start] - known[end]))
        return bounds

    def distances(self, nodes: Array, reach: float) -> Array:
        if self.are_few:
            lists = self.heads.start.tolist(), self.heads.items.tolist(), self.km.tolist()
            return np.array([_dijkstra(node, *lists) for node in nodes.tolist()])
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        matrix = csr_array((self.km, self.heads.items, self.heads.start.astype(np.int32)), (self.nodes, self.nodes))
        found = dijkstra(matrix, indices=nodes, limit=reach)
        self.done += len(nodes)
        # A search that reaches nothing still has to clear its row.
        self.arcs_seen += int(np.count_nonzero(found < np.inf)) * len(self.km) // self.nodes + found.size // 16
        return found


def _dijkstra(origin: int, first_arc: list[int], head: list[int], km: list[float]) -> list[float]:
    distance, heap = [math.inf] * (len(first_arc) - 1), [(0.0, origin)]
    distance[origin] = 0.0
    while heap:
        reached, node = heapq.heappop(heap)
        if reached == distance[node]:
            for arc in range(first_arc[node], first_arc[node + 1]):
                if (further := reached + km[arc]) < distance[head[arc]]:
                    distance[head[arc]] = further
                    heapq.heappush(heap, (further, head[arc]))
    return distance
