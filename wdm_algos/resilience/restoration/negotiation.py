"""The services that one failure leaves down compete for the free slots and converters.

The search is ruin and recreate with ejection chains, and accepts a worse result now and then, as annealing does.
"""

import math

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.chance import happens, random_bits, random_share
from wdm_algos.kernels.graph import tail_of
from wdm_algos.kernels.heap import pop, push
from wdm_algos.resilience.restoration.board import (
    BEFORE,
    BEST,
    HOPEFUL,
    IDLE,
    MOST_ROUTES_IN_A_MOVE,
    MOVED,
    PRESENT,
    REQUESTS,
    ROUTED,
    TOP,
    WORK,
    Board,
)
from wdm_algos.resilience.restoration.new_route import find_route
from wdm_algos.resilience.restoration.slot_sets import meets
from wdm_algos.resilience.restoration.state import HOPS, MEAN_WORTH, SPARE
from wdm_algos.resilience.restoration.taking import GIVE_BACK, TAKE, book, copy_route, has_route, switch_to

PAUSED, NEEDS_ROOM, FINISHED = range(3)

WIDTH_POWER = 0.2  # the first pass goes by value over this power of the width
EJECTING, LONGER_CHAIN, LONGEST_CHAIN = 0.5, 0.3, 4  # the share of moves that eject, and of ejections that go on
FURTHER_REMOVAL, MOST_REMOVED = 0.55, 12  # in the other moves
RETRIED = 4  # requests that were without a route, in each move
MOST_JITTER = 3.0
EXACT = 0.05  # the share of moves with the exact route search
# Of the mean value and in cost: by how much a move that is accepted may typically be worse.
VALUE_TEMPERATURE, COST_TEMPERATURE = 0.05, 0.2
EXCURSION = 20  # moves for each request, after which the search returns to its best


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
            is_cheaper = trial.total_cost[PRESENT] < trial.total_cost[BEST] - 1e-6
            if trial.lost[PRESENT] < trial.lost[BEST] or (trial.lost[PRESENT] == trial.lost[BEST] and is_cheaper):
                _keep_best(board)
            elif counts[IDLE] % (EXCURSION * counts[HOPEFUL]) == 0:
                switch_to(board, BEST)
    return NEEDS_ROOM


@inline_step
def _has_room(board: Board) -> bool:
    """For the hops of one more move, and then for a copy of all that are on trial."""
    base, top = board.state.counts[HOPS], board.trial.counts[TOP] + MOST_ROUTES_IN_A_MOVE * len(board.state.spare)
    return 2 * top - base <= len(board.hops.arc)


@step
def _first_pass(board: Board, turn: int) -> None:
    """A request that finds no route is hopeless if it finds none in spite of the others either."""
    trial, counts, heap = board.trial, board.trial.counts, board.router.labels.heap
    if turn == 0:
        heap.size[0] = 0
        for request in range(counts[REQUESTS]):
            width = board.installed.needs.width[trial.service[request]]
            push(heap, -(trial.worth[request] + 1) / width**WIDTH_POWER, request)
        for at in range(counts[REQUESTS]):
            trial.order[at] = pop(heap)
    request = trial.order[turn]
    trial.is_hopeful[request] = _insert(board, request, 0.0, False)
    if not trial.is_hopeful[request] and find_route(board, request, True, 0.0, True):
        trial.route[request, PRESENT, 1], trial.is_hopeful[request] = 0, True
        _insert(board, request, 0.0, True)
    if trial.is_hopeful[request]:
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
    """Let one request push others aside, or remove a few. Then insert those that are out, in a random order."""
    trial, counts, random = board.trial, board.trial.counts, board.state.random
    top, lost, cost = counts[TOP], trial.lost[PRESENT], trial.total_cost[PRESENT]
    jitter, is_exact, counts[MOVED] = MOST_JITTER * random_share(random) ** 2, happens(random, EXACT), 0
    _remove(board, _draw(board, happens(random, 0.5)))
    if happens(random, EJECTING):
        _eject(board, jitter, is_exact)
    else:
        for _ in range(MOST_REMOVED):
            _remove(board, _draw(board, False))
            if not happens(random, FURTHER_REMOVAL):
                break
    for _ in range(RETRIED if counts[MOVED] > 1 else 0):
        request = _draw(board, True)
        if has_route(board, request):
            break
        _remove(board, request)
    for at in range(min(counts[MOVED], MOST_ROUTES_IN_A_MOVE - LONGEST_CHAIN)):
        other = at + random_bits(random) % (counts[MOVED] - at)
        trial.moved[at], trial.moved[other] = trial.moved[other], trial.moved[at]
        if not has_route(board, trial.moved[at]):
            _insert(board, trial.moved[at], jitter / 2, is_exact)
    if not _accepts(board, trial.lost[PRESENT] - lost, trial.total_cost[PRESENT] - cost):
        for at in range(counts[MOVED]):
            book(board, trial.moved[at], GIVE_BACK)
        for at in range(counts[MOVED]):
            copy_route(board, trial.moved[at], BEFORE, PRESENT)
            book(board, trial.moved[at], TAKE)
        counts[TOP] = top
    for at in range(counts[MOVED]):
        trial.has_moved[trial.moved[at]] = False
    counts[WORK] += 10 + counts[HOPEFUL] // 4


@inline_step
def _accepts(board: Board, more_lost: int, more_cost: float) -> bool:
    leeway = -math.log(1 - random_share(board.state.random))
    if more_lost:
        return more_lost <= leeway * VALUE_TEMPERATURE * board.installed.means[MEAN_WORTH]
    return more_cost <= leeway * COST_TEMPERATURE


@step
def _eject(board: Board, jitter: float, is_exact: bool) -> None:
    """The request that was removed last takes a route in spite of the others. One that it removes may do the same."""
    trial = board.trial
    for _ in range(LONGEST_CHAIN):
        request = trial.moved[trial.counts[MOVED] - 1]
        if has_route(board, request) or not find_route(board, request, True, jitter, is_exact):
            return
        _remove_rivals(board, request)
        book(board, request, TAKE)
        if not happens(board.state.random, LONGER_CHAIN):
            return


@step
def _draw(board: Board, prefers_lost: bool) -> int:
    """A random request that is not hopeless."""
    trial, count, lost = board.trial, board.trial.counts[HOPEFUL], 0
    chosen = trial.order[random_bits(board.state.random) % count]
    for at in range(count if prefers_lost else 0):
        if not has_route(board, trial.order[at]) and not trial.has_moved[trial.order[at]]:
            lost += 1
            if random_bits(board.state.random) % lost == 0:
                chosen = trial.order[at]
    return chosen


@step
def _remove(board: Board, request: int) -> None:
    trial = board.trial
    if not trial.has_moved[request]:
        trial.has_moved[request], trial.moved[trial.counts[MOVED]] = True, request
        trial.counts[MOVED] += 1
        copy_route(board, request, PRESENT, BEFORE)
    book(board, request, GIVE_BACK)


@step
def _remove_rivals(board: Board, request: int) -> None:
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
            if rival == request:
                continue
            start, theirs = trial.route[rival, PRESENT, 0], width[trial.service[rival]]
            for other in range(start, start + trial.route[rival, PRESENT, 1]):
                overlaps = hops.row[other] == row and -theirs < hops.slot[other] - slot < own
                converts = hops.converter[other] == SPARE and tail_of(graph, hops.arc[other]) == node
                if overlaps or (lacks_converter and converts):
                    _remove(board, rival)
                    break
