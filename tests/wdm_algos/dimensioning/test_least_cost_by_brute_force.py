"""`--minimize cost` on tiny random cases."""

from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force_cost import KINDS, optimum, random_case
from wdm_algos.dimensioning.least_cost.exact import candidates, step
from wdm_algos.objective import objective_of
from wdm_algos.planning import plan

MISLEADING_LOADS = {
    5: "a converter changes the band",
    33: "several links change to the L band at once",
    31: "backups share otherwise than on average",
    32: "a pair changes its roles",
    87: "backups share otherwise than on average, again",
    123: "modes, with traffic that does not fit",
}


def assert_optimal(case, is_proven=True):
    result, (missing, cost) = plan(*case), optimum(*case)
    assert objective_of(result).rank(result)[:2] == pytest.approx((missing, cost))
    if is_proven:
        assert (result.cost_lower_bound, result.optimal) == (pytest.approx(cost), not missing)
    return result


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(1, 4))
def test_tiny_cases_agree_with_brute_force(kind, seed):
    assert_optimal(random_case(seed, kind))


@pytest.mark.parametrize("seed", MISLEADING_LOADS, ids=MISLEADING_LOADS.values())
def test_cases_on_which_loads_mislead(seed):
    assert_optimal(random_case(seed))


@pytest.mark.parametrize(("slots", "wavelengths"), [(1, 7), (2, 5)])
@pytest.mark.parametrize("seed", range(2))
def test_no_plan_needs_the_wavelengths_that_are_left_out(seed, slots, wavelengths):
    network, services, options = random_case(seed, "prices")
    services = replace(services.take(np.arange(3)), slots=np.full(3, slots, np.int32))
    assert_optimal((network, services, replace(options, wavelengths=wavelengths)))


@pytest.mark.parametrize("kind", ["prices", "systems"])
def test_the_search_alone_finds_plain_optima(kind, monkeypatch):
    monkeypatch.setattr(step, "MOST_SERVICES", 0)
    assert_optimal(random_case(0, kind), is_proven=False)


def test_with_too_many_routes_the_program_still_improves_the_plan(monkeypatch):
    monkeypatch.setattr(candidates, "MOST_PATHS", 2)
    case = random_case(33)
    assert_optimal(case._replace(options=replace(case.options, iterations=30)), is_proven=False)
