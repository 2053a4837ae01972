"""`--minimize cost`: hand-sized cases whose optimum is plain to see."""

from dataclasses import replace

import numpy as np
import pytest

import wdm
from wdm_algos.cost.total import lit_line, whole_cost
from wdm_algos.dimensioning.least_cost.exact import step
from wdm_algos.dimensioning.least_cost.trials import Trials
from wdm_algos.errors import UnsupportedError
from wdm_algos.model import Link, Network, Node, Options, Protection, Ragged, Services, Status
from wdm_algos.model.installed import InstalledBase
from wdm_algos.model.prices import Price, Prices, System
from wdm_algos.model.rules import RouteRule
from wdm_algos.planning import plan

COST = Options(minimize="cost", wavelengths=4)


@pytest.fixture(autouse=True, params=["program", "search"])
def method(request, monkeypatch):
    """These cases are tiny, so the search that larger ones get would otherwise see none of them."""
    if request.param == "search":
        monkeypatch.setattr(step, "MOST_SERVICES", 0)


def priced(links, **prices):
    """Each link is (source, target, km), and perhaps further fields."""
    made = [Link(f"{a}-{b}", a, b, km, **(more[0] if more else {})) for a, b, km, *more in links]
    nodes = tuple(Node(str(at)) for at in range(max(max(link[:2]) for link in links) + 1))
    return Network(nodes, tuple(made), prices=Prices({item: Price(cost) for item, cost in prices.items()}))


def between(*pairs, **fields):
    return Services.between(*zip(*pairs, strict=True), **fields)


TRIANGLE = [(0, 1, 50), (1, 2, 50), (0, 2, 60)]
EACH_SIDE = [(0, 1), (1, 2), (0, 2)]


def test_a_link_stays_dark_where_a_detour_is_cheaper():
    result = plan(priced(TRIANGLE, fiber_km=1), between(*EACH_SIDE), COST)
    assert (whole_cost(result), result.optimal) == (100, True)
    assert lit_line(result).fibers.tolist() == [1, 1, 0]


def test_a_regenerator_that_the_detour_needs_is_weighed_against_the_link():
    services = between(*EACH_SIDE, reach_km=np.full(3, 80.0))
    cheap, dear = (plan(priced(TRIANGLE, fiber_km=1, converter=price), services, COST) for price in (59, 61))
    assert (whole_cost(cheap), cheap.converter_count) == (100 + 59, 1)
    assert (whole_cost(dear), dear.converter_count) == (160, 0)


def test_the_fifth_service_takes_a_detour_instead_of_a_second_fiber():
    result = plan(priced(TRIANGLE, fiber_km=1), between(*[(0, 2)] * 5, (0, 1), (1, 2)), COST)
    # With 0-2 dark, both other links would need two fibers.
    assert whole_cost(result) == 160


def test_systems_are_mixed_and_a_dark_link_gets_none():
    offer = {"systems": (System("small", 1, 3), System("large", 4, 8))}
    dear = {"systems": (System("large", 4, 80),)}
    result = plan(priced([(0, 1, 1, offer), (0, 1, 1, dear)]), between(*[(0, 1)] * 5), COST)
    assert sorted(system.name for system in result.network.links[0].fiber_systems) == ["large", "small"]
    assert (whole_cost(result), result.network.links[1].wavelengths) == (11, ())


def test_a_limit_on_fibers_makes_the_larger_system_necessary():
    offer = {"systems": (System("small", 2, 1), System("large", 4, 9))}
    network, services = priced([(0, 1, 1, offer)]), between(*[(0, 1)] * 4)
    assert [whole_cost(plan(network, services, replace(COST, max_fibers=most))) for most in (2, 1)] == [2, 9]


def test_the_routes_stay_where_channels_are_cheapest():
    links = [(0, 1, 1, {"channel_cost": 1.0}), (1, 2, 1, {"channel_cost": 1.0}), (0, 2, 1, {"channel_cost": 3.0})]
    assert whole_cost(plan(priced(links), between((0, 2), (0, 2)), COST)) == 4


def test_shortest_routes_are_kept_although_a_detour_is_cheaper():
    result = plan(priced(TRIANGLE, fiber_km=1), between(*EACH_SIDE), replace(COST, routing="shortest"))
    assert whole_cost(result) == 160


def test_backups_that_share_need_no_second_fiber():
    ring = [(0, 1, 10), (1, 2, 10), (2, 3, 10), (3, 0, 10)]
    options = replace(COST, wavelengths=2)
    # Each link has one working path, and the backups of the three others. Those never fail together.
    shared, dedicated = (
        plan(priced(ring, fiber_km=1), between(*(link[:2] for link in ring), protection=kind), options)
        for kind in (Protection.SHARED, Protection.DEDICATED)
    )
    assert (whole_cost(shared), whole_cost(dedicated)) == (40, 80)


@pytest.mark.parametrize("routing", ["simple", "dsp"])
def test_routings_that_fix_the_routes_otherwise_are_refused(routing):
    with pytest.raises(UnsupportedError, match=routing):
        plan(priced(TRIANGLE, fiber_km=1), between(*EACH_SIDE), replace(COST, routing=routing))


@pytest.mark.parametrize("algorithm", ["negotiate", "lpf", "cfz", "dpp"])
def test_a_limit_on_fibers_holds_without_prices(algorithm):
    network, options = (
        replace(priced([(0, 1, 1)]), prices=None),
        Options(wavelengths=4, max_fibers=2, algorithm=algorithm),
    )
    result = plan(network, between(*[(0, 1)] * 9), options)
    assert (result.network.links[0].fibers, result.count(Status.BLOCKED)) == (2, 1)


def test_under_a_limit_on_fibers_the_narrower_mode_is_chosen():
    modes = {"mode": ["wide", "narrow"], "gbps": [100, 100], "width_ghz": [100, 50], "cost": [1, 2]}
    problem = wdm.read({"source": ["A"], "target": ["B"]}, {"source": ["A"], "target": ["B"], "gbps": [400]})
    result = wdm.plan(problem, equipment=modes, wavelengths=8, max_fibers=2)
    assert (result.blocked, result.cost) == (0, 4 * 2 * 2)


@pytest.mark.parametrize(("degree", "cost"), [(1, 2 * 2 + 4), (3, 2 * 4 + 6)])
def test_transceivers_are_traded_against_fibers(degree, cost):
    modes = {"mode": ["wide", "narrow"], "gbps": [100, 100], "width_ghz": [100, 50], "cost": [1, 2]}
    problem = wdm.read({"source": ["A"], "target": ["B"]}, {"source": ["A"], "target": ["B"], "gbps": [200]})
    assert wdm.plan(problem, equipment=modes, wavelengths=8, prices={"degree": degree}).cost == cost


@pytest.mark.parametrize(("degree_l", "cost", "fibers"), [(5, 10 + 2 + 10, 1), (7, 2 * (10 + 2), 2)])
def test_the_l_band_is_weighed_against_a_second_fiber(degree_l, cost, fibers):
    links, services = {"source": ["A"], "target": ["B"], "length_km": [10]}, {"source": ["A"], "target": ["B"]}
    prices = {"fiber_km": 1, "degree": 1, "degree_l": degree_l}
    # Six of these fill a band.
    result = wdm.plan(wdm.read(links, services | {"count": [7], "slots": [64]}), bands="C,L", prices=prices)
    assert (result.cost, result.summary["fibers"]) == (cost, fibers)


def test_only_one_of_two_fibers_lights_its_l_band():
    links, services = {"source": ["A"], "target": ["B"], "length_km": [10]}, {"source": ["A"], "target": ["B"]}
    prices = {"fiber_km": 1, "degree": 1, "degree_l": 2}
    result = wdm.plan(wdm.read(links, services | {"count": [14], "slots": [64]}), bands="C,L", prices=prices)
    assert result.cost == 2 * (10 + 2) + 4


def test_new_services_fill_what_is_lit_and_keep_their_rules():
    links = {"source": ["A", "B", "A"], "target": ["B", "C", "C"], "length_km": [50, 50, 10]}
    old = {"service_id": ["ab", "bc"], "source": ["A", "B"], "target": ["B", "C"]}
    kept = wdm.plan(wdm.read(links, old), prices={"fiber_km": 1}, routing="shortest")
    new = {"service_id": ["ac"], "source": ["A"], "target": ["C"]}
    free, quick = (
        wdm.plan(wdm.read(links, new | rule, keep=kept), prices={"fiber_km": 1})
        for rule in ({}, {"max_latency_ms": [0.1]})
    )
    assert (free.cost_to_buy, quick.cost_to_buy) == (0, 10)
    assert wdm.plan(wdm.read(links, keep=kept), prices={"fiber_km": 1}).cost == 100


def test_a_time_limit_of_0_gives_a_valid_plan_with_a_bound():
    result = plan(priced(TRIANGLE, fiber_km=1), between(*EACH_SIDE), replace(COST, time_limit=0))
    assert result.count(Status.PLANNED) == 3
    assert 0 < result.cost_lower_bound <= 100 <= whole_cost(result)


def test_the_first_design_does_not_count_on_gaps_that_are_too_narrow(monkeypatch):
    # Kept blocks of 2 slots leave 19 gaps of 3 on the first fiber. None holds a new block of 4.
    lit = InstalledBase(np.ones(20, np.int32), np.arange(1, 100, 5, dtype=np.int32))
    given, slots = Ragged.from_lists([[0], []] * 20 + [[], []] * 5), np.array([2] * 20 + [4] * 5, np.int32)
    services, blocked = between(*[(0, 1)] * 25, given=given, installed=lit, slots=slots), []

    def noting(*args, make=Trials.make, **keywords):
        trial = make(*args, **keywords)
        blocked.append(trial.lacks_room.sum())
        return trial

    monkeypatch.setattr(Trials, "make", noting)
    result = plan(priced([(0, 1, 50)], fiber_km=1), services, replace(COST, wavelengths=97, iterations=5))
    assert (whole_cost(result), sum(blocked[:1])) == (100, 0)


@pytest.mark.parametrize(
    ("rule", "cost"), [(RouteRule(), 60), (RouteRule(via=("1",)), 100), (RouteRule(avoid=("0-2",)), 100)]
)
def test_route_rules_come_before_the_price(rule, cost):
    assert whole_cost(plan(priced(TRIANGLE, fiber_km=1), between((0, 2), rules={0: rule}), COST)) == cost


def test_a_node_without_room_for_a_regenerator_forces_the_further_link():
    network = priced(TRIANGLE, fiber_km=1, converter=1)
    services = between(*EACH_SIDE, (0, 2), reach_km=np.full(4, 80.0))
    costs = [whole_cost(plan(network, services, replace(COST, max_converters=most))) for most in (2, 0)]
    assert costs == [100 + 2, 160]


def test_what_has_no_price_is_still_used_sparingly():
    result = plan(priced(TRIANGLE), between(*EACH_SIDE * 2), COST)
    assert (result.converter_count, result.channel_count, lit_line(result).fibers.tolist()) == (0, 6, [1, 1, 1])
