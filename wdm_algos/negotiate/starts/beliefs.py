"""Belief propagation: how likely each channel is to be needed by those who have not chosen yet.

A *chooser* takes one wavelength on one of its routes, or is left over. Until it chooses, it lays a *claim* on each
wavelength of each lane of those routes: the odds that it would take the channel if nobody else wanted it. The *demand*
for a channel is 1 plus its claims. To a chooser, a route on a wavelength weighs the inverse of the product of the
others' demands along it. So it shuns the channels that others can least do without.
"""

from typing import NamedTuple

from wdm_algos.jit.compiled import inline_step, lean_kernel, step
from wdm_algos.jit.primitives import (
    FLOATS,
    added,
    all_of,
    by_reference,
    capped,
    floored,
    less,
    over,
    read,
    smallest,
    times,
    total,
    write,
)
from wdm_algos.kernels.chance import random_share
from wdm_algos.model import Array, Ragged

LEFT_OVER = -1
# These keep 32-bit floats in range.
TAKEN = 1e9  # the scarcity of a channel that is free on no fiber
HOPS_UNSCALED = 3  # a product is scaled back after so many
FAR_BEHIND = 1e10  # it is cut where it lags this far
WIDEST_SCALE = 1e150
# A claim is a part of a sum from which it must be taken out again.
HIGHEST_CLAIM, LEAST_DOUBT = 1e4, 1e-6


class Choosers(NamedTuple):
    """In the order in which they choose."""

    lanes: Ragged  # of all its routes, each once. Their positions here are the rows of `Beliefs.claims`.
    first_route: Array
    routes: Ragged  # for each hop, which of its chooser's lanes it is on, from 0
    bias: Array  # by route: its weight on an empty board, where being left over weighs 1
    route: Array  # by chooser, like the next: what it chose
    wavelength: Array


class Beliefs(NamedTuple):
    choosers: Choosers
    claims: Array
    demand: Array  # [lane, wavelength], like the next two
    free: Array  # the fibers on which it is still free
    scarcity: Array  # 1 over that, or TAKEN
    scarcity_of: Array  # by the number of free fibers
    rivalry: Array  # working space by a chooser's lanes: the others' demand for each free channel
    chance: Array  # the same: how likely it is to take the wavelength there
    weight: Array  # working space by a chooser's routes, to be multiplied by the next
    scale: Array
    random: Array
    jitter: float


@lean_kernel
def take_turns(whole: Beliefs, begin: int, end: int, choosing: bool) -> None:
    """These choosers one after another revise their claims, or else choose for good."""
    beliefs = by_reference(whole)
    for chooser in range(begin, end):
        weights = _weigh(beliefs, chooser)
        if choosing:
            _choose(beliefs, chooser)
        else:
            _claim(beliefs, chooser, weights)


@inline_step
def _rows_of(choosers: Choosers, chooser: int) -> range:
    return range(choosers.lanes.start[chooser], choosers.lanes.start[chooser + 1])


@inline_step
def _routes_of(choosers: Choosers, chooser: int) -> range:
    return range(choosers.first_route[chooser], choosers.first_route[chooser + 1])


@inline_step
def _steps_of(choosers: Choosers, route: int) -> range:
    return range(choosers.routes.start[route], choosers.routes.start[route + 1])


@inline_step
def _columns(beliefs: Beliefs) -> range:
    return range(0, beliefs.demand.shape[1], FLOATS)


@inline_step
def _weigh(beliefs: Beliefs, chooser: int) -> float:
    """Fill `rivalry`, `weight` and `scale`. Return the sum of the weights of all that the chooser can do."""
    choosers = beliefs.choosers
    for place, row in enumerate(_rows_of(choosers, chooser)):
        lane = choosers.lanes.items[row]
        for column in _columns(beliefs):
            others = floored(less(read(beliefs.demand, lane, column), read(beliefs.claims, row, column)), all_of(1.0))
            rivalry = capped(times(others, read(beliefs.scarcity, lane, column)), all_of(TAKEN))
            write(beliefs.rivalry, place, column, rivalry)
    weights = 1.0
    for number, route in enumerate(_routes_of(choosers, chooser)):
        weights += _weigh_route(beliefs, number, route)
    return weights


@inline_step
def _weigh_route(beliefs: Beliefs, number: int, route: int) -> float:
    steps, places = _steps_of(beliefs.choosers, route), beliefs.choosers.routes.items
    scale, shrink, weights = beliefs.choosers.bias[route], 1.0, all_of(0.0)
    for first in range(steps.start, steps.stop, HOPS_UNSCALED):
        end, lowest = min(first + HOPS_UNSCALED, steps.stop), all_of(1e38)
        for column in _columns(beliefs):
            product = all_of(1.0)
            if first > steps.start:
                product = capped(times(read(beliefs.weight, number, column), all_of(shrink)), all_of(FAR_BEHIND))
            for at in range(first, end):
                product = times(product, read(beliefs.rivalry, places[at], column))
            if end == steps.stop:
                product = over(all_of(1.0), product)
                weights = added(weights, product)
            lowest = capped(lowest, write(beliefs.weight, number, column, product))
        if end < steps.stop:
            shrink = 1 / smallest(lowest)
            scale = min(max(scale * shrink, 1 / WIDEST_SCALE), WIDEST_SCALE)
    beliefs.scale[number] = scale
    return scale * total(weights)


@inline_step
def _claim(beliefs: Beliefs, chooser: int, weights: float) -> None:
    choosers = beliefs.choosers
    rows, routes = _rows_of(choosers, chooser), _routes_of(choosers, chooser)
    # With one route all lanes have the same chances, and need only one row.
    several = len(routes) > 1
    for place in range(len(rows) if several else 1):
        for column in _columns(beliefs):
            write(beliefs.chance, place, column, all_of(0.0))
    for number, route in enumerate(routes):
        share, steps = all_of(beliefs.scale[number] / weights), _steps_of(choosers, route)
        for at in range(steps.start, steps.stop if several else steps.start + 1):
            place = choosers.routes.items[at] if several else 0
            for column in _columns(beliefs):
                more = times(read(beliefs.weight, number, column), share)
                write(beliefs.chance, place, column, added(read(beliefs.chance, place, column), more))
    for place, row in enumerate(rows):
        lane = choosers.lanes.items[row]
        for column in _columns(beliefs):
            chance = read(beliefs.chance, place if several else 0, column)
            on_one_fiber = times(chance, capped(read(beliefs.scarcity, lane, column), all_of(1.0)))
            doubt = floored(less(all_of(1.0), on_one_fiber), all_of(LEAST_DOUBT))
            claim = capped(over(times(chance, read(beliefs.rivalry, place, column)), doubt), all_of(HIGHEST_CLAIM))
            others = less(read(beliefs.demand, lane, column), read(beliefs.claims, row, column))
            write(beliefs.demand, lane, column, added(others, write(beliefs.claims, row, column, claim)))


@step
def _choose(beliefs: Beliefs, chooser: int) -> None:
    """Take the heaviest route and wavelength that is free, and withdraw all claims."""
    choosers = beliefs.choosers
    rows, best, chosen, taken = _rows_of(choosers, chooser), 0.0, choosers.first_route[chooser], LEFT_OVER
    for number, route in enumerate(_routes_of(choosers, chooser)):
        for wavelength in range(beliefs.demand.shape[1]):
            weight = beliefs.scale[number] * beliefs.weight[number, wavelength]
            if weight * (1 + beliefs.jitter) > best:
                weight *= 1 + beliefs.jitter * random_share(beliefs.random)
                if weight > best and _is_free(beliefs, rows.start, route, wavelength):
                    best, chosen, taken = weight, route, wavelength
    choosers.route[chooser], choosers.wavelength[chooser] = chosen, taken
    for row in rows:
        lane = choosers.lanes.items[row]
        for column in _columns(beliefs):
            others = less(read(beliefs.demand, lane, column), read(beliefs.claims, row, column))
            write(beliefs.demand, lane, column, others)
    if taken != LEFT_OVER:
        for at in _steps_of(choosers, chosen):
            lane = choosers.lanes.items[rows.start + choosers.routes.items[at]]
            beliefs.free[lane, taken] -= 1
            beliefs.scarcity[lane, taken] = beliefs.scarcity_of[beliefs.free[lane, taken]]


@inline_step
def _is_free(beliefs: Beliefs, first_row: int, route: int, wavelength: int) -> bool:
    choosers = beliefs.choosers
    for at in _steps_of(choosers, route):
        if not beliefs.free[choosers.lanes.items[first_row + choosers.routes.items[at]], wavelength]:
            return False
    return True
