"""Packing blocks from the lowest slot up, first those on the lanes with the most load left.

An *item* is what must lie on one block: a segment, or those of a tied service that meet at an end.

It follows the best-fit heuristic for strip packing (Burke, Kendall and Whitwell, 2004).
"""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, kernel
from wdm_algos.kernels.chance import random_bits
from wdm_algos.model import Array, Ragged

# A lane counts e times less than the fullest if it has this share of the peak less load left.
FOCUS = 0.1
# Wide blocks are the harder to place late. Jitter makes each repeat another try.
WIDTH_BONUS, JITTER = 0.03, 0.1


class Items(NamedTuple):
    lanes: Ragged
    width: Array
    priority: Array
    tuning: Array  # by item: its row in `tuned`
    tuned: Array  # [row, slot]: the first slot from there on at which a block may begin, or else the number of slots


@kernel
def pack_skyline(items: Items, free: Array, per_fiber: Array, chance: Array) -> Array:
    """The lowest slot of each item, or -1 where it does not fit. `free[lane, slot]` loses what they take."""
    lanes, count, slots = items.lanes, len(items.width), free.shape[1]
    left, start = np.zeros(len(free)), np.full(count, -1)
    for item in range(count):
        for at in range(lanes.start[item], lanes.start[item + 1]):
            left[lanes.items[at]] += items.width[item] * per_fiber[lanes.items[at]]
    # The items that wait for a slot are a linked list, since none can lie lower than where it was last turned away.
    first, following = np.full(slots + 1, -1), np.arange(count) - 1
    first[0], focus = count - 1, FOCUS * left.max()
    ready, key, urgency = np.empty(count, np.int64), np.empty(count), np.empty(len(free))
    for slot in range(slots):
        if first[slot] < 0:
            continue
        most, waiting, item = left.max(), 0, first[slot]
        for lane in range(len(free)):
            urgency[lane] = math.exp((left[lane] - most) / focus)
        while item >= 0:
            after, lowest = following[item], _next_chance(items, free, item, slot)
            if lowest > slot:
                following[item], first[lowest] = first[lowest], item
            else:
                need = 0.0
                for at in range(lanes.start[item], lanes.start[item + 1]):
                    need += urgency[lanes.items[at]]
                need *= items.priority[item] * (1 + WIDTH_BONUS * items.width[item])
                ready[waiting], key[waiting] = item, -need * (1 + JITTER * random_bits(chance) / 2**31)
                waiting += 1
            item = after
        for item in ready[np.argsort(key[:waiting])]:
            lowest = _next_chance(items, free, item, slot)
            if lowest > slot:
                following[item], first[lowest] = first[lowest], item
                continue
            start[item] = slot
            for at in range(lanes.start[item], lanes.start[item + 1]):
                left[lanes.items[at]] -= items.width[item] * per_fiber[lanes.items[at]]
                for taken in range(slot, slot + items.width[item]):
                    free[lanes.items[at], taken] -= 1
    return start


@inline_step
def _next_chance(items: Items, free: Array, item: int, slot: int) -> int:
    """`slot` if the item fits there, and otherwise a higher one below which it does not."""
    lowest, end = slot, slot + items.width[item]
    if end > free.shape[1]:
        return free.shape[1]
    if items.tuned[items.tuning[item], slot] > slot:
        return items.tuned[items.tuning[item], slot]
    for at in range(items.lanes.start[item], items.lanes.start[item + 1]):
        lane, taken = items.lanes.items[at], end - 1
        while taken >= lowest and free[lane, taken] > 0:
            taken -= 1
        if taken >= lowest:
            while taken < free.shape[1] and free[lane, taken] <= 0:
                taken += 1
            lowest = taken
    return lowest


def compile_skyline() -> None:
    """So that no time limit is spent on it."""
    row = np.zeros(1, np.int64)
    items = Items(Ragged.from_pairs(row, np.zeros(1, np.int32), 1), row + 1, np.ones(1), row, row[None])
    pack_skyline(items, np.ones((1, 1), np.int32), np.ones(1), np.ones(1, np.int64))
