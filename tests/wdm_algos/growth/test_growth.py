import itertools
import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import wdm
from wdm_algos.growth import planning
from wdm_algos.growth.schedule import cheapest_cover
from wdm_algos.model.fibers import with_fibers

pytestmark = pytest.mark.usefixtures("short_search_for_room")
MODES = {"mode": ["small", "big"], "gbps": [100, 400], "width_ghz": [50, 75], "cost": [1, 3]}
LINK = {"source": ["A"], "target": ["B"], "length_km": [100]}
CHANGES = ("removed", "rerouted", "retuned", "protection_changed")


def prices(**costs):
    return {"item": list(costs), "cost": list(costs.values())}


def column(grown, name):
    return grown.tables["years"][name].to_pylist()


def upgrades(grown, *names):
    return [tuple(row[name] for name in names) for row in grown.tables["upgrades"].to_pylist()]


def one_demand(**stated):
    return {"source": ["A"], "target": ["B"], **{name: [value] for name, value in stated.items()}}


def assert_only_additions(grown):
    for old, new in itertools.pairwise(grown.results):
        changes = wdm.diff(old, new)
        assert [name for name in (*CHANGES, "mode_changed") if changes.get(name)] == []
        assert new.plan.services.kept.sum() == old.services - old.blocked
    if grown.summary["cost"] is not None and not grown.results[0].plan.services.kept.any():
        assert sum(column(grown, "cost_to_buy")) == pytest.approx(grown.summary["cost"])


def random_ring(seed):
    """Five nodes with a chord, and five counts of lightpaths."""
    chance, names = random.Random(seed), "ABCDE"
    links = {"source": [*names, "A"], "target": [*names[1:], "A", "C"]}
    pairs = chance.sample(list(itertools.combinations(names, 2)), 5)
    services = dict(zip(("source", "target"), map(list, zip(*pairs, strict=True)), strict=True))
    return links | {"length_km": [chance.randint(50, 300) for _ in range(6)]}, services, chance


@pytest.mark.parametrize(
    ("stated", "options", "counts"),
    [
        ({"count": 10}, {"growth": 10}, [10, 11, 13, 14]),  # 11 exactly, then 12.1 and 13.31
        ({"count": 1}, {"growth": 30}, [1, 2, 2, 3]),
        # 25, 32.5, 42.25 and 54.9 units. Growing the 3 lightpaths of year 0 would give 4, 6 and 7.
        ({"demand": 25}, {"growth": 30, "channel_rate": 10}, [3, 4, 5, 6]),
        ({"count": 2}, {"growth": 0}, [2, 2, 2, 2]),
    ],
)
def test_lightpaths_grow_from_the_unrounded_demand(stated, options, counts):
    grown = wdm.grow(wdm.read(LINK, one_demand(**stated)), years=3, **options)
    assert column(grown, "services") == counts
    assert column(grown, "cost") == column(grown, "cost_to_buy") == [None] * 4
    assert_only_additions(grown)


def test_a_named_service_keeps_its_name_and_rows_of_one_demand_grow_together():
    services = {"source": [*"AAA"], "target": [*"BBB"], "service_id": ["x", "d#1", "d#2"], "demand_id": [None, *"dd"]}
    grown = wdm.grow(wdm.read(LINK, services), years=1, growth=50)
    assert [list(result.plan.services.ids) for result in grown.results] == [
        ["x", "d#1", "d#2"],
        ["x", "x#2", "d#1", "d#2", "d#3"],
    ]


def test_a_fiber_is_bought_in_the_year_that_needs_it():
    # 3, 6 and 12 lightpaths on fibers of 4. A fiber costs 100 km and two degrees of 5.
    problem = wdm.read(LINK, one_demand(count=3))
    grown = wdm.grow(problem, years=2, growth=100, wavelengths=4, prices=prices(fiber_km=1, degree=5))
    assert (column(grown, "fibers"), column(grown, "cost_to_buy")) == ([1, 2, 3], [110, 110, 110])
    assert column(grown, "cost_lower_bound") == column(grown, "cost") == [110, 220, 330]
    assert column(grown, "optimal") == [True] * 3
    assert upgrades(grown, "year", "upgrade", "fiber", "ran_out") == [(1, "fiber", 2, True), (2, "fiber", 3, True)]


def test_the_l_band_is_lit_in_the_year_that_needs_it():
    # The C band holds 4 blocks of 96 slots, so 5 need the L band.
    problem = wdm.read(LINK, one_demand(count=3, slots=96))
    grown = wdm.grow(problem, years=2, growth=30, bands="C,L", fibers=1, prices=prices(degree=5, degree_l=7))
    assert (column(grown, "services"), column(grown, "cost_to_buy")) == ([3, 4, 6], [10, 0, 14])
    assert upgrades(grown, "year", "upgrade", "band") == [(2, "band", "L")]


def test_each_year_takes_the_cheapest_of_the_last_year_s_services_that_cover_it():
    # 900 Gb/s take two big modes and a small one, at 2 x (3 + 3 + 1). 100 Gb/s take the small one, and 300 a big one.
    grown = wdm.grow(wdm.read(LINK, one_demand(demand=100)), years=2, growth=200, equipment=MODES)
    assert column(grown, "gbps_carried") == [100, 300, 900]
    assert (column(grown, "cost"), column(grown, "cost_to_buy")) == ([2, 8, 14], [2, 6, 6])
    assert_only_additions(grown)


def test_rows_in_a_stated_mode_gain_services_in_that_mode():
    grown = wdm.grow(wdm.read(LINK, one_demand(count=10, mode="small")), years=2, growth=10, equipment=MODES)
    assert (column(grown, "services"), column(grown, "gbps_asked")) == ([10, 11, 13], [1000, 1100, 1210])


def test_the_cheapest_cover_is_that_of_brute_force():
    chance = random.Random(0)
    for _ in range(60):
        rates, costs = (np.array([chance.randint(1, 9) for _ in range(6)], float) for _ in range(2))
        gbps = chance.randint(1, int(rates.sum()))
        subsets = (list(each) for size in range(7) for each in itertools.combinations(range(6), size))
        taken = cheapest_cover(rates, costs, gbps)
        assert rates[taken].sum() >= gbps
        assert costs[taken].sum() == min(costs[each].sum() for each in subsets if rates[each].sum() >= gbps)


def test_later_traffic_does_not_block_earlier_traffic():
    # Alone, year 1 would block the long service to carry two short ones.
    links = {"source": [*"AB"], "target": [*"BC"], "fibers": [1, 1], "wavelengths": [1, 1]}
    problem = wdm.read(links, {"source": [*"AAB"], "target": [*"CBC"], "year": [0, 1, 1]})
    assert wdm.plan(problem).blocked == 1
    grown = wdm.grow(problem)
    assert (column(grown, "blocked"), grown.summary["first_blocked_year"]) == ([0, 2], 1)
    assert_only_additions(grown)


def test_the_latest_year_that_fits_is_planned_with_foresight():
    # Year 0 has two routes. Only the long one leaves link B-C to year 1, and nothing has room for year 2.
    links = {"source": [*"ABADE"], "target": [*"BCDEC"], "fibers": [1] * 5, "wavelengths": [1] * 5}
    services = {"source": [*"ABAA"], "target": [*"CCBC"], "year": [0, 1, 1, 2]}
    assert column(wdm.grow(wdm.read(links, services)), "blocked") == [0, 0, 1]


@pytest.mark.parametrize("seed", [1, 3])
def test_five_years_cost_no_more_than_keeping_year_by_year_or_the_last_year_alone(seed):
    links, pairs, chance = random_ring(seed)
    counts, options = [chance.randint(1, 2) for _ in range(5)], {"wavelengths": 4, "iterations": 5}
    options |= {"prices": prices(fiber_km=0.1, degree=4, converter=3)}
    grown, kept = wdm.grow(wdm.read(links, pairs | {"count": counts}), years=5, growth=30, **options), None
    for year in range(6):
        services = pairs | {"count": [math.ceil(count * Fraction(13, 10) ** year) for count in counts]}
        kept = wdm.plan(wdm.read(links, services, keep=kept), **options)
        assert grown.results[year].services == kept.services
    assert grown.summary["cost"] <= min(
        kept.summary["cost"], wdm.plan(wdm.read(links, services), **options).summary["cost"]
    )
    assert_only_additions(grown)


def test_keeping_year_by_year_stands_where_the_search_for_the_last_year_does_worse(monkeypatch):
    def wasteful(network, services, options, progress, plan=planning.plan):
        """Puts the second service on a fiber of its own, unless the first is kept."""
        found = plan(network, services, options, progress)
        if len(services) == 2 and not services.kept.any():
            found = replace(found, network=with_fibers(found.network, np.array([2])), optimal=False)
            found.fiber[1] = 2
        return found

    monkeypatch.setattr(planning, "plan", wasteful)
    grown = wdm.grow(wdm.read(LINK, one_demand(count=1)), years=1, growth=100, prices=prices(fiber_km=1))
    assert column(grown, "cost") == [100, 100]


def test_guard_early_years_light_hardly_more_fibers_than_their_load_needs():
    ring = {"source": list(range(7)), "target": [*range(1, 7), 0]}
    grown = wdm.grow(wdm.read(ring), years=2, growth=100, all_pairs=2, wavelengths=16, iterations=20)
    for result in grown.results:
        load = np.bincount(result.plan.paths.items >> 1)
        assert result.fibers == np.ceil(load / 16).sum()
    assert_only_additions(grown)


@pytest.mark.parametrize(
    "options",
    [
        {"protection": "dedicated", "reach_km": 300},
        {"protection": "shared"},
        {"directed": True, "slots": 2},
        {"equipment": MODES, "wavelengths": 16, "protection": "dedicated"},
    ],
    ids=lambda options: " ".join(options),
)
def test_every_year_is_valid_and_keeps_the_one_before(options):
    links, pairs, _ = random_ring(1)
    services = pairs | {"count": [2] * 5, "year": [0, 0, 1, 0, 2], "diverse_from": ["e", *[None] * 4]}
    problem = wdm.read(links, services | {"service_id": [*"abcde"]})
    grown = wdm.grow(problem, years=3, growth=50, **{"wavelengths": 4, "iterations": 5} | options)
    assert [wdm.verify(result).faults for result in grown.results] == [[]] * 4
    assert_only_additions(grown)


def test_what_is_kept_stays_and_is_not_bought_again():
    options = {"wavelengths": 4, "prices": prices(fiber_km=1)}
    lit = wdm.plan(wdm.read(LINK, one_demand(count=3, service_id="old")), **options)
    grown = wdm.grow(wdm.read(LINK, one_demand(count=2), keep=lit), years=2, growth=100, **options)
    assert (column(grown, "services"), column(grown, "cost_to_buy")) == ([5, 7, 11], [100, 0, 100])
    assert upgrades(grown, "year", "fiber") == [(0, 2), (2, 3)]
    assert wdm.diff(lit, grown.results[2])["unchanged"] == 3


def test_years_are_a_warning_to_a_single_plan_and_none_to_a_growth():
    rows = {"source": ["A", "A"], "target": ["B", "B"], "year": [0, 1]}
    problem = wdm.read({"source": ["A"], "target": ["B"]}, rows)
    with pytest.raises(wdm.InputError, match="planned at once"):
        wdm.plan(problem, strict=True)
    assert [each.services for each in wdm.grow(problem, strict=True).results] == [1, 2]
