"""The fewest regenerators that a service can have on any routes, with a proof.

For a disjoint pair that is conflict-based search (Sharon, Stern, Felner and Sturtevant, 2015). Each path is found on
its own, and where the two have a risk in common, one of them must avoid it. The cheapest open case is a lower bound at
all times.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.kernels.graph import Graph
from wdm_algos.kernels.reach import BEYOND_REACH, Reach, prospect_row, regenerators_on
from wdm_algos.kernels.reach_search import RouteRequest, WayLabels, reach_search
from wdm_algos.model import Array, Disjoint
from wdm_algos.routing.router import Router

Risk = tuple[int, ...]  # the links that a path may not use if it is to avoid it


class Way(NamedTuple):
    regenerators: int
    arcs: list[int]
    avoided: tuple[int, ...]  # links


class Finding(NamedTuple):
    bound: int
    paths: list[list[int]]  # empty unless they beat what was known


def regenerators_ahead(router: Router, services: Array) -> Array:
    """A quick lower bound for one path of each service."""
    state, fewest = router.state, np.zeros(len(services), np.int64)
    _look_ahead(state.graph, state.reach, services, state.requests.source, state.requests.target, fewest)
    return fewest


class ConflictSearch:
    """It knows neither capacity nor limits on routes, so the router must check what it finds."""

    def __init__(self, router: Router) -> None:
        self.router, self.state, graph = router, router.state, router.state.graph
        self.barred = np.zeros(len(graph.km), bool)
        base = router.lanes.base.reshape(len(graph.km), -1)[:, 0]
        # All hops together weigh less than a link that the partner forbids, and all those less than a regenerator.
        self.hop_weight, self.regenerator = base / (base.sum() + 1), len(base) + 2.0
        self.route, self.head = np.zeros(len(graph.arcs_out.start), np.int32), graph.head.tolist()
        self.searches, self.is_exact = 0, True

    def examine(self, service: int, known: int, most_searches: int) -> Finding:
        """`known` is what the best routes so far take. The bound is 0 where nothing could be proven."""
        allowed = self.state.reach.allowed
        self.searches, self.is_exact = 0, bool(allowed.all() or not allowed.any())
        # What the backup may not use, neither may. Leaving out the other rules can only lower the bound.
        self.barred = self.router.barred_links(2 * service + 1)
        first = self._way(service, (), ())
        if self.state.requests.paired[service] and first.arcs:
            bound, paths = self._pair(service, first, known, most_searches)
        else:
            bound, paths = first.regenerators, [first.arcs] if first.regenerators < known else []
        return Finding(bound if self.is_exact else 0, paths)

    def _pair(self, service: int, first: Way, known: int, most_searches: int) -> Finding:
        best: list[list[int]] = []
        newest = count(0, -1)
        cases = [(2 * first.regenerators, 0, first, first)]
        while cases and cases[0][0] < known and self.searches < most_searches:
            total, _, *ways = heapq.heappop(cases)
            risks = [self._risks(service, way.arcs) for way in ways]
            forbidden = [tuple(link for risk in each for link in risk) for each in risks]
            common = [risk for risk in risks[0] if risk in risks[1]]
            if not common:
                return Finding(total, sorted((way.arcs for way in ways), key=len))
            # At first the two are one, and it does not matter which gives way.
            for side in range(1 + (ways[0] is not ways[1])):
                stays, avoided = ways[1 - side], ways[side].avoided + common[0]
                partner = self._way(service, forbidden[1 - side], ())
                if stays.regenerators + partner.regenerators < known:
                    known, best = stays.regenerators + partner.regenerators, sorted([stays.arcs, partner.arcs], key=len)
                moved = self._way(service, avoided, forbidden[1 - side])
                heapq.heappush(cases, (stays.regenerators + moved.regenerators, next(newest) - 1, stays, moved))
        return Finding(min(cases[0][0], known) if cases else known, best)

    def _risks(self, service: int, arcs: list[int]) -> list[Risk]:
        graph, disjoint = self.state.graph, self.state.requests.disjoint[service]
        risks: list[Risk] = []
        if disjoint & Disjoint.SRLG:
            groups = (group for arc in arcs for group in graph.link_srlgs.row(arc >> 1).tolist())
            risks += (tuple(graph.srlg_links.row(group).tolist()) for group in groups)
        if disjoint & Disjoint.NODE:
            risks += (tuple((graph.arcs_out.row(self.head[arc]) >> 1).tolist()) for arc in arcs[:-1])
        return risks + [(arc >> 1,) for arc in arcs]

    def _way(self, service: int, avoided: tuple[int, ...], disliked: tuple[int, ...]) -> Way:
        state, banned, weight = self.state, self.barred.astype(np.int64), self.hop_weight.copy()
        banned[list(avoided)] = 1
        weight[list(disliked)] += 1
        ends = int(state.requests.source[service]), int(state.requests.target[service])
        request = RouteRequest(service, *ends, banned, 1, self.regenerator, self.route[:0])
        size, regenerators = _find(state.graph, state.reach, state.labels, request, weight, self.route)
        self.searches += 1
        self.is_exact &= not state.labels.ran_out[0]
        return Way(regenerators if size else BEYOND_REACH, self.route[:size].tolist(), avoided)


@lean_kernel
def _look_ahead(graph: Graph, reach: Reach, services: Array, source: Array, target: Array, fewest: Array) -> None:
    for at in range(len(services)):
        service = services[at]
        fewest[at] = reach.prospects.regenerators[prospect_row(graph, reach, service, target[service]), source[service]]


@inline_step
def _link_weight(weights: tuple[Array, float], arc: int) -> float:
    return weights[0][arc >> 1]


@inline_step
def _regenerator_weight(weights: tuple[Array, float], node: int) -> float:
    return weights[1]


@inline_step
def _nothing_ahead(weights: tuple[Array, float], node: int) -> float:
    return 0.0


_search = reach_search(_link_weight, _regenerator_weight, _nothing_ahead)


@lean_kernel
def _find(
    graph: Graph, reach: Reach, labels: WayLabels, request: RouteRequest, weight: Array, route: Array
) -> tuple[int, int]:
    size = _search(graph, reach, labels, request, (weight, request.least_regenerator), route)
    return size, regenerators_on(graph, reach, request.service, route[:size])
