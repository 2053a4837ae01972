"""The market: who uses each wavelength of each lane, and what it costs to join them.

A *unit* takes one channel: an unshared hop, or a group of backup hops. Groups are always valid inside. The only
fault that the search allows is a wavelength with more units than fibers. A block of several slots is a unit on each,
and pays for each. A row then ends in a wavelength that is not offered, so that no block runs past it.
"""

from typing import Any, NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import (
    NEVER,
    WIDTH,
    at_most,
    filled,
    higher,
    least,
    load,
    lower,
    plus,
    save,
    trailing_zeros,
)
from wdm_algos.kernels.sharing import WORD, Groups, joinable
from wdm_algos.model import Array
from wdm_algos.negotiate.moves.work import GROUP_WORK, PRICING_WORK, VECTOR_WORK

CONVERTER = 512  # the unit of all costs
BARRED = 30000  # a channel this dear is taken only where nothing else is left
DEAREST_PRICE = 12.0 * CONVERTER
JITTER_OFFSETS = 2048
PART_BITS = 15
MOST_HEADROOM = 3  # see `Terms.headroom`


class Board(NamedTuple):
    capacity: Array  # [lane, wavelength], like the next four
    use: Array
    price: Array
    cost: Array  # of one more unit, kept up to date
    rent: Array  # what a unit that is already there pays; empty if nothing is shared
    base: Array  # by lane: what any channel costs
    toll: Array  # by lane: grows while it has more units than its limit
    units: Array
    limit: Array
    least: Array  # by lane: no route leaves it if that would take its units below this
    groups: Groups
    group_wavelength: Array  # [lane, group]
    part: Array  # [lane, group]: 2 ** PART_BITS over its size with one more member
    tuning: Array  # [row, wavelength]: what a hop pays besides, from there on. Empty where all wavelengths are alike.
    jitter: Array  # one long row, read from random offsets
    work: Array  # one number: see `work`


class Block(NamedTuple):
    """What a service takes on each hop."""

    width: int
    tuning: int  # its row in `Board.tuning`


class Terms(NamedTuple):
    """The rules of one sweep."""

    conversion: int
    penalty: float  # for each unit too many
    penalty_per_price: float = 0.0
    rise: float = 0.0  # of an overbooked channel's price after a sweep
    fall: float = 0.0  # of the price of one with room
    toll_step: float = 0.0
    headroom: int = 0  # how many units a lane may have beyond its limit
    content_visits: float = 1.0  # the chance to visit a service that neither overbooks nor converts
    reroutes: float = 0.0  # the chance that a visit to such a service looks for another route
    slack: int = 0  # how many hops longer than the shortest that route may be
    detour_work: int = 0  # the most work that one sweep spends on looking for routes
    refusal: int = 0  # a service that would pay this much stays off the board. At 0 none leaves or joins it.
    swaps: bool = False  # the sweep only lets the shorter path of each shared service work


# No service takes an overbooked channel while it has any other choice.
STRICT = Terms(conversion=CONVERTER, penalty=float(BARRED))


def for_blocks(terms: Terms, mean_width: float) -> Terms:
    """A block pays for every slot. Overlaps of a slot or two must still not be cheap, so the penalty falls less."""
    penalty = terms.penalty if terms.penalty >= BARRED else terms.penalty / mean_width**0.5
    return terms._replace(
        penalty=penalty,
        rise=terms.rise / mean_width,
        fall=terms.fall / mean_width,
        toll_step=terms.toll_step / mean_width,
    )


@inline_step
def channel_cost(board: Board, terms: Terms, lane: int, wavelength: int, extra: int) -> np.int32:
    """What a unit pays when the wavelength has `extra` units more than now."""
    capacity, price = board.capacity[lane, wavelength], board.price[lane, wavelength]
    excess = np.float32(max(board.use[lane, wavelength] + extra - capacity, 0))
    penalty = np.float32(terms.penalty) + np.float32(terms.penalty_per_price) * price
    cost = min(board.base[lane] + board.toll[lane] + price + excess * penalty, np.float32(BARRED))
    return np.int32(cost) if capacity else np.int32(NEVER)


@inline_step
def change_use(board: Board, terms: Terms, lane: int, first: int, width: int, change: int) -> None:
    board.units[lane] += change * width
    # The first slot stands apart, since entering a vectorized loop takes longer than one slot does.
    _change_slot(board, terms, lane, first, change)
    for wavelength in range(first + 1, first + width):
        _change_slot(board, terms, lane, wavelength, change)


@inline_step
def _change_slot(board: Board, terms: Terms, lane: int, wavelength: int, change: int) -> None:
    board.use[lane, wavelength] += change
    board.cost[lane, wavelength] = channel_cost(board, terms, lane, wavelength, 1)
    if len(board.rent):
        board.rent[lane, wavelength] = channel_cost(board, terms, lane, wavelength, 0)


@step
def reprice(board: Board, terms: Terms, move: bool) -> int:
    """Bring all costs up to date, after moving the prices if asked. Return by how many units the board is too full."""
    rise, fall = np.float32(terms.rise * move), np.float32(terms.fall * move)
    faults = 0
    for lane in range(len(board.units)):
        excess = board.units[lane] - board.limit[lane]
        faults += max(excess, 0)
        board.toll[lane] = min(max(board.toll[lane] + terms.toll_step * move * max(excess, -1), 0), DEAREST_PRICE)
        for wavelength in range(board.use.shape[1]):
            over = board.use[lane, wavelength] - board.capacity[lane, wavelength]
            faults += max(over, 0)
            price = board.price[lane, wavelength] + rise * np.float32(over > 0) - fall * np.float32(over < 0)
            board.price[lane, wavelength] = min(max(price, np.float32(0)), np.float32(DEAREST_PRICE))
        for wavelength in range(board.use.shape[1]):
            board.cost[lane, wavelength] = channel_cost(board, terms, lane, wavelength, 1)
        if len(board.rent):
            for wavelength in range(board.use.shape[1]):
                board.rent[lane, wavelength] = channel_cost(board, terms, lane, wavelength, 0)
    return faults


@inline_step
def _block_cost(costs: Array, lane: int, first: int, width: int) -> Any:
    total: Any = np.int64(costs[lane, first])
    for wavelength in range(first + 1, first + width):
        total = min(total + costs[lane, wavelength], NEVER)
    return total


@inline_step
def _is_full(board: Board, terms: Terms, lane: int, width: int) -> bool:
    return board.units[lane] + width > board.limit[lane] + terms.headroom * width


@inline_step
def _share(board: Board, lane: int, group: int, wavelength: int, width: int, base: int) -> int:
    """What a newcomer to the group pays: its part of the block, and a quarter of the lane's base cost."""
    rent = _block_cost(board.rent, lane, wavelength, width)
    part = ((rent - base) * board.part[lane, group] >> PART_BITS) + (base >> 2)
    # A kept group cannot leave an overbooked channel. Joining it must still beat a new group on a full lane.
    return part if rent < BARRED else rent if rent == NEVER else BARRED // 2


@step
def price_hop(
    board: Board, terms: Terms, lane: int, block: Block, risks: Array, salt: int, rows: Array, row: int
) -> None:
    """Write into `rows[row]` what a hop pays from each wavelength on. `risks` are empty unless it may share."""
    offset, width = salt & (JITTER_OFFSETS - 1), block.width
    floor = filled(BARRED if _is_full(board, terms, lane, width) else 0)
    if width == 1:
        for column in range(0, rows.shape[1], WIDTH):
            cost = load(board.cost, lane, column)
            save(rows, row, column, plus(higher(cost, floor), load(board.jitter, 0, offset + column)))
    else:
        for column in range(0, rows.shape[1], WIDTH):
            cost = load(board.cost, lane, column)
            for slot in range(1, width):
                cost = plus(cost, load(board.cost, lane, column + slot))
            save(rows, row, column, plus(higher(cost, floor), load(board.jitter, 0, offset + column)))
    base, work = (
        int(board.base[lane]) * width,
        PRICING_WORK + (VECTOR_WORK + width - 1) * (rows.shape[1] // WIDTH) + 4 * max(len(risks) - 1, 0),
    )
    if len(risks):
        for word in range(board.groups.occupied.shape[1]):
            allowed = joinable(board.groups, lane, word, risks)
            while allowed:
                group = word * WORD + trailing_zeros(allowed)
                allowed &= allowed - 1
                wavelength = board.group_wavelength[lane, group]
                cost = _share(board, lane, group, wavelength, width, base) + board.jitter[0, offset + wavelength]
                rows[row, wavelength] = min(rows[row, wavelength], cost)
                work += GROUP_WORK
    if len(board.tuning):
        add_tuning(board.tuning, block.tuning, rows, row)
    board.work[0] += work


@step
def add_tuning(tuning: Array, own: int, rows: Array, row: int) -> None:
    for column in range(0, rows.shape[1], WIDTH):
        save(rows, row, column, plus(load(rows, row, column), load(tuning, own, column)))


@step
def group_on(board: Board, terms: Terms, lane: int, wavelength: int, width: int, risks: Array) -> int:
    """The group that gave `price_hop` its cost for this wavelength, or -1 if that was the cost of a new one."""
    full = _is_full(board, terms, lane, width)
    best, lowest = -1, NEVER if full else _block_cost(board.cost, lane, wavelength, width) + 1
    for word in range(board.groups.occupied.shape[1]):
        allowed = joinable(board.groups, lane, word, risks)
        while allowed:
            group = word * WORD + trailing_zeros(allowed)
            allowed &= allowed - 1
            if board.group_wavelength[lane, group] == wavelength:
                cost = _share(board, lane, group, wavelength, width, int(board.base[lane]) * width)
                if cost < lowest:
                    best, lowest = group, cost
    return best


@inline_step
def row_minimum(rows: Array, row: int) -> int:
    lowest = filled(NEVER)
    for column in range(0, rows.shape[1], WIDTH):
        lowest = lower(lowest, load(rows, row, column))
    return least(lowest)


@inline_step
def first_at(rows: Array, row: int, cost: int) -> int:
    """The lowest wavelength that costs no more than `cost`. There must be one."""
    column = 0
    while True:
        hits = at_most(load(rows, row, column), filled(cost))
        if hits:
            return column + trailing_zeros(hits)
        column += WIDTH
