"""As many node-disjoint paths between two nodes as there are, by successive cheapest augmenting paths."""

from collections.abc import Iterator

import numpy as np

from wdm_algos.jit.compiled import kernel
from wdm_algos.model import Array, Network, Ragged


def disjoint_sets(network: Network, source: int, target: int, cost: Array) -> Iterator[list[list[int]]]:
    """The cheapest set of 1, 2, ... paths with no link or transit node in common, as lists of arcs.

    `cost` is above 0 for each arc, and infinite for one that may not be used.
    """
    used = np.zeros(len(cost), bool)
    while _augment(network.arcs_out, network.arc_head, cost, source, target, used):
        arcs = np.flatnonzero(used)
        tails = network.arc_tail[arcs]
        onward = dict(zip(tails.tolist(), arcs.tolist(), strict=True))
        paths = [[arc] for arc in arcs[tails == source].tolist()]
        for path in paths:
            while (node := int(network.arc_head[path[-1]])) != target:
                path.append(onward[node])
        yield paths


@kernel
def _augment(arcs_out: Ragged, head: Array, cost: Array, source: int, target: int, used: Array) -> bool:
    """Add one path to the `used` arcs, rearranging the others, or return False.

    A node has two states, `2 * node` on arrival and `2 * node + 1` on departure, and one path may go between them.
    Undoing an arc has a negative cost, hence Bellman and Ford's search.
    """
    states = 2 * (len(arcs_out.start) - 1)
    entered_by = np.full(states // 2, -1)
    for arc in range(len(used)):
        if used[arc]:
            entered_by[head[arc]] = arc
    distance, before, via = np.full(states, np.inf), np.full(states, -1), np.full(states, -1)
    queue, waiting = np.full(states, 2 * source + 1), np.full(states, 0)
    distance[2 * source + 1] = 0.0
    first, last = 0, 1
    while first < last:
        state = queue[first % states]
        first, waiting[state], node = first + 1, 0, state >> 1
        leaving = arcs_out.start[node + 1] - arcs_out.start[node] if state & 1 else 0
        for move in range(leaving + 1):
            if move < leaving:
                arc = arcs_out.items[arcs_out.start[node] + move]
                reached, price = 2 * head[arc], np.inf if used[arc] else cost[arc]
            elif state & 1:
                arc, reached, price = -1, state - 1, 0.0 if entered_by[node] >= 0 else np.inf
            elif entered_by[node] < 0:
                arc, reached, price = -1, state + 1, 0.0
            else:
                arc = entered_by[node]
                reached, price = 2 * head[arc ^ 1] + 1, -cost[arc]
            if reached >> 1 != source and distance[state] + price < distance[reached] - 1e-9:
                distance[reached], before[reached], via[reached] = distance[state] + price, state, arc
                if not waiting[reached] and reached != 2 * target:
                    queue[last % states], waiting[reached] = reached, 1
                    last += 1
    state = 2 * target
    while before[state] >= 0:
        if via[state] >= 0:
            used[via[state]] = not used[via[state]]
        state = before[state]
    return before[2 * target] >= 0
