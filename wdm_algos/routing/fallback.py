"""The exact answer for services that the fast search could not route, so that a reason for blocking is true.

It is NP-hard to find a pair that avoids shared-risk groups or keeps a length limit, a path through given nodes, or
disjoint paths between different ends. Cheap proofs come first, and an integer program decides the rest.
"""

from collections.abc import Collection
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from wdm_algos.kernels.reach import look_back_from
from wdm_algos.model import Array, Disjoint, Reason
from wdm_algos.optics.line import is_too_far
from wdm_algos.routing.flow_program import Flow, FlowProgram
from wdm_algos.routing.requests import node_pairs
from wdm_algos.routing.router import Router

Paths = list[list[int]]
# `out_of_reach` and `no_route_found` say only that no route was found, so those searches may end early.
MOST_NODES = 200
# Routes with this share more hops than the fewest will do, since the router goes on from them.
HOP_GAP = 0.3


class ExactRouter:
    """It ignores capacity, unless asked. A service keeps apart from the routes that its rivals have in the router."""

    def __init__(self, router: Router) -> None:
        self.router, self.network, self.requests = router, router.frame.network, router.requests
        self.graph, self.reach, self.rules = router.state.graph, router.state.reach, router.state.rules
        self.answers: dict[tuple, tuple[Paths | None, bool]] = {}
        self.gave_up = False  # whether the last `find` ended with neither routes nor a proof that there are none
        self.distances: dict[tuple[int, bool], Array] = {}

    def decide(self, service: int, disjoint_routes_exist: bool) -> Paths | Reason:
        """The lightpaths of a service without a reach, or the reason why it can have none."""
        requests, paths = self.requests, self._paths(service)
        if found := self.find(service):
            return found
        if self.gave_up:
            return Reason.NO_ROUTE_FOUND
        if self._from(requests.source[service], False)[requests.target[service]] == np.inf:
            return Reason.NO_PATH
        limited = (requests.max_km[paths] < np.inf).any() or (requests.max_hops[paths] < len(self.network.nodes)).any()
        limited |= self.router.frame.services.is_steered[service]
        if disjoint_routes_exist or (limited and (len(paths) == 1 or self.find(service, limited=False))):
            return Reason.ROUTE_LIMIT
        return Reason.NO_DISJOINT_PATH

    def find(self, service: int, limited: bool = True) -> Paths | None:
        """Unless `limited`, without its limits and rules."""
        key = (limited, *self._wishes(service))
        if key not in self.answers:
            self.answers[key] = self._solve(service, limited)
        found, self.gave_up = self.answers[key]
        return found

    def find_together(
        self, services: list[int], favoured: Collection[int], within_room: bool = False
    ) -> tuple[dict[int, Paths], bool]:
        """Diverse routes for as many as can be, the `favoured` among equals. Also whether no more can have any."""
        alike: dict[tuple, list[int]] = {}
        for service in services:
            key = (self.rules.service[service, 0], self.rules.groups.row(service).tobytes(), *self._wishes(service))
            alike.setdefault(key, []).append(service)
        worth = [(len(services) + 1) * len(own) + sum(each in favoured for each in own) for own in alike.values()]
        firsts = [own[0] for own in alike.values()]
        found, is_proven = self._together(firsts, None, within_room)
        if not found and len(firsts) > 1:
            found, is_proven = self._together(firsts, worth, within_room)
        return {each: found[own[0]] for own in alike.values() if own[0] in found for each in own}, is_proven

    def _together(
        self, services: list[int], worth: list[int] | None, within_room: bool
    ) -> tuple[dict[int, Paths], bool]:
        """All the services on few hops, or else those that are worth most."""
        program, flows, groups = FlowProgram(self.network), {}, dict[int, dict[int, list[Flow]]]()
        for number, service in enumerate(services):
            usable = [self._usable(path, True) & self._has_room(path, within_room) for path in self._paths(service)]
            if not worth and not self._may_be_joined(service, usable):
                return {}, True
            flows[service] = self._add(program, service, usable, True, worth[number] if worth else None)
            for group in self.rules.groups.row(service).tolist():
                groups.setdefault(group, {}).setdefault(self.rules.service[service, 0], []).append(flows[service][0])
        for group, by_demand in groups.items():
            if len(by_demand) > 1:
                program.keep_apart(list(by_demand.values()), int(self.rules.group_disjoint[group]))
        taken, is_proven = program.solve(0.0 if worth else HOP_GAP, MOST_NODES)
        if taken is None:
            return {}, is_proven
        found = {
            each: [program.route(flow, taken) for flow in own] for each, own in flows.items() if taken[own[0].carried]
        }
        return {each: paths for each, paths in found.items() if not self._is_too_long(each, paths)}, is_proven

    def _wishes(self, service: int) -> tuple:
        """All that decides which routes it may have."""
        requests, paths = self.requests, self._paths(service)
        by_service = (requests.source, requests.target, requests.disjoint, self.reach.km, self.reach.mode)
        return (
            *(column[service].item() for column in by_service),
            *(
                column[path].item()
                for column in (requests.max_hops, requests.max_km, requests.by_nodes)
                for path in paths
            ),
            *map(self._choices, paths),
            *(np.flatnonzero(self.router.barred_links(path)).tobytes() for path in paths),
            *self._stops(2 * service),
        )

    def _paths(self, service: int) -> range:
        return range(2 * service, 2 * service + 1 + int(self.requests.paired[service]))

    def _choices(self, path: int) -> tuple[tuple[int, ...], ...]:
        rows = range(*self.requests.first_choice[path : path + 2])
        return tuple(tuple(self.requests.choices.row(row).tolist()) for row in rows)

    def _stops(self, path: int, limited: bool = True) -> list[int]:
        via = self.rules.via.row(path >> 1).tolist() if limited and len(self.rules.kind) and not path & 1 else []
        return [int(self.requests.source[path >> 1]), *via, int(self.requests.target[path >> 1])]

    def _solve(self, service: int, limited: bool) -> tuple[Paths | None, bool]:
        requests, paths = self.requests, self._paths(service)
        ends = [requests.source[service], requests.target[service]]
        if requests.disjoint[service] & Disjoint.SRLG and len(paths) == 2 and len(set(self._sides[ends])) == 2:
            return None, False
        usable = [self._usable(path, limited) for path in paths]
        if not self._may_be_joined(service, usable, limited):
            return None, False
        program = FlowProgram(self.network)
        flows = self._add(program, service, usable, limited, None)
        may_end_early = self._lacks_sites(service) or len(flows[0].stops) > 2
        taken, is_proven = program.solve(HOP_GAP, MOST_NODES if may_end_early else None)
        if taken is None:
            return None, not is_proven
        found = [program.route(flow, taken) for flow in flows]
        return None if limited and self._is_too_long(service, found) else found, False

    def _add(
        self, program: FlowProgram, service: int, usable: list[Array], limited: bool, worth: int | None
    ) -> list[Flow]:
        requests, carried, flows = self.requests, program.service(worth), []
        for path, arcs in zip(self._paths(service), usable, strict=True):
            flows.append(flow := program.lightpath(carried, self._stops(path, limited), arcs, 0.0 if worth else 1.0))
            if len(choices := self._choices(path)) > 1:
                program.take_one_of(flow, [self._arcs_of(path, route) for route in choices])
            if limited:
                program.limit(flow, np.ones(len(arcs)), requests.max_hops[path])
                program.limit(flow, np.repeat(self.graph.km, 2), requests.max_km[path])
            for share in filter(np.any, self._shares(service)) if self._lacks_sites(service) else ():
                program.keep_in_reach(flow, share, self.reach.allowed)
        if len(flows) == 2:
            program.keep_apart([flows[:1], flows[1:]], int(requests.disjoint[service]))
        return flows

    def _lacks_sites(self, service: int) -> bool:
        return bool(self.reach.km[service] < np.inf and not self.reach.allowed.all())

    def _is_too_long(self, service: int, paths: Paths) -> bool:
        """The solver's tolerance may admit a route that is too long by a hair."""
        km = [self.graph.km[np.array(path) >> 1].sum() for path in paths]
        return bool((km > self.requests.max_km[self._paths(service)]).any())

    def _may_be_joined(self, service: int, usable: list[Array], limited: bool = True) -> bool:
        """Whether the usable arcs of each lightpath connect all that it must visit."""
        network = self.network
        for path, arcs in zip(self._paths(service), usable, strict=True):
            ends = (network.arc_tail[arcs], network.arc_head[arcs])
            part = connected_components(
                coo_array((np.ones(arcs.sum()), ends), (len(network.nodes),) * 2), directed=False
            )[1]
            if len(set(part[self._stops(path, limited)])) > 1:
                return False
        return True

    def _has_room(self, path: int, matters: bool) -> Array:
        """By arc. A shared backup may find a channel to share anywhere."""
        lanes, width = self.router.lanes, self.requests.width[path >> 1]
        fits = (lanes.load + width <= lanes.room) | bool(path & 1 and self.requests.shared[path >> 1])
        return ((fits & (width <= lanes.widest)) | (not matters))[
            np.arange(len(self.graph.head)) >> self.graph.lane_shift
        ]

    def _arcs_of(self, path: int, route: tuple[int, ...]) -> Array:
        """Whether each arc is on a prescribed route, or may stand in for one that is."""
        name = node_pairs(self.network) if self.requests.by_nodes[path] else np.arange(len(self.graph.head))
        return np.isin(name, name[list(route)])

    def _usable(self, path: int, limited: bool) -> Array:
        """The arcs that this lightpath could take."""
        network, requests = self.network, self.requests
        tail, head = network.arc_tail, network.arc_head
        source, target = requests.source[path >> 1], requests.target[path >> 1]
        usable = (head != source) & (tail != target)
        if choices := self._choices(path):
            usable &= np.any([self._arcs_of(path, route) for route in choices], axis=0)
        if limited:
            usable &= ~np.repeat(self.router.barred_links(path), 2)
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
