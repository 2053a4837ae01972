"""Packing blocks from the lowest slot up, first those on the lanes with the most load left.

An *item* is what must lie on one block: a segment, or those of a tied service that meet at an end.

It follows the best-fit heuristic for strip packing (Burke, Kendall and Whitwell, 2004).
"""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.kernels.chance import random_bits
from wdm_algos.kernels.heap import Heap, new_heap, pop, push
from wdm_algos.model import Array, Ragged

# A lane counts e times less than the fullest if it has this share of the peak less load left.
FOCUS = 0.1
# Wide blocks are the harder to place late. Jitter makes each repeat another try.
WIDTH_BONUS, JITTER = 0.03, 0.1
# Of the items that fit, one in so many take their turn between two siftings, and at least so many.
SIFTINGS, FEWEST_URGENT = 12, 12


class Items(NamedTuple):
    lanes: Ragged
    width: Array
    priority: Array
    tuning: Array  # by item: its row in `tuned`
    tuned: Array  # [row, slot]: the first slot from there on at which a block may begin, or else the number of slots


class Loads(NamedTuple):
    """By lane."""

    left: Array  # the slots of the items that are still to be placed, for each fiber
    per_fiber: Array
    urgency: Array


class Frontier(NamedTuple):
    """What each lane offers from the present slot on."""

    room: Array  # the free slots in a row, counted up to the widest block
    beyond: Array  # where the next free slots begin, after those
    widest: int


class Queues(NamedTuple):
    """The items that wait for a slot, as a linked list. None can lie lower than where it was last turned away."""

    first: Array  # by slot
    following: Array  # by item
    twin: Array  # by item: one that is just like it and joins once it is placed, or -1


def pack_skyline(items: Items, free: Array, per_fiber: Array, chance: Array) -> Array:
    """The lowest slot of each item, or -1 where it does not fit. `free[lane, slot]` loses what they take."""
    count, (lanes, slots) = len(items.width), free.shape
    left = np.bincount(items.lanes.items, items.width[items.lanes.item_rows], lanes) * per_fiber
    frontier = Frontier(np.zeros(lanes, np.int64), np.zeros(lanes, np.int64), int(items.width.max(initial=1)))
    loads, start = Loads(left, per_fiber, np.empty(lanes)), np.full(count, -1)
    _pack(items, free, loads, frontier, _first_queues(items, lanes, slots), new_heap(count), chance, start)
    return start


def _first_queues(items: Items, lanes: int, slots: int) -> Queues:
    """On a busy network most items have twins. Only the one with the highest priority need look at each slot."""
    # Unlike items whose sums of these weights happened to be equal would only be packed in another order.
    weight = np.random.default_rng(0).integers(2**32, size=lanes)
    route = np.bincount(items.lanes.item_rows, weight[items.lanes.items], len(items.width))
    order = np.lexsort((-items.priority, items.tuning, items.width, route))
    is_twin = ~np.diff(np.stack([route, items.width, items.tuning])[:, order], prepend=-1).any(axis=0)
    queues, heads = Queues(np.full(slots + 1, -1), *np.full((2, len(order)), -1)), order[~is_twin]
    queues.twin[order[np.flatnonzero(is_twin) - 1]] = order[is_twin]
    queues.first[0], queues.following[heads[:-1]] = heads[0] if len(heads) else -1, heads[1:]
    return queues


@lean_kernel
def _pack(
    items: Items,
    free: Array,
    loads: Loads,
    frontier: Frontier,
    queues: Queues,
    ready: Heap,
    chance: Array,
    start: Array,
) -> None:
    lanes, focus = items.lanes, FOCUS * _most(loads.left)
    for slot in range(free.shape[1]):
        if queues.first[slot] < 0:
            continue
        most, item = _most(loads.left), queues.first[slot]
        for lane in range(len(free)):
            loads.urgency[lane] = math.exp((loads.left[lane] - most) / focus)
            if frontier.room[lane] or frontier.beyond[lane] <= slot:
                _survey(frontier, free, lane, slot)
        while item >= 0:
            after = queues.following[item]
            if _fits(items, frontier, queues, item, slot):
                push(ready, -_urgency(items, loads, item, chance), item)
            item = after
        # Few of those that fit will get the slot. Sifting out the others costs less than taking them all in order.
        while ready.size[0]:
            for _ in range(min(max(ready.size[0] // SIFTINGS, FEWEST_URGENT), ready.size[0])):
                item = pop(ready)
                if _fits(items, frontier, queues, item, slot):
                    start[item] = slot
                    for at in range(lanes.start[item], lanes.start[item + 1]):
                        _take(free, loads, lanes.items[at], slot, items.width[item])
                        _survey(frontier, free, lanes.items[at], slot)
                    if queues.twin[item] >= 0:
                        push(ready, -_urgency(items, loads, queues.twin[item], chance), queues.twin[item])
            others, ready.size[0] = ready.size[0], 0
            for at in range(others):
                if _fits(items, frontier, queues, ready.item[at], slot):
                    push(ready, ready.key[at], ready.item[at])


@inline_step
def _urgency(items: Items, loads: Loads, item: int, chance: Array) -> float:
    need = 0.0
    for at in range(items.lanes.start[item], items.lanes.start[item + 1]):
        need += loads.urgency[items.lanes.items[at]]
    need *= items.priority[item] * (1 + WIDTH_BONUS * items.width[item])
    return need * (1 + JITTER * random_bits(chance) / 2**31)


@inline_step
def _take(free: Array, loads: Loads, lane: int, first: int, width: int) -> None:
    loads.left[lane] -= width * loads.per_fiber[lane]
    for slot in range(first, first + width):
        free[lane, slot] -= 1


@inline_step
def _most(values: Array) -> float:
    most = values[0]
    for value in values:
        most = max(most, value)
    return most


@inline_step
def _survey(frontier: Frontier, free: Array, lane: int, slot: int) -> None:
    end, farthest = slot, min(slot + frontier.widest, free.shape[1])
    while end < farthest and free[lane, end] > 0:
        end += 1
    frontier.room[lane] = end - slot
    while end < free.shape[1] and free[lane, end] <= 0:
        end += 1
    frontier.beyond[lane] = end


@inline_step
def _fits(items: Items, frontier: Frontier, queues: Queues, item: int, slot: int) -> bool:
    """If it does not, the item waits for a higher slot, below which it cannot fit."""
    lowest, width = items.tuned[items.tuning[item], slot], items.width[item]
    for at in range(items.lanes.start[item], items.lanes.start[item + 1]):
        lane = items.lanes.items[at]
        lowest = max(lowest, frontier.beyond[lane] * (frontier.room[lane] < width))
    if lowest > slot:
        queues.following[item], queues.first[lowest] = queues.first[lowest], item
    return lowest == slot


def compile_skyline() -> None:
    """So that no time limit is spent on it."""
    row = np.zeros(1, np.int64)
    items = Items(Ragged.from_pairs(row, np.zeros(1, np.int32), 1), row + 1, np.ones(1), row, row[None])
    pack_skyline(items, np.ones((1, 1), np.int32), np.ones(1), np.ones(1, np.int64))
