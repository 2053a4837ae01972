"""The genetic operators. Every topology that leaves here is 2-connected, and within the ports and the link count.

The paper leaves its operators to another, so these are our own. Founders are random rings, filled up with the links
that carry the most traffic in one hop. A child that breaks a rule is bred again.
"""

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from wdm_algos.model import Array
from wdm_algos.topology.estimate import link_ends
from wdm_algos.topology.sites import Sites

CROSSOVERS = 0.25
MUTATIONS = (0.5, 0.25, 0.25)  # the shares that exchange ends, move an end, and lay both links anew
TRIES = 20


class Breeder:
    def __init__(self, sites: Sites, random: np.random.Generator) -> None:
        self.sites, self.random = sites, random
        groups = sites.group_count
        self.homes = sites.homes[:groups]
        self.groups_at = [np.flatnonzero((self.homes == node).any(axis=1)) for node in range(sites.count)]
        one_way = np.zeros((groups, groups))
        np.add.at(one_way, sites.remote_groups, 1)
        self.traffic = np.maximum(one_way, one_way.T)
        ending = self._by_node(self.traffic.sum(axis=1))
        # Every cross-connect also needs links for the lightpaths that pass through.
        self.need = ending + ending.mean() / 2 + 1

    def founder(self) -> Array:
        """A ring in random order, which makes it 2-connected, and then the links that the traffic wants most."""
        topology, ring = np.zeros((self.sites.count,) * 2, bool), self.random.permutation(self.sites.count)
        _link(topology, np.column_stack([ring, np.roll(ring, 1)]), True)
        return self._filled(topology)

    def child(self, mother: Array, father: Array) -> Array:
        """A cross of the two or a mutation of the mother. It is the mother herself where none is valid."""
        for _ in range(TRIES):
            crossing = self.random.random() < CROSSOVERS
            child = self._filled(self._crossed(mother, father) if crossing else self._mutated(mother.copy()))
            if (child != mother).any() and self._is_valid(child):
                return child
        return mother

    def _crossed(self, mother: Array, father: Array) -> Array:
        """The links of both, and then those of either while there is room."""
        child = mother & father
        room = self.sites.free_ports - child.sum(axis=1)
        links_left = self.sites.link_count - child.sum() // 2
        for ends in self.random.permutation(link_ends(mother ^ father)):
            if links_left and room[ends].all():
                _link(child, ends, True)
                room[ends] -= 1
                links_left -= 1
        return child

    def _mutated(self, topology: Array) -> Array:
        """Take out two links, and exchange their ends, or move an end of one, or leave both to `_filled`."""
        chosen = self.random.choice(np.argwhere(topology), 2, replace=False)
        (one, two), (three, four) = chosen
        moved = (one, self.random.integers(len(topology)))
        kinds = [[(one, three), (two, four)], [moved, (three, four)], []]
        new = kinds[self.random.choice(len(kinds), p=MUTATIONS)]
        _link(topology, chosen, False)
        for ends in new:
            _link(topology, ends, ends[0] != ends[1])
        return topology

    def _filled(self, topology: Array) -> Array:
        """Keep linking the cross-connect that is shortest of links to where its traffic has the fewest direct ones."""
        degree = topology.sum(axis=1)
        is_open, links_left = degree < self.sites.free_ports, self.sites.link_count - degree.sum() // 2
        while links_left > 0 and is_open.any():
            shortage = is_open * self.need / (degree + 1) * self.random.uniform(0.9, 1.1, len(degree))
            node = int(shortage.argmax())
            appeal = (self._gain(topology, node) + 0.1) * shortage**2 * ~topology[node]
            appeal[node] = 0
            if not appeal.any():
                is_open[node] = False
                continue
            ends = [node, int(appeal.argmax())]
            _link(topology, ends, True)
            degree[ends] += 1
            is_open &= degree < self.sites.free_ports
            links_left -= 1
        return topology

    def _gain(self, topology: Array, node: int) -> Array:
        """The traffic that a link from `node` to each other one could carry in one hop, less where others can."""
        groups = self.groups_at[node]
        direct = topology[self.homes[groups]].sum(axis=1)[:, self.homes].sum(axis=2)
        return self._by_node((self.traffic[groups] / (1 + direct) ** 2).sum(axis=0))

    def _by_node(self, by_group: Array) -> Array:
        return np.bincount(self.homes.ravel(), np.repeat(by_group, 2), self.sites.count)

    def _is_valid(self, topology: Array) -> bool:
        degree = topology.sum(axis=1)
        if degree.min() < 2 or (degree > self.sites.free_ports).any() or degree.sum() > 2 * self.sites.link_count:
            return False
        return bool(nx.is_biconnected(nx.from_edgelist(link_ends(topology).tolist())))


def _link(topology: Array, ends: ArrayLike, linked: bool) -> None:
    """`ends` is one pair of cross-connects, or a row for each of several."""
    one, other = np.transpose(ends)
    topology[one, other] = topology[other, one] = linked
