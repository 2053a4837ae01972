"""The router's state, and the operations on it that the routing methods are written in."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wdm_algos.kernels.graph import flat_graph, most_risks
from wdm_algos.kernels.reach import fewest_regenerators, new_reach
from wdm_algos.kernels.reach_search import new_labels
from wdm_algos.kernels.risk_classes import NO_SHARING, risk_classes
from wdm_algos.kernels.rules import IN_GROUPS, HeldRoutes, barred_links, flat_rules
from wdm_algos.kernels.sharing import WORD, empty_groups, pack_backups
from wdm_algos.model import Array, Ragged, Routes, Services
from wdm_algos.model.fibers import widest_blocks
from wdm_algos.model.options import MAX_WAVELENGTHS
from wdm_algos.model.ragged import spans
from wdm_algos.objective import aim_of
from wdm_algos.routing.ledger import LaneBooks, Tariff, Tracks
from wdm_algos.routing.passes import STORES, Estimates, book_services, place_services
from wdm_algos.routing.path_search import new_search
from wdm_algos.routing.propose import UNDECIDED, Requests, RouterState

MOST_ESTIMATES = 2**22
# A kernel cannot be interrupted, so it gets this many services at a time.
BATCH = 4096
NO_ROOM = 1e9


class RouteLayout(NamedTuple):
    """A copy of the router's state. Services that are not carried may have routes here too."""

    paths: Ragged
    group: Array
    carried: Array


class Router:
    """`frame` gives the network, services and options. `base` and `room` are by link."""

    def __init__(self, frame: Routes, requests: Requests, base: Array, room: Array) -> None:
        network, directed = frame.network, frame.options.directed
        nodes, count = len(network.nodes), len(frame.services)
        self.frame, self.requests = frame, requests
        self.random = np.random.default_rng(frame.options.seed)
        self.outcome = np.full(count, UNDECIDED, np.int8)
        self.allowed_km = requests.max_km.copy()
        self.pinned = frame.services.kept
        self.gave_way = np.zeros(count, bool)  # whether a service has no routes because of those of its rivals
        graph = flat_graph(network, directed)
        base, room = (np.repeat(by_link, 2 if directed else 1) for by_link in (base, room))
        self.classes = risk_classes(frame) if requests.shared.any() else NO_SHARING
        groups, load = empty_groups(self.classes, len(base), WORD), np.zeros(len(base), np.int64)
        widest = np.full(len(base), MAX_WAVELENGTHS)
        if frame.services.widest > 1 and not aim_of(frame.options).sizes_spectrum:
            widest = np.repeat(widest_blocks(network), 2 if directed else 1)
        reach = new_reach(network, frame.services, frame.options)
        lanes = LaneBooks(base, load, room, np.zeros(len(base)), np.zeros(len(base)), groups, widest, reach.noise)
        rows = max(min(nodes, MOST_ESTIMATES // nodes), 1)
        self.estimates = Estimates(np.empty((rows, nodes)), np.full(rows, -1, np.int32), nodes)
        self.state = RouterState(
            graph,
            lanes,
            requests,
            _tracks(RouteLayout(Ragged.empty(2 * count), np.zeros(0, np.int32), np.zeros(count, bool)), 0),
            new_search(nodes, len(graph.head)),
            np.zeros((5, nodes + 1), np.int32),
            np.zeros(most_risks(graph), np.int32),
            np.zeros(1),
            reach,
            new_labels(network, frame.services),
            flat_rules(network, frame.services),
        )

    @property
    def lanes(self) -> LaneBooks:
        return self.state.lanes

    @property
    def carried(self) -> Array:
        return self.state.tracks.carried

    @property
    def routable(self) -> Array:
        """The services that have routes, with or without room for them, and that may be moved or dropped."""
        return (self.state.tracks.size[::2] > 0) & ~self.pinned

    @property
    def overbooked(self) -> bool:
        return bool((self.lanes.load > self.lanes.room).any())

    def prefer_within(self, km: Array) -> None:
        """Hold lightpaths to these lengths too, until `drop_preference`."""
        np.minimum(self.requests.max_km, km, out=self.requests.max_km)

    def drop_preference(self, chosen: Array) -> Array:
        """Return which of the chosen services had one."""
        held = np.repeat(chosen, 2) & (self.requests.max_km < self.allowed_km)
        self.requests.max_km[held] = self.allowed_km[held]
        return held.reshape(-1, 2).any(axis=1)

    def take_rules_of(self, services: Services) -> None:
        """These are the same services. Routes that break their new rules are left at their next turn."""
        self.state = self.state._replace(rules=flat_rules(self.frame.network, services))

    @contextmanager
    def without_groups(self, chosen: Array) -> Iterator[None]:
        """Meanwhile these services and their rivals take no heed of each other."""
        services, kind = np.flatnonzero(chosen), self.state.rules.kind
        kind[services] ^= IN_GROUPS
        yield
        kind[services] ^= IN_GROUPS

    def barred_links(self, path: int) -> Array:
        """Whether its rules close each link to this lightpath, as the others run now."""
        tracks = self.state.tracks
        return barred_links(self.state.graph, self.state.rules, HeldRoutes(tracks.start, tracks.size, tracks.arc), path)

    def route_of(self, path: int) -> Array:
        tracks = self.state.tracks
        return tracks.arc[tracks.start[path] :][: tracks.size[path]]

    def routes_of(self, services: Array) -> dict[int, list[list[int]]]:
        """The one or two lightpaths of those services that have any."""
        both = {each: (self.route_of(2 * each), self.route_of(2 * each + 1)) for each in services.tolist()}
        return {each: [arcs.tolist() for arcs in paths if len(arcs)] for each, paths in both.items() if len(paths[0])}

    def shuffled(self, chosen: Array) -> Array:
        """The chosen services in random order, but target by target where there is no room for all estimates."""
        order = self.random.permutation(np.flatnonzero(chosen))
        rows, nodes = self.estimates.ahead.shape
        if rows < nodes:
            rank = self.random.permutation(nodes)
            order = order[np.argsort(rank[self.requests.target[order]], kind="stable")]
        return order

    def place(self, order: Array, tariff: Tariff, tell: Callable[[float], None] | None = None) -> None:
        """Put each of these services on its best routes, or drop it if they cost `tariff.refusal`."""
        self._refresh_estimates(order)
        tariff = tariff._replace(widest=self.frame.services.widest)
        self._run(
            order, lambda part: place_services(self.state, tariff, self.estimates, part, self.outcome, False), tell
        )

    def relieve(self, order: Array, tariff: Tariff) -> None:
        """Like `place`, but a service is left alone unless it is on a lane that is still overbooked."""
        self._refresh_estimates(order)
        self._run(order, lambda part: place_services(self.state, tariff, self.estimates, part, self.outcome, True))

    def carry(self, order: Array) -> None:
        self._run(order, lambda part: book_services(self.state, part, 1, False))

    def drop(self, order: Array, only_overbooking: bool = False) -> None:
        self._run(order, lambda part: book_services(self.state, part, -1, only_overbooking))

    def layout(self) -> RouteLayout:
        tracks = self.state.tracks
        hops = spans(tracks.start, tracks.size)
        return RouteLayout(Ragged.from_sizes(tracks.size, tracks.arc[hops]), tracks.group[hops], tracks.carried.copy())

    def restore(self, layout: RouteLayout) -> None:
        self.drop(np.flatnonzero(self.carried))
        self._load(layout, self.lanes.groups.size.shape[1])

    def routes(self) -> Routes:
        """What is carried, on the frame's network."""
        paths, group, carried = self.layout()
        present = np.repeat(carried, 2)
        group = group[np.repeat(present, paths.sizes)]
        return replace(self.frame, paths=paths.only(present), backup_group=group, waiting=paths.only(~present))

    def regenerators(self, paths: Ragged) -> Array:
        """The fewest that each of these lightpaths takes."""
        return fewest_regenerators(replace(self.frame, paths=paths), self.state.reach)

    def forget(self, services: Array) -> None:
        """Leave these services without routes."""
        self.drop(services[self.carried[services]])
        self.state.tracks.size[2 * services] = self.state.tracks.size[2 * services + 1] = 0

    def tighten(self) -> None:
        """Regroup the shared backups into as few channels as can be found."""
        if self.requests.shared.any():
            layout = self.layout()
            layout.group[np.repeat(np.repeat(layout.carried, 2), layout.paths.sizes)] = pack_backups(self.routes())
            self.restore(layout)

    def adopt(self, found: dict[int, list[int]]) -> None:
        """Give these lightpaths, which have no routes, these arcs."""
        added, paths, tracks = Ragged.from_lists(found.values()), np.array(list(found), np.int64), self.state.tracks
        first, last = tracks.used[0], tracks.used[0] + len(added.items)
        if last > len(tracks.arc):
            self.adopt_paths(Ragged.from_pairs(paths[added.item_rows], added.items, 2 * len(self.carried)))
        else:
            tracks.start[paths], tracks.size[paths], tracks.used[0] = first + added.start[:-1], added.sizes, last
            tracks.arc[first:last], tracks.group[first:last] = added.items, -1

    def adopt_paths(self, added: Ragged) -> None:
        """The same, with a row for every lightpath."""
        paths, group, carried = self.layout()
        rows, arcs = np.append(paths.item_rows, added.item_rows), np.append(paths.items, added.items)
        group = np.concatenate([group, np.full(len(added.items), -1)])
        merged, groups = (Ragged.from_pairs(rows, items, len(paths.sizes)) for items in (arcs, group))
        self.restore(RouteLayout(merged, groups.items, carried))

    def _refresh_estimates(self, order: Array) -> None:
        """Where estimates cannot be kept, each goes as far as balances its cost with that of the searches it guides."""
        rows, nodes = self.estimates.ahead.shape
        self.estimates.target[:] = -1
        if rows < nodes:
            searches = len(order) / (np.count_nonzero(np.diff(self.requests.target[order])) + 1)
            self.estimates = self.estimates._replace(enough=int(np.sqrt(nodes * searches)))

    def _run(self, order: Array, walk: Callable[[Array], int], tell: Callable[[float], None] | None = None) -> None:
        order, done = order.astype(np.int64), 0
        while done < len(order):
            part = order[done : done + BATCH]
            finished = walk(part)
            done += finished
            if finished < len(part):
                self._make_space()
            if tell:
                tell(done / len(order))

    def _make_space(self) -> None:
        groups, layout = self.lanes.groups, self.layout()
        self.drop(np.flatnonzero(self.carried))
        self._load(layout, groups.size.shape[1] * (2 if self._groups_full(layout) else 1))

    def _groups_full(self, layout: RouteLayout) -> bool:
        return bool(layout.group.max(initial=0) + 1 >= self.lanes.groups.size.shape[1])

    def _load(self, layout: RouteLayout, group_room: int) -> None:
        """Take over a layout while nothing is booked."""
        lanes = self.lanes
        group_room = max(group_room, int(layout.group.max(initial=0)) + 2)
        if group_room > lanes.groups.size.shape[1]:
            groups = empty_groups(self.classes, len(lanes.load), group_room)
            lanes = lanes._replace(groups=groups)
        choices = 2 * int(np.diff(self.requests.first_choice).max(initial=0))
        spare = 2 * (STORES + 8 * choices) * self.state.space.shape[1] + len(layout.group) + 8 * len(layout.carried)
        self.state = self.state._replace(lanes=lanes, tracks=_tracks(layout, spare))
        # Those with groups go first, before a newcomer can take their numbers.
        grouped = np.bincount(layout.paths.item_rows[layout.group >= 0] >> 1, minlength=len(layout.carried)) > 0
        self.carry(np.flatnonzero(layout.carried & grouped))
        self.carry(np.flatnonzero(layout.carried & ~grouped))


def _tracks(layout: RouteLayout, spare: int) -> Tracks:
    paths, free = layout.paths, np.zeros(spare, np.int32)
    return Tracks(
        paths.start[:-1].copy(),
        paths.sizes.astype(np.int32),
        np.concatenate([paths.items, free]),
        np.concatenate([layout.group, free]),
        np.zeros(len(layout.carried), bool),
        paths.start[-1:].copy(),
    )
