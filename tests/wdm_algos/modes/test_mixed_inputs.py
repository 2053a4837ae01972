"""Equipment with every other feature at random. `plan` verifies each result, and raises where it finds a fault."""

from dataclasses import replace

import numpy as np
import pytest

from tests.wdm_algos.modes.cases import planned, random_demands, random_network
from wdm_algos.model import NO_MODE, Mode, Status
from wdm_algos.model.bill import gbps_asked, gbps_carried, plan_cost
from wdm_algos.model.kept import held_as_kept

MODES = (
    Mode("far", 100, 37.5, 1, 1500, 30, 14),
    Mode("near", 100, 12.5, 0.8, 650),
    Mode("fast", 250, 25, 2, None, 20, 23),
    Mode("free", 40, 50, 0, 400),
)


def mixed_input(seed):
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    network = random_network(random, random.integers(3, 8), random.integers(4), [0, 30, 200, 400, 600, 900])
    links = (
        replace(link, wavelengths=pick((), (), (12,), (16, 7)), reserved=pick((), (), (), (3, 4)))
        for link in network.links
    )
    nodes = (
        replace(node, max_converters=pick(None, None, None, 0, 2) if seed % 3 == 0 else None) for node in network.nodes
    )
    network = replace(network, links=tuple(links), nodes=tuple(nodes))
    count = random.integers(1, 7)
    services = random_demands(random, network, MODES[: pick(2, 3, 4)], [30, 100, 250, 460], count, [0, 0, 1, 2])
    stated = random.random(count) < 0.2
    services = replace(
        services,
        mode=np.where(stated, 1, NO_MODE).astype(np.int32),
        demand_gbps=np.where(stated, 100.0, services.demand_gbps),
        reach_km=pick(None, None, np.where(random.random(count) < 0.5, 700.0, np.nan)),
    )
    options = {
        "wavelengths": pick(8, 20),
        "fibers": pick("auto", 1, 2),
        "minimize": pick("converters", "converters", "wavelengths", "sites"),
        "routing": pick("balanced", "balanced", "shortest", "simple"),
        "sharing": pick("auto", "max"),
        "directed": pick(False, False, True),
        "allow_unprotected": pick(False, True),
        "max_hops": pick(None, None, 3),
        "max_stretch": pick(None, None, 1.5),
        "iterations": pick(0, 20, 60),
    }
    return network, services, options


def check(seed):
    network, services, options = mixed_input(seed)
    first = planned(network, services, **options)
    assert gbps_asked(first.services) == services.demand_gbps.sum()
    assert len(set(first.services.ids)) == len(first.services)
    if options["minimize"] != "wavelengths":
        carried = np.flatnonzero(first.status != Status.BLOCKED)
        again = planned(network, held_as_kept(first.services, first, carried), **options)
        assert gbps_carried(again) >= gbps_carried(first)
        assert (gbps_carried(again) > gbps_carried(first)) or plan_cost(again) == plan_cost(first)


@pytest.mark.parametrize("seed", range(30))
def test_any_mix_gives_a_valid_plan_that_can_be_kept(seed):
    check(seed)
