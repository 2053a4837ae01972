"""The network as flat arrays, and what kernels ask of a path on it."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.numbering import (
    link_of,
    reverse,
)
from wdm_algos.model import Array, Disjoint, Network, Ragged

BY_NODE, BY_SRLG = int(Disjoint.NODE), int(Disjoint.SRLG)


class Graph(NamedTuple):
    arcs_out: Ragged
    head: Array  # by arc
    km: Array  # by link
    link_srlgs: Ragged
    srlg_links: Ragged
    lane_shift: int  # see `lane_of`


def weighed_km(network: Network) -> Array:
    """Links of unknown length get the mean length, so without any lengths hops count."""
    km = network.link_km
    known = km[~np.isnan(km)]
    return np.where(np.isnan(km), known.mean() if known.any() else 1.0, km)


def flat_graph(network: Network, directed: bool) -> Graph:
    km, srlgs = weighed_km(network), network.link_srlgs
    members = Ragged.from_pairs(srlgs.items, srlgs.item_rows, len(network.srlg_names))
    return Graph(network.arcs_out, network.arc_head, km, srlgs, members, 0 if directed else 1)


def most_risks(graph: Graph) -> int:
    """The most that `list_risks` can write, and one place more."""
    return 1 + 2 * len(graph.arcs_out.start) + len(graph.link_srlgs.items)


@inline_step
def lane_of(graph: Graph, arc: int) -> int:
    return arc >> graph.lane_shift


@inline_step
def tail_of(graph: Graph, arc: int) -> int:
    return graph.head[reverse(arc)]


@step
def list_risks(graph: Graph, arcs: Array, disjoint: int, risks: Array) -> int:
    """Write a path's risks, numbered as in `wdm_algos.model.risks` and perhaps repeated, and return how many."""
    links, nodes = len(graph.km), len(graph.arcs_out.start) - 1
    count = 0
    for hop in range(len(arcs)):
        link = link_of(arcs[hop])
        risks[count] = link
        count += 1
        if disjoint & BY_NODE and hop > 0:
            risks[count] = links + graph.head[arcs[hop - 1]]
            count += 1
        if disjoint & BY_SRLG:
            for at in range(graph.link_srlgs.start[link], graph.link_srlgs.start[link + 1]):
                risks[count] = links + nodes + graph.link_srlgs.items[at]
                count += 1
    return count


@inline_step
def mark_node(graph: Graph, node: int, marks: Array, mark: int) -> None:
    """Give `mark` to its links."""
    for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
        marks[link_of(graph.arcs_out.items[at])] = mark


@step
def mark_conflicts(graph: Graph, arcs: Array, disjoint: int, marks: Array, mark: int) -> None:
    """Give `mark` to every link that a path disjoint from `arcs`, between the same ends, may not use."""
    for hop in range(len(arcs)):
        link = link_of(arcs[hop])
        marks[link] = mark
        if disjoint & BY_NODE and hop > 0:
            mark_node(graph, graph.head[arcs[hop - 1]], marks, mark)
        if disjoint & BY_SRLG:
            for at in range(graph.link_srlgs.start[link], graph.link_srlgs.start[link + 1]):
                group = graph.link_srlgs.items[at]
                for member in range(graph.srlg_links.start[group], graph.srlg_links.start[group + 1]):
                    marks[graph.srlg_links.items[member]] = mark


@inline_step
def path_km(graph: Graph, arcs: Array) -> float:
    total = 0.0
    for hop in range(len(arcs)):
        total += graph.km[link_of(arcs[hop])]
    return total
