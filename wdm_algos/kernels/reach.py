"""Where a lightpath must be regenerated: along a given route, and at the least on any way to a target."""

from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.compiled import inline_step, lean_kernel, step
from wdm_algos.kernels.graph import Graph, flat_graph
from wdm_algos.kernels.heap import Heap, new_heap, pop, push
from wdm_algos.kernels.numbering import link_of, service_of
from wdm_algos.model import Array, Network, Ragged, Routes, Services

# Sums of lengths differ in their last digits with the order of adding.
KM_TOLERANCE = 1 + 1e-12
BEYOND_REACH = 2**20  # the regenerators of a route that cannot be cut within reach
MOST_PROSPECTS = 2**22


class Prospects(NamedTuple):
    """What lies between each node and a target, if ways may repeat nodes. Services of one `kind` use one row."""

    kind: Array  # by service
    row_kind: Array  # -1 while the row is empty
    regenerators: Array  # [row, node]: the fewest, for a fresh signal
    first_km: Array  # the shortest first segment with that few
    nearest_km: Array  # the shortest first segment with any number


class Reach(NamedTuple):
    km: Array  # by service: its longest segment, or infinity
    allowed: Array  # by node: whether it may hold a regenerator
    prospects: Prospects
    heap: Heap


def new_reach(network: Network, services: Services) -> Reach:
    nodes, limited = len(network.nodes), np.flatnonzero(services.has_reach)
    kind = np.zeros(len(services), np.int64)
    reaches = np.unique(services.reach[limited], return_inverse=True)[1]
    kinds, kind[limited] = np.unique(reaches * nodes + services.target[limited], return_inverse=True)
    shape = (min(len(kinds), max(MOST_PROSPECTS // nodes, 1)), nodes)
    prospects = Prospects(kind, np.full(shape[0], -1), np.zeros(shape, np.int32), np.zeros(shape), np.zeros(shape))
    heap = new_heap(label_room(network) if len(limited) else 0)
    return Reach(services.reach * KM_TOLERANCE, network.converter_limits > 0, prospects, heap)


def label_room(network: Network) -> int:
    """How many ways one search may look at."""
    return 16 * (len(network.nodes) + len(network.arc_head)) + 4096


def allow_only(reach: Reach, allowed: Array) -> None:
    reach.allowed[:], reach.prospects.row_kind[:] = allowed, -1


def fewest_regenerators(routes: Routes, reach: Reach | None = None, renewed: Array | None = None) -> Array:
    """For each lightpath the fewest that its route takes, or `BEYOND_REACH`. `renewed` marks the hops after them."""
    fewest = np.zeros(len(routes.paths.sizes), np.int64)
    if routes.services.has_reach.any():
        reach = reach or new_reach(routes.network, routes.services)
        renewed = np.zeros(len(routes.hop_path), bool) if renewed is None else renewed
        _count_on_paths(flat_graph(routes.network, False), reach, routes.paths, fewest, renewed)
    return fewest


@lean_kernel
def _count_on_paths(graph: Graph, reach: Reach, paths: Ragged, fewest: Array, renewed: Array) -> None:
    for path in range(len(fewest)):
        hops = slice(paths.start[path], paths.start[path + 1])
        fewest[path] = _cut_late(graph, reach.allowed, reach.km[service_of(path)], paths.items[hops], renewed[hops])


@inline_step
def regenerators_on(graph: Graph, allowed: Array, reach_km: float, arcs: Array) -> int:
    return _cut_late(graph, allowed, reach_km, arcs, allowed[:0])


@step
def _cut_late(graph: Graph, allowed: Array, reach_km: float, arcs: Array, renewed: Array) -> int:
    """Regenerating as late as possible takes the fewest."""
    last_chance = 0
    count, km, since_last_chance = 0, 0.0, 0.0
    for hop in range(len(arcs)):
        km += graph.km[link_of(arcs[hop])]
        since_last_chance += graph.km[link_of(arcs[hop])]
        if since_last_chance > reach_km:
            return BEYOND_REACH
        if km > reach_km:
            count, km = count + 1, since_last_chance
            if len(renewed):
                renewed[last_chance] = True
        if allowed[graph.head[arcs[hop]]]:
            since_last_chance, last_chance = 0.0, hop + 1
    return count


@inline_step
def prospect_row(graph: Graph, reach: Reach, service: int, target: int) -> int:
    kind = reach.prospects.kind[service]
    row = kind % len(reach.prospects.row_kind)
    if reach.prospects.row_kind[row] != kind:
        reach.prospects.row_kind[row] = kind
        look_back(graph, reach, reach.km[service], target, row)
    return row


@step
def look_back(graph: Graph, reach: Reach, reach_km: float, target: int, row: int) -> None:
    """Flood from the target for one reach, then from the sites that this has found, and so on."""
    prospects, heap = reach.prospects, reach.heap
    needed, first, nearest = prospects.regenerators[row], prospects.first_km[row], prospects.nearest_km[row]
    for node in range(len(needed)):
        needed[node], first[node], nearest[node] = BEYOND_REACH, np.inf, np.inf
    heap.size[0], needed[target], first[target], nearest[target] = 0, 0, 0.0, 0.0
    push(heap, 0.0, target)
    regenerators = 0
    while heap.size[0]:
        while heap.size[0]:
            km = heap.key[0]
            node = pop(heap)
            if km > nearest[node]:
                continue
            if needed[node] == BEYOND_REACH:
                needed[node], first[node] = regenerators, km
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                arc = graph.arcs_out.items[at]
                further = km + graph.km[link_of(arc)]
                if further <= reach_km and further < nearest[graph.head[arc]]:
                    nearest[graph.head[arc]] = further
                    push(heap, further, graph.head[arc])
        for node in range(len(needed)):
            if needed[node] == regenerators and reach.allowed[node] and nearest[node] > 0:
                nearest[node] = 0.0
                push(heap, 0.0, node)
        regenerators += 1


@lean_kernel
def look_back_from(graph: Graph, reach: Reach, reach_km: float, target: int) -> None:
    """`look_back` into the first row, for Python."""
    reach.prospects.row_kind[0] = -1
    look_back(graph, reach, reach_km, target, 0)
