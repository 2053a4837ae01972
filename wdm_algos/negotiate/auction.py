"""From `Routes` to the flat arrays that the kernels work on."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wdm_algos.kernels.graph import Graph, flat_graph, most_risks
from wdm_algos.kernels.sharing import empty_groups, kept_groups, lane_loads, pack_backups
from wdm_algos.kernels.vectors import WIDTH
from wdm_algos.model import PROTECTION, WORKING, Array, Ragged, Routes
from wdm_algos.model.channels import lane_capacity
from wdm_algos.model.fibers import fiber_counts, link_channels
from wdm_algos.model.ragged import spans
from wdm_algos.model.risk_classes import risk_classes
from wdm_algos.negotiate.board import NOISE_OFFSETS, Board
from wdm_algos.negotiate.colour import Chain
from wdm_algos.negotiate.detour import FAR, REMEMBERED, Corridor, count_hops
from wdm_algos.negotiate.effort import CHOICE_OF_ROUTES, MOST_HOPS_FOR_WIDE_CHOICE, NARROW_CHOICE
from wdm_algos.negotiate.lightpaths import Lightpaths
from wdm_algos.negotiate.regroup import Members
from wdm_algos.negotiate.schedule import MOST_HEADROOM
from wdm_algos.negotiate.visit import State
from wdm_algos.routing.route_limits import RouteLimits, limits_of

CACHE_LINE, HUGE_PAGE = 64, 2**21


@dataclass(frozen=True)
class Auction:
    """What all searches for one plan have in common. They only read it."""

    routes: Routes
    movable: Array  # by lightpath
    start: Array | None = None  # for each hop a wavelength to start on (from 0), or -1
    holds_fibers: bool = False  # whether routes must keep every lit fiber needed

    @cached_property
    def graph(self) -> Graph:
        return flat_graph(self.routes.network, self.routes.options.directed)

    @cached_property
    def capacity(self) -> Array:
        capacity = lane_capacity(self.routes.network, self.routes.options.directed)
        return np.pad(capacity, ((0, 0), (0, -capacity.shape[1] % WIDTH))).astype(np.int32)

    @cached_property
    def group(self) -> Array:
        routes = self.routes
        return pack_backups(routes) if routes.backup_group is None else routes.backup_group

    @cached_property
    def pinned(self) -> Array:
        return self.routes.services.kept

    @cached_property
    def left_out(self) -> Array:
        """Services of one fixed hop. They need no converter, so they get what is free at the end."""
        sizes = self.routes.paths.sizes
        return (sizes[WORKING::2] == 1) & (sizes[PROTECTION::2] == 0) & ~self.movable[WORKING::2] & ~self.pinned

    @cached_property
    def on_board(self) -> Array:
        return np.flatnonzero((self.routes.paths.sizes[WORKING::2] > 0) & ~self.left_out)

    @cached_property
    def bidders(self) -> Array:
        """The services that a sweep visits."""
        return self.on_board[~self.pinned[self.on_board]]

    @cached_property
    def left_out_load(self) -> Array:
        return np.bincount(self.routes.hop_lane[self.left_out[self.routes.hop_path >> 1]], minlength=len(self.capacity))

    @cached_property
    def limit(self) -> Array:
        """The most units that the search may put on each lane."""
        options = self.routes.options
        packed = options.sharing == "max" and options.minimize == "converters" and self.routes.hop_shared.any()
        return (lane_loads(self.routes, self.group) if packed else self.capacity.sum(axis=1)) - self.left_out_load

    @cached_property
    def least(self) -> Array:
        """The fewest units that a lane's routes may leave on it."""
        network, lanes = self.routes.network, len(self.capacity)
        if not self.holds_fibers:
            return np.zeros(lanes, np.int64)
        offered, fibers = link_channels(network), fiber_counts(network)
        on_others = np.where(np.asarray(self.routes.unstated_fibers) & (fibers > 1), offered - offered // fibers, -1)
        return np.repeat(on_others + 1, lanes // len(fibers)) - self.left_out_load

    @cached_property
    def route_limits(self) -> RouteLimits:
        return limits_of(self.routes)

    @cached_property
    def slack(self) -> int:
        degree = self.graph.arcs_out.sizes
        branching = float((degree * (degree - 1)).sum() / max(degree.sum(), 1))
        wide = len(self.routes.hop_path) <= MOST_HOPS_FOR_WIDE_CHOICE or self.routes.hop_shared.any()
        choice = CHOICE_OF_ROUTES if wide else NARROW_CHOICE
        return min(math.ceil(math.log(choice) / math.log(max(branching, 1.01))), len(degree))

    @cached_property
    def hops_to(self) -> tuple[Array, Array]:
        """A row of hop counts for each target of a movable lightpath, and the row of each node."""
        nodes = len(self.routes.network.nodes)
        targets = np.unique(self.routes.services.target[np.flatnonzero(self.movable) >> 1])
        table, row = np.full((len(targets), nodes), FAR, np.uint8), np.zeros(nodes, np.int32)
        row[targets] = np.arange(len(targets))
        if len(targets):
            count_hops(self.graph, targets, table, np.zeros(nodes, np.int32))
        return table, row

    @cached_property
    def places(self) -> Ragged:
        """Room for each lightpath's hops, filled with its first route."""
        routes = self.routes
        max_hops = self.route_limits.hops
        sizes = routes.paths.sizes
        longer = np.repeat(sizes.reshape(-1, 2).max(axis=1), 2) + 2 * self.slack + 2
        room = np.where(self.movable, np.maximum(sizes, np.minimum(longer, max_hops)), sizes)
        places = Ragged.from_sizes(room, np.zeros(room.sum(), np.int32))
        places.items[spans(places.start[:-1], sizes)] = routes.paths.items
        return places

    @cached_property
    def _first_wavelengths(self) -> Array:
        """Until its first visit, a hop with no wavelength to start on holds its place on the highest."""
        routes, highest = self.routes, self.capacity.shape[1] - 1
        start = np.full(len(routes.hop_path), -1) if self.start is None else self.start
        wavelength, held = np.where(start < 0, highest, start), routes.services.kept_wavelength
        kept, shared = self.pinned[routes.hop_path >> 1], routes.hop_shared
        wavelength[kept] = held[held > 0] - 1
        wavelength[self.left_out[routes.hop_path >> 1]] = -1
        wavelength[shared] = one_for_each_group(
            wavelength[shared], routes.hop_lane[shared], self.group[shared], kept[shared]
        )
        return wavelength

    def new_state(self, seed: int) -> State:
        """An empty board, and the lightpaths on their first routes."""
        paths = self._lightpaths()
        nodes, width = len(self.routes.network.nodes), self.capacity.shape[1]
        longest = int(np.diff(paths.start[::2]).max(initial=0)) + 1
        board = self._board()
        chain = Chain(
            np.zeros(longest, np.int64),
            _cost_rows(longest, width),
            _cost_rows(longest, width),
            np.zeros(longest, np.int64),
            np.zeros(longest, np.int64),
            np.array([seed], np.int64),
        )
        corridor = Corridor(
            *self.hops_to,
            _cost_rows(nodes, width),
            np.zeros(nodes, np.int64),
            np.zeros(nodes, np.int64),
            np.zeros(nodes, bool),
            np.zeros((2, nodes), np.int32),
            np.zeros(len(self.graph.km), np.int64),
            np.zeros(1, np.int64),
            np.zeros(1, np.int64),
            np.zeros(longest, np.int32),
            _cost_rows(REMEMBERED, width),
            np.zeros(REMEMBERED, np.int64),
        )
        risks = np.zeros(most_risks(self.graph), np.int32)
        turn, aside = np.zeros(1, np.int64), np.zeros((2, longest), np.int32)
        return State(self.graph, board, paths, chain, corridor, self._members(board), risks, turn, aside)

    def _board(self) -> Board:
        routes, shape = self.routes, self.capacity.shape
        if routes.hop_shared.any():
            # A lane cannot have more groups than its limit allows, nor than there are shared services.
            most = min(self.limit.max() + MOST_HEADROOM, np.count_nonzero(routes.hop_shared)) + 1
            classes = risk_classes(routes)
            groups = empty_groups(classes.size, shape[0], int(max(most, self.group.max() + 2)), classes.of_risk)
        else:
            groups = empty_groups(1, shape[0], 0)
        capacity, use, price, cost = _tables(shape, np.int32, np.int32, np.float32, np.uint16)
        capacity[:] = self.capacity
        return Board(
            capacity,
            use,
            price,
            cost,
            _cost_rows(shape[0] if groups.size.size else 0, shape[1]),
            np.zeros(shape[0], np.float32),
            np.zeros(shape[0], np.float32),
            np.zeros(shape[0], np.int64),
            self.limit.astype(np.int64),
            self.least,
            groups,
            np.zeros(groups.size.shape, np.int32),
            np.zeros(groups.size.shape, np.int32),
            _cost_rows(1, NOISE_OFFSETS + shape[1]),
            np.zeros(1, np.int64),
        )

    def _lightpaths(self) -> Lightpaths:
        routes, places = self.routes, self.places
        services, sizes = routes.services, routes.paths.sizes
        hops = spans(places.start[:-1], sizes)
        wavelength, group = np.full((2, len(places.items)), -1, np.int32)
        wavelength[hops], group[hops] = self._first_wavelengths, self.group
        protected = sizes[PROTECTION::2] > 0
        return Lightpaths(
            places.start,
            sizes.astype(np.int32),
            places.items.copy(),
            wavelength,
            group,
            self.movable,
            protected & ~services.tunable,
            np.bincount(routes.hop_path[routes.hop_shared] >> 1, minlength=len(services)) > 0,
            services.disjoint,
            self.route_limits.km,
            self.graph.lane_shift,
        )

    def _members(self, board: Board) -> Members:
        places = len(self.places.items) if board.groups.size.size else 0
        pinned_groups = np.zeros(len(board.units), np.int32)
        np.maximum.at(pinned_groups, self.routes.hop_lane, kept_groups(self.routes) + 1)
        return Members(
            np.full(board.groups.size.shape, -1, np.int32),
            np.zeros(places, np.int32),
            np.zeros((places, 2), np.int32),
            np.zeros(self.capacity.shape[1], np.int32),
            pinned_groups,
        )


def one_for_each_group(wavelength: Array, lane: Array, group: Array, kept: Array) -> Array:
    """These shared hops, each with the wavelength of one member of its group: a kept one, if there is any."""
    order = np.argsort(~kept, kind="stable")
    key = lane.astype(np.int64) * (group.max(initial=0) + 1) + group
    keys, member = np.unique(key[order], return_index=True)
    return wavelength[order[member]][np.searchsorted(keys, key)]


def _cost_rows(rows: int, width: int) -> Array:
    return _tables((rows, width), np.uint16)[0]


def _tables(shape: tuple[int, ...], *kinds: type) -> list[Array]:
    """Zeros that begin on a cache line, so that no vector straddles two.

    They lie in one block, for which NumPy asks for huge pages if it is large. That saves a fifth of a sweep's time.
    """
    ends = np.cumsum([math.prod(shape) * np.dtype(kind).itemsize for kind in kinds])
    boundary = HUGE_PAGE if ends[-1] > HUGE_PAGE else CACHE_LINE
    block = np.zeros(ends[-1] + 2 * boundary, np.uint8)
    parts = np.split(block[-block.ctypes.data % boundary :], ends)
    return [part.view(kind).reshape(shape) for part, kind in zip(parts, kinds, strict=False)]
