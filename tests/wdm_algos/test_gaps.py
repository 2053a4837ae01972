"""Nothing is blocked that still fits into the free slots."""

from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force_gaps import blocked_that_fit
from tests.builders import network_of, services_of
from tests.optical_cases import mixed_case
from tests.wdm_algos.modes.test_mixed_inputs import mixed_input
from wdm_algos.model import NO_MODE, Options
from wdm_algos.planning import plan

pytestmark = pytest.mark.usefixtures("short_search_for_room")


def test_the_check_sees_a_service_that_would_fit():
    network = network_of("A-B", (1,), L0={"length_km": 1.0})
    full = plan(network, services_of(network, ["A-B", "A-B"]), Options())
    assert blocked_that_fit(full) == []
    assert len(blocked_that_fit(replace(full, network=network_of("A-B", (2,), L0={"length_km": 1.0})))) == 1


@pytest.mark.parametrize("seed", range(40))
def test_without_equipment(seed):
    network, services, options = mixed_case(seed)
    options = replace(options, minimize="converters", time_limit=0 if seed % 2 else None)
    assert blocked_that_fit(plan(network, services, options)) == []


def overloaded(seed):
    network, services, options = mixed_input(seed)
    modes = tuple(replace(mode, osnr_db=None, gbaud=None) for mode in services.modes)
    gbps = services.demand_gbps * np.where(services.mode == NO_MODE, 3, 1)
    options |= {"minimize": "converters", "max_stretch": None, "time_limit": 0 if seed % 2 else None}
    return network, replace(services, modes=modes, demand_gbps=gbps), Options(equipment="test", **options)


@pytest.mark.parametrize("seed", range(274, 290))
def test_with_equipment(seed):
    assert blocked_that_fit(plan(*overloaded(seed))) == []
