"""Ruin and recreate: the units leave two staircases, and each goes where it then costs least more.

Such a trial stays local, and so is thousands of times quicker than fitting where nearly every resource is full.
"""

import math
from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.kernels.chance import happens, random_bits, random_share
from wdm_algos.loading.staircases import Staircases, peak_load, rise_in_cost, step_for
from wdm_algos.model import Array, Ragged

MOST_REMOVED, MOST_CHANGES = 40, 400  # columns, in one trial
SECOND_STAIRCASE, ONLY_SOME = 0.7, 0.5  # the chances that a neighbour is cleared too, and that half of the units stay
CLEARED_FACTOR = 2.0  # the step that was given up seems so much dearer
OVERLOAD = 1e12
# The cells of `Reinsertion.tally`.
CHANGES, WORK = range(2)


class Reinsertion(NamedTuple):
    stairs: Staircases
    first_column: Array  # by commodity
    commodity: Array  # by column, like the next four
    cost: Array
    bulk: Array  # what its loads cost at the price of capacity in bulk
    width: Array
    resources: Ragged
    usage: Array  # for each of those
    users: Ragged  # the columns of each resource
    units: Array  # by column, like the next
    tried: Array
    load: Array
    taken: Array
    changes: Array  # rows of a column and the units that it has gained
    tally: Array
    random: Array


@lean_kernel
def reinsert(state: Reinsertion, temperature: float, work: float) -> None:
    random, changes, tally = state.random, state.changes, state.tally
    work += tally[WORK]
    while tally[WORK] < work:
        tally[CHANGES] = 0
        cleared = _ruin(state)
        removed, rise = tally[CHANGES], 0.0
        for at in range(removed):
            rise += _change(state, changes[at, 0], changes[at, 1])
        _widest_first(state, removed)
        # A unit that needs a further step pays a share of it, since others may follow.
        share, thrift = 0.1 + 0.9 * random_share(random) ** 2, random_share(random)
        allowed = -temperature * math.log((random_bits(random) + 1) / 2**31)
        for at in range(removed):
            left = -changes[at, 1]
            while left and rise <= allowed:
                column = _cheapest(state, state.commodity[changes[at, 0]], cleared, share, thrift)
                units = _fitting(state, column, left) if tally[CHANGES] + removed < MOST_CHANGES else left
                changes[tally[CHANGES], 0], changes[tally[CHANGES], 1] = column, units
                tally[CHANGES] += 1
                rise, left = rise + _change(state, column, units), left - units
        for at in range(tally[CHANGES] - 1, -1, -1):
            if rise > allowed:
                _change(state, changes[at, 0], -changes[at, 1])
            else:
                state.tried[changes[at, 0]] = True


@step
def _ruin(state: Reinsertion) -> int:
    """List the units that leave a staircase in use, which is returned, and mostly one of its neighbours."""
    random, stairs, resources = state.random, state.stairs, state.resources
    commodity = random_bits(random) % (len(state.first_column) - 1)
    first, size = state.first_column[commodity], state.first_column[commodity + 1] - state.first_column[commodity]
    offset = random_bits(random) % size
    for _ in range(size):
        offset = offset if state.units[first + offset] else (offset + 1) % size
    start, size = resources.start[first + offset], resources.start[first + offset + 1] - resources.start[first + offset]
    resource, only_some = resources.items[start + random_bits(random) % size] if size else 0, happens(random, ONLY_SOME)
    staircase = resource // stairs.ways
    _list_users(state, resource, only_some)
    start, size = (
        stairs.neighbours.start[staircase],
        stairs.neighbours.start[staircase + 1] - stairs.neighbours.start[staircase],
    )
    if happens(random, SECOND_STAIRCASE):
        for _ in range(size):
            other = stairs.neighbours.items[start + random_bits(random) % size] * stairs.ways + resource % stairs.ways
            if state.load[other] > 0 and other != resource:
                _list_users(state, other, only_some)
                break
    return staircase


@step
def _list_users(state: Reinsertion, resource: int, only_some: bool) -> None:
    users, tally, listed = state.users, state.tally, state.tally[CHANGES]
    first, size = users.start[resource], users.start[resource + 1] - users.start[resource]
    position = random_bits(state.random) % max(size, 1)
    tally[WORK] += size + 90
    for _ in range(size):
        position = position + 1 if position + 1 < size else 0
        column = users.items[first + position]
        if state.units[column] and tally[CHANGES] < MOST_REMOVED:
            units = random_bits(state.random) % (state.units[column] + 1) if only_some else state.units[column]
            for at in range(listed):
                units *= state.changes[at, 0] != column
            if units:
                state.changes[tally[CHANGES], 0], state.changes[tally[CHANGES], 1] = column, -units
                tally[CHANGES] += 1


@step
def _widest_first(state: Reinsertion, count: int) -> None:
    """And in random order among equals."""
    changes = state.changes
    for at in range(count):
        chosen = at + random_bits(state.random) % (count - at)
        for other in range(at, count):
            chosen = other if state.width[changes[other, 0]] > state.width[changes[chosen, 0]] else chosen
        for cell in range(2):
            changes[at, cell], changes[chosen, cell] = changes[chosen, cell], changes[at, cell]


@step
def _change(state: Reinsertion, column: int, units: int) -> float:
    """Return by how much the cost rises."""
    stairs, rise = state.stairs, units * state.cost[column]
    state.units[column] += units
    for entry in range(state.resources.start[column], state.resources.start[column + 1]):
        resource = state.resources.items[entry]
        staircase = resource // stairs.ways
        state.load[resource] += units * state.usage[entry]
        peak = peak_load(stairs, state.load, staircase)
        needed = step_for(stairs, staircase, peak, state.taken[staircase])
        rise += rise_in_cost(stairs, state.taken, staircase, needed) + OVERLOAD * (
            units > 0 and peak > stairs.capacity[needed] + 1e-3
        )
        state.taken[staircase] = needed
        state.tally[WORK] += 18
    return rise


@inline_step
def _step_with(state: Reinsertion, entry: int) -> int:
    """The step that one more unit needs."""
    resource = state.resources.items[entry]
    staircase, load = resource // state.stairs.ways, state.load[resource] + state.usage[entry]
    taken = state.taken[staircase]
    return taken if load <= state.stairs.capacity[taken] + 1e-3 else step_for(state.stairs, staircase, load, taken)


@step
def _cheapest(state: Reinsertion, commodity: int, cleared: int, share: float, thrift: float) -> int:
    stairs, best, lowest = state.stairs, 0, math.inf
    for column in range(state.first_column[commodity], state.first_column[commodity + 1]):
        price = state.cost[column] + thrift * state.bulk[column]
        for entry in range(state.resources.start[column], state.resources.start[column + 1]):
            if price >= lowest:
                break
            resource, needed = state.resources.items[entry], _step_with(state, entry)
            staircase = resource // stairs.ways
            if needed != state.taken[staircase]:
                rise = rise_in_cost(stairs, state.taken, staircase, needed)
                price += share * rise * (CLEARED_FACTOR if staircase == cleared else 1.0)
            price += OVERLOAD * (state.load[resource] + state.usage[entry] > stairs.capacity[needed] + 1e-3)
            state.tally[WORK] += 6
        if price < lowest:
            best, lowest = column, price
    return best


@step
def _fitting(state: Reinsertion, column: int, most: int) -> int:
    """How many units fit the steps that the first one needs."""
    for entry in range(state.resources.start[column], state.resources.start[column + 1] if most > 1 else 0):
        room = state.stairs.capacity[_step_with(state, entry)] - state.load[state.resources.items[entry]]
        most = max(min(most, int(room / state.usage[entry] + 1e-6)), 1)
    return most
