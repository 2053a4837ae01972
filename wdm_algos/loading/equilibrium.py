"""Units move to cheaper columns while overload has a quadratic penalty, as in traffic assignment.

Only commodities that a change of price concerns are visited, and all that a trial has moved can be taken back.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import FLOATS, added, all_of, read, smallest, times, trailing_zeros, write
from wdm_algos.model import Array, Ragged

LEAST_GAIN = 1e-6
# The cells of `Flow.tally`.
MOVES, TOUCHED, STIRRED, ROUND, WORK = range(5)
VISIT_WORK = 12  # in entries


class ColumnTable(NamedTuple):
    """A commodity has `FLOATS` places for columns, and one *entry* for each resource that any of them loads."""

    first_entry: Array  # by commodity
    cost: Array  # [commodity, place], float32
    guide: Array  # the same, plus a little for each load, so that no unit wastes capacity. Infinite at empty places.
    resource: Array  # by entry, like the next three
    commodity: Array
    users: Array  # a bit for each place that loads it
    usage: Array  # [entry, place], as `upper_halves`
    whole: Array  # the number that each such half stands for
    entries: Ragged  # by resource


class Flow(NamedTuple):
    units: Array  # [commodity, place]
    in_use: Array  # by commodity: a bit for each place that has any
    tried: Array  # [commodity, place]: whether any has been there
    load: Array  # by resource, like the next three
    # A resource costs `toll * load + stiffness / 2 * (load - limit) ** 2`, the latter only above its limit.
    toll: Array
    limit: Array
    noted: Array  # the price to which its commodities have last reacted
    slopes: Array  # [resource, 0 or 1]: the price of a further unit, and that of the last one
    stiffness: float
    width: float  # the usual load of a unit
    # The trial at hand.
    moves: Array  # rows of commodity, old place, new place and units
    touched: Array  # a list of resources
    load_before: Array  # by resource, and negative unless it is touched
    limit_before: Array
    stirred: Array  # a list of the resources whose prices have changed
    is_stirred: Array
    turn: Array  # room for one such list
    visited: Array  # by commodity: in which round
    scratch: Array  # [1, place]
    differing: Array  # room for the resources in which two columns differ
    more: Array  # and for by how much
    tally: Array


@inline_step
def _penalty(flow: Flow, resource: int, load: float) -> float:
    excess = max(load - flow.limit[resource], 0.0)
    return flow.toll[resource] * load + flow.stiffness / 2 * excess * excess


@inline_step
def _price(flow: Flow, resource: int) -> float:
    return flow.toll[resource] + flow.stiffness * max(flow.load[resource] - flow.limit[resource], 0.0)


@inline_step
def reprice(flow: Flow, resource: int) -> None:
    """Halfway through the move of one unit, the slope of a parabola is its mean."""
    excess = flow.load[resource] - flow.limit[resource]
    flow.slopes[resource, 0] = flow.toll[resource] + flow.stiffness * max(excess + flow.width / 2, 0.0)
    flow.slopes[resource, 1] = flow.toll[resource] + flow.stiffness * max(excess - flow.width / 2, 0.0)


@inline_step
def stir(flow: Flow, resource: int) -> None:
    """Call this before the resource's load or price changes."""
    if flow.load_before[resource] < 0:
        flow.load_before[resource] = max(flow.load[resource], 0.0)
        flow.limit_before[resource] = flow.limit[resource]
        flow.touched[flow.tally[TOUCHED]] = resource
        flow.tally[TOUCHED] += 1
    if not flow.is_stirred[resource]:
        flow.is_stirred[resource] = True
        flow.stirred[flow.tally[STIRRED]] = resource
        flow.tally[STIRRED] += 1


@step
def settle(table: ColumnTable, flow: Flow, offset: int) -> float:
    """One round of moves around the stirred resources, which returns its gain. `offset` varies their order."""
    stirred, gain = flow.tally[STIRRED], 0.0
    flow.tally[STIRRED] = 0
    flow.tally[ROUND] += 1
    for at in range(stirred):
        flow.turn[at] = flow.stirred[at]
        flow.is_stirred[flow.stirred[at]] = False
    for at in range(stirred):
        resource = flow.turn[at]
        change = _price(flow, resource) - flow.noted[resource]
        if change == 0:
            continue
        flow.noted[resource] += change
        first, size = table.entries.start[resource], table.entries.start[resource + 1] - table.entries.start[resource]
        position = offset % max(size, 1)
        for _ in range(size):
            position = position + 1 if position + 1 < size else 0
            entry = table.entries.items[first + position]
            commodity = table.commodity[entry]
            concerned = flow.in_use[commodity] & (table.users[entry] if change > 0 else ~table.users[entry])
            if concerned and flow.visited[commodity] != flow.tally[ROUND]:
                flow.visited[commodity] = flow.tally[ROUND]
                gain += visit(table, flow, commodity)
        flow.tally[WORK] += size
    return gain


@step
def visit(table: ColumnTable, flow: Flow, commodity: int) -> float:
    """Let the units of each column in use move to the one that is best for them. Return the gain."""
    places, gain = flow.in_use[commodity], 0.0
    first, last = table.first_entry[commodity], table.first_entry[commodity + 1]
    slopes, resource, users, usage = flow.slopes, table.resource, table.users, table.usage
    while places and flow.tally[MOVES] < len(flow.moves):
        old = trailing_zeros(places)
        places &= places - 1
        costs = read(table.guide, commodity, 0)
        for entry in range(first, last):
            slope = slopes[resource[entry], np.uint32(users[entry] >> old & 1)]
            costs = added(costs, times(all_of(slope), read(usage, entry, 0)))
        flow.tally[WORK] += np.int64(last - first) + VISIT_WORK
        write(flow.scratch, 0, 0, costs)
        lowest, new = smallest(costs), 0
        if lowest < flow.scratch[0, old] * (1 - 1e-6) - LEAST_GAIN:
            while flow.scratch[0, new] > lowest:
                new += 1
            gain += _shift(table, flow, commodity, old, new, flow.scratch[0, old] - lowest)
    return gain


@step
def _shift(table: ColumnTable, flow: Flow, commodity: int, old: int, new: int, first_gain: float) -> float:
    """Move as many units as Newton's method says, or half as many until that gains."""
    size, curvature, usage, differing, more = 0, 1e-12, table.usage, flow.differing, flow.more
    for entry in range(table.first_entry[commodity], table.first_entry[commodity + 1]):
        differing[size] = entry
        size += usage[entry, old] != usage[entry, new]
    for at in range(size):
        more[at] = table.whole[usage[differing[at], new]] - table.whole[usage[differing[at], old]]
        differing[at] = resource = table.resource[differing[at]]
        curvature += more[at] * more[at] * (flow.load[resource] + more[at] > flow.limit[resource])
    units = int(min(flow.units[commodity, old], 1 + first_gain / (curvature * flow.stiffness)))
    while units:
        gain = units * (table.guide[commodity, old] - table.guide[commodity, new])
        for at in range(size):
            load = flow.load[differing[at]]
            gain += _penalty(flow, differing[at], load) - _penalty(flow, differing[at], load + units * more[at])
        flow.tally[WORK] += 12 * size
        if gain > LEAST_GAIN:
            for at in range(size):
                stir(flow, differing[at])
                flow.load[differing[at]] += units * more[at]
                reprice(flow, differing[at])
            at = flow.tally[MOVES]
            flow.moves[at, 0], flow.moves[at, 1], flow.moves[at, 2], flow.moves[at, 3] = commodity, old, new, units
            flow.tally[MOVES] += 1
            flow.tried[commodity, new] = True
            _recount(flow, commodity, old, new, units)
            return gain
        units >>= 1
    return 0.0


@inline_step
def _recount(flow: Flow, commodity: int, old: int, new: int, units: int) -> None:
    flow.units[commodity, old] -= units
    flow.units[commodity, new] += units
    flow.in_use[commodity] |= 1 << new
    if not flow.units[commodity, old]:
        flow.in_use[commodity] &= ~(1 << old)


def new_flow(
    count: Array, load: Array, toll: Array, limit: Array, stiffness: float, width: float, tally: Array
) -> Flow:
    resources = len(load)
    return Flow(
        units=count,
        in_use=(count > 0) @ (1 << np.arange(FLOATS)),
        tried=np.zeros(count.shape, bool),
        load=load,
        toll=toll,
        limit=limit,
        noted=toll + stiffness * np.maximum(load - limit, 0),
        slopes=np.zeros((resources, 2), np.float32),
        stiffness=stiffness,
        width=width,
        moves=np.zeros((1000 + 20 * len(count), 4), np.int32),
        touched=np.zeros(resources, np.int32),
        load_before=np.full(resources, -1.0),
        limit_before=np.zeros(resources),
        stirred=np.zeros(resources, np.int32),
        is_stirred=np.zeros(resources, bool),
        turn=np.zeros(resources, np.int32),
        visited=np.zeros(len(count), np.int64),
        scratch=np.zeros((1, FLOATS), np.float32),
        differing=np.zeros(resources + 1, np.uint32),
        more=np.zeros(resources),
        tally=tally,
    )


@step
def end_trial(flow: Flow, keep: bool) -> None:
    """Unless its moves are kept, they are taken back. The tolls must be those that hold from now on."""
    if not keep:
        for at in range(flow.tally[MOVES] - 1, -1, -1):
            _recount(flow, flow.moves[at, 0], flow.moves[at, 2], flow.moves[at, 1], flow.moves[at, 3])
    for at in range(flow.tally[TOUCHED]):
        resource = flow.touched[at]
        if not keep:
            flow.load[resource], flow.limit[resource] = flow.load_before[resource], flow.limit_before[resource]
        flow.load_before[resource], flow.is_stirred[resource], flow.noted[resource] = (
            -1.0,
            False,
            _price(flow, resource),
        )
        reprice(flow, resource)
    flow.tally[MOVES] = flow.tally[TOUCHED] = flow.tally[STIRRED] = 0
