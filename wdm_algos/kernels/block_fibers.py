"""Which fiber each block takes, where blocks are wider than one wavelength.

If no slot of a link has more blocks than fibers, there is a fiber for each: taken from the top down, a block finds
all fibers free that are free at its top. Only kept blocks, which may not change their fibers, can spoil that.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.model.plan import Routes
from wdm_algos.model.ragged import Array, Ragged

NO_FIBER = 0


class Blocks(NamedTuple):
    """Lane by lane, in the order in which they choose."""

    lane: Array
    first: Array  # the lowest slot, from 1
    width: Array
    fiber: Array  # of a kept block, and otherwise `NO_FIBER` until it has chosen


class Fibers(NamedTuple):
    """The fibers of all links in a row, with the lowest and the highest slot that each offers."""

    start: Array  # by link
    low: Array
    top: Array
    lane_shift: int  # from a lane to its link


def block_fibers(routes: Routes, wavelength: Array, group: Array | None) -> Array:
    """The fiber of each hop, from 1, or `NO_FIBER`. See `make_plan` for the arguments, but wavelengths count from 1."""
    links, services, lane, slots = routes.network.links, routes.services, routes.hop_lane, routes.hop_slots
    fiber = np.ones(len(lane), np.int32)
    kept = services.kept[routes.hop_path >> 1]
    fiber[kept] = services.installed.lit.fiber
    hops = np.flatnonzero(np.array([link.fibers != 1 for link in links])[routes.paths.items >> 1])
    if not len(hops):
        return fiber
    hops = hops[np.lexsort((slots[hops], -(wavelength + slots)[hops], ~kept[hops], lane[hops]))]
    leader = _leaders(None if group is None else group[hops], lane[hops], wavelength[hops], slots[hops])
    is_leader = leader == np.arange(len(hops))
    blocks = Blocks(*(column[hops[is_leader]].astype(np.int64) for column in (lane, wavelength, slots, fiber * kept)))
    ranges = Ragged.from_lists([end for ends in link.open_ranges for end in ends] for link in links)
    low, top = np.ascontiguousarray(ranges.items.reshape(-1, 2).T, np.int64)
    fibers = Fibers((ranges.start // 2).astype(np.int64), low, top, int(routes.options.directed))
    shape = max(ranges.sizes.max() // 2, blocks.fiber.max()), (blocks.first + blocks.width).max()
    _choose_fibers(blocks, fibers, np.zeros(shape, bool))
    fiber[hops] = blocks.fiber[np.cumsum(is_leader)[leader] - 1]
    return fiber


def _leaders(group: Array | None, *block: Array) -> Array:
    """For each hop, the first one with which it shares its block. That may be the hop itself."""
    leader = np.arange(len(block[0]))
    if group is not None and len(shared := np.flatnonzero(group >= 0)):
        columns = [column[shared].astype(np.int64) for column in (group, *block)]
        key = np.ravel_multi_index(columns, [int(column.max()) + 1 for column in columns])
        _, first, number = np.unique(key, return_index=True, return_inverse=True)
        leader[shared] = shared[first[number]]
    return leader


@lean_kernel
def _choose_fibers(blocks: Blocks, fibers: Fibers, closed: Array) -> None:
    """`closed[fiber, slot]` is working space: whether the slot is taken, or not offered, on the present lane."""
    count, has_kept = 0, False
    for block in range(len(blocks.lane)):
        if block == 0 or blocks.lane[block] != blocks.lane[block - 1]:
            link = blocks.lane[block] >> fibers.lane_shift
            count, has_kept = fibers.start[link + 1] - fibers.start[link], blocks.fiber[block] != NO_FIBER
            for number in range(count):
                low, top = fibers.low[fibers.start[link] + number], fibers.top[fibers.start[link] + number]
                for slot in range(closed.shape[1]):
                    closed[number, slot] = not low <= slot <= top
        first, end = blocks.first[block], blocks.first[block] + blocks.width[block]
        if blocks.fiber[block] == NO_FIBER:
            blocks.fiber[block] = _free_fiber(closed, count, first, end, has_kept)
        if blocks.fiber[block] != NO_FIBER:
            for slot in range(first, end):
                closed[blocks.fiber[block] - 1, slot] = True


@inline_step
def _free_fiber(closed: Array, count: int, first: int, end: int, has_kept: bool) -> int:
    """The first, or beside kept blocks that which is closed soonest below. That leaves the others for longer blocks."""
    best, soonest = NO_FIBER, -1
    for number in range(count):
        slot, floor = end - 1, 1 if has_kept else first
        while slot >= floor and not closed[number, slot]:
            slot -= 1
        if slot < first and not has_kept:
            return number + 1
        if soonest < slot < first:
            best, soonest = number + 1, slot
    return best
