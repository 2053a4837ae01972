"""Simulated annealing over the steps taken. The load fits them at all times.

A trial changes a short chain of steps, so that no known cut is violated. Only then are units moved to make it fit.
"""

import math

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.chance import happens, random_bits
from wdm_algos.loading.cuts import IN_TRIAL, NOW, TOLERANCE, change_capacity, violated_cut
from wdm_algos.loading.equilibrium import MOVES, TOUCHED, WORK, end_trial, reprice, stir, visit
from wdm_algos.loading.fitting import fits
from wdm_algos.loading.staircases import cost_of_steps, peak_load, rise_in_cost, step_for
from wdm_algos.loading.walk import (
    BEST_COST,
    FLOW_COST,
    LEAST_FLOW_COST,
    PERSISTENCE,
    TRIALS,
    Walk,
    apply_step,
    capacity_of,
)

LONGEST_CHAIN = 12
# The chances that a chain starts with a step up, and that it ends where it can.
STARTS_UP, ENDS = 0.15, 0.9
HOPELESS = 2.5  # a chain is dropped once it is too dear by so many of its largest steps
MOST_HOPE = 4.0  # the steps that cheaper columns may be hoped to pay for
# Short chains fit far more often than long ones. So the chance that one goes on adapts, within these limits, until
# fitting takes so many times the work of drawing chains.
FITTING_FOR_DRAWING, ADAPTING_WORK = 3, 1e8
LEAST, MOST = 0.1, 0.95


@lean_kernel
def anneal(whole: Walk, temperature: float, work: float, trials: float) -> None:
    """Make trials at one temperature, until either the work is done or they are so many.

    First the units may take up new columns. If the load does not fit to begin with, any progress on that is kept.
    """
    walk = by_reference(whole)
    flow, figures = walk.flow, walk.figures
    _record(walk)
    for resource in range(len(flow.load)):
        reprice(flow, resource)
        if flow.load[resource] > capacity_of(walk, resource) + TOLERANCE:
            stir(flow, resource)
    is_overloaded = flow.tally[TOUCHED] > 0
    for commodity in range(len(flow.in_use)):
        visit(walk.table, flow, commodity)
    _conclude(walk, 0, fits(walk, 0, math.inf if is_overloaded else 0.0) or is_overloaded)
    work, trials = flow.tally[WORK] + work, figures[TRIALS] + trials
    while flow.tally[WORK] < work and figures[TRIALS] < trials and len(walk.movable):
        figures[TRIALS] += 1
        _trial(walk, -temperature * math.log((random_bits(walk.random) + 1) / 2**31))


@step
def _trial(walk: Walk, allowed: float) -> None:
    """A step goes up where a cut asks for it, and otherwise down while the chain costs more than is `allowed`."""
    stairs, random, length, paid, cut = walk.stairs, walk.random, 0, 0.0, -1
    hope = min(walk.figures[FLOW_COST] - walk.figures[LEAST_FLOW_COST], MOST_HOPE) * (random_bits(random) / 2**31) ** 4
    is_ready, largest, started = False, 0.0, walk.flow.tally[WORK]
    while length < LONGEST_CHAIN and not is_ready and (not length or happens(random, walk.figures[PERSISTENCE])):
        walk.flow.tally[WORK] += 30 + len(walk.cuts.need) // 24
        goes_up = cut >= 0 or (not length and happens(random, STARTS_UP))
        staircase = _in_cut(walk, cut, length) if cut >= 0 else _near_chain(walk, length, goes_up)
        if staircase < 0:
            break
        old, new = walk.taken[staircase], _next_step(walk, staircase, goes_up, cut)
        rise = rise_in_cost(stairs, walk.taken, staircase, new)
        paid, largest = paid + rise, max(largest, abs(rise))
        walk.chain[length, 0], walk.chain[length, 1], walk.taken[staircase] = staircase, old, new
        change_capacity(walk.cuts, IN_TRIAL if length else NOW, staircase, stairs.capacity[new] - stairs.capacity[old])
        length += 1
        if paid > allowed + hope + HOPELESS * largest:
            break
        cut = violated_cut(walk.cuts, walk.table, walk.flow, random)
        is_ready = cut < 0 and paid <= allowed + hope and happens(random, ENDS)
    drawn = walk.flow.tally[WORK]
    if is_ready:
        for at in range(length):
            apply_step(walk, walk.chain[at, 0])
        _conclude(walk, length, fits(walk, length, allowed - paid))
    else:
        for at in range(length):
            walk.taken[walk.chain[at, 0]] = walk.chain[at, 1]
    balance = FITTING_FOR_DRAWING * (drawn - started) - (walk.flow.tally[WORK] - drawn)
    walk.figures[PERSISTENCE] = min(max(walk.figures[PERSISTENCE] + balance / ADAPTING_WORK, LEAST), MOST)


@inline_step
def _may_move(walk: Walk, staircase: int, length: int, goes_up: bool) -> bool:
    first, now = walk.stairs.first, walk.taken[staircase]
    may = now + 1 < first[staircase + 1] if goes_up else now > first[staircase]
    for at in range(length):
        may &= walk.chain[at, 0] != staircase
    return may


@step
def _in_cut(walk: Walk, cut: int, length: int) -> int:
    """A staircase that can go up, drawn by its weight, or -1."""
    chosen, total = -1, 0
    for resource in range(len(walk.flow.load)):
        weight = walk.cuts.weight[cut, resource]
        if weight and _may_move(walk, resource // walk.stairs.ways, length, True):
            total += weight * weight
            if random_bits(walk.random) * total < weight * weight << 31:
                chosen = resource // walk.stairs.ways
    walk.flow.tally[WORK] += len(walk.flow.load) // 3
    return chosen


@step
def _near_chain(walk: Walk, length: int, goes_up: bool) -> int:
    """A neighbour of the chain that can move, or now and then any staircase. -1 if none is found."""
    neighbours, random = walk.stairs.neighbours, walk.random
    for _ in range(6):
        staircase = walk.movable[random_bits(random) % len(walk.movable)]
        if length and happens(random, 0.9):
            near = walk.chain[length - 1 - random_bits(random) % length * happens(random, 0.6), 0]
            size = neighbours.start[near + 1] - neighbours.start[near]
            staircase = neighbours.items[neighbours.start[near] + random_bits(random) % size] if size else staircase
        if _may_move(walk, staircase, length, goes_up):
            return staircase
    return -1


@step
def _next_step(walk: Walk, staircase: int, goes_up: bool, cut: int) -> int:
    """Mostly the adjacent one. But steps may be small beside what is lacking, or only the first one dear."""
    stairs, now, random = walk.stairs, walk.taken[staircase], walk.random
    lowest, top, stride = stairs.first[staircase], stairs.first[staircase + 1] - 1, 1 + happens(random, 0.1)
    if not goes_up:
        fitting = step_for(stairs, staircase, peak_load(stairs, walk.flow.load, staircase), now)
        return lowest if happens(random, 0.06) else max(min(now - stride, fitting), lowest)
    if cut >= 0 and happens(random, 0.5):
        lacking = -walk.cuts.slack[IN_TRIAL, cut] / walk.cuts.by_staircase[staircase, cut]
        return max(step_for(stairs, staircase, stairs.capacity[now] + lacking, now), now + 1)
    return min(now + stride, top)


@step
def _conclude(walk: Walk, length: int, accepted: bool) -> None:
    flow, cuts, cost = walk.flow, walk.cuts, walk.table.cost
    if not accepted:
        for at in range(length):
            walk.taken[walk.chain[at, 0]] = walk.chain[at, 1]
            apply_step(walk, walk.chain[at, 0])
        end_trial(flow, False)
        return
    for at in range(flow.tally[MOVES]):
        commodity, old, new, units = flow.moves[at, 0], flow.moves[at, 1], flow.moves[at, 2], flow.moves[at, 3]
        walk.figures[FLOW_COST] += units * (float(cost[commodity, new]) - float(cost[commodity, old]))
    for cut in range(len(cuts.need) * (length > 0)):
        cuts.slack[NOW, cut] = cuts.slack[IN_TRIAL, cut]
    end_trial(flow, True)
    _record(walk)


@step
def _record(walk: Walk) -> None:
    """Price the load on the steps that it really needs, and keep it if it is the cheapest so far."""
    flow, stairs = walk.flow, walk.stairs
    for staircase in range(len(walk.taken)):
        load = peak_load(stairs, flow.load, staircase)
        walk.needed[staircase] = step_for(stairs, staircase, load, walk.taken[staircase])
    cost = walk.figures[FLOW_COST] + cost_of_steps(stairs, walk.needed)
    flow.tally[WORK] += 3 * len(walk.taken)
    if cost < walk.figures[BEST_COST] - 1e-6:
        walk.figures[BEST_COST] = cost
        for commodity in range(len(flow.in_use)):
            for place in range(flow.units.shape[1]):
                walk.best[commodity, place] = flow.units[commodity, place]
