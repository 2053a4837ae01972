"""A route on trial for one request: its links from the search, and then its slots and fibers."""

import numpy as np

from wdm_algos.jit.compiled import step
from wdm_algos.jit.primitives import trailing_zeros
from wdm_algos.kernels.chance import happens, random_share
from wdm_algos.kernels.graph import lane_of, tail_of
from wdm_algos.kernels.numbering import backup_of, link_of
from wdm_algos.resilience.restoration.board import PRESENT, TOP, WORK, Board
from wdm_algos.resilience.restoration.prices import gap_cost, hop_cost
from wdm_algos.resilience.restoration.route_search import ARC, BAND, NONE, PARENT, cheapest_route
from wdm_algos.resilience.restoration.slot_sets import BITS, block_bits, has_slot, meets, words_of
from wdm_algos.resilience.restoration.state import HELD, NO_CONVERTER, OF_BACKUP, SPARE

# What speaks against a block on one hop, besides its gap: that another request has it, or that another could use it.
CLASH, NOT_OWN = 2.0, 0.05
# At a jitter of 1: the chance that a block within a run of open slots is tried, and the most that a hop's cost varies.
INNER, SLOT_JITTER = 0.25, 0.3


@step
def find_route(board: Board, request: int, displaces: bool, jitter: float, is_exact: bool) -> bool:
    """It becomes the request's present route, but takes nothing yet. The arguments are those of `cheapest_route`."""
    trial, service = board.trial, board.trial.service[request]
    _mark_own(board, service, True)
    last = cheapest_route(board, request, displaces, jitter, is_exact)
    if last != NONE:
        _write_route(board, request, last, displaces, jitter)
        trial.counts[TOP] += trial.route[request, PRESENT, 1]
    _mark_own(board, service, False)
    return last != NONE


@step
def _mark_own(board: Board, service: int, is_own: bool) -> None:
    """The slots and converters of its backup and of its primary route. Slots that backups share are nobody's own."""
    installed, hops, router, primary = board.installed, board.hops, board.router, board.state.primary
    width, backup = installed.needs.width[service], backup_of(service)
    for kind in (OF_BACKUP, HELD):
        first = primary[service, 0] if kind == HELD else installed.path_start[backup]
        end = first + primary[service, 1] if kind == HELD else installed.path_start[backup + 1]
        for hop in range(first, end):
            row, slot = hops.row[hop], hops.slot[hop]
            for word in words_of(slot, width):
                block = block_bits(slot, width, word) & ~installed.shared[row, word]
                router.own[row, word] = (router.own[row, word] | block) * is_own
            if hops.converter[hop] != NO_CONVERTER and hops.converter[hop] != OF_BACKUP:
                router.own_converter[tail_of(installed.graph, hops.arc[hop])] = kind * is_own


@step
def _write_route(board: Board, request: int, last: int, displaces: bool, jitter: float) -> None:
    """From the target backwards, one segment at a time."""
    trial, hops, whole = board.trial, board.hops, board.router.labels.whole
    first, size, label, cost = trial.counts[TOP], 0, last, 0.0
    while label:
        size += whole[label, ARC] != NONE
        label = whole[label, PARENT]
    hop, end, label = first + size, first + size, last
    while label:
        if whole[label, ARC] != NONE:
            hop -= 1
            hops.arc[hop], hops.converter[hop] = whole[label, ARC], NO_CONVERTER
            cost += hop_cost(board, request, link_of(hops.arc[hop]))
        else:
            cost += _choose_block(board, request, hop, end, whole[label, BAND], displaces, jitter)
            end = hop
            if hop > first:
                node = tail_of(board.installed.graph, hops.arc[hop])
                hops.converter[hop] = board.router.own_converter[node] or SPARE
                cost += trial.converter_price[node]
        label = whole[label, PARENT]
    trial.route[request, PRESENT, 0], trial.route[request, PRESENT, 1], trial.cost[request, PRESENT] = first, size, cost


@step
def _choose_block(board: Board, request: int, first: int, end: int, band: int, displaces: bool, jitter: float) -> float:
    """The block of one segment that breaks up the least free spectrum, and what that costs.

    The candidates are the ends of each run of open slots, and now and then one between them.
    """
    installed, router, hops, service = board.installed, board.router, board.hops, board.trial.service[request]
    slots, width = router.slots, installed.needs.width[service]
    for word in range(slots.shape[1]):
        slots[1, word] = installed.starts[installed.needs.tuning[service], band, word]
        for hop in range(first, end):
            slots[1, word] &= router.lane_starts[lane_of(installed.graph, hops.arc[hop]), word]
    best, least, random = NONE, np.inf, board.state.random
    for word in range(slots.shape[1]):
        left = slots[1, word]
        while left:
            slot = word * BITS + trailing_zeros(left)
            left &= left - 1
            if has_slot(slots, 1, slot - 1) and has_slot(slots, 1, slot + 1) and not happens(random, jitter * INNER):
                continue
            misfit = jitter * SLOT_JITTER * random_share(random) * (end - first)
            for hop in range(first, end):
                misfit += _best_fiber(board, hop, slot, width, displaces)
            board.trial.counts[WORK] += (end - first) // 2
            if misfit < least:
                best, least = slot, misfit
    cost = 0.0
    for hop in range(first, end):
        _best_fiber(board, hop, best, width, displaces)
        cost += gap_cost(board, hops.row[hop], best, width)
    return cost


@step
def _best_fiber(board: Board, hop: int, slot: int, width: int, displaces: bool) -> float:
    """Put the hop's block on the fiber where it fits best, and return how badly."""
    installed, hops, free, least = board.installed, board.hops, board.state.free, np.inf
    lane = lane_of(installed.graph, hops.arc[hop])
    for row in range(installed.first_row[lane], installed.first_row[lane + 1]):
        missing = 0
        for word in words_of(slot, width):
            missing |= block_bits(slot, width, word) & ~(free[row, word] | board.router.own[row, word])
        clashes = meets(board.trial.taken, row, slot, width)
        if missing or (clashes and not displaces):
            continue
        misfit = gap_cost(board, row, slot, width) + CLASH * clashes + NOT_OWN * meets(free, row, slot, width)
        if misfit < least:
            least, hops.row[hop], hops.slot[hop] = misfit, row, slot
    return least
