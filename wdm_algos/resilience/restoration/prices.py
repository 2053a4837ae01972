"""What a route costs the failures that are still to come, whichever those are."""

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import count_bits, trailing_zeros
from wdm_algos.kernels.graph import lane_of
from wdm_algos.resilience.restoration.board import Board


@step
def set_prices(board: Board) -> None:
    installed, state, trial, tune = board.installed, board.state, board.trial, board.tune
    graph = installed.graph
    for link in range(len(trial.link_price)):
        free = 0
        for row in range(
            installed.first_row[lane_of(graph, 2 * link)], installed.first_row[lane_of(graph, 2 * link + 1) + 1]
        ):
            for word in range(state.free.shape[1]):
                free += count_bits(state.free[row, word])
        full = 1 - free / max(installed.link_slots[link], 1.0)
        trial.link_price[link] = tune[23] + tune[0] * full + tune[1] * full * full
        for end in range(2):
            node, degree = graph.head[2 * link + end], 0
            for at in range(graph.arcs_out.start[node], graph.arcs_out.start[node + 1]):
                degree += not state.has_failed[graph.arcs_out.items[at] >> 1]
            trial.link_price[link] += tune[24] / max(degree, 1)
    for node in range(len(state.spare)):
        trial.converter_price[node] = tune[2] + tune[3] / (state.spare[node] + 1)


@inline_step
def hop_cost(board: Board, request: int, link: int) -> float:
    installed, trial = board.installed, board.trial
    width = installed.needs.width[trial.service[request]] / installed.means[1]
    return width * trial.link_price[link] + board.tune[4] * trial.worth[request] / installed.means[0]


@inline_step
def likely_gap_cost(board: Board, lane: int, width: int) -> float:
    """Before the slots are chosen: as if the places that are open to the block lay in one gap."""
    worth, places = board.installed.gap_worth, 0
    for word in range(board.router.lane_starts.shape[1]):
        places += count_bits(board.router.lane_starts[lane, word])
    return board.tune[22] * (worth[places + width - 1] - worth[places - 1]) / board.installed.means[1]


@inline_step
def gap_cost(board: Board, row: int, slot: int, width: int) -> float:
    """By how much the block lowers the worth of the gap that it lies in."""
    above = trailing_zeros(~_open_slots(board, row, slot + width) | 1 << 62)
    closed = ~_open_slots(board, row, slot - 62) & ~(-1 << 62)
    for shift in (1, 2, 4, 8, 16, 32):
        closed |= closed >> shift
    below, worth = 62 - count_bits(closed), board.installed.gap_worth
    return board.tune[5] * (worth[below + width + above] - worth[below] - worth[above]) / board.installed.means[1]


@inline_step
def _open_slots(board: Board, row: int, first: int) -> int:
    """One word, from this slot on."""
    bits, shift = 0, first & 63
    for word in range(max(first >> 6, 0), min((first >> 6) + 2, board.state.free.shape[1])):
        slots = board.state.free[row, word] & ~board.trial.taken[row, word] | board.router.own[row, word]
        if word == first >> 6:
            bits |= slots >> shift & ~(-2 << (63 - shift))
        elif shift:
            bits |= slots << (64 - shift)
    return bits
