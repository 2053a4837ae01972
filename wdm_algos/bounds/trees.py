"""The loads that arise when every service takes its shortest route, under lengths that are whole numbers."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import lean_kernel, step
from wdm_algos.model import Array, Network, Ragged

UNREACHED = 2**62


class TreeTraffic(NamedTuple):
    """Each source with its targets. By target: how many services need one path, and how many two disjoint ones."""

    source: Array
    targets: Ragged
    singles: Array
    pairs: Array


class Tree(NamedTuple):
    distance: Array
    via: Array
    queue: Array
    queued: Array


def shortest_loads(network: Network, traffic: TreeTraffic, length: Array, by_source: bool) -> Array:
    """`load[row, arc]`, with a row for each source or else one for all. Every target must be within reach."""
    load = np.zeros((len(traffic.source) if by_source else 1, len(length)), np.int64)
    first, second = (Tree(*np.zeros((4, len(network.nodes)), np.int64)) for _ in range(2))
    _route(network.arcs_out, network.arc_head, traffic, length, length.copy(), first, second, load)
    return load


@lean_kernel
def _route(
    arcs_out: Ragged,
    head: Array,
    traffic: TreeTraffic,
    length: Array,
    residual: Array,
    first: Tree,
    second: Tree,
    load: Array,
) -> None:
    for number in range(len(traffic.source)):
        source, row = traffic.source[number], min(number, len(load) - 1)
        grow_tree(arcs_out, head, length, source, first)
        for at in range(traffic.targets.start[number], traffic.targets.start[number + 1]):
            target, pairs = traffic.targets.items[at], traffic.pairs[at]
            node = target
            while node != source:
                arc = first.via[node]
                load[row, arc] += traffic.singles[at] + pairs
                if pairs:
                    # Bhandari's method: the second path may undo a hop of the first, and gets its length back.
                    residual[arc], residual[arc ^ 1] = UNREACHED, -length[arc]
                node = head[arc ^ 1]
            if not pairs:
                continue
            grow_tree(arcs_out, head, residual, source, second)
            node = target
            while node != source and second.distance[target] < UNREACHED:
                arc = second.via[node]
                if residual[arc ^ 1] == UNREACHED:
                    load[row, arc ^ 1] -= pairs
                else:
                    load[row, arc] += pairs
                node = head[arc ^ 1]
            for arc in range(len(length)):
                residual[arc] = length[arc]


@step
def grow_tree(arcs_out: Ragged, head: Array, length: Array, source: int, tree: Tree) -> None:
    """Bellman-Ford with a queue, which takes negative lengths."""
    nodes = len(tree.distance)
    for node in range(nodes):
        tree.distance[node] = UNREACHED
    tree.distance[source], tree.queue[0] = 0, source
    front, back, waiting = 0, 1, 1
    while waiting:
        node = tree.queue[front]
        front, waiting, tree.queued[node] = (front + 1 if front + 1 < nodes else 0), waiting - 1, 0
        here = tree.distance[node]
        for at in range(arcs_out.start[node], arcs_out.start[node + 1]):
            arc = arcs_out.items[at]
            other = head[arc]
            if here + length[arc] < tree.distance[other] and length[arc] < UNREACHED:
                tree.distance[other], tree.via[other] = here + length[arc], arc
                if not tree.queued[other]:
                    tree.queue[back], tree.queued[other] = other, 1
                    back, waiting = (back + 1 if back + 1 < nodes else 0), waiting + 1
