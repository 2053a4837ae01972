"""The pairs of nodes that a leg may join."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from wdm_algos.errors import InputError
from wdm_algos.grooming.circuits import Circuits
from wdm_algos.model import Array, Network, Ragged

MOST_NODES = 3000
# Up to so many pairs, every node may be joined to every hub. Beyond, each is joined to the nearest of a few hubs.
MOST_LINKS, FEW_HUBS, NEAREST_HUBS = 6000, 60, 3
NEIGHBOURS = 24


class Layer(NamedTuple):
    """In a directed plan, each direction is a link of its own."""

    hubs: Array
    source: Array  # by link, like `target`. Undirected, it is the lower node.
    target: Array
    link: Array  # [node, node], or -1
    km: Array  # by link: the shortest way, in hops where lengths are unknown
    has_all_hubs: bool

    def neighbours(self, random: np.random.Generator) -> Ragged:
        """For each link, some that have an end in common with it."""
        count, ends = len(self.source), np.append(self.source, self.target)
        at_node = Ragged.from_pairs(ends, np.tile(np.arange(count), 2), len(self.link))
        node = np.repeat(ends.reshape(2, -1).T, NEIGHBOURS // 2, axis=1).reshape(-1)
        others = at_node.items[at_node.start[node] + random.integers(at_node.sizes[node])]
        return Ragged.from_sizes(np.full(count, NEIGHBOURS), others)


def layer_for(network: Network, circuits: Circuits) -> Layer:
    nodes, clients = len(network.nodes), circuits.clients
    if nodes > MOST_NODES:
        cause = f"--grooming hubs takes at most {MOST_NODES:,} nodes, and the network has {nodes:,}"
        raise InputError(cause, "Give --grooming ends.")
    source, target, km = clients.source[circuits.waiting], clients.target[circuits.waiting], _distances(network)
    traffic = np.bincount(np.append(source, target), np.tile(circuits.gbps[circuits.waiting], 2), nodes)
    every = hubs = np.flatnonzero([node.grooming for node in network.nodes])
    is_link, ends, lit = np.zeros((nodes, nodes), bool), np.flatnonzero(traffic), circuits.others
    if len(hubs) * (len(np.union1d(hubs, ends)) - len(hubs) / 2) <= MOST_LINKS:
        is_link[np.ix_(ends, hubs)] = True
    else:
        hubs = hubs[central_nodes(km[np.ix_(ends, hubs)], traffic[ends], FEW_HUBS)]
        nearest = np.argsort(km[np.ix_(ends, hubs)], axis=1, kind="stable")
        is_link[ends[:, None], hubs[nearest[:, : max(MOST_LINKS // 2 // max(len(ends), 1), NEAREST_HUBS)]]] = True
    is_link[np.ix_(hubs, hubs)] = True
    is_link |= is_link.T
    lit_source, lit_target = lit.source[lit.is_for_clients], lit.target[lit.is_for_clients]
    is_link[np.append(source, lit_source), np.append(target, lit_target)] = True
    np.fill_diagonal(is_link, False)
    source, target = np.nonzero(is_link if circuits.options.directed else np.triu(is_link | is_link.T))
    link = np.full((nodes, nodes), -1, np.int32)
    link[source, target] = np.arange(len(source))
    link = link if circuits.options.directed else np.maximum(link, link.T)
    return Layer(hubs, source, target, link, km[source, target], len(hubs) == len(every))


def _distances(network: Network) -> Array:
    km = np.ones(len(network.links)) if np.isnan(network.link_km).any() else np.maximum(network.link_km, 1e-9)
    order = np.argsort(km, kind="stable")
    ends, first = np.unique(np.sort(network.arc_tail.reshape(-1, 2))[order], axis=0, return_index=True)
    return np.asarray(dijkstra(csr_array((km[order[first]], ends.T), (len(network.nodes),) * 2), directed=False))


def central_nodes(km: Array, traffic: Array, most: int) -> list[int]:
    """Columns of `km[end, candidate]`. Each next one shortens the way of the traffic to its nearest hub the most."""
    km = np.minimum(km, 2 * km[np.isfinite(km)].max(initial=1))
    nearest, chosen = km.max(axis=1, initial=0), list[int]()
    for _ in range(min(most, km.shape[1])):
        total = traffic @ np.minimum(km, nearest[:, None])
        total[chosen] = np.inf
        chosen.append(int(total.argmin()))
        nearest = np.minimum(nearest, km[:, chosen[-1]])
    return chosen
