"""Packing as an integer program: how often each pattern is taken.

Patterns tell only rates apart. The offers that admit the same kinds are a *class*, and each kind is dealt out to those.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.grooming.packing.patterns import Patterns, full_patterns, sampled_patterns
from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers, Packing
from wdm_algos.model import Array
from wdm_algos.solvers.integer_program import Program
from wdm_algos.stop import Stop

MOST_PATTERNS, TREE_NODES = 6000, 500
LEAST_SECONDS = 2.0  # even after the time limit, since no plan can be made without a packing


class Bins(NamedTuple):
    """The part of a program that packs the items of one pair of nodes."""

    patterns: Patterns  # by rate
    has_all_patterns: bool
    pattern_class: Array
    rate_of: Array  # by kind of item: its column in the patterns
    taken: Array  # by pattern: the variable
    dealt: Array  # the variables for these kinds and classes
    dealt_kind: Array
    dealt_class: Array
    covered: Array  # by kind: the row that counts how many have a place


def add_bins(program: Program, items: Items, offers: Offers, needed: Array, unit: float) -> Bins:
    """There are at most `items`. Each row of `Bins.covered` must come to `needed`. Costs count in this `unit`."""
    rates, rate_of = np.unique(-items.rate, return_inverse=True)
    is_of_rate = rate_of[:, None] == np.arange(len(rates))
    by_rate, relaxed = Items(-rates, items.number @ is_of_rate), offers._replace(admits=offers.admits @ is_of_rate)
    complete = full_patterns(by_rate, relaxed, MOST_PATTERNS)
    patterns = sampled_patterns(by_rate, relaxed) if complete is None else complete
    classes, offer_class = np.unique(offers.admits, axis=0, return_inverse=True)
    pattern_class, (dealt_class, dealt_kind) = offer_class.reshape(-1)[patterns.offer], np.nonzero(classes)

    taken = program.variables(offers.cost[patterns.offer] / unit, float(items.number.sum()))
    dealt = program.variables(np.zeros(len(dealt_kind)), items.number[dealt_kind])
    covered = program.rows(len(needed), needed, needed)
    program.enter(covered[dealt_kind], dealt, 1)
    places = program.rows(len(classes) * len(rates), lower=0).reshape(len(classes), -1)
    pattern, rate = np.nonzero(patterns.load)
    program.enter(places[pattern_class[pattern], rate], taken[pattern], patterns.load[pattern, rate])
    program.enter(places[dealt_class, rate_of[dealt_kind]], dealt, -1)
    supplied = program.rows(len(offers.room), upper=np.where(offers.supply < ANY_NUMBER, offers.supply, np.inf))
    program.enter(supplied[patterns.offer], taken, 1)
    return Bins(patterns, complete is not None, pattern_class, rate_of, taken, dealt, dealt_kind, dealt_class, covered)


def packed_by_program(items: Items, offers: Offers, stop: Stop) -> Packing | None:
    """None if the items do not fit."""
    program, unit = Program(), float(offers.cost[offers.cost > 0].min(initial=offers.cost.max()) or 1)
    bins = add_bins(program, items, offers, items.number, unit)
    solution = program.solve(max(stop.seconds_left, LEAST_SECONDS), lambda: None, mip_max_nodes=TREE_NODES)
    stop.note(solution.interrupted)
    if solution.values is None:
        return None
    values = np.rint(solution.values).astype(np.int64)
    pattern = np.repeat(np.arange(len(bins.taken)), values[bins.taken])
    places, load = bins.patterns.load[pattern], np.zeros((len(pattern), len(items.rate)), np.int64)
    for kind, own_class, number in zip(bins.dealt_kind, bins.dealt_class, values[bins.dealt], strict=True):
        free = places[:, bins.rate_of[kind]] * (bins.pattern_class[pattern] == own_class)
        seated = np.diff(np.minimum(np.cumsum(free), number), prepend=0)
        load[:, kind] += seated
        places[:, bins.rate_of[kind]] -= seated
    offer, is_used = bins.patterns.offer[pattern], load.any(axis=1)
    cost, bound = float(offers.cost[offer[is_used]].sum()), _bound_by_volume(items, offers)
    if bins.has_all_patterns:
        bound = cost if cost / unit - solution.bound < 2e-6 else max(bound, solution.bound * unit)
    return Packing(offer[is_used], load[is_used], bound)


def _bound_by_volume(items: Items, offers: Offers) -> float:
    is_new = offers.supply == ANY_NUMBER
    left = float(items.rate @ items.number) - float(offers.room[~is_new] @ offers.supply[~is_new])
    return max(left, 0) * float((offers.cost / offers.room)[is_new].min()) if is_new.any() else 0.0
