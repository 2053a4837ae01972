"""The fewest converter sites. Each test fails without the heuristic that it names."""

import random

import networkx as nx

from tests.guard_cases import country, figures, problem, random_routes


def test_swapping_sites_comes_near_the_bound_from_the_cuts():
    """A greedy choice takes half as many again as the bound."""
    graph = country(10, 10)
    found = figures(problem(graph, random_routes(graph, 1000)), reach_km=300, minimize="sites", iterations=30)
    assert found["converter_sites"] <= 1.4 * found["converter_sites_lower_bound"]


def test_smaller_sets_are_tried_where_wavelengths_force_the_converters():
    """Each ring has five two-hop services on two wavelengths. They overlap in an odd cycle, so one has to convert.

    Any node of a ring will do, and all rings have node 0.
    """
    rings = [[0, *range(4 * ring + 1, 4 * ring + 5)] for ring in range(8)]
    graph = nx.compose_all(map(nx.cycle_graph, rings))
    routes = [(ring * 2)[first : first + 3] for ring in rings for first in range(5)]
    random.Random(0).shuffle(routes)
    found = figures(problem(graph, routes, True), fibers=1, wavelengths=2, minimize="sites", iterations=20)
    assert (found["blocked"], found["converter_sites"]) == (0, 1)
