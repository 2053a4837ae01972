"""Press the load into the steps of a trial, or learn a cut that says why it does not fit.

This is the method of multipliers: after each round of moves, the limit of each resource moves against its overload.
"""

import math

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.jit.primitives import count_bits
from wdm_algos.kernels.chance import random_bits
from wdm_algos.loading.cuts import IN_TRIAL, NOW, TOLERANCE, least_weight
from wdm_algos.loading.equilibrium import MOVES, ROUND, TOUCHED, WORK, reprice, settle, stir
from wdm_algos.loading.walk import Walk, capacity_of

# A trial that would save more than this share of a step gets the greater number of rounds.
MOST_ROUNDS, MOST_ROUNDS_FOR_GAIN, GAIN = 40, 120, 0.5
# After each so many rounds a cut is sought. The trial is given up unless its overload has fallen to this share, plus
# so many units.
ROUNDS_BETWEEN_LOOKS, PACE, NEARLY_FITS = 5, 0.6, 2
FAR_FROM_FITTING = 8  # units
# A limit falls by this share of the overload, and rises again by that share of the room.
TIGHTENING, EASING = 0.55, 0.35
FINEST = 24
GRADES = (1, 2, 4, FINEST)  # the highest weights of the cuts that are tried
ASSUMED_LACK = 0.7  # without proof, this share of the weighed overload is assumed to be beyond help
# Where few resources are dark, to open one seldom helps. In an unproven cut it has this share of the highest weight,
# plus so many times the share of those that are dark.
LEAST_DARK, DARK_GAIN = 0.2, 1.5


@step
def fits(walk: Walk, length: int, allowed: float) -> bool:
    """True once all fits, and the columns cost at most `allowed` more. `length` is that of the trial's chain."""
    flow, guide, rise, counted, was_over = walk.flow, walk.table.guide, 0.0, 0, True
    least = earlier = math.inf
    rounds = MOST_ROUNDS_FOR_GAIN if allowed > GAIN else MOST_ROUNDS
    for done in range(rounds + 1):
        for at in range(counted, flow.tally[MOVES]):
            commodity = flow.moves[at, 0]
            rise += flow.moves[at, 3] * (guide[commodity, flow.moves[at, 2]] - guide[commodity, flow.moves[at, 1]])
        has_moved, counted, over = flow.tally[MOVES] > counted, flow.tally[MOVES], 0.0
        for at in range(flow.tally[TOUCHED]):
            resource = flow.touched[at]
            excess = max(flow.load[resource] - capacity_of(walk, resource) - TOLERANCE, 0.0)
            over += excess
            if excess and flow.toll[resource] and not done and _is_stranded(walk, length, resource):
                return False
        # Once it fits, cheaper columns get one more round to pay for the steps.
        if not over and (rise <= allowed or (done and not (was_over and has_moved))):
            return rise <= allowed
        was_over, least = over > 0, min(least, over)
        if done % ROUNDS_BETWEEN_LOOKS == 0 or done == 1:
            gives_up, earlier = done == rounds or least > PACE * earlier + NEARLY_FITS * flow.width, least
            if done > 1 and over and _learn_cut(walk, length, gives_up, least > FAR_FROM_FITTING * flow.width):
                return False
        if done:
            _move_limits(walk)
        settle(walk.table, flow, random_bits(walk.random))
    return False


@inline_step
def _move_limits(walk: Walk) -> None:
    flow = walk.flow
    for at in range(flow.tally[TOUCHED]):
        resource, capacity = flow.touched[at], capacity_of(walk, flow.touched[at])
        excess = flow.load[resource] - capacity
        limit = min(flow.limit[resource] - (TIGHTENING if excess > 0 else EASING) * excess, capacity)
        if limit != flow.limit[resource]:
            stir(flow, resource)
            flow.limit[resource] = limit
            reprice(flow, resource)


@step
def _learn_cut(walk: Walk, length: int, gives_up: bool, is_far: bool) -> bool:
    """The overloads, rounded ever less, are tried as weights. Dark resources weigh as much as any."""
    cuts, flow, highest, cut = walk.cuts, walk.flow, 1e-9, _vacated_place(walk)
    for at in range(flow.tally[TOUCHED]):
        highest = max(highest, flow.load[flow.touched[at]] - flow.limit[flow.touched[at]])
    for grades in GRADES:
        offered = loaded = dark = 0.0
        for resource in range(len(flow.load)):
            pressure = max(flow.load[resource] - flow.limit[resource], 0.0) * (flow.load_before[resource] >= 0)
            cuts.weight[cut, resource] = weight = (
                grades if flow.toll[resource] else int(pressure / highest * grades + 0.5)
            )
            dark += flow.toll[resource] > 0
            offered, loaded = offered + weight * capacity_of(walk, resource), loaded + weight * flow.load[resource]
        need = least_weight(cuts, walk.table, flow, cut)
        if need > offered + TOLERANCE:
            break
    else:
        if not gives_up:
            return False
        cuts.is_assumed[cut], grades = is_far, int(FINEST * min(LEAST_DARK + DARK_GAIN * dark / len(flow.load), 1.0))
        need = offered + 1 + ASSUMED_LACK * max(loaded - offered, 0.0)
    for resource in range(len(flow.load)):
        if flow.toll[resource]:
            cuts.weight[cut, resource] = grades * _offers_relief(walk, resource)
    _enter(walk, length, cut, need, offered)
    return True


@inline_step
def _offers_relief(walk: Walk, resource: int) -> bool:
    """Whether it lies on a column of any commodity that `least_weight` has just found on the cut."""
    entries, flow = walk.table.entries, walk.flow
    for at in range(entries.start[resource], entries.start[resource + 1]):
        if flow.visited[walk.table.commodity[entries.items[at]]] == flow.tally[ROUND]:
            return True
    return False


@step
def _is_stranded(walk: Walk, length: int, resource: int) -> bool:
    """Whether a user of this resource has a dark one on each of its columns. A few that do that become a cut."""
    table, flow = walk.table, walk.flow
    first, size = table.entries.start[resource], table.entries.start[resource + 1] - table.entries.start[resource]
    offset = random_bits(walk.random)
    for at in range(size):
        own = table.entries.items[first + (offset + at) % size]
        commodity = table.commodity[own]
        if not flow.in_use[commodity] & table.users[own]:
            continue
        entries, dark, filled = range(table.first_entry[commodity], table.first_entry[commodity + 1]), 0, 0
        for entry in entries:
            filled |= table.users[entry]
            dark |= table.users[entry] * (flow.toll[table.resource[entry]] > 0)
        flow.tally[WORK] += len(entries)
        if dark != filled:
            continue
        cut, left = _vacated_place(walk), filled & ~table.users[own]
        walk.cuts.weight[cut, resource] = 1
        while left:
            best, most, hit = 0, 0, 0
            for entry in entries:
                met = count_bits(left & table.users[entry]) * (flow.toll[table.resource[entry]] > 0)
                if met > most:
                    best, most, hit = table.resource[entry], met, table.users[entry]
            walk.cuts.weight[cut, best], left = 1, left & ~hit
        _enter(walk, length, cut, least_weight(walk.cuts, table, flow, cut), 0.0)
        return True
    return False


@step
def _vacated_place(walk: Walk) -> int:
    """That of the cut which has been of no use for the longest."""
    cuts, cut = walk.cuts, 0
    for other in range(len(cuts.need)):
        if cuts.last_use[other] < cuts.last_use[cut]:
            cut = other
    for resource in range(len(walk.flow.load)):
        cuts.weight[cut, resource] = cuts.by_staircase[resource // walk.stairs.ways, cut] = 0
    cuts.need[cut] = cuts.slack[NOW, cut] = cuts.slack[IN_TRIAL, cut] = 0
    cuts.is_assumed[cut] = False
    walk.flow.tally[WORK] += len(cuts.need) // 3 + 2 * len(walk.flow.load)
    return cut


@step
def _enter(walk: Walk, length: int, cut: int, need: float, offered: float) -> None:
    """`offered` is the weighed capacity in the trial. No cut may bar the steps that were taken before it."""
    cuts, capacity = walk.cuts, walk.stairs.capacity
    for resource in range(len(walk.flow.load)):
        cuts.by_staircase[resource // walk.stairs.ways, cut] += cuts.weight[cut, resource]
    for at in range(length):
        staircase = walk.chain[at, 0]
        offered += cuts.by_staircase[staircase, cut] * (capacity[walk.chain[at, 1]] - capacity[walk.taken[staircase]])
    cuts.need[cut] = min(need, offered)
    cuts.slack[NOW, cut], cuts.is_stale[cut] = offered - cuts.need[cut], False
    cuts.last_use[cut] = walk.flow.tally[ROUND]
