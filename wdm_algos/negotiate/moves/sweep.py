"""A sweep: every service in turn leaves the board and takes the cheapest place, and then the prices move."""

from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.jit.primitives import WIDTH, by_reference, prefetch
from wdm_algos.kernels.chance import happens
from wdm_algos.kernels.numbering import (
    paths_of,
)
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.board import Board, Terms, reprice
from wdm_algos.negotiate.moves.lightpaths import Lightpaths, hops_of, lane_at
from wdm_algos.negotiate.moves.regroup import move_groups
from wdm_algos.negotiate.moves.sites import reprice_sites
from wdm_algos.negotiate.moves.visit import State, callers_of, is_content, place, try_swap, visit

# A larger board is no longer in the cache, and fetching ahead saves a fifth of the time.
CACHED_CELLS = 150_000


@lean_kernel
def sweep(whole: State, terms: Terms, order: Array, sweeps: int) -> tuple[int, int]:
    """Stop early on a board that is not overbooked. Return the sweeps done and the units too many."""
    state = by_reference(whole)
    board, paths = state.board, state.paths
    faults = reprice(board, terms, False) + reprice_sites(state.sites, terms, False)
    for done in range(sweeps):
        if len(state.members.following) and not terms.swaps:
            move_groups(board, terms, paths, state.chain, state.members)
        # Detours are paid from a credit that grows along the sweep, so that the last services get their turn too.
        credit = terms.detour_work // 8
        for at in range(len(order)):
            service = order[at]
            if terms.swaps:
                try_swap(state, terms, service)
                continue
            if not (paths.carried[service] or terms.refusal):
                continue
            if board.use.size > CACHED_CELLS and at + 2 < len(order):
                _look_ahead(board, paths, order[at + 2])
            credit += terms.detour_work // len(order)
            # Asking takes time, so it is done only where the answer matters.
            content = (terms.content_visits < 1 or credit > 0) and is_content(state, service)
            if not content or happens(state.chain.chance, terms.content_visits):
                reroute = credit > 0 and (not content or happens(state.chain.chance, terms.reroutes))
                before = board.work[0]
                visit(state, terms, service, reroute)
                credit -= (board.work[0] - before) * reroute
        state.turn[0] += 1
        faults = reprice(board, terms, True) + reprice_sites(state.sites, terms, True)
        if not faults:
            return done + 1, 0
    return sweeps, faults


@lean_kernel
def book_all(whole: State, terms: Terms, order: Array, change: int) -> None:
    state = by_reference(whole)
    for at in range(len(order)):
        if state.paths.carried[order[at]]:
            place(state, state.regeneration, terms, order[at], callers_of(state, order[at]), change)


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
