"""The exact answer for a service that the fast search could not route, so that its reason for blocking is true.

A pair that avoids shared-risk groups or keeps a length limit is NP-hard to find. Cheap proofs come first, and an
integer program decides the rest.
"""

from functools import cached_property

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import block_array, block_diag, coo_array, csr_array, eye_array, kron
from scipy.sparse.csgraph import connected_components, dijkstra

from wdm_algos.kernels.graph import Graph
from wdm_algos.kernels.reach import Reach, look_back_from
from wdm_algos.model import Array, Disjoint, Network, Reason
from wdm_algos.optics.line import is_too_far
from wdm_algos.routing.propose import Requests
from wdm_algos.routing.requests import node_pairs

Paths = list[list[int]]
INFEASIBLE = 2  # a status of `milp`
# `out_of_reach` says only that no route was found, so that search may end early.
MOST_NODES_WITH_SITES = 200


class ExactRouter:
    """It ignores capacity."""

    def __init__(self, network: Network, graph: Graph, requests: Requests, reach: Reach) -> None:
        self.network, self.graph, self.requests, self.reach = network, graph, requests, reach
        self.answers: dict[tuple, Paths | None] = {}
        self.gave_up = False  # whether a program ended with neither routes nor a proof that there are none
        self.distances: dict[tuple[int, bool], Array] = {}

    def decide(self, service: int, disjoint_routes_exist: bool) -> Paths | Reason:
        """The lightpaths of a service without a reach, or the reason why it can have none."""
        requests, paths = self.requests, self._paths(service)
        if found := self.find(service):
            return found
        limited = (requests.max_km[paths] < np.inf).any() or (requests.max_hops[paths] < len(self.network.nodes)).any()
        if disjoint_routes_exist or (limited and self.find(service, limited=False)):
            return Reason.ROUTE_LIMIT
        return Reason.NO_DISJOINT_PATH

    def find(self, service: int, limited: bool = True) -> Paths | None:
        requests, paths = self.requests, self._paths(service)
        ends = [requests.source[service], requests.target[service]]
        if requests.disjoint[service] & Disjoint.SRLG and len(paths) == 2 and len(set(self._sides[ends])) == 2:
            return None
        key = (
            limited,
            *(
                column[service].item()
                for column in (requests.source, requests.target, requests.disjoint, self.reach.km, self.reach.mode)
            ),
            *(
                column[path].item()
                for column in (requests.max_hops, requests.max_km, requests.by_nodes)
                for path in paths
            ),
            *map(self._choices, paths),
        )
        if key not in self.answers:
            self.answers[key] = self._solve(service, paths, limited)
        return self.answers[key]

    def _paths(self, service: int) -> range:
        return range(2 * service, 2 * service + 1 + int(self.requests.paired[service]))

    def _choices(self, path: int) -> tuple[tuple[int, ...], ...]:
        rows = range(*self.requests.first_choice[path : path + 2])
        return tuple(tuple(self.requests.choices.row(row).tolist()) for row in rows)

    def _solve(self, service: int, paths: range, limited: bool) -> Paths | None:
        for first in self._choices(paths[0]) or [()]:
            prescribed = [first, *((self._choices(path) or [()])[0] for path in paths[1:])]
            usable = [self._usable(path, route, limited) for path, route in zip(paths, prescribed, strict=True)]
            if all(arcs.any() for arcs in usable) and (found := self._program(service, usable, limited)):
                return found
        return None

    def _usable(self, path: int, route: tuple[int, ...], limited: bool) -> Array:
        """The arcs that this lightpath could take."""
        network, requests = self.network, self.requests
        tail, head = network.arc_tail, network.arc_head
        source, target = requests.source[path >> 1], requests.target[path >> 1]
        usable = (head != source) & (tail != target)
        if route:
            name = node_pairs(network) if requests.by_nodes[path] else np.arange(len(tail))
            usable &= np.isin(name, name[list(route)])
        if limited:
            for in_km, limit in ((False, requests.max_hops[path]), (True, requests.max_km[path])):
                length = np.repeat(self.graph.km, 2) if in_km else 1
                usable &= self._from(source, in_km)[tail] + length + self._from(target, in_km)[head] <= limit
        if self.reach.km[service := path >> 1] < np.inf:
            by_km, by_noise = self._shares(service)
            before, after = (self._share_to_a_site(service, end) for end in (source, target))
            leading = by_noise if self.reach.prospects.by_noise[service] else by_km
            usable &= (before[tail] + leading + after[head] <= 1) & ~is_too_far(by_km, by_noise, 1)
        return usable

    def _shares(self, service: int) -> Array:
        """What each arc takes of a segment's budget for km, and of that for noise."""
        return np.repeat([self.graph.km / self.reach.km[service], self.reach.noise[self.reach.mode[service]]], 2, 1)

    def _share_to_a_site(self, service: int, end: int) -> Array:
        """From each node to this end, or to a site from which a signal gets there."""
        look_back_from(self.graph, self.reach, service, int(end))
        prospects = self.reach.prospects
        return prospects.nearest[0] / (1.0 if prospects.by_noise[service] else self.reach.km[service])

    def _program(self, service: int, usable: list[Array], limited: bool) -> Paths | None:
        """One unit of flow for each lightpath, and for each risk a variable that says which of them may have it."""
        requests, nodes = self.requests, len(self.network.nodes)
        source, target = int(requests.source[service]), int(requests.target[service])
        arcs = [np.flatnonzero(mask) for mask in usable]
        paths = range(2 * service, 2 * service + len(arcs))
        supply = np.zeros(nodes)
        supply[[source, target]] = 1, -1
        rows = [block_diag([self._incidence[:, part] for part in arcs])]
        lower, upper = [np.tile(supply, len(arcs))], [np.tile(supply, len(arcs))]
        if limited:
            rows.append(block_diag([np.stack([np.ones(len(part)), self.graph.km[part >> 1]]) for part in arcs]))
            limits = [(requests.max_hops[path], requests.max_km[path]) for path in paths]
            lower.append(np.zeros(2 * len(arcs)))
            upper.append(np.ravel(limits))
        blocks = [[row, None] for row in rows] if len(arcs) == 2 else [[row] for row in rows]
        if len(arcs) == 2:
            exposure, side = self._risk_rows(arcs, target, int(requests.disjoint[service]))
            blocks.append([exposure, side])
            lower.append(np.full(side.shape[0], -np.inf))
            upper.append((side.sum(axis=1) > 0).astype(float))
        flows = sum(map(len, arcs))
        whole = flows + (side.shape[1] if len(arcs) == 2 else 0)
        if limits_sites := self.reach.km[service] < np.inf and not self.reach.allowed.all():
            for share in filter(np.any, self._shares(service)):
                taking, wearing, most = self._reach_rows(arcs, source, share)
                blocks = [*([*row, None] for row in blocks), [taking, *[None] * (len(blocks[0]) - 1), wearing]]
                lower.append(np.full(flows, -np.inf))
                upper.append(most)
        matrix = block_array(blocks, format="csr")
        result = milp(
            (np.arange(matrix.shape[1]) < flows).astype(float),
            constraints=LinearConstraint(matrix, np.concatenate(lower), np.concatenate(upper)),
            integrality=np.arange(matrix.shape[1]) < whole,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0.3} | ({"node_limit": MOST_NODES_WITH_SITES} if limits_sites else {}),
        )
        self.gave_up |= result.x is None and result.status != INFEASIBLE
        if result.x is None:
            return None
        taken = np.split(result.x[:flows] > 0.5, [len(arcs[0])])
        found = [self._trace(part[mask], source, target) for part, mask in zip(arcs, taken, strict=False)]
        # The solver's tolerance may admit a route that is too long by a hair.
        too_long = (
            limited and ([self.graph.km[np.array(path) >> 1].sum() for path in found] > requests.max_km[paths]).any()
        )
        return None if too_long else found

    def _reach_rows(self, arcs: list[Array], source: int, by_arc: Array) -> tuple[coo_array, coo_array, Array]:
        """A variable for each lightpath and node holds the share of a budget spent on arrival. Each arc adds to it."""
        network, every = self.network, np.concatenate(arcs)
        nodes, row = len(network.nodes), np.arange(len(every))
        offset = np.repeat(np.arange(len(arcs)) * nodes, list(map(len, arcs)))
        tail, head, share = network.arc_tail[every], network.arc_head[every], by_arc[every]
        carries_on = (~self.reach.allowed[tail] & (tail != source)).astype(float)
        entries = (
            np.append(carries_on, -np.ones(len(every))),
            (np.tile(row, 2), np.append(offset + tail, offset + head)),
        )
        return (
            coo_array((carries_on + share, (row, row))),
            coo_array(entries, (len(every), len(arcs) * nodes)),
            carries_on,
        )

    def _risk_rows(self, arcs: list[Array], target: int, disjoint: int) -> tuple[coo_array, coo_array]:
        """`working <= side` and `protection <= 1 - side`, for each link or node under each risk."""
        network = self.network
        links, every_arc = len(network.links), np.arange(len(network.arc_head))
        by_link = csr_array((np.ones(len(every_arc)), (every_arc >> 1, every_arc)))
        exposure, risk = [by_link], [np.arange(links)]
        if disjoint & Disjoint.NODE:
            entering = (network.arc_head != target).astype(float)
            exposure.append(csr_array((entering, (network.arc_head, every_arc)), (len(network.nodes), 2 * links)))
            risk.append(links + np.arange(len(network.nodes)))
        if disjoint & Disjoint.SRLG:
            exposure.append(by_link[network.link_srlgs.item_rows])
            risk.append(links + len(network.nodes) + network.link_srlgs.items)
        exposed = block_array([[part] for part in exposure], format="csc")
        both = [csr_array(exposed[:, part]) for part in arcs]
        at_stake = np.flatnonzero(both[0].sum(axis=1) + both[1].sum(axis=1))
        names, number = np.unique(np.concatenate(risk)[at_stake], return_inverse=True)
        side = kron(np.array([[-1.0], [1.0]]), eye_array(len(names), format="csr")[number], format="coo")
        return block_diag([part[at_stake] for part in both]), side

    def _trace(self, arcs: Array, source: int, target: int) -> list[int]:
        """A loop-free path within these arcs."""
        way: dict[int, list[int]] = {source: []}
        while target not in way:
            for arc in arcs.tolist():
                if (tail := int(self.network.arc_tail[arc])) in way:
                    way.setdefault(int(self.network.arc_head[arc]), [*way[tail], arc])
        return way[target]

    def _from(self, node: int, in_km: bool) -> Array:
        if (node, in_km) not in self.distances:
            self.distances[node, in_km] = dijkstra(self._lengths, indices=node, unweighted=not in_km)
        return self.distances[node, in_km]

    @cached_property
    def _lengths(self) -> csr_array:
        """Between each two neighbours, the shortest of their links."""
        network, km = self.network, np.repeat(self.graph.km, 2)
        order = np.argsort(km, kind="stable")
        arcs = order[np.unique(node_pairs(network)[order], return_index=True)[1]]
        return csr_array((km[arcs], (network.arc_tail[arcs], network.arc_head[arcs])), (len(network.nodes),) * 2)

    @cached_property
    def _incidence(self) -> csr_array:
        network, arcs = self.network, np.arange(len(self.network.arc_head))
        entries = (np.concatenate([network.arc_tail, network.arc_head]), np.tile(arcs, 2))
        return csr_array((np.repeat([1.0, -1.0], len(arcs)), entries), (len(network.nodes), len(arcs))).tocsc()

    @cached_property
    def _sides(self) -> Array:
        """Two nodes have different numbers here if the failure of one shared-risk group parts them."""
        network, nodes = self.network, len(self.network.nodes)
        side = np.zeros(nodes, np.int64)
        for group in range(len(network.srlg_names)):
            standing = np.ones(len(network.links), bool)
            standing[self.graph.srlg_links.row(group)] = False
            ends = (network.arc_tail[::2][standing], network.arc_head[::2][standing])
            parts, part = connected_components(coo_array((np.ones(len(ends[0])), ends), (nodes, nodes)), directed=False)
            side = np.unique(side * parts + part, return_inverse=True)[1]
        return side
