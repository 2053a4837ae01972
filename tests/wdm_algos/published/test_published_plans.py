"""Every published algorithm on random awkward inputs. `plan` verifies each result."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from tests.builders import network_of, services_of
from wdm_algos.algorithms import ALGORITHMS
from wdm_algos.features import Feature
from wdm_algos.model import Options, Status
from wdm_algos.planning import plan

PUBLISHED = [name for name, algorithm in ALGORITHMS.items() if ".published." in algorithm.function]
CAPACITIES = [{}, {}, {"wavelengths": (3,)}, {"wavelengths": (4, 2)}, {"wavelengths": (5,), "reserved": (1, 4)}]


def awkward(name, seed):
    rng, lacks = random.Random(seed), ALGORITHMS[name].lacks
    edges = [*nx.circulant_graph(8, [1, 3]).edges, (0, 1), (7, 8)]
    fields = {f"L{n}": rng.choice(CAPACITIES) | {"srlg": ("duct",) * (rng.random() < 0.2)} for n in range(len(edges))}
    network = network_of(" ".join(f"{a}-{b}" for a, b in edges), **fields)
    kinds = ["none"] + ["dedicated"] * (Feature.DEDICATED not in lacks) + ["shared"] * 2 * (Feature.SHARED not in lacks)
    count = rng.choice([1, 20, 50])
    services = services_of(
        network,
        ["{}-{}".format(*rng.sample(range(9), 2)) for _ in range(count)],
        rng.choices(kinds, k=count),
        rng.choice(["link", "node", "srlg", "node+srlg"]),
        tunable=[Feature.FIXED_TRANSCEIVERS in lacks or rng.random() < 0.3 for _ in range(count)],
    )
    options = Options(
        algorithm=name,
        wavelengths=4,
        fibers=rng.choice(["auto", 1, 2]),
        directed=rng.random() < 0.4,
        allow_unprotected=rng.random() < 0.5,
        max_hops=None if Feature.ROUTE_LIMITS in lacks else rng.choice([None, None, 3]),
        minimize="converters" if Feature.FEWEST_WAVELENGTHS in lacks else rng.choice(["converters", "wavelengths"]),
        iterations=5,
    )
    return network, services, options


@pytest.mark.parametrize("name", PUBLISHED)
def test_plans_are_valid_and_repeatable(name):
    plans = [plan(*awkward(name, seed)) for seed in range(12)]
    assert np.array_equal(plans[0].wavelength, plan(*awkward(name, 0)).wavelength)
    assert any(each.count(Status.PLANNED) > 10 for each in plans)
    assert not ALGORITHMS[name].makes_tunable or not any(each.converter_count for each in plans)


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_plan_with_every_service_blocked(name):
    network = network_of("A-B C-D")
    assert plan(network, services_of(network, ["A-C"]), Options(algorithm=name)).count(Status.BLOCKED) == 1


@pytest.mark.parametrize("name", [name for name in PUBLISHED if Feature.KEPT not in ALGORITHMS[name].lacks])
def test_new_services_go_round_kept_ones(name):
    network = network_of("A-B B-C", (2,))
    services = services_of(network, ["A>B", "B>C", "A-C"])
    services = replace(services, kept_fiber=np.array([1, 1]), kept_wavelength=np.array([2, 1]))
    assert plan(network, services, Options(algorithm=name)).wavelength.tolist() == [2, 1, 1, 2]
