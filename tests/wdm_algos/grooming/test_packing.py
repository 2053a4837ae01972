"""Bin packing, against trying every way to deal the items into bins."""

import math
from functools import cache
from itertools import product

import numpy as np
import pytest

from wdm_algos.grooming.packing import packer, program
from wdm_algos.grooming.packing.problem import ANY_NUMBER, Items, Offers
from wdm_algos.stop import Stop


def random_problem(seed):
    random = np.random.default_rng(seed)
    items = Items(np.sort(random.choice([3, 10, 10, 25, 40, 60], 3))[::-1].copy(), random.integers(1, 4, 3))
    supply, admits = np.array([ANY_NUMBER] * 3 + [1, 1]), random.random((5, 3)) < 0.8
    admits[0] = True
    room, cost = np.append(100, random.choice([30, 50, 100, 200], 4)), random.integers(1, 9, 5) * (supply > 1) * 1.0
    return items, Offers(room, random.choice([2, 4, ANY_NUMBER], 5), cost, supply, admits)


def holds(items, offers, offer, load):
    fits = items.rate @ load <= offers.room[offer] and sum(load) <= offers.ports[offer]
    return fits and offers.admits[offer][np.array(load) > 0].all()


def least_cost(items, offers):
    @cache
    def rest(left, used):
        loads = [load for load in product(*(range(count + 1) for count in left)) if any(load)]
        costs = (
            offers.cost[offer] + rest(tuple(np.subtract(left, load)), used | {offer} if offer > 2 else used)
            for load, offer in product(loads, set(range(5)) - used)
            if holds(items, offers, offer, load)
        )
        return min(costs, default=math.inf) if any(left) else 0

    return rest(tuple(items.number), frozenset())


def checked_cost(items, offers, packing):
    assert packing.load.sum(axis=0).tolist() == items.number.tolist()
    assert all(holds(items, offers, *each) for each in zip(packing.offer, packing.load, strict=True))
    assert (np.bincount(packing.offer, minlength=len(offers.room)) <= offers.supply).all()
    return offers.cost[packing.offer].sum()


@pytest.mark.parametrize("method", ["table", "program"])
def test_both_methods_reach_and_prove_the_least_cost(method, monkeypatch):
    monkeypatch.setattr(packer, "packed_by_program" if method == "table" else "packed_by_table", lambda *_: None)
    for items, offers in map(random_problem, range(12)):
        packing = packer.Packer(Stop()).pack(items, offers)
        assert checked_cost(items, offers, packing) == packing.bound == least_cost(items, offers)


@pytest.mark.parametrize("solver_fails", [False, True])
def test_without_all_patterns_or_the_solver_the_packing_and_its_bound_are_still_valid(solver_fails, monkeypatch):
    monkeypatch.setattr(packer, "packed_by_table", lambda *_: None)
    monkeypatch.setattr(program, "MOST_PATTERNS", 0)
    if solver_fails:
        monkeypatch.setattr(packer, "packed_by_program", lambda *_: None)
    for items, offers in map(random_problem, range(5)):
        packing = packer.Packer(Stop()).pack(items, offers)
        assert packing.bound <= least_cost(items, offers) <= checked_cost(items, offers, packing)


def test_thousands_of_items_fill_their_bins_to_the_brim():
    # 40 + 25 + 25 + 10 fills a bin, and so do ten of 10: 1,000 and 300 bins, with nothing wasted.
    items = Items(np.array([40, 25, 10]), np.array([1000, 2000, 4000]))
    offers = Offers(*(np.array([value]) for value in (100, ANY_NUMBER, 1.0, ANY_NUMBER, [True] * 3)))
    packing = packer.Packer(Stop()).pack(items, offers)
    assert checked_cost(items, offers, packing) == packing.bound == 1300
