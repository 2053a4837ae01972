"""A sweep: every service in turn leaves the board and takes the cheapest place, and then the prices move."""

from typing import NamedTuple

from wdm_algos.kernels.compiled import inline_step, lean_kernel
from wdm_algos.kernels.graph import Graph
from wdm_algos.kernels.numbering import (
    backup_of,
    paths_of,
    service_of,
    working_of,
)
from wdm_algos.kernels.sharing import first_vacant
from wdm_algos.kernels.vectors import WIDTH, prefetch
from wdm_algos.model import Array
from wdm_algos.negotiate.board import Board, Terms, group_on, reprice
from wdm_algos.negotiate.colour import Chain, colour_service
from wdm_algos.negotiate.detour import Corridor, find_detour
from wdm_algos.negotiate.lightpaths import (
    Lightpaths,
    book,
    count_backup_risks,
    happens,
    hops_of,
    is_content,
    lane_at,
    places_of,
)
from wdm_algos.negotiate.regroup import Members, move_groups

# A larger board is no longer in the cache, and fetching ahead saves a fifth of the time.
CACHED_CELLS = 150_000


class State(NamedTuple):
    graph: Graph
    board: Board
    paths: Lightpaths
    chain: Chain
    corridor: Corridor
    members: Members
    risks: Array
    turn: Array  # one number: sweeps take turns at rerouting working and protection paths
    spare: Array  # a service's wavelengths, put aside while another route is tried


@lean_kernel
def sweep(state: State, terms: Terms, order: Array, sweeps: int) -> tuple[int, int]:
    """Stop early on a board that is not overbooked. Return the sweeps done and the units too many."""
    board, paths = state.board, state.paths
    faults = reprice(board, terms, False)
    for done in range(sweeps):
        if len(state.members.following):
            move_groups(board, terms, paths, state.chain, state.members)
        # Detours are paid from a credit that grows along the sweep, so that the last services get their turn too.
        credit = terms.detour_work // 8
        for place in range(len(order)):
            service = order[place]
            if board.use.size > CACHED_CELLS and place + 2 < len(order):
                _look_ahead(board, paths, order[place + 2])
            credit += terms.detour_work // len(order)
            # Asking takes time, so it is done only where the answer matters.
            content = (terms.content_visits < 1 or credit > 0) and is_content(board, paths, service)
            if not content or happens(state.chain.chance, terms.content_visits):
                reroute = credit > 0 and (not content or happens(state.chain.chance, terms.reroutes))
                before = board.work[0]
                _visit(state, terms, service, reroute)
                credit -= (board.work[0] - before) * reroute
        state.turn[0] += 1
        faults = reprice(board, terms, True)
        if not faults:
            return done + 1, 0
    return sweeps, faults


@lean_kernel
def book_all(state: State, terms: Terms, services: Array, change: int) -> None:
    for place in range(len(services)):
        risks = state.risks[: count_backup_risks(state.graph, state.board, state.paths, services[place], state.risks)]
        book(state.board, terms, state.paths, services[place], risks, change)


@inline_step
def _look_ahead(board: Board, paths: Lightpaths, service: int) -> None:
    for path in paths_of(service):
        for hop in hops_of(paths, path):
            lane, wavelength = lane_at(paths, hop), paths.wavelength[hop]
            prefetch(board.use, lane, wavelength)
            prefetch(board.capacity, lane, wavelength)
            prefetch(board.price, lane, wavelength)
            prefetch(board.cost, lane, 0)
            prefetch(board.cost, lane, WIDTH)


@inline_step
def _visit(state: State, terms: Terms, service: int, reroute: bool) -> None:
    graph, board, paths, chain = state.graph, state.board, state.paths, state.chain
    risks = state.risks[: count_backup_risks(graph, board, paths, service, state.risks)]
    book(board, terms, paths, service, risks, -1)
    backups_turn = paths.size[backup_of(service)] > 0 and (state.turn[0] + service) % 2 == 1
    path, size = backup_of(service) if backups_turn else working_of(service), 0
    if reroute and paths.movable[path]:
        size = find_detour(graph, board, terms, paths, chain, state.corridor, path, risks)
    cost = colour_service(board, terms, paths, chain, service, risks)
    if size:
        # The detour was priced roughly, so it has to beat the present routes in a fair comparison.
        size = _swap_route(state, path, size)
        risks = state.risks[: count_backup_risks(graph, board, paths, service, state.risks)]
        if colour_service(board, terms, paths, chain, service, risks) >= cost:
            _swap_route(state, path, size)
            risks = state.risks[: count_backup_risks(graph, board, paths, service, state.risks)]
    if len(risks):
        for hop in hops_of(paths, backup_of(service)):
            group = group_on(board, terms, lane_at(paths, hop), paths.wavelength[hop], risks)
            paths.group[hop] = group if group >= 0 else first_vacant(board.groups, lane_at(paths, hop))
    book(board, terms, paths, service, risks, 1)


@inline_step
def _swap_route(state: State, path: int, size: int) -> int:
    """Exchange the lightpath with `corridor.route`, and the service's wavelengths with those put aside."""
    paths, route = state.paths, state.corridor.route
    start, before = paths.start[path], paths.size[path]
    for hop in range(max(size, before)):
        paths.arc[start + hop], route[hop] = route[hop], paths.arc[start + hop]
    paths.size[path] = size
    for aside, hop in enumerate(places_of(paths, service_of(path))):
        paths.wavelength[hop], state.spare[aside] = state.spare[aside], paths.wavelength[hop]
    return before
