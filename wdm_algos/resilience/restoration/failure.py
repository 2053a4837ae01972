"""What one failure does before the negotiation, and what becomes final after it."""

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.graph import tail_of
from wdm_algos.kernels.heap import pop, push
from wdm_algos.kernels.numbering import backup_of, link_of, service_of, working_of
from wdm_algos.model import Array
from wdm_algos.model.restoration import Cause, Outcome
from wdm_algos.resilience.restoration.board import BEST, CUT, PRESENT, REQUESTS, TOP, Board
from wdm_algos.resilience.restoration.prices import set_prices
from wdm_algos.resilience.restoration.slot_sets import add_block, block_bits, meets, remove_block, words_of
from wdm_algos.resilience.restoration.state import DOWN, HELD, HOPS, ON_BACKUP, ON_PRIMARY, RESTORED, SPARE
from wdm_algos.resilience.restoration.taking import count_down, is_cut_off, switch_to

_SWITCHED, _RESTORED, _LOST = map(int, Outcome)
_NO_CAUSE, _NO_PATH, _NO_ROUTE, _CONTESTED = map(int, (Cause.NONE, Cause.NO_PATH, Cause.NO_ROUTE, Cause.CONTESTED))


@lean_kernel
def take_down(whole: Board, links: Array) -> int:
    """Fail these links, and return how many services that cuts. They stand in `Trial.cut`, with their `Trial.worth`."""
    board = by_reference(whole)
    installed, state, trial, heap = board.installed, board.state, board.trial, board.router.labels.heap
    for at in range(len(trial.counts)):
        trial.counts[at] = 0
    heap.size[0] = 0
    for at in range(len(links)):
        state.has_failed[links[at]] = True
    for at in range(len(links)):
        for place in range(installed.link_paths.start[links[at]], installed.link_paths.start[links[at] + 1]):
            _take_down_if_cut(board, service_of(installed.link_paths.items[place]))
    for at in range(state.counts[RESTORED]):
        _take_down_if_cut(board, state.restored[at])
    trial.counts[CUT] = heap.size[0]
    for at in range(trial.counts[CUT]):
        trial.cut[at] = pop(heap)
        trial.worth[at] = _worth_up(board, trial.cut[at])
    return trial.counts[CUT]


@step
def _take_down_if_cut(board: Board, service: int) -> None:
    state, hops, path = board.state, board.hops, working_of(service)
    first, end = state.start[path], state.start[path] + state.size[path]
    if _is_whole(board, first, end):
        return
    if state.up_on[service] == ON_BACKUP:
        for hop in range(first, end):
            remove_block(state.in_use, hops.row[hop], hops.slot[hop], board.installed.needs.width[service])
    state.up_on[service], state.size[path] = DOWN, 0
    push(board.router.labels.heap, float(service), service)


@inline_step
def _is_whole(board: Board, first: int, end: int) -> bool:
    failed = 0
    for hop in range(first, end):
        failed += board.state.has_failed[link_of(board.hops.arc[hop])]
    return failed == 0


@inline_step
def _worth_up(board: Board, service: int) -> int:
    riders, worth = board.installed.riders, 0
    for at in range(riders.start[service], riders.start[service + 1]):
        if not board.state.rides_down[riders.items[at]]:
            worth += board.installed.worth[riders.items[at]]
    return worth


@lean_kernel
def switch_to_backups(whole: Board, precedence: Array) -> int:
    """In this order of the services that are cut. The others become requests, whose number is returned."""
    board = by_reference(whole)
    trial, requests = board.trial, 0
    for turn in range(len(precedence)):
        at = precedence[turn]
        trial.outcome[at], trial.cause[at] = _SWITCHED if _switch(board, trial.cut[at]) else _LOST, _NO_CAUSE
    trial.lost[PRESENT], trial.total_cost[PRESENT] = 0, 0.0
    for at in range(trial.counts[CUT]):
        if trial.outcome[at] == _LOST:
            trial.service[requests], trial.worth[requests] = trial.cut[at], trial.worth[at]
            trial.lost[PRESENT] += count_down(board, trial.cut[at], 1) + (trial.worth[requests] == 0)
            for version in range(trial.route.shape[1]):
                trial.route[requests, version, 1] = 0
            requests += 1
    trial.counts[REQUESTS], trial.counts[TOP] = requests, board.state.counts[HOPS]
    for row in range(min(requests, len(board.router.row_request))):
        board.router.row_request[row] = -1
    if requests:
        set_prices(board)
        _find_components(board)
    return requests


@step
def _find_components(board: Board) -> None:
    graph, component, waiting = board.installed.graph, board.trial.component, board.router.labels.heap
    for node in range(len(component)):
        component[node] = -1
    for first in range(len(component)):
        if component[first] >= 0:
            continue
        component[first], waiting.item[0], count = first, first, 1
        while count:
            count -= 1
            node = waiting.item[count]
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                arc = graph.arcs_out.items[at]
                if component[graph.head[arc]] < 0 and not board.state.has_failed[link_of(arc)]:
                    component[graph.head[arc]], waiting.item[count] = first, graph.head[arc]
                    count += 1


@inline_step
def _switch(board: Board, service: int) -> bool:
    state, hops, width = board.state, board.hops, board.installed.needs.width[service]
    first, size = state.start[backup_of(service)], state.size[backup_of(service)]
    if not size or not _is_whole(board, first, first + size):
        return False
    for hop in range(first, first + size):
        if meets(state.in_use, hops.row[hop], hops.slot[hop], width):
            return False
    for hop in range(first, first + size):
        add_block(state.in_use, hops.row[hop], hops.slot[hop], width)
    state.up_on[service], state.start[working_of(service)], state.size[working_of(service)] = ON_BACKUP, first, size
    return True


@lean_kernel
def adopt_best_routes(whole: Board) -> None:
    """They become the primary ones, and stand in the order of the requests where the routes on trial began."""
    board = by_reference(whole)
    state, trial, hops, request = board.state, board.trial, board.hops, 0
    switch_to(board, BEST)
    base, top = state.counts[HOPS], trial.counts[TOP]
    for at in range(trial.counts[CUT]):
        if trial.outcome[at] == _SWITCHED:
            continue
        service, first, size = trial.cut[at], trial.route[request, BEST, 0], trial.route[request, BEST, 1]
        request += 1
        if not size:
            trial.cause[at] = _CONTESTED if trial.is_hopeful[request - 1] else _NO_ROUTE
            if is_cut_off(board, service):
                trial.cause[at] = _NO_PATH
            continue
        if state.primary[service, 0] == board.installed.path_start[working_of(service)]:
            state.restored[state.counts[RESTORED]] = service
            state.counts[RESTORED] += 1
        _hold(board, service, state.primary[service, 0], state.primary[service, 1], False)
        _hold(board, service, first, size, True)
        for column in (hops.arc, hops.row, hops.slot, hops.converter):
            for hop in range(size):
                column[top + state.counts[HOPS] - base + hop] = column[first + hop]
        trial.outcome[at], state.up_on[service] = _RESTORED, ON_PRIMARY
        state.start[working_of(service)] = state.primary[service, 0] = state.counts[HOPS]
        state.primary[service, 1] = size
        state.counts[HOPS] += size
    for column in (hops.arc, hops.row, hops.slot, hops.converter):
        for hop in range(state.counts[HOPS] - base):
            column[base + hop] = column[top + hop]


@step
def _hold(board: Board, service: int, first: int, size: int, holds: bool) -> None:
    """Take or free the slots and converters of a primary route. Those that it has from its backup stay with that."""
    state, hops, trial, width = board.state, board.hops, board.trial, board.installed.needs.width[service]
    for hop in range(first, first + size):
        row, slot, node = hops.row[hop], hops.slot[hop], tail_of(board.installed.graph, hops.arc[hop])
        if holds:
            remove_block(state.free, row, slot, width)
            remove_block(trial.taken, row, slot, width)
            trial.converters_taken[node] = 0
        else:
            for word in words_of(slot, width):
                state.free[row, word] |= block_bits(slot, width, word) & ~board.installed.backups[row, word]
        if hops.converter[hop] == HELD or hops.converter[hop] == SPARE:
            state.spare[node] += -1 if holds else 1
