"""The cheapest loop-free route for one request: an A* search whose labels hold all the slots that are still open.

With converters or via nodes the cheapest walk may visit a node twice. The quick search forbids that, and so can miss a
route whose label was dominated by one that leads nowhere. The exact one allows it. It then *guards* that node, so that
labels remember it, and runs again (decremental state-space relaxation).
"""

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.chance import random_share
from wdm_algos.kernels.graph import lane_of
from wdm_algos.kernels.heap import pop, push
from wdm_algos.kernels.numbering import link_of, reverse, working_of
from wdm_algos.kernels.reach import Signal, Wear, fails, worn
from wdm_algos.kernels.rules import STEERED, HeldRoutes, bar_links, has_rule, via_of
from wdm_algos.optics.line import HAS_PENALTIES
from wdm_algos.resilience.restoration.board import WORK, Board
from wdm_algos.resilience.restoration.prices import hop_cost, likely_gap_cost
from wdm_algos.resilience.restoration.slot_sets import keep_block_starts
from wdm_algos.resilience.restoration.taking import is_cut_off

NONE, TOO_MANY_LABELS = -1, -2
# The columns of `Labels.whole`. A label without an arc begins a segment. `NEXT` is another one that is settled there.
NODE, PARENT, ARC, BAND, HOP_COUNT, VIAS_PASSED, GUARDS_PASSED, NEXT = range(8)
COST, KM, WEAR = range(3)  # of `Labels.real`. The five sums of `Wear` come last.
SEARCH, WALK, LABELS = range(3)  # of `Router.counts`. The first two are stamps.
# Of `Router.node`. Those that end in `_IN` are the stamps of the walk or the search in which that held.
REACHED_IN, SETTLED, CONVERTED_IN, PASSED_IN, GUARDED_IN, GUARD, VIA_IN, VIA_PLACE = range(8)
MOST_GUARDS = 62
PROBE_SHARE = 3  # a search that is not guided gets one label for so many links


@step
def cheapest_route(board: Board, request: int, displaces: bool, jitter: float, is_exact: bool) -> int:
    """Its last label, or `NONE`. If it `displaces`, it may use what the other requests have taken.

    `Router.own` must be marked. Each link's cost is raised by a random share of up to `jitter`.
    """
    router, installed, service = board.router, board.installed, board.trial.service[request]
    if is_cut_off(board, service):
        return NONE
    row = request % len(router.row_request)
    if router.row_request[row] != request:
        router.row_request[row] = request
        _look_back(board, request, row)
    router.counts[SEARCH] += 1
    if has_rule(installed.rules, service, STEERED):
        held = HeldRoutes(board.state.start, board.state.size, board.hops.arc)
        bar_links(installed.graph, installed.rules, held, working_of(service), router.barred, router.counts[SEARCH])
    via = via_of(installed.rules, working_of(service))
    for place in range(len(via)):
        router.node[via[place], VIA_IN], router.node[via[place], VIA_PLACE] = router.counts[SEARCH], place
    for guard in range(MOST_GUARDS):
        last = _cheapest_walk(board, request, row, len(via), displaces, jitter, is_exact, len(router.labels.whole))
        if last == TOO_MANY_LABELS:
            break
        node = _repeated_node(board, last)
        if node == NONE:
            return last
        router.node[node, GUARDED_IN], router.node[node, GUARD] = router.counts[SEARCH], 1 << guard
    return NONE


@step
def open_lane(board: Board, request: int, arc: int, displaces: bool, jitter: float) -> None:
    """Work out where the request's block may begin on this lane and what a hop costs, or infinity."""
    router, installed, trial, free = board.router, board.installed, board.trial, board.state.free
    lane, link, slots, found = lane_of(installed.graph, arc), link_of(arc), router.slots[0], 0
    router.lane_stamp[lane], router.lane_cost[lane] = router.counts[SEARCH], np.inf
    if board.state.has_failed[link] or router.barred[link] == router.counts[SEARCH]:
        return
    for word in range(len(slots)):
        router.lane_starts[lane, word] = 0
    for row in range(installed.first_row[lane], installed.first_row[lane + 1]):
        for word in range(len(slots)):
            slots[word] = free[row, word] & (-1 if displaces else ~trial.taken[row, word]) | router.own[row, word]
        keep_block_starts(slots, installed.needs.width[trial.service[request]])
        for word in range(len(slots)):
            router.lane_starts[lane, word] |= slots[word]
            found |= slots[word]
    trial.counts[WORK] += 1 + (installed.first_row[lane + 1] - installed.first_row[lane]) * len(slots) // 4
    if found:
        cost = hop_cost(board, request, link) + likely_gap_cost(
            board, lane, installed.needs.width[trial.service[request]]
        )
        router.lane_cost[lane] = cost * (1 + jitter * random_share(board.state.random))


@step
def _look_back(board: Board, request: int, row: int) -> None:
    """The least cost from each node to the target, over links with room for the block anywhere."""
    router, graph, heap = board.router, board.installed.graph, board.router.labels.heap
    to_target, target = router.to_target[row], board.installed.needs.target[board.trial.service[request]]
    router.counts[SEARCH] += 1
    # In a large network that is nearly full, most searches die out near the source. That is much quicker to learn.
    for node in range(len(to_target)):
        to_target[node] = 0.0
    is_walled_in = _cheapest_walk(board, request, row, 0, True, 0.0, True, len(graph.km) // PROBE_SHARE) == NONE
    for node in range(len(to_target)):
        to_target[node] = np.inf
    if is_walled_in:
        return
    heap.size[0], to_target[target] = 0, 0.0
    push(heap, 0.0, target)
    while heap.size[0]:
        cost = heap.key[0]
        node = pop(heap)
        if cost > to_target[node]:
            continue
        for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
            arc = graph.arcs_out.items[at]
            if to_target[graph.head[arc]] > cost:
                open_lane(board, request, reverse(arc), True, 0.0)
                further = cost + router.lane_cost[lane_of(graph, reverse(arc))]
                if further < to_target[graph.head[arc]]:
                    to_target[graph.head[arc]] = further
                    push(heap, further, graph.head[arc])


@step
def _cheapest_walk(
    board: Board, request: int, row: int, vias: int, displaces: bool, jitter: float, is_exact: bool, most_labels: int
) -> int:
    router, installed, trial = board.router, board.installed, board.trial
    graph, needs, labels, service = installed.graph, installed.needs, router.labels, trial.service[request]
    counts_hops, counts_km = needs.most_hops[service] < len(router.node) - 1, needs.most_km[service] < np.inf
    has_reach, is_limited = needs.reach_km[service] < np.inf, counts_hops or counts_km or vias > 0
    router.counts[WALK] += 1
    labels.heap.size[0] = 0
    for column in range(labels.whole.shape[1]):
        labels.whole[0, column], labels.real[0, column] = 0, 0.0
    labels.whole[0, NODE], labels.whole[0, PARENT], labels.whole[0, ARC] = needs.source[service], NONE, NONE
    router.counts[LABELS] = 1
    _begin_segment(board, service, 0, 0.0, row)
    while labels.heap.size[0]:
        label = pop(labels.heap)
        node, has_arc = labels.whole[label, NODE], labels.whole[label, ARC] != NONE
        has_no_past = not is_limited and not labels.whole[label, GUARDS_PASSED]
        trial.counts[WORK] += 1
        if not _settle(board, label, has_no_past and not (has_reach and has_arc)):
            continue
        if node == needs.target[service]:
            return label
        first, end = graph.arcs_out.start[node], graph.arcs_out.start[node + 1]
        if router.counts[LABELS] + end - first + installed.starts.shape[1] > most_labels:
            return TOO_MANY_LABELS
        if has_arc and router.node[node, CONVERTED_IN] != router.counts[WALK]:
            if router.own_converter[node] or board.state.spare[node] > (
                0 if displaces else trial.converters_taken[node]
            ):
                price = trial.converter_price[node] * (1 + 2 * jitter * random_share(board.state.random))
                _begin_segment(board, service, label, price, row)
            if has_no_past:
                router.node[node, CONVERTED_IN] = router.counts[WALK]
        for at in range(first, end):
            arc = graph.arcs_out.items[at]
            head, lane, new = graph.head[arc], lane_of(graph, arc), router.counts[LABELS]
            if router.to_target[row, head] == np.inf or head == needs.source[service]:
                continue
            if router.lane_stamp[lane] != router.counts[SEARCH]:
                open_lane(board, request, arc, displaces, jitter)
            if router.lane_cost[lane] == np.inf or not _narrow(board, label, new, lane, head):
                continue
            if (
                not is_exact
                and router.node[head, REACHED_IN] == router.counts[WALK]
                and _has_passed(board, label, head)
            ):
                continue
            _copy_label(board, label, new, arc, router.lane_cost[lane])
            labels.whole[new, NODE] = head
            labels.whole[new, HOP_COUNT] += counts_hops
            labels.real[new, KM] += graph.km[link_of(arc)] if counts_km else 0.0
            if _may_enter(board, service, new, vias) and not (has_reach and _wears_out(board, service, new)):
                router.counts[LABELS] += 1
                push(labels.heap, labels.real[new, COST] + router.to_target[row, head], new)
    return NONE


@step
def _begin_segment(board: Board, service: int, label: int, price: float, row: int) -> None:
    router, labels, starts = board.router, board.router.labels, board.installed.starts
    for band in range(starts.shape[1]):
        new = router.counts[LABELS]
        router.counts[LABELS] += 1
        _copy_label(board, label, new, NONE, price)
        labels.whole[new, BAND] = band
        for column in range(WEAR, WEAR + 5):
            labels.real[new, column] = 0.0
        for word in range(starts.shape[2]):
            labels.slots[new, word] = starts[board.installed.needs.tuning[service], band, word]
        push(labels.heap, labels.real[new, COST] + router.to_target[row, labels.whole[new, NODE]], new)


@inline_step
def _copy_label(board: Board, label: int, new: int, arc: int, cost: float) -> None:
    whole, real = board.router.labels.whole, board.router.labels.real
    for column in range(8):
        whole[new, column], real[new, column] = whole[label, column], real[label, column]
    whole[new, PARENT], whole[new, ARC] = label, arc
    real[new, COST] += cost


@inline_step
def _narrow(board: Board, label: int, new: int, lane: int, head: int) -> bool:
    """Give the new label the slots that stay open over this lane, and say whether there are any."""
    router, slots, found = board.router, board.router.labels.slots, 0
    is_reached = router.node[head, REACHED_IN] == router.counts[WALK]
    for word in range(slots.shape[1]):
        slots[new, word] = slots[label, word] & router.lane_starts[lane, word]
        if is_reached:
            slots[new, word] &= ~router.reached[head, word]
        found |= slots[new, word]
    return found != 0


@inline_step
def _may_enter(board: Board, service: int, label: int, vias: int) -> bool:
    """Whether its route rules and the guards allow the label at its node. It takes note of the node."""
    router, needs, whole = board.router, board.installed.needs, board.router.labels.whole
    node = whole[label, NODE]
    if router.node[node, GUARDED_IN] == router.counts[SEARCH]:
        if whole[label, GUARDS_PASSED] & router.node[node, GUARD]:
            return False
        whole[label, GUARDS_PASSED] |= router.node[node, GUARD]
    if router.node[node, VIA_IN] == router.counts[SEARCH]:
        if whole[label, VIAS_PASSED] != router.node[node, VIA_PLACE]:
            return False
        whole[label, VIAS_PASSED] += 1
    if node == needs.target[service] and whole[label, VIAS_PASSED] < vias:
        return False
    return (
        whole[label, HOP_COUNT] <= needs.most_hops[service] and router.labels.real[label, KM] <= needs.most_km[service]
    )


@step
def _wears_out(board: Board, service: int, label: int) -> bool:
    """Add the label's last hop to its wear, and say whether its segment then fails to close."""
    installed, whole, sums = board.installed, board.router.labels.whole, board.router.labels.real[label, WEAR:]
    row, reach_km = installed.needs.noise_row[service], installed.needs.reach_km[service]
    has_penalties, noise = installed.tolerances.receiver[row, HAS_PENALTIES] > 0, installed.noise[whole[label, BAND]]
    signal = Signal(reach_km, row, has_penalties, installed.graph.km, noise, installed.tolerances)
    wear = worn(signal, Wear(sums[0], sums[1], sums[2], sums[3], sums[4]), whole[label, ARC])
    sums[0], sums[1], sums[2], sums[3], sums[4] = wear
    return fails(signal, wear)


@inline_step
def _settle(board: Board, label: int, dominates_all: bool) -> bool:
    """Take from the label the slots that an earlier one has had there with no more spent. Say whether any are left."""
    router, labels = board.router, board.router.labels
    node, slots, found = labels.whole[label, NODE], labels.slots, 0
    if router.node[node, REACHED_IN] != router.counts[WALK]:
        router.node[node, REACHED_IN], router.node[node, SETTLED] = router.counts[WALK], NONE
        for word in range(slots.shape[1]):
            router.reached[node, word] = 0
    other = router.node[node, SETTLED]
    while other != NONE:
        if _spends_no_more(board, other, label):
            for word in range(slots.shape[1]):
                slots[label, word] &= ~slots[other, word]
        other = labels.whole[other, NEXT]
    for word in range(slots.shape[1]):
        slots[label, word] &= ~router.reached[node, word]
        found |= slots[label, word]
        if dominates_all:
            router.reached[node, word] |= slots[label, word]
    if found and not dominates_all:
        labels.whole[label, NEXT], router.node[node, SETTLED] = router.node[node, SETTLED], label
    return found != 0


@inline_step
def _spends_no_more(board: Board, first: int, second: int) -> bool:
    whole, real = board.router.labels.whole, board.router.labels.real
    if (
        whole[first, GUARDS_PASSED] & ~whole[second, GUARDS_PASSED]
        or whole[first, HOP_COUNT] > whole[second, HOP_COUNT]
    ):
        return False
    for column in range(KM, WEAR + 5):
        if real[first, column] > real[second, column]:
            return False
    return whole[first, VIAS_PASSED] == whole[second, VIAS_PASSED]


@inline_step
def _has_passed(board: Board, label: int, node: int) -> bool:
    whole = board.router.labels.whole
    while label and whole[label, NODE] != node:
        label = whole[label, PARENT]
    return label != 0


@inline_step
def _repeated_node(board: Board, label: int) -> int:
    router, whole = board.router, board.router.labels.whole
    while label != NONE:
        if whole[label, ARC] != NONE:
            if router.node[whole[label, NODE], PASSED_IN] == router.counts[WALK]:
                return whole[label, NODE]
            router.node[whole[label, NODE], PASSED_IN] = router.counts[WALK]
        label = whole[label, PARENT]
    return NONE
