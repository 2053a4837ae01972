"""Prices in another unit give the same plan."""

from dataclasses import replace

import numpy as np
import pytest

from tests.wdm_algos.modes.cases import on_ample_spectrum, on_few_slots, planned
from wdm_algos.model.bill import cost_difference, plan_cost


@pytest.mark.parametrize("factor", [1e-12, 0.37, 1e11])
@pytest.mark.parametrize(
    ("case", "seed"), [(on_ample_spectrum, 1), (on_ample_spectrum, 3), (on_few_slots, 0), (on_few_slots, 1)]
)
def test_only_the_figures_of_cost_change(case, seed, factor):
    network, services = case(seed)
    modes = tuple(replace(mode, cost=mode.cost * factor) for mode in services.modes)
    usual, scaled = (planned(network, each, iterations=20) for each in (services, replace(services, modes=modes)))
    assert np.array_equal(usual.services.mode, scaled.services.mode)
    assert np.array_equal(usual.wavelength, scaled.wavelength)
    assert plan_cost(scaled) / factor == pytest.approx(plan_cost(usual))
    assert scaled.cost_lower_bound / factor == pytest.approx(usual.cost_lower_bound)
    assert scaled.optimal == usual.optimal


def test_a_difference_keeps_small_costs_and_drops_the_error_of_large_ones():
    assert cost_difference(3e-12, 1e-12) == 2e-12
    assert cost_difference(1_000_000.1, 1_000_000.0) == 0.1
