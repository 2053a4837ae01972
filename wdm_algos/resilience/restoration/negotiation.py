"""The services that one failure leaves down compete for the free slots and converters: ruin and recreate."""

import math

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.chance import happens, random_bits
from wdm_algos.kernels.graph import tail_of
from wdm_algos.kernels.heap import pop, push
from wdm_algos.resilience.restoration.board import (
    BEFORE,
    BEST,
    HOPEFUL,
    IDLE,
    MOST_MOVED,
    PRESENT,
    REQUESTS,
    ROUTED,
    TOP,
    WORK,
    Board,
)
from wdm_algos.resilience.restoration.chance import random_share
from wdm_algos.resilience.restoration.new_route import find_route
from wdm_algos.resilience.restoration.slot_sets import meets
from wdm_algos.resilience.restoration.state import HOPS, SPARE
from wdm_algos.resilience.restoration.taking import GIVE_BACK, TAKE, book, copy_route, has_route, switch_to

PAUSED, NEEDS_ROOM, FINISHED = range(3)


@lean_kernel
def negotiate(whole: Board, work: int, patience: int) -> int:
    """Go on until `Trial.counts[WORK]` reaches `work`, or so many moves for each request have gained nothing.

    The first pass is made whatever the work. It routes the requests one after the other, the most valuable first.
    """
    board = by_reference(whole)
    trial, counts = board.trial, board.trial.counts
    while _has_room(board):
        if counts[ROUTED] < counts[REQUESTS]:
            _first_pass(board, counts[ROUTED])
            counts[ROUTED] += 1
        elif counts[IDLE] >= patience * counts[HOPEFUL]:
            return FINISHED
        elif counts[WORK] >= work:
            return PAUSED
        else:
            _move(board)
            counts[IDLE] += 1
            if trial.lost[PRESENT] < trial.lost[BEST] or (
                trial.lost[PRESENT] == trial.lost[BEST] and trial.total_cost[PRESENT] < trial.total_cost[BEST] - 1e-6
            ):
                _keep_best(board)
            elif counts[IDLE] % (int(board.tune[16]) * counts[HOPEFUL]) == 0:
                switch_to(board, BEST)
    return NEEDS_ROOM


@inline_step
def _has_room(board: Board) -> bool:
    """For the hops of one more move, and then for a copy of all that are on trial."""
    base, top = board.state.counts[HOPS], board.trial.counts[TOP] + MOST_MOVED * len(board.state.spare)
    return 2 * top - base <= len(board.hops.arc)


@step
def _first_pass(board: Board, turn: int) -> None:
    """A request that finds no route is hopeless if it finds none in spite of the others either."""
    trial, counts, heap = board.trial, board.trial.counts, board.router.labels.heap
    if turn == 0:
        heap.size[0] = 0
        for request in range(counts[REQUESTS]):
            width = board.installed.needs.width[trial.service[request]]
            push(heap, -(trial.worth[request] + 1) / width ** board.tune[17], request)
        for at in range(counts[REQUESTS]):
            trial.order[at] = pop(heap)
    request = trial.order[turn]
    is_hopeful = _insert(board, request, 0.0, False)
    if not is_hopeful and find_route(board, request, True, 0.0, True):
        trial.route[request, PRESENT, 1], is_hopeful = 0, True
        _insert(board, request, 0.0, True)
    if is_hopeful:
        trial.order[counts[HOPEFUL]] = request
        counts[HOPEFUL] += 1
    if turn == counts[REQUESTS] - 1:
        _keep_best(board)


@step
def _keep_best(board: Board) -> None:
    trial = board.trial
    for at in range(trial.counts[HOPEFUL]):
        copy_route(board, trial.order[at], PRESENT, BEST)
    trial.lost[BEST], trial.total_cost[BEST], trial.counts[IDLE] = trial.lost[PRESENT], trial.total_cost[PRESENT], 0


@inline_step
def _insert(board: Board, request: int, jitter: float, is_exact: bool) -> bool:
    if find_route(board, request, False, jitter, is_exact):
        book(board, request, TAKE)
    return has_route(board, request)


@step
def _move(board: Board) -> None:
    """Route one request anew, regardless of the others or after removing a few. Then insert those that are out."""
    trial, random, tune = board.trial, board.state.random, board.tune
    top, lost, cost = trial.counts[TOP], trial.lost[PRESENT], trial.total_cost[PRESENT]
    jitter = tune[11] * random_share(random) ** 2 + 1e-9
    chosen = _draw(board, happens(random, 0.5))
    moved = _remove(board, chosen, 0)
    first, is_exact = 0, happens(random, tune[19])
    if happens(random, tune[12]):
        first = 1
        if find_route(board, chosen, True, jitter, is_exact):
            moved = _remove_rivals(board, chosen, moved)
            book(board, chosen, TAKE)
    else:
        for _ in range(1 + random_bits(random) % int(tune[13])):
            moved = _remove(board, _draw(board, False), moved)
    if moved > 1:
        for _ in range(int(tune[20])):
            request = _draw(board, True)
            if not has_route(board, request):
                moved = _remove(board, request, moved)
    for at in range(first, min(moved, MOST_MOVED)):
        other = at + random_bits(random) % (moved - at)
        trial.moved[at], trial.moved[other] = trial.moved[other], trial.moved[at]
        _insert(board, trial.moved[at], jitter * tune[21], is_exact)
    chance = -math.log(1 - random_share(random))
    rise = trial.lost[PRESENT] - lost
    if rise > chance * tune[14] * board.installed.means[0] or (
        rise == 0 and trial.total_cost[PRESENT] - cost > chance * tune[15]
    ):
        for at in range(moved):
            book(board, trial.moved[at], GIVE_BACK)
        for at in range(moved):
            copy_route(board, trial.moved[at], BEFORE, PRESENT)
            book(board, trial.moved[at], TAKE)
        trial.counts[TOP] = top
    for at in range(moved):
        trial.has_moved[trial.moved[at]] = False
    trial.counts[WORK] += 10 + trial.counts[HOPEFUL] // 4


@step
def _draw(board: Board, prefers_lost: bool) -> int:
    """A random request that is not hopeless."""
    trial, count = board.trial, board.trial.counts[HOPEFUL]
    chosen = trial.order[random_bits(board.state.random) % count]
    lost = 0
    for at in range(count if prefers_lost else 0):
        if not has_route(board, trial.order[at]) and not trial.has_moved[trial.order[at]]:
            lost += 1
            if random_bits(board.state.random) % lost == 0:
                chosen = trial.order[at]
    return chosen


@step
def _remove(board: Board, request: int, moved: int) -> int:
    """Make it one of the `moved` requests, and return their new number."""
    trial = board.trial
    if trial.has_moved[request]:
        return moved
    trial.has_moved[request], trial.moved[moved] = True, request
    copy_route(board, request, PRESENT, BEFORE)
    book(board, request, GIVE_BACK)
    return moved + 1


@step
def _remove_rivals(board: Board, request: int, moved: int) -> int:
    """Those that have taken a slot of its route, or the last spare converter at one of its nodes."""
    trial, hops, graph, width = board.trial, board.hops, board.installed.graph, board.installed.needs.width
    first, count, own = trial.route[request, PRESENT, 0], trial.counts[HOPEFUL], width[trial.service[request]]
    offset = random_bits(board.state.random)
    for hop in range(first, first + trial.route[request, PRESENT, 1]):
        row, slot, node = hops.row[hop], hops.slot[hop], tail_of(graph, hops.arc[hop])
        for at in range(count):
            lacks_converter = hops.converter[hop] == SPARE and trial.converters_taken[node] >= board.state.spare[node]
            if not lacks_converter and not meets(trial.taken, row, slot, own):
                break
            rival = trial.order[(at + offset) % count]
            start, theirs = trial.route[rival, PRESENT, 0], width[trial.service[rival]]
            for other in range(start, start + trial.route[rival, PRESENT, 1]):
                overlaps = hops.row[other] == row and -theirs < hops.slot[other] - slot < own
                converts = hops.converter[other] == SPARE and tail_of(graph, hops.arc[other]) == node
                if overlaps or (lacks_converter and converts):
                    moved = _remove(board, rival, moved)
                    break
    return moved
