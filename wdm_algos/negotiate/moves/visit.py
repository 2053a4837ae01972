"""What one service does on its turn: it leaves the board and takes the cheapest place."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step, view_step
from wdm_algos.jit.primitives import NEVER
from wdm_algos.kernels.chance import happens
from wdm_algos.kernels.graph import Graph, path_km
from wdm_algos.kernels.numbering import (
    backup_of,
    is_backup,
    paths_of,
    service_of,
    working_of,
)
from wdm_algos.kernels.reach import Reach, regenerators_on, signal_of
from wdm_algos.kernels.reach_search import WayLabels
from wdm_algos.kernels.rules import FIXED_ROLES, has_rule
from wdm_algos.kernels.sharing import first_vacant
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import BARRED, Board, Terms, group_on
from wdm_algos.negotiate.moves.colour import FORBIDDEN, Chain, colour_service
from wdm_algos.negotiate.moves.detour import Corridor, find_detour, least_hop_cost
from wdm_algos.negotiate.moves.lightpaths import (
    Lightpaths,
    block_of,
    book,
    count_backup_risks,
    count_converters,
    hops_of,
    lane_at,
    overbooks,
    places_of,
    room_of,
    route_of,
)
from wdm_algos.negotiate.moves.reach_detour import Market, find_reach_detour
from wdm_algos.negotiate.moves.regroup import Members
from wdm_algos.negotiate.moves.segments import Cuts, colour_segments
from wdm_algos.negotiate.moves.sites import SiteBoard, book_converters


class Regeneration(NamedTuple):
    """Working space for reach and limits at nodes.

    Most plans have neither, and pass None. Numba then leaves out every branch that asks for it, provided that it is an
    argument, and so compiles a third less.
    """

    cuts: Cuts
    reach: Reach
    labels: WayLabels


class State(NamedTuple):
    graph: Graph
    board: Board
    paths: Lightpaths
    chain: Chain
    corridor: Corridor
    members: Members
    risks: Array
    turn: Array  # one number: sweeps take turns at rerouting working and protection paths
    aside: Array  # a row each for a service's wavelengths, regenerators and groups, while something else is tried
    sites: SiteBoard
    regeneration: Regeneration | None


@view_step
def callers_of(state: State, service: int) -> Array:
    """The risks that call on the service's backup, if that may share. They hold until the next call."""
    return state.risks[: count_backup_risks(state.graph, state.board, state.paths, service, state.risks)]


@inline_step
def is_content(state: State, service: int) -> bool:
    """Whether the service is carried, overbooks nothing, and has only the converters that it is due."""
    paths = state.paths
    if not paths.carried[service] or count_converters(paths, service) > paths.due[service]:
        return False
    return not _is_at_fault(state, state.regeneration, service)


@inline_step
def visit(state: State, terms: Terms, service: int, reroute: bool) -> None:
    board, paths = state.board, state.paths
    risks = callers_of(state, service)
    if paths.carried[service]:
        place(state, state.regeneration, terms, service, risks, -1)
    backups_turn = paths.size[backup_of(service)] > 0 and (state.turn[0] + service) % 2 == 1
    path, size = backup_of(service) if backups_turn else working_of(service), 0
    if reroute and paths.movable[path] and _can_be_spared(board, paths, path):
        size = _find_route(state, state.regeneration, terms, path, risks)
    cost = _colour(state, state.regeneration, terms, service, risks)
    if size:
        # The detour was priced roughly, so it has to beat the present routes in a fair comparison.
        size = _exchange_route(paths, path, state.corridor.route, size)
        _put_channels_aside(state, state.regeneration, service)
        risks = callers_of(state, service)
        other = _colour(state, state.regeneration, terms, service, risks)
        if other >= cost:
            _exchange_route(paths, path, state.corridor.route, size)
            _put_channels_aside(state, state.regeneration, service)
            risks = callers_of(state, service)
        cost = min(cost, other)
    paths.carried[service] = not terms.refusal or cost - _unavoidable(state, terms, service) < terms.refusal
    # A block that had no better choice may lie past the end of its row or of its range, and must not be booked there.
    paths.carried[service] &= _lies_on_the_board(state, service)
    if paths.carried[service]:
        _join_groups(board, terms, paths, service, risks)
        place(state, state.regeneration, terms, service, risks, 1)
        if terms.refusal >= BARRED and _is_at_fault(state, state.regeneration, service):
            paths.carried[service] = False
            place(state, state.regeneration, terms, service, risks, -1)


@inline_step
def place(
    state: State, regeneration: Regeneration | None, terms: Terms, service: int, risks: Array, change: int
) -> int:
    """Book (+1) or release (-1) the service's channels and converters. Return how many channels that is."""
    if regeneration is not None and len(state.sites.limit):
        book_converters(state.graph, state.sites, state.paths, service, change)
    return book(state.board, terms, state.paths, service, risks, change)


@inline_step
def _lies_on_the_board(state: State, service: int) -> bool:
    paths, highest, tuning = state.paths, 0, state.paths.tuning[service]
    if paths.width[service] > 1 or tuning:
        for path in paths_of(service):
            for hop in hops_of(paths, path):
                highest = max(highest, paths.wavelength[hop])
                if tuning and state.board.tuning[tuning, paths.wavelength[hop]] == NEVER:
                    return False
    return highest + paths.width[service] <= state.board.use.shape[1]


@inline_step
def _is_at_fault(state: State, regeneration: Regeneration | None, service: int) -> bool:
    if (
        regeneration is not None
        and len(state.sites.limit)
        and book_converters(state.graph, state.sites, state.paths, service, 0)
    ):
        return True
    return overbooks(state.board, state.paths, service)


@inline_step
def _unavoidable(state: State, terms: Terms, service: int) -> int:
    """What the service would pay on an empty board."""
    hops = state.paths.size[working_of(service)] + state.paths.size[backup_of(service)]
    return hops * state.paths.width[service] * state.corridor.hop_floor[0] + state.paths.due[service] * terms.conversion


@inline_step
def _needs_regenerator(state: State, reach: Reach, path: int) -> bool:
    has_reach = reach.km[service_of(path)] < np.inf
    return has_reach and regenerators_on(state.graph, reach, service_of(path), route_of(state.paths, path)) > 0


@step
def _colour(state: State, regeneration: Regeneration | None, terms: Terms, service: int, risks: Array) -> int:
    graph, board, sites, paths, chain = state.graph, state.board, state.sites, state.paths, state.chain
    if regeneration is not None:
        reach, working, backup = regeneration.reach, working_of(service), backup_of(service)
        if len(sites.limit) or _needs_regenerator(state, reach, working) or _needs_regenerator(state, reach, backup):
            signal = signal_of(graph, reach, service)
            return colour_segments(graph, board, sites, terms, paths, chain, regeneration.cuts, signal, service, risks)
        for hop in places_of(paths, service):
            paths.regenerated[hop] = False
    return colour_service(board, terms, paths, chain, service, risks)


@step
def _find_route(state: State, regeneration: Regeneration | None, terms: Terms, path: int, risks: Array) -> int:
    """One search sees wavelengths and the other reach, so a lightpath with a reach takes turns with them."""
    graph, board, paths, chain, corridor = state.graph, state.board, state.paths, state.chain, state.corridor
    has_reach, block = paths.reach_km[service_of(path)] < np.inf, block_of(paths, service_of(path))
    if (
        regeneration is not None
        and has_reach
        and happens(chain.chance, 0.7 if _needs_regenerator(state, regeneration.reach, path) else 0.2)
    ):
        own = risks if is_backup(path) else risks[:0]
        ahead = corridor.hops_to[corridor.target_row[graph.head[route_of(paths, path)[-1]]]]
        floor = least_hop_cost(corridor, block.width, own)
        market = Market(graph, board, state.sites, terms, block, own, chain.rows, ahead, floor, chain.chance)
        return find_reach_detour(market, paths, corridor, regeneration.reach, regeneration.labels, path)
    return find_detour(graph, board, state.sites, terms, paths, chain, corridor, path, risks)


@step
def _put_channels_aside(state: State, regeneration: Regeneration | None, service: int) -> None:
    _put_aside(state.paths, service, state.paths.wavelength, state.aside[0])
    if regeneration is not None:
        _put_aside(state.paths, service, state.paths.regenerated, state.aside[2])


@step
def try_swap(state: State, terms: Terms, service: int) -> None:
    """Let a shared service work on its shorter path, if that takes no further channel or converter."""
    board, paths, working, backup = state.board, state.paths, working_of(service), backup_of(service)
    if not (paths.carried[service] and paths.shared[service] and paths.movable[working] and paths.movable[backup]):
        return
    if has_rule(state.corridor.rules, service, FIXED_ROLES):
        return
    gain = path_km(state.graph, route_of(paths, working)) - path_km(state.graph, route_of(paths, backup))
    if gain <= 0 or paths.size[backup] > room_of(paths, working) or paths.size[working] > room_of(paths, backup):
        return
    converters = count_converters(paths, service)
    channels = place(state, state.regeneration, terms, service, callers_of(state, service), -1)
    _swap_roles(state, service)
    risks = callers_of(state, service)
    if (
        _colour(state, state.regeneration, terms, service, risks) < FORBIDDEN
        and count_converters(paths, service) <= converters
    ):
        _join_groups(board, terms, paths, service, risks)
        if place(state, state.regeneration, terms, service, risks, 1) <= channels and not _is_at_fault(
            state, state.regeneration, service
        ):
            return
        place(state, state.regeneration, terms, service, risks, -1)
    _swap_roles(state, service)
    place(state, state.regeneration, terms, service, callers_of(state, service), 1)


@inline_step
def _can_be_spared(board: Board, paths: Lightpaths, path: int) -> bool:
    """Asked while it is off the board."""
    for hop in hops_of(paths, path):  # noqa: SIM110 (Numba has no generators)
        if board.units[lane_at(paths, hop)] < board.least[lane_at(paths, hop)]:
            return False
    return True


@step
def _join_groups(board: Board, terms: Terms, paths: Lightpaths, service: int, risks: Array) -> None:
    if len(risks):
        for hop in hops_of(paths, working_of(service)):
            paths.group[hop] = -1
        for hop in hops_of(paths, backup_of(service)):
            group = group_on(board, terms, lane_at(paths, hop), paths.wavelength[hop], paths.width[service], risks)
            paths.group[hop] = group if group >= 0 else first_vacant(board.groups, lane_at(paths, hop))


@step
def _swap_roles(state: State, service: int) -> None:
    paths, backup = state.paths, backup_of(service)
    places = paths.arc[paths.start[backup] :]
    paths.size[backup] = _exchange_route(paths, working_of(service), places, paths.size[backup])
    _put_aside(paths, service, paths.group, state.aside[1])
    _put_channels_aside(state, state.regeneration, service)


@step
def _exchange_route(paths: Lightpaths, path: int, route: Array, size: int) -> int:
    """The lightpath takes the first `size` arcs of `route`, and leaves its own there. Return their number."""
    start, before = paths.start[path], paths.size[path]
    for hop in range(max(size, before)):
        paths.arc[start + hop], route[hop] = route[hop], paths.arc[start + hop]
    paths.size[path] = size
    return before


@step
def _put_aside(paths: Lightpaths, service: int, by_hop: Array, aside: Array) -> None:
    """Exchange the service's values with those that lie aside. A second call brings them back."""
    for number, hop in enumerate(places_of(paths, service)):
        by_hop[hop], aside[number] = aside[number], by_hop[hop]
