"""From an `Auction` to the flat arrays that the kernels work on."""

import numpy as np

from wdm_algos.kernels.aligned import aligned_tables
from wdm_algos.kernels.graph import most_risks
from wdm_algos.kernels.reach import new_reach
from wdm_algos.kernels.reach_search import new_labels
from wdm_algos.kernels.risk_classes import NO_SHARING, risk_classes
from wdm_algos.kernels.sharing import empty_groups, kept_groups
from wdm_algos.model import PROTECTION, WORKING, Array
from wdm_algos.model.network import NO_LIMIT
from wdm_algos.model.ragged import spans
from wdm_algos.negotiate.moves.auction import Auction
from wdm_algos.negotiate.moves.board import JITTER_OFFSETS, MOST_HEADROOM, Board
from wdm_algos.negotiate.moves.colour import Chain
from wdm_algos.negotiate.moves.detour import REMEMBERED, Corridor
from wdm_algos.negotiate.moves.lightpaths import Lightpaths
from wdm_algos.negotiate.moves.regroup import Members
from wdm_algos.negotiate.moves.segments import SUM_ROWS, Cuts
from wdm_algos.negotiate.moves.sites import SiteBoard
from wdm_algos.negotiate.moves.visit import Regeneration, State


def first_state(auction: Auction, seed: int) -> State:
    """An empty board, and the lightpaths on their first routes."""
    network, services, width = auction.routes.network, auction.routes.services, auction.capacity.shape[1]
    longest = int(np.diff(auction.places.start[::2]).max(initial=0)) + 1
    board, reach = _board(auction), new_reach(network, services, auction.routes.options)
    limits = network.converter_limits if network.limits_converters else network.converter_limits[:0]
    regenerates = network.limits_converters or services.has_reach.any()
    return State(
        graph=auction.graph,
        board=board,
        paths=_lightpaths(auction, reach.km),
        chain=_chain(longest, width, seed),
        corridor=_corridor(auction, longest, width),
        members=_members(auction, board),
        risks=np.zeros(most_risks(auction.graph), np.int32),
        turn=np.zeros(1, np.int64),
        aside=np.zeros((3, longest), np.int32),
        sites=SiteBoard(limits, np.zeros(len(limits), np.int64), np.zeros(len(limits))),
        regeneration=Regeneration(_cuts(longest, width), reach, new_labels(network, services)) if regenerates else None,
    )


def _board(auction: Auction) -> Board:
    routes, (lanes, width) = auction.routes, auction.capacity.shape
    if routes.hop_shared.any():
        # A lane cannot have more groups than its limit allows, nor than there are shared services.
        most = (
            min(auction.limit.max() + MOST_HEADROOM * routes.services.widest, np.count_nonzero(routes.hop_shared)) + 1
        )
        classes = risk_classes(routes)
        groups = empty_groups(classes, lanes, int(max(most, auction.group.max() + 2)))
    else:
        groups = empty_groups(NO_SHARING, lanes, 0)
    # The sums for blocks read on into the next row, so the last needs one after it.
    tables = aligned_tables((lanes + 1, width), np.int32, np.int32, np.float32, np.uint16)
    capacity, use, price, cost = (table[:lanes] for table in tables)
    capacity[:] = auction.capacity
    return Board(
        capacity=capacity,
        use=use,
        price=price,
        cost=cost,
        rent=_cost_rows(lanes if groups.size.size else 0, width),
        base=np.zeros(lanes, np.float32),
        toll=np.zeros(lanes, np.float32),
        units=np.zeros(lanes, np.int64),
        limit=auction.limit.astype(np.int64),
        least=auction.least,
        groups=groups,
        group_wavelength=np.zeros(groups.size.shape, np.int32),
        part=np.zeros(groups.size.shape, np.int32),
        tuning=_cost_rows(len(auction.tunings.starts) if auction.is_tuned else 0, width),
        jitter=_cost_rows(1, JITTER_OFFSETS + width),
        work=np.zeros(1, np.int64),
    )


def _lightpaths(auction: Auction, reach_km: Array) -> Lightpaths:
    routes, places = auction.routes, auction.places
    services, sizes, ties = routes.services, routes.paths.sizes, routes.services.tied_wavelengths
    hops = spans(places.start[:-1], sizes)
    wavelength, group = np.full((2, len(places.items)), -1, np.int32)
    regenerated = np.zeros(len(places.items), np.int32)
    start, regenerated[hops] = _known_channels(auction)
    wavelength[hops], group[hops] = _first_wavelengths(auction, start), auction.group
    carried = sizes[WORKING::2] > 0
    if auction.may_block:
        carried[routes.hop_path[(start < 0) | (routes.hop_shared & (auction.group < 0))] >> 1] = False
    return Lightpaths(
        start=places.start,
        size=sizes.astype(np.int32),
        arc=places.items.copy(),
        wavelength=wavelength,
        group=group,
        regenerated=regenerated,
        movable=auction.movable,
        tied=(sizes[PROTECTION::2] > 0) & ~services.tunable,
        tied_wavelength=np.zeros(0, np.int32) if ties is None else ties.reshape(-1).astype(np.int32) - 1,
        carried=carried,
        due=auction.due,
        reach_km=reach_km,
        width=services.widths.astype(np.int64),
        tuning=auction.tunings.row,
        shared=np.bincount(routes.hop_path[routes.hop_shared] >> 1, minlength=len(services)) > 0,
        disjoint=services.disjoint,
        max_km=auction.route_limits.km,
        lane_shift=auction.graph.lane_shift,
    )


def _known_channels(auction: Auction) -> tuple[Array, Array]:
    """For each hop the wavelength that it is kept or was last on, or -1, and whether a regenerator is before it."""
    routes, earlier = auction.routes, auction.earlier
    wavelength, regenerated = np.full(len(routes.hop_path), -1), np.zeros(len(routes.hop_path), bool)
    if earlier:
        alike = np.flatnonzero(routes.paths.sizes == earlier.paths.sizes)
        now, before = routes.paths.positions(alike), earlier.paths.positions(alike)
        wavelength[now] = earlier.wavelength[before] - 1
        wavelength[wavelength + routes.hop_slots > auction.capacity.shape[1]] = -1
        regenerated[now] = False if earlier.regenerated is None else earlier.regenerated[before]
    kept, lit = auction.pinned[routes.hop_path >> 1], routes.services.installed.lit
    wavelength[kept] = lit.wavelength - 1
    regenerated[kept] = lit.has_regenerator
    return wavelength, regenerated


def _first_wavelengths(auction: Auction, known: Array) -> Array:
    """Until its first visit, a hop with no wavelength to start on holds its place on the highest."""
    routes, shared = auction.routes, auction.routes.hop_shared & (auction.group >= 0)
    wavelength = np.where(known < 0, auction.capacity.shape[1] - routes.hop_slots, known)
    wavelength[auction.left_out[routes.hop_path >> 1]] = -1
    kept = auction.pinned[routes.hop_path[shared] >> 1]
    wavelength[shared] = one_for_each_group(wavelength[shared], routes.hop_lane[shared], auction.group[shared], kept)
    return wavelength


def _chain(longest: int, width: int, seed: int) -> Chain:
    hop, minimum, choice = np.zeros((3, longest), np.int64)
    return Chain(
        hop, _cost_rows(longest, width), _cost_rows(longest, width), minimum, choice, np.array([seed], np.int64)
    )


def _cuts(longest: int, width: int) -> Cuts:
    arc, gate, best, start = np.zeros((4, longest), np.int64)
    return Cuts(arc, gate, best, start, np.zeros(longest, bool), *aligned_tables((SUM_ROWS, width), np.int32))


def _corridor(auction: Auction, longest: int, width: int) -> Corridor:
    nodes, (hops_to, target_row) = len(auction.routes.network.nodes), auction.hops_to
    return Corridor(
        hops_to=hops_to,
        target_row=target_row,
        label=_cost_rows(nodes, width),
        minimum=np.zeros(nodes, np.int64),
        reached=np.zeros(nodes, np.int64),
        waiting=np.zeros(nodes, bool),
        queue=np.zeros((2, nodes), np.int32),
        banned=np.zeros(len(auction.graph.km), np.int64),
        searches=np.zeros(1, np.int64),
        hop_floor=np.zeros(1, np.int64),
        route=np.zeros(longest, np.int32),
        hop_costs=_cost_rows(REMEMBERED, width),
        priced_for=np.zeros(REMEMBERED, np.int64),
        rules=auction.rules,
    )


def _members(auction: Auction, board: Board) -> Members:
    routes, network = auction.routes, auction.routes.network
    places = len(auction.places.items) if board.groups.size.size else 0
    pinned_groups = np.zeros(len(board.units), np.int32)
    np.maximum.at(pinned_groups, routes.hop_lane, kept_groups(routes) + 1)
    at_a_limit = (network.converter_limits[np.stack([network.arc_tail, network.arc_head])] < NO_LIMIT).any(axis=0)
    pinned_groups[np.flatnonzero(at_a_limit) >> auction.graph.lane_shift] = NO_LIMIT
    return Members(
        first=np.full(board.groups.size.shape, -1, np.int32),
        following=np.zeros(places, np.int32),
        width=np.zeros(board.groups.size.shape, np.int32),
        tuning=np.zeros(places, np.int64),
        neighbours=np.zeros((places, 2), np.int32),
        votes=np.zeros(auction.capacity.shape[1], np.int32),
        pinned_groups=pinned_groups,
    )


def one_for_each_group(wavelength: Array, lane: Array, group: Array, kept: Array) -> Array:
    """These shared hops, each with the wavelength of one member of its group: a kept one, if there is any."""
    order = np.argsort(~kept, kind="stable")
    key = lane.astype(np.int64) * (group.max(initial=0) + 1) + group
    keys, member = np.unique(key[order], return_index=True)
    return wavelength[order[member]][np.searchsorted(keys, key)]


def _cost_rows(rows: int, width: int) -> Array:
    return aligned_tables((rows, width), np.uint16)[0]
