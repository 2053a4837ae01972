"""An ejection chain: a piece of the spectrum takes the best place, and ejects those there, which do the same."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import kernel, step
from wdm_algos.model import Array

FREE, PINNED = -1, -1
CLOSED = 1e12
# Ejecting a channel counts for this much less where it only has to change fibers.
SLIDING = 0.1
CHANCE = 0.2  # by this share, the cost of a place varies at random
# A chain that goes beyond these seldom ends. Trying another is then the better use of time.
LONGEST_CHAIN, MOST_WAITING = 200, 6


class Grid(NamedTuple):
    """Each fiber of each lane is a *row* of slots, which count from 0."""

    first_row: Array  # by lane
    owner: Array  # [row, slot]: a channel, or `FREE`
    opens: Array  # [row, slot]: the first year in which it may be used
    # By channel.
    lane: Array
    width: Array
    needed: Array  # the first year
    piece: Array
    row: Array
    slot: Array
    # By piece.
    first_member: Array
    members: Array
    weight: Array  # of ejecting it, for each slot. `CLOSED` if it is kept.
    rule: Array  # its row of `may_start`, or `PINNED` if it keeps its wavelength
    may_start: Array
    # Scratch.
    ejections: Array  # by piece, in this chain
    home: Array  # [channel]: its row and slot before the chain


@kernel
def relocate(grid: Grid, piece: int, seed: int) -> int:
    """The number of moves. It is negative where some piece found no place, and all are back where they were."""
    work = np.empty((4, grid.owner.shape[1]))  # by slot: see the steps, and then the costs for a lane and the piece
    touched, homeless = np.empty((2, len(grid.weight)), np.int32)
    touched[0] = homeless[0] = piece
    count, waiting, moves = 1, 1, 0
    _lift(grid, touched[0])
    while 0 < waiting <= MOST_WAITING and moves < LONGEST_CHAIN:
        moves, seed = moves + 1, (seed * 48271 + 1) % 2147483647
        pick = seed % waiting
        moved = homeless[pick]
        slot = _best_slot(grid, moved, seed, work)
        if slot < 0:
            break
        waiting -= 1
        homeless[pick] = homeless[waiting]
        for channel in grid.members[grid.first_member[moved] : grid.first_member[moved + 1]]:
            row = _best_row(grid, channel, slot, work)
            for cell in range(slot, slot + grid.width[channel]):
                if grid.owner[row, cell] != FREE:
                    other = grid.piece[grid.owner[row, cell]]
                    if not grid.ejections[other]:
                        touched[count] = other
                        count += 1
                    homeless[waiting] = other
                    waiting += 1
                    _lift(grid, other)
                grid.owner[row, cell] = channel
            grid.row[channel], grid.slot[channel] = row, slot
    for each in touched[:count]:
        grid.ejections[each] = 0
        if waiting:
            _clear(grid, each)
    for each in touched[: count if waiting else 0]:
        for channel in grid.members[grid.first_member[each] : grid.first_member[each + 1]]:
            grid.row[channel], grid.slot[channel] = grid.home[channel, 0], grid.home[channel, 1]
            for cell in range(grid.slot[channel], grid.slot[channel] + grid.width[channel]):
                grid.owner[grid.row[channel], cell] = channel
    return -moves if waiting else moves


@step
def _lift(grid: Grid, piece: int) -> None:
    if not grid.ejections[piece]:
        for channel in grid.members[grid.first_member[piece] : grid.first_member[piece + 1]]:
            grid.home[channel, 0], grid.home[channel, 1] = grid.row[channel], grid.slot[channel]
    grid.ejections[piece] += 1
    _clear(grid, piece)


@step
def _clear(grid: Grid, piece: int) -> None:
    for channel in grid.members[grid.first_member[piece] : grid.first_member[piece + 1]]:
        for cell in range(grid.slot[channel], grid.slot[channel] + grid.width[channel]):
            if grid.owner[grid.row[channel], cell] == channel:
                grid.owner[grid.row[channel], cell] = FREE


@step
def _best_slot(grid: Grid, piece: int, seed: int, work: Array) -> int:
    """Where the least is ejected, give or take some chance. -1 if there is no place."""
    first = grid.members[grid.first_member[piece]]
    width, rule = grid.width[first], grid.rule[piece]
    low, high = (grid.slot[first], grid.slot[first] + 1) if rule == PINNED else (0, grid.owner.shape[1] + 1 - width)
    for slot in range(low, high):
        work[3, slot] = 0.0 if rule == PINNED or grid.may_start[rule, slot] else CLOSED
    for channel in grid.members[grid.first_member[piece] : grid.first_member[piece + 1]]:
        _find_free(grid, channel, low, high, work)
        for slot in range(low, high):
            work[2, slot] = CLOSED
        for row in range(grid.first_row[grid.lane[channel]], grid.first_row[grid.lane[channel] + 1]):
            _price_row(grid, channel, row, low, high, work)
            for slot in range(low, high):
                work[2, slot] = min(work[2, slot], work[1, slot])
        for slot in range(low, high):
            work[3, slot] += work[2, slot]
    best, least = -1, CLOSED
    for slot in range(low, high):
        cost = work[3, slot] * (1 + CHANCE * ((seed + slot) * (seed % 997 + 101) % 251) / 251)
        if cost < least:
            best, least = slot, cost
    return best


@step
def _best_row(grid: Grid, channel: int, slot: int, work: Array) -> int:
    _find_free(grid, channel, slot, slot + 1, work)
    best, least = -1, CLOSED
    for row in range(grid.first_row[grid.lane[channel]], grid.first_row[grid.lane[channel] + 1]):
        _price_row(grid, channel, row, slot, slot + 1, work)
        if work[1, slot] < least:
            best, least = row, work[1, slot]
    return best


@step
def _find_free(grid: Grid, channel: int, low: int, high: int, work: Array) -> None:
    """Into `work[0]`: the first year in which each slot is open and free on some fiber of the channel's lane."""
    end = high + grid.width[channel] - 1
    for slot in range(low, end):
        work[0, slot] = CLOSED
    for row in range(grid.first_row[grid.lane[channel]], grid.first_row[grid.lane[channel] + 1]):
        for slot in range(low, end):
            if grid.owner[row, slot] == FREE:
                work[0, slot] = min(work[0, slot], grid.opens[row, slot])


@step
def _price_row(grid: Grid, channel: int, row: int, low: int, high: int, work: Array) -> None:
    """Into `work[1]`: what it costs if the channel's block begins at each of these slots."""
    needed, width = grid.needed[channel], grid.width[channel]
    for slot in range(low, high + width - 1):
        other, cost = grid.owner[row, slot], 0.001 * (1 + needed - grid.opens[row, slot])  # early slots are scarce
        if grid.opens[row, slot] > needed or (other != FREE and grid.weight[grid.piece[other]] == CLOSED):
            cost = CLOSED
        elif other != FREE:
            piece = grid.piece[other]
            # One that was ejected before counts for more, so that the chain does not turn in a circle.
            weight = grid.weight[piece] * (1 + grid.ejections[piece])
            cost += weight * SLIDING if work[0, slot] <= grid.needed[other] else weight
        work[1, slot] = cost
    for slot in range(low, high if width > 1 else low):
        for cell in range(slot + 1, slot + width):
            work[1, slot] += work[1, cell]
