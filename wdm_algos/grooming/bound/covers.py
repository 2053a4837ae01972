"""Many small packing problems at once, at prices that change: which carriers to buy, and which clients to leave out."""

import math
from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.packing.patterns import full_patterns
from wdm_algos.grooming.packing.problem import Items, Offers
from wdm_algos.jit.compiled import lean_kernel
from wdm_algos.model import Array

ALL_MOVES, MOST_MOVES = 4_000_000, 20_000  # states times patterns: for all problems together, and for one
FEWEST_STATES = 16


class Moves(NamedTuple):
    """A *state* numbers a part of the clients. A move leads to a smaller part, and moves are ordered by `before`."""

    before: Array
    after: Array
    choice: Array  # the type of carrier that it buys, or beyond those the kind of the one client that it leaves out


class Covers:
    """Where a problem is too large, only a part of its clients is `counted`."""

    def __init__(self, counts: Array, rate: Array, offers: Offers) -> None:
        """`counts` is `[problem, kind]`."""
        distinct, own = np.unique(counts, axis=0, return_inverse=True)
        most = min(max(ALL_MOVES // len(counts), FEWEST_STATES * len(offers.room)), MOST_MOVES)
        own = own.reshape(-1)
        parts = [_moves(number, rate, offers, most) for number in distinct]
        start = np.cumsum([0, *(len(part.before) for part in parts)])
        self.moves, self.counted = Moves(*map(np.concatenate, zip(*parts, strict=True))), distinct[own]
        self.first, self.last, self.states = start[own], start[own + 1], int((distinct + 1).prod(axis=1).max())
        self.work = int((self.last - self.first).sum())

    def cheapest(self, carrier: Array, left_out: Array) -> tuple[Array, Array, Array]:
        """At these prices, by problem: the least cost, the carriers of each type, and the clients that are left out."""
        prices = np.hstack([carrier, left_out])
        least, chosen = np.zeros(len(prices)), np.zeros(prices.shape)
        scratch = np.zeros(self.states), np.zeros(self.states, np.int64)
        _solve(self.moves, self.first, self.last, prices, least, chosen, *scratch)
        return least, chosen[:, : carrier.shape[1]], chosen[:, carrier.shape[1] :]


def _moves(number: Array, rate: Array, offers: Offers, most: int) -> Moves:
    """It lowers `number` until they are few enough. Each move settles the first kind that is there."""
    while number.any():
        kinds, states = np.flatnonzero(number), math.prod((number + 1).tolist())
        items, own = Items(rate[kinds], number[kinds]), offers._replace(admits=offers.admits[:, kinds])
        if states * len(own.room) <= most and (patterns := full_patterns(items, own, most // states)):
            load = np.vstack([patterns.load, np.eye(len(kinds), dtype=np.int64)])
            part = np.indices((items.number + 1).tolist()).reshape(len(kinds), -1).T
            before, move = np.nonzero((load[:, (part > 0).argmax(axis=1)].T > 0) & part.any(axis=1, keepdims=True))
            after = np.ravel_multi_index(tuple(np.maximum(part[before] - load[move], 0).T), items.number + 1)
            choice = np.append(patterns.offer, len(offers.room) + kinds)[move]
            return Moves(*(np.asarray(column, np.int16) for column in (before, after, choice)))
        number[number.argmax()] = number.max() * 2 // 3
    return Moves(*np.zeros((3, 0), np.int16))


@lean_kernel
def _solve(
    moves: Moves, first: Array, last: Array, prices: Array, least: Array, chosen: Array, cost: Array, best: Array
) -> None:
    for problem in range(len(first)):
        state = 0
        for move in range(first[problem], last[problem]):
            total = cost[moves.after[move]] + prices[problem, moves.choice[move]]
            if moves.before[move] != state or total < cost[state]:
                state = moves.before[move]
                cost[state], best[state] = total, move
        least[problem] = cost[state]
        while state:
            chosen[problem, moves.choice[best[state]]] += 1
            state = moves.after[best[state]]
