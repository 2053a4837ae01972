"""Press the load into the steps of a trial, or learn a cut that says why it does not fit.

This is the method of multipliers: after each round of moves, the limit of each resource moves against its overload.
"""

import math

from wdm_algos.jit.compiled import inline_step, step
from wdm_algos.kernels.chance import random_bits
from wdm_algos.loading.cuts import IN_TRIAL, NOW, TOLERANCE, least_weight
from wdm_algos.loading.equilibrium import MOVES, ROUND, TOUCHED, reprice, settle, stir
from wdm_algos.loading.walk import PROVEN, UNDECIDED, Walk, capacity_of

MOST_ROUNDS = 40
# After each so many rounds a cut is sought, and the trial is given up unless its overload has fallen to this share.
ROUNDS_BETWEEN_LOOKS, PACE = 5, 0.6
# A limit falls by this share of the overload, and rises again by that share of the room.
TIGHTENING, EASING = 0.6, 0.2
GRADES = (1, 2, 4, 24)  # the highest weights of the cuts that are tried
# Without proof, this share of the weighed overload is assumed to be beyond help. It holds until the columns change.
ASSUMED_LACK = 0.7


@step
def fits(walk: Walk, length: int, allowed: float) -> bool:
    """True once all fits, and the columns cost at most `allowed` more. `length` is that of the trial's chain."""
    flow, guide, rise, counted, was_over = walk.flow, walk.table.guide, 0.0, 0, True
    least = earlier = math.inf
    for done in range(MOST_ROUNDS + 1):
        for at in range(counted, flow.tally[MOVES]):
            commodity = flow.moves[at, 0]
            rise += flow.moves[at, 3] * (guide[commodity, flow.moves[at, 2]] - guide[commodity, flow.moves[at, 1]])
        has_moved, counted, over, is_stranded = flow.tally[MOVES] > counted, flow.tally[MOVES], 0.0, False
        for at in range(flow.tally[TOUCHED]):
            excess = flow.load[flow.touched[at]] - capacity_of(walk, flow.touched[at]) - TOLERANCE
            over += max(excess, 0.0)
            is_stranded |= excess > 0 and flow.toll[flow.touched[at]] > 0
        if not over and (rise <= allowed or (done and not (was_over and has_moved))):
            return rise <= allowed
        was_over, least = over > 0, min(least, over)
        if done and is_stranded:
            _learn_cut(walk, length, True, True)
            return False
        if done % ROUNDS_BETWEEN_LOOKS == 0 or done == 1:
            gives_up, earlier = done == MOST_ROUNDS or least > walk.tune[0] * earlier + 2 * flow.width, least
            if done > 1 and over and _learn_cut(walk, length, False, gives_up):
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
def _learn_cut(walk: Walk, length: int, only_dark: bool, gives_up: bool) -> bool:
    """The prices, rounded ever less, are tried as weights. The cut takes the place of that which is longest unused."""
    cuts, flow, ways, highest, cut = walk.cuts, walk.flow, walk.stairs.ways, 1e-9, 0
    for other in range(len(cuts.need)):
        if cuts.last_use[other] < cuts.last_use[cut]:
            cut = other
    for staircase in range(len(walk.taken)):
        cuts.by_staircase[staircase, cut] = 0
    cuts.need[cut] = cuts.slack[NOW, cut] = cuts.slack[IN_TRIAL, cut] = 0
    for resource in range(len(flow.load)):
        highest = max(highest, flow.load[resource] - flow.limit[resource])
    for grades in GRADES:
        offered = loaded = 0.0
        for resource in range(len(flow.load)):
            is_touched, pressure = flow.load_before[resource] >= 0, max(flow.load[resource] - flow.limit[resource], 0.0)
            weight = int(pressure / highest * grades + 0.5) * (is_touched and not only_dark)
            cuts.weight[cut, resource] = weight = grades if flow.toll[resource] else weight
            offered, loaded = offered + weight * capacity_of(walk, resource), loaded + weight * flow.load[resource]
        need = least_weight(cuts, walk.table, flow, cut)
        if need > offered + TOLERANCE:
            walk.figures[PROVEN] += 1
            break
    else:
        if not gives_up:
            return False
        walk.figures[UNDECIDED] += 1
        need = offered + 1 + ASSUMED_LACK * max(loaded - offered, 0.0)
    for resource in range(len(flow.load)):
        if flow.toll[resource] and not _offers_relief(walk, resource):
            cuts.weight[cut, resource] = 0
        cuts.by_staircase[resource // ways, cut] += cuts.weight[cut, resource]
    for at in range(length):
        staircase, capacity = walk.chain[at, 0], walk.stairs.capacity
        offered += cuts.by_staircase[staircase, cut] * (capacity[walk.chain[at, 1]] - capacity[walk.taken[staircase]])
    cuts.need[cut] = min(need, offered)
    cuts.slack[NOW, cut], cuts.is_stale[cut], cuts.last_use[cut] = offered - cuts.need[cut], False, flow.tally[ROUND]
    return True


@inline_step
def _offers_relief(walk: Walk, resource: int) -> bool:
    """Whether it lies on a column of any commodity that `least_weight` has just found on the cut."""
    entries, flow = walk.table.entries, walk.flow
    for at in range(entries.start[resource], entries.start[resource + 1]):
        if flow.visited[walk.table.commodity[entries.items[at]]] == flow.tally[ROUND]:
            return True
    return False
