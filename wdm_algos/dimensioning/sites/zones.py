"""Which nodes reach each other through a set of sites, if ways may repeat nodes and need no partner."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from wdm_algos.lengths import has_lengths, shortest_km
from wdm_algos.model import WORKING, Array, Network, Routes
from wdm_algos.optics.line import KM_TOLERANCE, is_too_far, line_under

# Services of any rarer reach are left to the router, which is slower to ask.
MOST_REACHES = 4


class Zones(NamedTuple):
    """For one reach, as square matrices of truth."""

    near: Array  # one segment may join the two nodes: neither km nor noise rule it out
    needed: Array  # a service runs between them, and they are not near

    def around(self, node: int, sites: Array) -> Array:
        """The nodes that a signal from this one gets to."""
        reached, fresh = self.near[node].copy(), self.near[node] & sites
        while fresh.any():
            further = self.near[fresh].any(axis=0) & ~reached
            reached |= further
            fresh = further & sites
        return reached

    def cuts(self, sites: Array, candidates: Array) -> list[Array]:
        """A smallest cut that these sites miss, for each node that they keep from a partner."""
        members = np.flatnonzero(sites)
        count, group = connected_components(csr_array(self.near[np.ix_(members, members)]), directed=False)
        served = np.array([self.near[members[group == number]].any(axis=0) for number in range(count)], np.float32)
        apart = self.needed & ~(served.T @ served > 0) if count else self.needed
        found, seen = [], set()
        for node in np.flatnonzero(apart.any(axis=1)).tolist():
            rim = self.around(node, sites) & candidates & ~sites
            rim[node] = False
            if rim.tobytes() not in seen:
                seen.add(rim.tobytes())
                # Only the part of the rim that leads on to the partner counts.
                found.append(rim & self.around(int(apart[node].argmax()), candidates & ~rim))
        return found


def zones_of(routes: Routes) -> list[Zones]:
    services, nodes = routes.services, len(routes.network.nodes)
    counted = services.has_reach & (routes.paths.sizes[WORKING::2] > 0) & ~services.kept
    line = line_under(routes)
    reach_km, row = line.reach_km(services), line.noise_rows(services)
    signals, times = np.unique(np.stack([reach_km, row])[:, counted], axis=1, return_counts=True)
    if not len(times) or not has_lengths(routes.network):
        return []
    km, zones = _distances(routes.network), []
    for reach, number in signals.T[np.argsort(-times, kind="stable")[:MOST_REACHES]]:
        by_link = line.noise[int(number)]
        noise = _distances(_with_lengths(routes.network, by_link)) / KM_TOLERANCE if by_link.any() else 0
        near, needed = ~is_too_far(km, noise, reach) & (km < np.inf), np.zeros((nodes, nodes), bool)
        chosen = counted & (reach_km == reach) & (row == number)
        needed[services.source[chosen], services.target[chosen]] = True
        zones.append(Zones(near, (needed | needed.T) & ~near))
    return zones


def _distances(network: Network) -> Array:
    nodes = len(network.nodes)
    km = shortest_km(network, *np.divmod(np.arange(nodes * nodes), nodes)).reshape(nodes, nodes)
    return np.minimum(km, km.T)


def _with_lengths(network: Network, lengths: Array) -> Network:
    links = (replace(link, length_km=length) for link, length in zip(network.links, lengths.tolist(), strict=True))
    return replace(network, links=tuple(links))
