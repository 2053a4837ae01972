"""A new route has no risk in common with the present routes of the others in its diversity groups."""

import numpy as np

from wdm_algos.model import Array, Disjoint, Network, Ragged
from wdm_algos.verify.failures import risk_words
from wdm_algos.verify.hops import pack, unpack
from wdm_algos.verify.restoration.keys import among, rows_of
from wdm_algos.verify.restoration.owners import Bound, Owners
from wdm_algos.verify.restoration.timeline import EventFaults, Timeline


class Diversity:
    """As in a plan, services are held against each other, and clients against clients and plain services.

    So a name may stand for two groups here. A service for clients has their groups, and is no rival of theirs.
    """

    def __init__(self, owners: Owners) -> None:
        self.owners, table, services = owners, owners.table, owners.plan.services
        groups = list(services.diversity_groups.items())
        self.service_groups = len(groups)
        if len(table) > len(services):
            circuits = np.flatnonzero(table.is_grouped & ~table.is_for_clients)
            for name, group in table.take(circuits).diversity_groups.items():
                groups.append((name, group._replace(services=circuits[group.services].tolist())))
        self.names = [name for name, _ in groups]
        self.disjoint = np.array([group.disjoint for _, group in groups], np.int8)
        self.members = Ragged.from_lists(group.services for _, group in groups)
        self.groups = Ragged.from_pairs(self.members.items, self.members.item_rows, len(table))
        # By owner: how many routes one of its new routes is held against, itself included.
        self.work = 1 + np.bincount(self.groups.item_rows, self.members.sizes[self.groups.items], len(table))

    def check(self, timeline: Timeline, bound: Bound, faults: EventFaults) -> None:
        owners, table, network = self.owners, self.owners.table, timeline.plan.network
        at, group = rows_of(self.groups, bound.owner)
        row, rival = rows_of(self.members, group)
        event, owner, group = bound.event[at[row]], bound.owner[at[row]], group[row]
        counts = (group < self.service_groups) | (np.maximum(owner, rival) >= len(timeline.plan.services))
        pairs = np.flatnonzero(counts & (table.demand[owner] != table.demand[rival]))
        event, rival, routes, up = owners.still_up(timeline, event[pairs], rival[pairs])
        owner, group = owner[pairs[up]], group[pairs[up]]
        leg, arcs = rows_of(timeline.routes, routes.items)
        theirs = _risks(network, routes.item_rows[leg], arcs, self.disjoint[group])
        own = _risks(network, *rows_of(timeline.new, event), self.disjoint[group])
        pair, risk = unpack(np.unique(own[among(own, theirs)]))
        node = risk - len(network.links)
        ends_there = [
            (table.source[each[pair]] == node) | (table.target[each[pair]] == node) for each in (owner, rival)
        ]
        common = np.flatnonzero(~(ends_there[0] & ends_there[1]))

        def together(number: int) -> str:
            at = pair[number]
            both = f"{owners.name(owner[at], faults)} and {owners.name(rival[at], faults)}"
            return (
                f"{faults.new_route(event[at])} makes {both} of the diversity group"
                f' "{self.names[group[at]]}" both use {risk_words(faults, risk[number])}'
            )

        faults.add(common[np.unique(pair[common], return_index=True)[1]], together)


def _risks(network: Network, pair: Array, arcs: Array, disjoint: Array) -> Array:
    """Each pair with each risk of its hops that its `disjoint` covers. Here the end nodes count too."""
    links, nodes = len(network.links), len(network.nodes)
    by_node, by_group = (np.flatnonzero(disjoint[pair] & kind) for kind in (Disjoint.NODE, Disjoint.SRLG))
    row, groups = rows_of(network.link_srlgs, arcs[by_group] >> 1)
    ends = (pack(pair[by_node], links + end[arcs[by_node]]) for end in (network.arc_tail, network.arc_head))
    return np.concatenate([pack(pair, arcs >> 1), *ends, pack(pair[by_group[row]], links + nodes + groups)])
