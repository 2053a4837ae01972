"""The least cost of every part of the items, from that of smaller parts. A *state* numbers such a part."""

import math

import numpy as np

from wdm_algos.grooming.packing.patterns import Patterns, full_patterns
from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers, Packing
from wdm_algos.jit.compiled import inline_step, lean_kernel
from wdm_algos.model import Array

MOST_STEPS, MOST_CELLS, MOST_PATTERNS = 20_000_000, 1_000_000, 2000


def packed_by_table(items: Items, offers: Offers) -> Packing | None:
    """None if that would take too long, or if the items do not fit."""
    paid, states = np.flatnonzero(offers.supply < ANY_NUMBER), math.prod((items.number + 1).tolist())
    # Layer 0 has new bins alone, and each further layer one more of those that are paid for.
    layers = np.append(-1, np.repeat(paid, np.minimum(offers.supply[paid], items.number.sum())))
    most = min(MOST_STEPS // (states * len(items.rate) * len(layers)), MOST_PATTERNS, states * len(offers.room) + 1)
    if states * len(layers) > MOST_CELLS or (patterns := full_patterns(items, offers, most)) is None:
        return None
    layer_of = np.where(offers.supply < ANY_NUMBER, np.arange(len(offers.room)), -1)[patterns.offer]
    least, last = np.zeros((len(layers), states)), np.full((len(layers), states), -1)
    bins = Patterns(np.zeros(items.number.sum(), np.int64), np.zeros((items.number.sum(), len(items.rate)), np.int64))
    _fill(items.number, patterns, offers.cost, layer_of, layers, least, last, np.zeros_like(items.number))
    if math.isinf(least[-1, -1]):
        return None
    count = _trace(items.number, patterns, last, items.number.copy(), bins)
    return Packing(bins.offer[:count].copy(), bins.load[:count].copy(), float(least[-1, -1]))


@inline_step
def _state_after(number: Array, part: Array, patterns: Patterns, pattern: int) -> int:
    state = 0
    for kind in range(len(number)):
        state = state * (number[kind] + 1) + max(part[kind] - patterns.load[pattern, kind], 0)
    return state


@lean_kernel
def _fill(
    number: Array,
    patterns: Patterns,
    cost: Array,
    layer_of: Array,
    layers: Array,
    least: Array,
    last: Array,
    part: Array,
) -> None:
    for state in range(1, least.shape[1]):
        kind = len(number) - 1
        while part[kind] == number[kind]:
            part[kind], kind = 0, kind - 1
        part[kind] += 1
        for layer in range(len(layers)):
            below = max(layer - 1, 0)
            least[layer, state] = least[below, state] if layer else np.inf
            for pattern in range(len(layer_of)):
                if layer_of[pattern] == layers[layer]:
                    total = cost[patterns.offer[pattern]] + least[below, _state_after(number, part, patterns, pattern)]
                    if total < least[layer, state]:
                        least[layer, state], last[layer, state] = total, pattern


@lean_kernel
def _trace(number: Array, patterns: Patterns, last: Array, part: Array, bins: Patterns) -> int:
    layer, state, count = len(last) - 1, last.shape[1] - 1, 0
    while state:
        pattern, layer = last[layer, state], max(layer - 1, 0)
        if pattern >= 0:
            state, bins.offer[count] = _state_after(number, part, patterns, pattern), patterns.offer[pattern]
            for kind in range(len(number)):
                bins.load[count, kind] = min(part[kind], patterns.load[pattern, kind])
                part[kind] -= bins.load[count, kind]
            count += 1
    return count
