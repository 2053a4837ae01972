"""What a route costs the failures that are still to come, whichever those are.

Costs only decide between results that save the same value. Widths and values count as multiples of their means, so the
same figures suit every plan.
"""

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import count_bits, trailing_zeros
from wdm_algos.kernels.graph import lane_of
from wdm_algos.resilience.restoration.board import Board
from wdm_algos.resilience.restoration.slot_sets import BITS
from wdm_algos.resilience.restoration.state import MEAN_WIDTH, MEAN_WORTH

EMPTY_LINK, FULL_LINK = 0.3, 0.5  # the price of a slot. The second is added by the square of the share that is taken.
EXPOSURE = 0.6  # of each hop by the service's value, since a longer route is cut again sooner
CONVERTER, LAST_CONVERTERS = 0.3, 6.0  # the second is divided by one more than the node has to spare
SEEN = BITS - 2  # how far a gap is measured on each side of a block


@step
def set_prices(board: Board) -> None:
    installed, state, trial = board.installed, board.state, board.trial
    for link in range(len(trial.link_price)):
        first_lane, last_lane, free = lane_of(installed.graph, 2 * link), lane_of(installed.graph, 2 * link + 1), 0
        for row in range(installed.first_row[first_lane], installed.first_row[last_lane + 1]):
            for word in range(state.free.shape[1]):
                free += count_bits(state.free[row, word])
        taken = 1 - free / max(installed.link_slots[link], 1.0)
        trial.link_price[link] = EMPTY_LINK + FULL_LINK * taken * taken
    for node in range(len(state.spare)):
        trial.converter_price[node] = CONVERTER + LAST_CONVERTERS / (state.spare[node] + 1)


@inline_step
def hop_cost(board: Board, request: int, link: int) -> float:
    installed, trial = board.installed, board.trial
    width = installed.needs.width[trial.service[request]] / installed.means[MEAN_WIDTH]
    return width * trial.link_price[link] + EXPOSURE * trial.worth[request] / installed.means[MEAN_WORTH]


@inline_step
def gap_cost(board: Board, row: int, slot: int, width: int) -> float:
    """By how much the block lowers the worth of the gap in which it lies."""
    above = trailing_zeros(~_open_slots(board, row, slot + width) | 1 << SEEN)
    closed = ~_open_slots(board, row, slot - SEEN) & ~(-1 << SEEN)
    for shift in (1, 2, 4, 8, 16, 32):  # fills in all bits below the highest
        closed |= closed >> shift
    below, worth = SEEN - count_bits(closed), board.installed.gap_worth
    return (worth[below + width + above] - worth[below] - worth[above]) / board.installed.means[MEAN_WIDTH]


@inline_step
def likely_gap_cost(board: Board, lane: int, width: int) -> float:
    """The same before the slots are chosen: as if the block lay at the end of one gap with all of its open places."""
    worth, places = board.installed.gap_worth, 0
    for word in range(board.router.lane_starts.shape[1]):
        places += count_bits(board.router.lane_starts[lane, word])
    return (worth[places + width - 1] - worth[places - 1]) / board.installed.means[MEAN_WIDTH]


@inline_step
def _open_slots(board: Board, row: int, first: int) -> int:
    """One word, from this slot on."""
    bits, shift = 0, first & 63
    for word in range(max(first >> 6, 0), min((first >> 6) + 2, board.state.free.shape[1])):
        slots = board.state.free[row, word] & ~board.trial.taken[row, word] | board.router.own[row, word]
        if word == first >> 6:
            bits |= slots >> shift & ~(-2 << (63 - shift))
        elif shift:
            bits |= slots << (BITS - shift)
    return bits
