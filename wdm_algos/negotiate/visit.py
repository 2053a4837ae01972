"""What one service does on its turn: it leaves the board and takes the cheapest place."""

from typing import NamedTuple

from wdm_algos.kernels.compiled import inline_step, step, view_step
from wdm_algos.kernels.graph import Graph, path_km
from wdm_algos.kernels.numbering import (
    backup_of,
    working_of,
)
from wdm_algos.kernels.sharing import first_vacant
from wdm_algos.model import Array
from wdm_algos.negotiate.board import Board, Terms, group_on
from wdm_algos.negotiate.colour import FORBIDDEN, Chain, colour_service
from wdm_algos.negotiate.detour import Corridor, find_detour
from wdm_algos.negotiate.lightpaths import (
    Lightpaths,
    book,
    count_backup_risks,
    count_converters,
    hops_of,
    lane_at,
    places_of,
    room_of,
    route_of,
)
from wdm_algos.negotiate.regroup import Members


class State(NamedTuple):
    graph: Graph
    board: Board
    paths: Lightpaths
    chain: Chain
    corridor: Corridor
    members: Members
    risks: Array
    turn: Array  # one number: sweeps take turns at rerouting working and protection paths
    aside: Array  # a row each for a service's wavelengths and groups, while something else is tried


@view_step
def callers_of(state: State, service: int) -> Array:
    """The risks that call on the service's backup, if that may share. They hold until the next call."""
    return state.risks[: count_backup_risks(state.graph, state.board, state.paths, service, state.risks)]


@inline_step
def visit(state: State, terms: Terms, service: int, reroute: bool) -> None:
    graph, board, paths, chain = state.graph, state.board, state.paths, state.chain
    risks = callers_of(state, service)
    book(board, terms, paths, service, risks, -1)
    backups_turn = paths.size[backup_of(service)] > 0 and (state.turn[0] + service) % 2 == 1
    path, size = backup_of(service) if backups_turn else working_of(service), 0
    if reroute and paths.movable[path] and _can_be_spared(board, paths, path):
        size = find_detour(graph, board, terms, paths, chain, state.corridor, path, risks)
    cost = colour_service(board, terms, paths, chain, service, risks)
    if size:
        # The detour was priced roughly, so it has to beat the present routes in a fair comparison.
        size = _exchange_route(paths, path, state.corridor.route, size)
        _put_aside(paths, service, paths.wavelength, state.aside[0])
        risks = callers_of(state, service)
        if colour_service(board, terms, paths, chain, service, risks) >= cost:
            _exchange_route(paths, path, state.corridor.route, size)
            _put_aside(paths, service, paths.wavelength, state.aside[0])
            risks = callers_of(state, service)
    _join_groups(board, terms, paths, service, risks)
    book(board, terms, paths, service, risks, 1)


@inline_step
def try_swap(state: State, terms: Terms, service: int) -> None:
    """Let a shared service work on its shorter path, if that takes no further channel or converter."""
    board, paths, working, backup = state.board, state.paths, working_of(service), backup_of(service)
    if not (paths.shared[service] and paths.movable[working] and paths.movable[backup]):
        return
    gain = path_km(state.graph, route_of(paths, working)) - path_km(state.graph, route_of(paths, backup))
    if gain <= 0 or paths.size[backup] > room_of(paths, working) or paths.size[working] > room_of(paths, backup):
        return
    converters = count_converters(paths, service)
    channels = book(board, terms, paths, service, callers_of(state, service), -1)
    _swap_roles(state, service)
    risks = callers_of(state, service)
    cost = colour_service(board, terms, paths, state.chain, service, risks)
    if cost < FORBIDDEN and count_converters(paths, service) <= converters:
        _join_groups(board, terms, paths, service, risks)
        if book(board, terms, paths, service, risks, 1) <= channels:
            return
        book(board, terms, paths, service, risks, -1)
    _swap_roles(state, service)
    book(board, terms, paths, service, callers_of(state, service), 1)


@inline_step
def _can_be_spared(board: Board, paths: Lightpaths, path: int) -> bool:
    """Asked while it is off the board."""
    for hop in hops_of(paths, path):  # noqa: SIM110 (Numba has no generators)
        if board.units[lane_at(paths, hop)] < board.least[lane_at(paths, hop)]:
            return False
    return True


@inline_step
def _join_groups(board: Board, terms: Terms, paths: Lightpaths, service: int, risks: Array) -> None:
    if len(risks):
        for hop in hops_of(paths, working_of(service)):
            paths.group[hop] = -1
        for hop in hops_of(paths, backup_of(service)):
            group = group_on(board, terms, lane_at(paths, hop), paths.wavelength[hop], risks)
            paths.group[hop] = group if group >= 0 else first_vacant(board.groups, lane_at(paths, hop))


@inline_step
def _swap_roles(state: State, service: int) -> None:
    paths, backup = state.paths, backup_of(service)
    places = paths.arc[paths.start[backup] :]
    paths.size[backup] = _exchange_route(paths, working_of(service), places, paths.size[backup])
    _put_aside(paths, service, paths.group, state.aside[1])
    _put_aside(paths, service, paths.wavelength, state.aside[0])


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
    for place, hop in enumerate(places_of(paths, service)):
        by_hop[hop], aside[place] = aside[place], by_hop[hop]
