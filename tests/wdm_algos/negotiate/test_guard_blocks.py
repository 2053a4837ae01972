"""Blocks of several slots pack tightly. Each test fails without the heuristic that it names."""

import random

import networkx as nx

from tests.guard_cases import figures, mean_load, mesh, peak_load, planted_walks, problem, random_routes

RING = nx.cycle_graph(16)
ROUTES = random_routes(RING, 300)
SLOTS = random.Random(0).choices([3, 4, 5, 7, 9], k=len(ROUTES))


def test_a_skyline_leaves_no_gap_on_the_fullest_link():
    """With one link far fuller than the mean, the others have room to spare, and its load sets the top."""
    assert peak_load(ROUTES, SLOTS) > 1.3 * mean_load(RING, ROUTES, SLOTS)
    offered = peak_load(ROUTES, SLOTS)
    found = figures(
        problem(RING, ROUTES, True, slots=SLOTS), grid="flex", fibers=1, wavelengths=offered, iterations=100
    )
    assert (found["blocked"], found["converters"]) == (0, 0)


def test_a_skyline_on_routes_that_avoid_the_fullest_links_nears_the_bound():
    """The bound lets blocks split, so allow for two of the widest. This needs the skyline and its rerouting."""
    found = figures(problem(RING, ROUTES, slots=SLOTS), grid="flex", minimize="wavelengths", iterations=100)
    assert found["wavelengths_used"] <= found["wavelengths_lower_bound"] + 2 * max(SLOTS)


def test_a_skyline_fits_a_band_that_is_barely_wider_than_the_bound():
    """On a ring, the traffic across the two links of the busiest cut gives the bound."""
    cuts = [set(range(first, last)) for last in range(16) for first in range(last)]
    crossing = max(
        sum(width for route, width in zip(ROUTES, SLOTS, strict=True) if (route[0] in cut) != (route[-1] in cut))
        for cut in cuts
    )
    offered = crossing // 2 + 2 * max(SLOTS)
    found = figures(problem(RING, ROUTES, slots=SLOTS), grid="flex", fibers=1, wavelengths=offered, iterations=200)
    assert found["blocked"] == 0
    assert found["converters"] <= len(ROUTES) / 30


def test_a_band_for_each_width_wins_where_all_links_are_equally_full():
    """Each width is planted to fill 40 blocks of every link. Spectrum partitioning comes within a tenth of that."""
    graph, routes, slots = mesh(30, 4), [], []
    for width in (4, 7):
        routes += planted_walks(graph, 40, hops=4, seed=width)
        slots += [width] * (len(routes) - len(slots))
    found = figures(problem(graph, routes, True, slots=slots), grid="flex", minimize="wavelengths", iterations=200)
    assert found["wavelengths_used"] <= 1.1 * 40 * (4 + 7)
