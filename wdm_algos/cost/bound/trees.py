"""Connectivity: nodes that traffic joins are joined by open links.

The open links hold a tree that is directed away from one of those nodes, so an arc of it enters every set of nodes that
has another (Wong, 1984). That implies all partition inequalities, and a maximum flow finds the set that lacks most.
"""

import numpy as np
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from wdm_algos.cost.bound.design import Design
from wdm_algos.cost.bound.program import Rows
from wdm_algos.cost.bound.routes import Graph
from wdm_algos.cost.bound.traffic import Traffic
from wdm_algos.model import Array

MOST_TREES, MOST_FLOWS = 3, 100
WHOLE = 10_000  # SciPy's flows are whole numbers


def joined_nodes(graph: Graph, traffic: Traffic) -> list[Array]:
    """The largest groups of nodes that the traffic joins."""
    arcs = traffic.fixed[traffic.arc_lane] > 0
    ends = np.append(traffic.free.source, graph.tail[arcs]), np.append(traffic.free.target, graph.head[arcs])
    group = connected_components(csr_array((np.ones(len(ends[0])), ends), (graph.nodes,) * 2), directed=False)[1]
    sizes = np.bincount(group)
    return [np.flatnonzero(group == own) for own in np.argsort(-sizes, kind="stable")[:MOST_TREES] if sizes[own] > 1]


class Trees:
    def __init__(self, design: Design, groups: list[Array]) -> None:
        self.design, self.groups, self.chance = design, groups, np.random.default_rng(0)
        self.arcs = np.arange(design.routing + 1, design.size).reshape(-1, 2 * design.links)  # [tree, arc]

    def standing_rows(self) -> Rows:
        """A tree takes an open link in one direction, and an arc of it enters each of its nodes but the root."""
        design, graph = self.design, self.design.graph
        entries, least = [csr_array((0, design.size))], [np.zeros(0)]
        for arcs, nodes in zip(self.arcs, self.groups, strict=True):
            entering = csr_array((np.ones(len(arcs)), (graph.head, arcs)), (graph.nodes, design.size))
            entries += [
                design.picks(design.open) - design.picks(arcs[::2]) - design.picks(arcs[1::2]),
                entering[nodes[1:]],
            ]
            least += [np.zeros(design.links), np.ones(len(nodes) - 1)]
        return Rows(vstack(entries, format="csr"), np.concatenate(least))

    def violated(self, values: Array) -> tuple[Rows, float]:
        """And the seconds that the search takes."""
        graph, cuts, flows = self.design.graph, [], 0
        for arcs, nodes in zip(self.arcs, self.groups, strict=True):
            room = np.rint(values[arcs] * WHOLE).astype(np.int32) + 1  # the 1 prefers cuts of few arcs
            matrix = self._matrix(room)
            settled = self._reached(self._matrix(room * (room >= WHOLE)), nodes[0])
            for node in self.chance.permutation(nodes[1:]).tolist():
                if settled[node] or flows >= MOST_FLOWS:
                    continue
                flow, flows = maximum_flow(matrix, int(nodes[0]), node), flows + 1
                behind = self._reached((matrix - flow.flow).T, node)
                enters = arcs[~behind[graph.tail] & behind[graph.head]]
                if values[enters].sum() < 0.99:
                    cuts.append(enters)
                    settled |= behind
        start = np.cumsum([0, *map(len, cuts)])
        entries = np.ones(start[-1]), np.concatenate([start[:0], *cuts]), start
        seconds = flows * (5e-4 + 3e-7 * len(graph.tail))
        return Rows(csr_array(entries, (len(cuts), self.design.size)), np.ones(len(cuts))), seconds

    def _matrix(self, room: Array) -> csr_array:
        graph = self.design.graph
        return csr_array((room, (graph.tail, graph.head)), (graph.nodes, graph.nodes))

    @staticmethod
    def _reached(room: csr_array, node: int) -> Array:
        reached = np.zeros(room.shape[0], bool)
        reached[breadth_first_order(room > 0, node, return_predecessors=False)] = True
        return reached
