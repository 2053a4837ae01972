"""The staircase of each link: the least that it costs to make room there, beside the clients that stay."""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import lean_kernel
from wdm_algos.loading.staircases import Staircases
from wdm_algos.model import Array, Ragged

MOST_CELLS = 2_000_000  # of the table, at one time


class Choices(NamedTuple):
    """`[carrier, mode]`: the room that each has in that mode, and what it then costs more than at present."""

    room: Array
    cost: Array


def staircases(new: Choices, there: Choices, first: Array, top: Array, least_rise: float, near: Ragged) -> Staircases:
    """`new` has a carrier for each link. Those that are `there` are ordered by link, and start at `first`.

    Each staircase ends once it has room for its `top`, or where no more can be had.
    """
    sizes, capacity, cost = [], [], []
    width = int(top.max()) + int(new.room.max()) + 1
    for links in np.array_split(np.arange(len(top)), len(top) * width // MOST_CELLS + 1):
        least = np.full((len(links), width), np.inf)
        _least_costs(new, there, first, links, least)
        is_step = np.zeros(least.shape, bool)
        _mark_steps(least, top[links], least_rise, is_step)
        sizes.append(is_step.sum(axis=1))
        capacity.append(np.nonzero(is_step)[1].astype(float))
        cost.append(least[is_step])
    starts, costs = np.append(0, np.cumsum(np.concatenate(sizes))), np.concatenate(cost)
    return Staircases(starts, np.concatenate(capacity), costs, np.zeros(len(costs)), np.arange(len(top)), near, 1)


@lean_kernel
def _least_costs(new: Choices, there: Choices, first: Array, links: Array, least: Array) -> None:
    """For at least so much room: a knapsack with one mode for each carrier that is there, and any new ones."""
    for row in range(len(links)):
        link, least[row, 0] = links[row], 0.0
        for carrier in range(first[link], first[link + 1]):
            for room in range(least.shape[1] - 1, 0, -1):
                for mode in range(there.room.shape[1]):
                    if there.room[carrier, mode] > 0:
                        rest = least[row, max(room - there.room[carrier, mode], 0)]
                        least[row, room] = min(least[row, room], rest + there.cost[carrier, mode])
        for room in range(1, least.shape[1]):
            for mode in range(new.room.shape[1]):
                if new.room[link, mode] > 0:
                    rest = least[row, max(room - new.room[link, mode], 0)]
                    least[row, room] = min(least[row, room], rest + new.cost[link, mode])


@lean_kernel
def _mark_steps(least: Array, top: Array, least_rise: float, is_step: Array) -> None:
    """A step takes in those after it that cost hardly more."""
    for row in range(len(least)):
        paid = 0.0
        for room in range(least.shape[1]):
            if room + 1 == least.shape[1] or least[row, room + 1] > paid + least_rise:
                is_step[row, room] = True
                if room >= top[row] or room + 1 == least.shape[1] or least[row, room + 1] == np.inf:
                    break
                paid = least[row, room + 1]
