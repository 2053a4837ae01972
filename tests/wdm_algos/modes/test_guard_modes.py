"""The choice of modes, routes and fibers. Each test fails without the heuristic that it names."""

import networkx as nx
import numpy as np

from tests.guard_cases import country, figures, hop_count, mesh, planted_routes, planted_walks, problem, random_routes
from tests.wdm_algos.modes.cases import planned, random_demands, random_network
from wdm_algos.model.bill import gbps_asked, gbps_carried
from wdm_algos.modes import planning
from wdm_algos.optics.catalogues import CATALOGUES

ONE_MODE = {"mode": ["only"], "gbps": [400], "width_ghz": [50], "reach_km": [300]}


def metro_mesh():
    graph = mesh(20, 4)
    nx.set_edge_attributes(graph, 10, "length_km")
    return graph


def demands(graph, routes, given=False):
    return problem(graph, routes, given, demand=[400] * len(routes))


def test_prices_on_the_spectrum_find_the_dear_narrow_mode():
    """All are planted to fit in the narrow mode, and the cheap one takes twice the spectrum. A tenth may be missing."""
    graph = mesh(12, 4)
    modes = {"mode": ["wide", "narrow"], "gbps": [400, 400], "width_ghz": [100, 50], "cost": [1, 1.5]}
    planted = demands(graph, planted_routes(graph, 8))
    found = figures(planted, equipment=modes, fibers=1, wavelengths=8 * 4, iterations=40)
    assert found["gbps_carried"] >= 0.9 * found["gbps_asked"]


def test_further_choices_are_tried_while_only_the_packing_fails(monkeypatch):
    """With the two trials that a large plan gets, 100 Gb/s would be blocked."""
    monkeypatch.setattr(planning, "MOST_TRIALS", planning.FEWEST_TRIALS)
    random = np.random.default_rng(33)
    network = random_network(random, 8, 4, [200, 400, 600], fibers=1, wavelengths=(64,))
    services = random_demands(random, network, CATALOGUES["openroadm"], [200, 400, 600], 26, [0])
    assert gbps_carried(planned(network, services, iterations=60)) == gbps_asked(services)


def test_the_search_over_common_risks_proves_the_regenerators_of_disjoint_pairs():
    """Twice the regenerators of the best path is no pair's number, so the bound falls short without that search."""
    graph = country(6, 6)
    options = {"equipment": ONE_MODE, "protection": "dedicated", "disjoint": "node", "iterations": 0}
    found = figures(demands(graph, random_routes(graph, 80)), **options)
    assert found["cost_lower_bound"] >= 0.98 * found["cost"]


def test_fibers_are_lit_until_no_regenerator_is_bought_for_spectrum():
    """The blocks fill one fiber on every link exactly. All routes are within reach, so each costs two transceivers."""
    graph = metro_mesh()
    routes = planted_walks(graph, 8, hops=5)
    assert figures(demands(graph, routes, True), equipment=ONE_MODE, wavelengths=32, iterations=50)["cost"] == 2 * len(
        routes
    )


def test_fibers_that_carry_little_are_put_out_again():
    """Rounding up leaves half a fiber unused on the mean link. Rerouting should win back a third of that at least."""
    graph = metro_mesh()
    routes = random_routes(graph, 300)
    found = figures(demands(graph, routes), equipment=ONE_MODE, wavelengths=48, iterations=50)
    assert found["fibers"] <= hop_count(routes) / 12 + graph.size() / 3
