"""The search for a topology. Each test fails without the heuristic that it names."""

import random

import networkx as nx

import wdm
from tests.guard_cases import mesh


def test_breeding_beats_the_first_topologies():
    """With three links at a node, their choice matters. Fifteen generations should save 3% of the hops."""
    request = {"routers": 20, "transceivers": 19, "ports": 5, "oxcs": 20}
    first, bred = (wdm.design(**request, iterations=generations).summary for generations in (0, 15))
    assert bred["wavelengths_used"] <= first["wavelengths_used"]
    assert bred["channels"] <= 0.97 * first["channels"]


def test_the_first_topologies_link_where_the_traffic_is():
    """Each router has two cross-connects of its own, and traffic to three others. So one hop would do for all.

    Three links that are laid blindly take more than two.
    """
    pairs = random.Random(0).choices(list(nx.DiGraph(mesh(16, 3)).edges), k=400)
    services = {"source": [pair[0] for pair in pairs], "target": [pair[1] for pair in pairs]}
    found = wdm.design(services=services, routers=32, ports=5, oxcs=32, iterations=0).summary
    assert found["channels"] <= 1.75 * found["services"]
