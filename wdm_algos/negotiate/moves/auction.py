"""What is bid for, and by whom."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wdm_algos.jit.primitives import WIDTH
from wdm_algos.kernels.channels import lane_capacity
from wdm_algos.kernels.graph import Graph, flat_graph
from wdm_algos.kernels.reach import fewest_regenerators
from wdm_algos.kernels.rules import Rules, flat_rules
from wdm_algos.kernels.sharing import lane_loads, pack_backups
from wdm_algos.model import PROTECTION, WORKING, Array, Plan, Ragged, Reason, Routes
from wdm_algos.model.bands import L_BAND
from wdm_algos.model.fibers import fiber_counts, link_channels
from wdm_algos.model.kept import gaps_between_blocks, kept_part
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.moves.detour import FAR, count_hops
from wdm_algos.objective import packs_backups
from wdm_algos.optics.tuning import Tunings, filling_order, has_range, slot_bands, tunings
from wdm_algos.routing.route_limits import RouteLimits, limits_of

# A detour may be as much longer than the shortest route as leaves about this many times as many routes to try.
CHOICE_OF_ROUTES = 30
# With more hops and no backups to share, more searches in a narrower corridor do better for the same work.
NARROW_CHOICE, MOST_HOPS_FOR_WIDE_CHOICE = 8, 150_000


@dataclass(frozen=True)
class Auction:
    """What all searches for one plan have in common. They only read it."""

    routes: Routes
    movable: Array  # by lightpath
    earlier: Plan | None = None  # lightpaths that still have as many hops start on its wavelengths
    holds_fibers: bool = False  # whether routes must keep every lit fiber needed

    @cached_property
    def graph(self) -> Graph:
        return flat_graph(self.routes.network, self.routes.options.directed)

    @cached_property
    def capacity(self) -> Array:
        capacity = lane_capacity(self.routes.network, self.routes.options.directed)
        if (widest := self.routes.services.widest) > 1 and self.pinned.any():
            capacity = _without_narrow_gaps(capacity, self.routes)
        columns = capacity.shape[1] if widest == 1 else max(capacity.shape[1], widest) + 1
        return np.pad(capacity, ((0, 0), (0, columns + -columns % WIDTH - capacity.shape[1]))).astype(np.int32)

    @cached_property
    def tunings(self) -> Tunings:
        return tunings(self.routes.services, self.routes.options, self.capacity.shape[1])

    @cached_property
    def is_tuned(self) -> bool:
        """Whether it matters to any service where in the spectrum it lies."""
        return len(self.tunings.starts) > 1 or self.routes.network.offers_l_band

    @cached_property
    def filling_order(self) -> Array:
        return filling_order(self.routes.network, self.routes.options, self.capacity.shape[1])

    @cached_property
    def in_l_band(self) -> Array:
        """By wavelength."""
        return slot_bands(self.routes.network, self.routes.options, self.capacity.shape[1]) == L_BAND

    @cached_property
    def mean_width(self) -> float:
        return float(self.routes.hop_slots.mean()) if len(self.routes.hop_path) else 1.0

    @cached_property
    def group(self) -> Array:
        routes = self.routes
        return pack_backups(routes) if routes.backup_group is None else routes.backup_group

    @cached_property
    def pinned(self) -> Array:
        return self.routes.services.kept

    @cached_property
    def may_block(self) -> bool:
        return may_block(self.routes)

    @cached_property
    def due(self) -> Array:
        """The regenerators that each bidder needs on its first routes."""
        return fewest_regenerators(self.routes).reshape(-1, 2).sum(axis=1) * ~self.pinned

    @cached_property
    def left_out(self) -> Array:
        """Services of one fixed hop. They need no converter, so they get what is free at the end."""
        sizes = self.routes.paths.sizes
        one_hop = (sizes[WORKING::2] == 1) & (sizes[PROTECTION::2] == 0)
        return one_hop & ~self.movable[WORKING::2] & ~self.pinned & (not self.may_block)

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
        packed, offered = packs_backups(self.routes), self.capacity.sum(axis=1)
        return (np.minimum(lane_loads(self.routes, self.group), offered) if packed else offered) - self.left_out_load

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
    def rules(self) -> Rules:
        return flat_rules(self.routes.network, self.routes.services)

    @cached_property
    def slack(self) -> int:
        degree = self.graph.arcs_out.sizes
        branching = float((degree * (degree - 1)).sum() / max(degree.sum(), 1))
        wide = len(self.routes.hop_path) <= MOST_HOPS_FOR_WIDE_CHOICE or self.routes.hop_shared.any()
        choice = CHOICE_OF_ROUTES if wide else NARROW_CHOICE
        return min(math.ceil(math.log(choice) / math.log(max(branching, 1.01))), len(degree))

    @cached_property
    def hops_to(self) -> tuple[Array, Array]:
        """A row of hop counts for each target of a movable lightpath or of a leg, and the row of each node."""
        nodes = len(self.routes.network.nodes)
        targets = np.union1d(self.routes.services.target[np.flatnonzero(self.movable) >> 1], self.rules.via.items)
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


def _without_narrow_gaps(capacity: Array, routes: Routes) -> Array:
    """The board sums a lane's fibers, so gaps between kept blocks that hold no new one could add up to room."""
    services = routes.services
    kept = kept_part(routes.network, services, routes.options)
    low, gap = gaps_between_blocks(kept)
    is_narrow = gap < services.widths[~services.kept].min(initial=services.widest)
    low, gap, left = low[is_narrow], gap[is_narrow], capacity.astype(np.int32)
    np.subtract.at(
        left, (np.repeat(kept.hop_lane[low], gap), spans((kept.wavelength + kept.hop_slots)[low] - 1, gap)), 1
    )
    return np.maximum(left, 0)


def auction_of(routes: Routes, earlier: Plan | None = None, moving: bool = True) -> Auction:
    """Where services may have to give way to each other, those that wait for room bid as well."""
    if may_block(routes):
        routes = with_waiting(routes)
    return Auction(routes, routes.movable & moving, earlier)


def with_waiting(routes: Routes) -> Routes:
    """The services that wait for room are on their last routes too, although not all will fit."""
    if routes.waiting is not None and len(routes.waiting.items):
        waiting = routes.waiting
        rows = np.append(routes.hop_path, waiting.item_rows)
        group = pack_backups(routes) if routes.backup_group is None else routes.backup_group
        paths, groups = (
            Ragged.from_pairs(rows, np.append(*parts), len(waiting.sizes))
            for parts in ((routes.paths.items, waiting.items), (group, np.full(len(waiting.items), -1)))
        )
        once_carried = Reason.NONE if routes.unprotected_reason is None else routes.unprotected_reason
        reason = np.where(waiting.sizes[WORKING::2] > 0, once_carried, routes.reason).astype(np.int8)
        routes = replace(routes, paths=paths, backup_group=groups.items, reason=reason, waiting=None)
    return routes


def may_block(routes: Routes) -> bool:
    """With any single wavelength and a converter wherever one is needed, all that fits the links gets channels."""
    return routes.network.limits_converters or routes.services.widest > 1 or any(map(has_range, routes.services.modes))
