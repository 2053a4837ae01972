import math

import pytest

from tests.brute_force_modes import best_on_few_slots, least_costs
from tests.wdm_algos.modes.cases import on_ample_spectrum, on_few_slots, planned
from wdm_algos.model import Options, Status
from wdm_algos.model.bill import gbps_asked, gbps_carried, plan_cost


@pytest.mark.parametrize("seed", range(24))
def test_with_ample_spectrum_the_cost_is_the_least(seed):
    network, services = on_ample_spectrum(seed)
    least = least_costs(network, services, Options(equipment="test"))
    result = planned(network, services, directed=seed % 3 == 0)
    assert plan_cost(result) == pytest.approx(sum(cost for cost in least if cost < math.inf))
    assert result.count(Status.BLOCKED) == least.count(math.inf)
    if math.inf not in least:
        assert result.cost_lower_bound <= sum(least) + 1e-9
        assert result.optimal or network.limits_converters


def test_on_few_slots_most_plans_are_the_best():
    misses = 0
    for seed in range(12):
        network, services = on_few_slots(seed)
        result = planned(network, services)
        reached = (gbps_asked(services) - gbps_carried(result), plan_cost(result))
        best = best_on_few_slots(network, services, result.options)
        assert reached >= best
        misses += reached > best
    assert misses <= 1
