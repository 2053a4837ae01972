"""The loads that arise when every service takes its shortest route within reach, under any lengths."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.kernels.graph import Graph, flat_graph
from wdm_algos.kernels.reach import Reach, new_reach
from wdm_algos.kernels.reach_search import RouteRequest, WayLabels, new_labels, reach_search
from wdm_algos.model import Array, Routes, Services


class ReachTraffic:
    """The chosen services, those alike as one. A network that has any converter counts as having them everywhere.

    That can only lower a bound, as does ignoring noise. On both kinds the search is exact, since a loop never helps.
    """

    def __init__(self, routes: Routes, chosen: Array) -> None:
        services, network = routes.services, routes.network
        keys = np.stack([services.source[chosen], services.target[chosen], services.reach[chosen]])
        (source, target, reach_km), kind = np.unique(keys, axis=1, return_inverse=True)
        self.kinds = replace(Services.between(source, target), reach_km=np.minimum(reach_km, network.link_km.sum() + 1))
        self.slots = np.bincount(kind.reshape(-1), services.widths[chosen]).astype(np.int64)
        self.graph, self.labels = flat_graph(network, False), new_labels(network, self.kinds)
        self.reach = new_reach(network, self.kinds, routes.options)
        self.reach.allowed[:] = self.reach.allowed.any()

    def loads(self, length: Array, row_of_source: Array, rows: int) -> Array | None:
        """`load[row, arc]`, or None if a search ran out of room."""
        load, nodes = np.zeros((rows, len(length)), np.int64), len(row_of_source)
        traffic = _Flows(self.kinds.source, self.kinds.target, self.slots, row_of_source)
        unbanned, route = np.zeros(len(length), np.int64), np.zeros(nodes, np.int32)
        return load if _route(self.graph, self.reach, self.labels, traffic, length, unbanned, route, load) else None


class _Flows(NamedTuple):
    source: Array
    target: Array
    slots: Array
    row_of_source: Array


@inline_step
def _length(length: Array, arc: int) -> float:
    return float(length[arc])


@inline_step
def _nothing(length: Array, node: int) -> float:
    return 0.0


_shortest = reach_search(_length, _nothing, _nothing)


@lean_kernel
def _route(
    graph: Graph,
    reach: Reach,
    labels: WayLabels,
    traffic: _Flows,
    length: Array,
    unbanned: Array,
    route: Array,
    load: Array,
) -> bool:
    for kind in range(len(traffic.slots)):
        request = RouteRequest(kind, int(traffic.source[kind]), int(traffic.target[kind]), unbanned, 1, 0.0, route[:0])
        size = _shortest(graph, reach, labels, request, length, route)
        if not size:
            return False
        for hop in range(size):
            load[traffic.row_of_source[request.source], route[hop]] += traffic.slots[kind]
    return True
