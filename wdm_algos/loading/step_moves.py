"""Simulated annealing over the steps taken. The load fits them at all times.

A trial changes a short chain of steps, so that no known cut is violated. Only then are units moved to make it fit.
"""

import math
from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import by_reference
from wdm_algos.kernels.chance import happens, random_bits
from wdm_algos.loading.cuts import IN_TRIAL, NOW, TOLERANCE, Cuts, change_capacity, least_weight, violated_cut
from wdm_algos.loading.equilibrium import (
    MOVES,
    ROUND,
    TOUCHED,
    WORK,
    ColumnTable,
    Flow,
    end_trial,
    price,
    reprice,
    settle,
    stir,
    visit,
)
from wdm_algos.loading.staircases import Staircases, cost_of_steps, peak_load, rise_in_cost, step_for
from wdm_algos.model import Array

LONGEST_CHAIN = 12
# The cells of `Walk.figures`.
BEST_COST, FLOW_COST, LEAST_FLOW_COST, STEPS_COST, TRIALS, FITS, ACCEPTED, PROVEN, UNDECIDED = range(9)


class Terms(NamedTuple):
    temperature: float
    work: float
    depth: int
    rounds: int
    look: int
    eta: float
    up: float
    go: float
    count_guide: float
    hopeless: float
    decay: float
    pace: float
    guess: float
    kick: float


class Walk(NamedTuple):
    stairs: Staircases
    table: ColumnTable
    flow: Flow
    cuts: Cuts
    taken: Array  # by staircase: its step
    bar: Array  # by staircase: the toll while it has no capacity
    movable: Array  # the staircases that have several steps
    chain: Array  # rows of a staircase and the step that it had
    needed: Array  # room for a step of each staircase
    best: Array  # the cheapest `Flow.count` so far
    figures: Array
    random: Array


@lean_kernel
def anneal(whole: Walk, terms: Terms) -> None:
    """Make trials at one temperature until the work is done."""
    walk = by_reference(whole)
    flow, figures = walk.flow, walk.figures
    figures[STEPS_COST] = cost_of_steps(walk.stairs, walk.taken)
    _record(walk)
    for resource in range(len(flow.load)):
        reprice(flow, resource)
        if flow.load[resource] > _capacity(walk, resource) + TOLERANCE:
            stir(flow, resource)
    is_overloaded = flow.tally[TOUCHED] > 0
    for commodity in range(len(flow.in_use)):
        visit(walk.table, flow, commodity)
    _conclude(walk, 0, 0.0, _fits(walk, terms, 0, math.inf if is_overloaded else 0.0) or is_overloaded)
    end = flow.tally[WORK] + terms.work
    while flow.tally[WORK] < end and len(walk.movable):
        _trial(walk, terms)


@step
def _trial(walk: Walk, terms: Terms) -> None:
    """A step goes up where a cut asks for it, and otherwise down while the chain is too dear."""
    stairs, random, length, paid, cut = walk.stairs, walk.random, 0, 0.0, -1
    allowed = -terms.temperature * math.log((random_bits(random) + 1) / 2**31)
    # Further capacity may pay for itself on the columns.
    hope = min(walk.figures[FLOW_COST] - walk.figures[LEAST_FLOW_COST], 4.0) * (random_bits(random) / 2**31) ** 4
    walk.figures[TRIALS] += 1
    is_ready, largest = False, 0.0
    while length < terms.depth and not is_ready:
        walk.flow.tally[WORK] += 30 + len(walk.cuts.need) // 24
        goes_up = cut >= 0 or (not length and happens(random, terms.up))
        staircase = _in_cut(walk, cut, length) if cut >= 0 else _near_chain(walk, length, goes_up)
        if staircase < 0:
            break
        old, new = walk.taken[staircase], _next_step(walk, staircase, goes_up, cut)
        rise = rise_in_cost(stairs, walk.taken, staircase, new)
        paid, largest = paid + rise, max(largest, abs(rise))
        walk.chain[length, 0], walk.chain[length, 1], walk.taken[staircase] = staircase, old, new
        change_capacity(walk.cuts, IN_TRIAL if length else NOW, staircase, stairs.capacity[new] - stairs.capacity[old])
        length += 1
        if paid > allowed + hope + terms.hopeless * largest:
            break
        cut = violated_cut(walk.cuts, walk.table, walk.flow, random)
        is_ready = cut < 0 and paid <= allowed + hope and happens(random, terms.go)
    if is_ready:
        walk.figures[FITS] += 1
        for at in range(length):
            _set_capacity(walk, walk.chain[at, 0], walk.chain[at, 1])
        _conclude(walk, length, paid, _fits(walk, terms, length, allowed - paid))
    else:
        for at in range(length):
            walk.taken[walk.chain[at, 0]] = walk.chain[at, 1]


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
def _set_capacity(walk: Walk, staircase: int, old: int) -> None:
    flow, capacity = walk.flow, walk.stairs.capacity[walk.taken[staircase]]
    for resource in range(staircase * walk.stairs.ways, (staircase + 1) * walk.stairs.ways):
        stir(flow, resource)
        flow.toll[resource], flow.limit[resource] = 0.0 if capacity else walk.bar[staircase], capacity
        reprice(flow, resource)


@step
def _fits(walk: Walk, terms: Terms, length: int, allowed: float) -> bool:
    """Press the load into the steps, by the method of multipliers: each limit moves against its overload.

    True once all fits and the columns cost at most `allowed` more. If nothing can fit, a cut is learnt.
    """
    flow, table, rise, counted, was_over = walk.flow, walk.table, 0.0, 0, True
    least = earlier = math.inf
    for done in range(terms.rounds + 1):
        for at in range(counted, flow.tally[MOVES]):
            commodity, old, new, units = flow.moves[at, 0], flow.moves[at, 1], flow.moves[at, 2], flow.moves[at, 3]
            rise += units * (table.cost[commodity, new] - table.cost[commodity, old]) * (1 - terms.count_guide)
            rise += units * (table.guide[commodity, new] - table.guide[commodity, old]) * terms.count_guide
        has_moved, counted, over = flow.tally[MOVES] > counted, flow.tally[MOVES], 0.0
        for at in range(flow.tally[TOUCHED]):
            resource = flow.touched[at]
            over += max(flow.load[resource] - _capacity(walk, resource) - TOLERANCE, 0.0)
        is_over, least = over > 0, min(least, over)
        if not is_over and rise <= allowed:
            return True
        if not is_over and done and not (was_over and has_moved):
            return False
        was_over = is_over
        if done % terms.look == 0 or done == 1:
            gives_up = done == terms.rounds or least > terms.pace * earlier + 2 * flow.width
            earlier = least
            if done > 1 and is_over and _learn_cut(walk, terms, length, gives_up):
                return False
        for at in range(flow.tally[TOUCHED] * (done > 0)):
            resource, capacity = flow.touched[at], _capacity(walk, flow.touched[at])
            excess = flow.load[resource] - capacity
            limit = min(
                flow.limit[resource]
                - (terms.eta * excess + terms.kick * flow.width if excess > TOLERANCE else terms.decay * excess),
                capacity,
            )
            if limit != flow.limit[resource]:
                stir(flow, resource)
                flow.limit[resource] = limit
                reprice(flow, resource)
        settle(table, flow, random_bits(walk.random))
    return False


@inline_step
def _capacity(walk: Walk, resource: int) -> float:
    return walk.stairs.capacity[walk.taken[resource // walk.stairs.ways]]


@step
def _learn_cut(walk: Walk, terms: Terms, length: int, gives_up: bool) -> bool:
    """The prices, rounded ever less, are tried as weights. If the trial is given up unproven, the last is barred."""
    cuts, flow, ways, highest, cut = walk.cuts, walk.flow, walk.stairs.ways, 0.0, 0
    for other in range(len(cuts.need)):
        if cuts.last_use[other] < cuts.last_use[cut]:
            cut = other
    for at in range(flow.tally[TOUCHED]):
        highest = max(highest, _pressure(walk, flow.touched[at]))
    for resource in range(len(flow.load)):
        cuts.weight[cut, resource] = cuts.by_staircase[resource // ways, cut] = 0
    cuts.need[cut] = cuts.slack[NOW, cut] = cuts.slack[IN_TRIAL, cut] = 0
    for grades in (1, 2, 4, 24):
        offered = 0.0
        for at in range(flow.tally[TOUCHED]):
            resource = flow.touched[at]
            cuts.weight[cut, resource] = int(_pressure(walk, resource) / highest * grades + 0.5)
            offered += cuts.weight[cut, resource] * _capacity(walk, resource)
        need = least_weight(cuts, walk.table, flow, cut)
        if need > offered + TOLERANCE:
            walk.figures[PROVEN] += 1
            break
    else:
        if not gives_up:
            return False
        walk.figures[UNDECIDED] += 1
        need = offered + 1
        for at in range(flow.tally[TOUCHED]):
            resource = flow.touched[at]
            need += terms.guess * cuts.weight[cut, resource] * (flow.load[resource] - _capacity(walk, resource))
        need = max(need, offered + 1)
    for at in range(flow.tally[TOUCHED]):
        cuts.by_staircase[flow.touched[at] // ways, cut] += cuts.weight[cut, flow.touched[at]]
    for at in range(length):
        staircase, capacity = walk.chain[at, 0], walk.stairs.capacity
        offered += cuts.by_staircase[staircase, cut] * (capacity[walk.chain[at, 1]] - capacity[walk.taken[staircase]])
    cuts.need[cut] = min(need, offered)
    cuts.slack[NOW, cut], cuts.is_stale[cut], cuts.last_use[cut] = offered - cuts.need[cut], False, flow.tally[ROUND]
    return True


@inline_step
def _pressure(walk: Walk, resource: int) -> float:
    flow = walk.flow
    return price(flow, resource) if flow.load[resource] > flow.limit[resource] else 0.0


@step
def _conclude(walk: Walk, length: int, paid: float, accepted: bool) -> None:
    flow, cuts, figures = walk.flow, walk.cuts, walk.figures
    if not accepted:
        for at in range(length):
            staircase = walk.chain[at, 0]
            walk.taken[staircase] = walk.chain[at, 1]
            _set_capacity(walk, staircase, 0)
        end_trial(flow, False)
        return
    figures[ACCEPTED] += 1
    figures[STEPS_COST] += paid
    for at in range(flow.tally[MOVES]):
        commodity, old, new, units = flow.moves[at, 0], flow.moves[at, 1], flow.moves[at, 2], flow.moves[at, 3]
        figures[FLOW_COST] += units * (float(walk.table.cost[commodity, new]) - float(walk.table.cost[commodity, old]))
    for at in range(flow.tally[TOUCHED]):
        if not _capacity(walk, flow.touched[at]):
            flow.limit[flow.touched[at]] = 0.0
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
            for place in range(flow.count.shape[1]):
                walk.best[commodity, place] = flow.count[commodity, place]
