from dataclasses import replace

import pytest

from tests.brute_force_grooming import optimum, random_case
from tests.wdm_algos.grooming.test_bound import bound_of
from wdm_algos.cost.total import whole_cost
from wdm_algos.grooming.bound import hubs
from wdm_algos.model import Status
from wdm_algos.model.prices import Price, Prices
from wdm_algos.planning import plan


def planned(case):
    result = plan(*case)
    assert (result.client_status == Status.PLANNED).all()
    return result


@pytest.mark.parametrize(("grooming", "seed"), [("none", 1), ("none", 2), *(("ends", seed) for seed in range(9))])
def test_without_hubs_the_cost_is_the_least_and_proven(grooming, seed):
    result = planned(case := random_case(seed, grooming))
    assert whole_cost(result) == pytest.approx(optimum(*case))
    assert result.optimal


@pytest.mark.parametrize("seed", [135, 145])
def test_the_cost_is_the_least_where_the_rules_are_too_many_to_combine_in_every_way(seed):
    assert whole_cost(planned(case := random_case(seed, "ends"))) == pytest.approx(optimum(*case))


@pytest.mark.parametrize("seed", [*range(10), 192])
def test_with_hubs_the_cost_is_the_least(seed):
    result, least = planned(case := random_case(seed, "hubs")), optimum(*case)
    assert whole_cost(result) == pytest.approx(least)
    assert result.cost_lower_bound <= least + 1e-9


@pytest.mark.parametrize("most_nodes", [hubs.MOST_NODES, 0], ids=["all pairs", "as for large networks"])
def test_the_bound_with_hubs_is_never_above_the_least_cost_and_mostly_near_it(most_nodes, monkeypatch):
    monkeypatch.setattr(hubs, "MOST_NODES", most_nodes)
    cases = [random_case(seed, "hubs") for seed in range(100, 116)]
    shares = [bound_of(*case) / optimum(*case) for case in cases]
    assert max(shares) <= 1 + 1e-9
    assert sum(shares) / len(shares) > 0.8


@pytest.mark.parametrize("grooming", ["none", "ends", "hubs"])
@pytest.mark.parametrize("seed", range(2))
def test_a_price_for_each_slot_raises_the_bound_but_not_above_a_plan(seed, grooming):
    network, services, options = random_case(seed, "hubs")
    options = replace(options, grooming=grooming, minimize="cost", iterations=5)
    links = tuple(replace(link, channel_cost=1.0) for link in network.links)
    free = replace(network, prices=Prices({"client_port": Price(0.25)}))
    result = planned((replace(free, links=links), services, options))
    assert bound_of(free, services, options) < result.cost_lower_bound <= whole_cost(result) + 1e-9
