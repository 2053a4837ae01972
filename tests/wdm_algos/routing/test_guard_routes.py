"""The router's first routes. Each test fails without the heuristic that it names."""

import networkx as nx

from tests.guard_cases import country, figures, mesh, planted_routes, problem, random_routes

MESH = mesh(30, 4)
ROUTES = random_routes(MESH, 400)


def test_choosing_again_on_links_that_grow_dearer_evens_out_the_load():
    """The bound holds for any routes. These and first fit together may take a quarter more."""
    found = figures(problem(MESH, ROUTES), minimize="wavelengths", iterations=0)
    assert found["wavelengths_used"] <= 1.25 * found["wavelengths_lower_bound"]


def test_negotiating_for_room_fills_every_channel():
    """All are planted to fit, with no channel to spare. Each of five networks may block one."""
    graphs = [mesh(30, 4, seed) for seed in range(5)]
    planted = [problem(graph, planted_routes(graph, 12, seed)) for seed, graph in enumerate(graphs)]
    assert sum(figures(each, fibers=1, wavelengths=12, iterations=0)["blocked"] for each in planted) <= 5


def test_backups_go_out_of_their_way_to_share():
    """They take a twentieth fewer channels than the shortest pairs, with both packed as tightly as can be."""
    options = {"protection": "shared", "sharing": "max", "fibers": 1, "wavelengths": 60, "iterations": 0}
    shortest = figures(problem(MESH, ROUTES), routing="shortest", **options)
    assert figures(problem(MESH, ROUTES), **options)["channels"] <= 0.95 * shortest["channels"]


def test_regenerators_come_before_hops_and_even_loads():
    """A service needs one fewer than the fewest steps between its ends, where a step is any distance within reach."""
    graph = country(8, 8)
    routes = random_routes(graph, 300)
    near = nx.all_pairs_dijkstra_path_length(graph, cutoff=300, weight="length_km")
    within_reach = nx.Graph((node, other) for node, others in near for other in others)
    fewest = sum(nx.shortest_path_length(within_reach, route[0], route[-1]) - 1 for route in routes)
    found = figures(problem(graph, routes), reach_km=300, fibers=1, wavelengths=24, iterations=100)
    assert fewest <= found["converters"] <= 1.03 * fewest
