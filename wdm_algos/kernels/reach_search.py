"""The cheapest route that can be cut within reach, with the cost of its regenerators.

It is label setting for a shortest path with resource constraints (Desrochers and Soumis, 1988), guided by A*. A label
is a partial route. It is dropped if another reaches the same node at no higher cost, and with no more of any `Wear`
since its last regenerator. Since a route may not repeat a node, that can rarely hide the best one, though not where
all nodes or none may regenerate and no nodes are prescribed.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.graph import Graph
from wdm_algos.kernels.heap import pop, push
from wdm_algos.kernels.numbering import link_of
from wdm_algos.kernels.reach import Reach, Wear, fails, fresh, label_room, leading_budget, prospect_row, signal_of, worn
from wdm_algos.model import Array, Network, Services

LABEL = np.dtype(
    [(name, "f8") for name in ("cost", *Wear._fields)]
    + [(name, "i4") for name in ("node", "arc", "parent", "rival", "passed")],
    align=True,
)
NO_ARC = -1  # of a label that regenerates at its node


class WayLabels(NamedTuple):
    ways: Array  # of `LABEL`. `rival` links those of one node, and `passed` counts the nodes of `via`.
    latest: Array  # by node: its last label, or -1 between uses
    ran_out: Array  # one truth: whether the last search ended for lack of labels


class RouteRequest(NamedTuple):
    """What one search is for."""

    service: int
    source: int
    target: int
    banned: Array  # by link: equal to `ban` where it may not be used
    ban: int
    least_regenerator: float  # none costs less
    via: Array  # nodes to pass in turn


def new_labels(network: Network, services: Services) -> WayLabels:
    needed = services.has_reach.any()
    latest = np.full(len(network.nodes) * needed, -1, np.int32)
    return WayLabels(np.zeros(label_room(network) * needed, LABEL), latest, np.zeros(1, bool))


@inline_step
def _is_displaced(labels: WayLabels, node: int, cost: float, wear: Wear, passed: int) -> bool:
    rival = labels.latest[node]
    while rival >= 0:
        way = labels.ways[rival]
        is_no_worse = way.cost <= cost and way.km <= wear.km and way.noise <= wear.noise and way.passed == passed
        if is_no_worse and way.dispersion <= wear.dispersion and way.pmd <= wear.pmd and way.pdl <= wear.pdl:
            return True
        rival = way.rival
    return False


@inline_step
def _passes(labels: WayLabels, label: int, node: int) -> bool:
    while label >= 0 and labels.ways[label].node != node:
        label = labels.ways[label].parent
    return label >= 0


@inline_step
def _passed_at(request: RouteRequest, passed: int, node: int) -> int:
    """How many nodes of `via` are passed on reaching this node, or -1 if it comes too early."""
    for at in range(passed, len(request.via)):
        if request.via[at] == node:
            return passed + 1 if at == passed else -1
    return -1 if node == request.target and passed < len(request.via) else passed


@inline_step
def _note(
    labels: WayLabels, number: int, node: int, cost: float, wear: Wear, parent: int, arc: int, passed: int
) -> None:
    way = labels.ways[number]
    way.cost, way.passed = cost, passed
    way.km, way.noise, way.dispersion, way.pmd, way.pdl = wear
    way.node, way.parent, way.arc, way.rival = node, parent, arc, labels.latest[node]
    labels.latest[node] = number


@step
def _write_route(labels: WayLabels, last: int, count: int, route: Array) -> int:
    """Also clear the labels. A route that does not fit counts as none."""
    for label in range(count):
        labels.latest[labels.ways[label].node] = -1
    size, label = 0, last
    while label > 0:
        size, label = size + (labels.ways[label].arc != NO_ARC), labels.ways[label].parent
    if size > len(route):
        return 0
    hop, label = size, last
    while label > 0:
        if labels.ways[label].arc != NO_ARC:
            hop -= 1
            route[hop] = labels.ways[label].arc
        label = labels.ways[label].parent
    return size


def reach_search(
    arc_cost: Callable[[Any, int], float], node_cost: Callable[[Any, int], float], ahead: Callable[[Any, int], float]
) -> Callable[..., int]:
    """The search as a step, for these costs: of an arc, of a regenerator, and at least of the arcs to the target."""

    def search(graph: Graph, reach: Reach, labels: WayLabels, request: RouteRequest, prices: Any, route: Array) -> int:
        """Write the arcs into `route` and return their number, or 0 if none was found."""
        service, prospects, heap = request.service, reach.prospects, reach.heap
        row, budget = prospect_row(graph, reach, service, request.target), leading_budget(reach, service)
        needed, first, nearest = prospects.regenerators[row], prospects.first[row], prospects.nearest[row]
        signal = signal_of(graph, reach, service)
        _note(labels, 0, request.source, 0.0, fresh(), -1, NO_ARC, 0)
        heap.size[0], count, found = 0, 1, 0
        push(heap, 0.0, 0)
        while heap.size[0] and not found:
            label = pop(heap)
            way = labels.ways[label]
            node, start, end = way.node, graph.arcs_out.start[way.node], graph.arcs_out.start[way.node + 1]
            if node == request.target or count + end - start >= len(labels.ways):
                found = label if node == request.target else -1
                continue
            # The place before the node's arcs stands for regenerating there.
            for at in range(start - (way.km + way.noise > 0 and reach.allowed[node]), end):
                arc, head, wear, spent = NO_ARC, node, fresh(), 0.0
                passed = way.passed
                if at >= start:
                    arc = graph.arcs_out.items[at]
                    head = graph.head[arc]
                    wear = worn(signal, Wear(way.km, way.noise, way.dispersion, way.pmd, way.pdl), arc)
                    spent = wear.noise if prospects.by_noise[service] else wear.km
                    passed = _passed_at(request, passed, head)
                    hopeless = passed < 0 or spent + nearest[head] > budget or fails(signal, wear)
                    if hopeless or request.banned[link_of(arc)] == request.ban or _passes(labels, label, head):
                        continue
                cost = way.cost + (node_cost(prices, node) if arc == NO_ARC else arc_cost(prices, arc))
                if not _is_displaced(labels, head, cost, wear, passed):
                    _note(labels, count, head, cost, wear, label, arc, passed)
                    regenerators = needed[head] + (spent + first[head] > budget)
                    push(heap, cost + ahead(prices, head) + request.least_regenerator * regenerators, count)
                    count += 1
        labels.ran_out[0] = found < 0
        return _write_route(labels, found, count, route)

    # Compiled code is known by its function's name, which the searches for different costs must not share.
    search.__qualname__ = f"{arc_cost.__module__.rpartition('.')[2]}_reach_search"
    return step(search)
