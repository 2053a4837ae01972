"""Putting a route on trial into the network, and taking it out again."""

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.graph import tail_of
from wdm_algos.kernels.numbering import working_of
from wdm_algos.resilience.restoration.board import PRESENT, REQUESTS, Board
from wdm_algos.resilience.restoration.slot_sets import block_bits, words_of
from wdm_algos.resilience.restoration.state import SPARE

TAKE, GIVE_BACK = 1, -1


@inline_step
def has_route(board: Board, request: int) -> bool:
    return board.trial.route[request, PRESENT, 1] > 0


@inline_step
def is_cut_off(board: Board, service: int) -> bool:
    needs, component = board.installed.needs, board.trial.component
    return component[needs.source[service]] != component[needs.target[service]]


@step
def book(board: Board, request: int, sign: int) -> None:
    """`TAKE` or `GIVE_BACK` what the request's present route needs, if it has one. After giving back it has none."""
    trial, hops, state, service = board.trial, board.hops, board.state, board.trial.service[request]
    first, size = trial.route[request, PRESENT, 0], trial.route[request, PRESENT, 1]
    if not size:
        return
    width = board.installed.needs.width[service]
    for hop in range(first, first + size):
        row, slot = hops.row[hop], hops.slot[hop]
        for word in words_of(slot, width):
            trial.taken[row, word] ^= block_bits(slot, width, word) & state.free[row, word]
        if hops.converter[hop] == SPARE:
            trial.converters_taken[tail_of(board.installed.graph, hops.arc[hop])] += sign
    trial.total_cost[PRESENT] += sign * trial.cost[request, PRESENT]
    # A service that is worth nothing is still restored where there is room.
    trial.lost[PRESENT] += count_down(board, service, -sign) - sign * (trial.worth[request] == 0)
    if sign == GIVE_BACK:
        size = trial.route[request, PRESENT, 1] = 0
    state.start[working_of(service)], state.size[working_of(service)] = first, size


@step
def count_down(board: Board, service: int, change: int) -> int:
    """Tell its circuits that a service goes down (1) or comes up (-1). Return by how much the lost worth rises."""
    riders, down, rise = board.installed.riders, board.state.rides_down, 0
    for at in range(riders.start[service], riders.start[service + 1]):
        circuit = riders.items[at]
        rise += board.installed.worth[circuit] * (int(down[circuit] + change > 0) - int(down[circuit] > 0))
        down[circuit] += change
    return rise


@step
def switch_to(board: Board, version: int) -> None:
    """Make that version of every route the present one."""
    trial = board.trial
    for request in range(trial.counts[REQUESTS]):
        book(board, request, GIVE_BACK)
    for request in range(trial.counts[REQUESTS]):
        copy_route(board, request, version, PRESENT)
        book(board, request, TAKE)


@inline_step
def copy_route(board: Board, request: int, source: int, target: int) -> None:
    route, cost = board.trial.route, board.trial.cost
    route[request, target, 0], route[request, target, 1] = route[request, source, 0], route[request, source, 1]
    cost[request, target] = cost[request, source]
