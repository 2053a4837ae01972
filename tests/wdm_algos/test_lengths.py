"""Lengths and stretch, on paper and against NetworkX."""

import math
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from tests.builders import network_of, services_of
from tests.helpers import ROOT
from wdm_algos import lengths
from wdm_algos.lengths import fiber_km, length_figures, path_km, shortest_km, stretch, worst_detour
from wdm_algos.model import Link, Network, Node, Options, Ragged, Routes, Services


def routes_on(network, services):
    reason = np.zeros(len(services), np.int8)
    return Routes(network=network, services=services, options=Options(), paths=services.given, reason=reason)


def triangle(*km):
    """A-B has two fibers, and D-E is an island."""
    fields = {f"L{at}": {"length_km": each} for at, each in enumerate(km)}
    fields["L0"]["wavelengths"] = (4, 4)
    network = network_of("A-B B-C A-C D-E", (4,), **fields)
    return routes_on(network, services_of(network, ["A>B", "A>B>C A>C", "A-D"], ["none", "dedicated", "none"]))


def test_a_triangle_on_paper():
    routes = triangle(30, 40, 50, 5)
    assert shortest_km(routes.network, routes.services.source, routes.services.target).tolist() == [30, 50, math.inf]
    np.testing.assert_equal(path_km(routes), [30, np.nan, 70, 50, np.nan, np.nan])
    np.testing.assert_equal(stretch(routes), [1, 1.4, np.nan])
    assert worst_detour(routes) == (1, 70, 50, True)
    assert length_figures(routes) == {"fiber_km": 155, "longest_path_km": 70, "worst_stretch": 1.4}


def test_one_unknown_length_could_be_the_shortest_way():
    routes = triangle(30, 40, None, 5)
    assert np.isnan(stretch(routes)).all() and math.isnan(fiber_km(routes.network))
    assert set(length_figures(routes).values()) == {None}


def test_links_of_no_length():
    np.testing.assert_equal(stretch(triangle(0, 40, 0, 5)), [1, np.inf, np.nan])
    assert length_figures(triangle(0, 40, 0, 5))["worst_stretch"] is None


def random_routes(seed):
    """Routes of fewest hops, on a network with parallel links, lengths of 0 and perhaps islands."""
    random = np.random.default_rng(seed)
    ends = [pair for pair in random.integers(60, size=(110, 2)).tolist() if pair[0] != pair[1]]
    ends += ends[:10]
    km = random.integers(0, 30, len(ends)) * 1.1 + (seed % 2)
    links = tuple(Link(str(at), *pair, km[at], 1, (4,)) for at, pair in enumerate(ends))
    graph = nx.MultiGraph([(*pair, {"km": each}) for pair, each in zip(ends, km, strict=True)])
    graph.add_nodes_from(range(60))
    pairs = [pair for pair in random.integers(60, size=(300, 2)).tolist() if pair[0] != pair[1]]
    arc = {tuple(pair[::way]): 2 * at + (way < 0) for at, pair in enumerate(ends) for way in (1, -1)}
    walks = [nx.shortest_path(graph, *pair) if nx.has_path(graph, *pair) else [] for pair in pairs]
    given = Ragged.from_lists(row for walk in walks for row in ([arc[hop] for hop in pairwise(walk)], []))
    shortest = [nx.single_source_dijkstra_path_length(graph, a, weight="km").get(b, math.inf) for a, b in pairs]
    network = Network(tuple(Node(str(at)) for at in range(60)), links)
    return routes_on(network, Services.between(*zip(*pairs, strict=True), given=given)), np.array(shortest)


@pytest.mark.parametrize("few_arcs", [0, 10**9], ids=["scipy", "python"])
@pytest.mark.parametrize("seed", range(4))
def test_against_networkx(monkeypatch, seed, few_arcs):
    monkeypatch.setattr(lengths, "_FEW_ARCS", few_arcs)
    monkeypatch.setattr(lengths, "_LANDMARKS", 3)
    routes, shortest = random_routes(seed)
    assert shortest_km(routes.network, routes.services.source, routes.services.target) == pytest.approx(shortest)
    near = shortest_km(routes.network, routes.services.source, routes.services.target, np.full(len(shortest), 25.05))
    assert near == pytest.approx(np.where(shortest <= 25.05, shortest, np.inf))
    km = path_km(routes)[::2]
    with np.errstate(all="ignore"):
        assert worst_detour(routes).stretch == pytest.approx(np.nanmax(km / shortest))
    assert worst_detour(routes).is_worst


def test_a_search_that_ends_early_says_so(monkeypatch):
    routes, _ = random_routes(1)
    monkeypatch.setattr(lengths, "_FEW_ARCS", 0)
    monkeypatch.setattr(lengths, "_MOST_ARCS", 1)
    assert not worst_detour(replace(routes)).is_worst
    assert length_figures(routes)["worst_stretch"] is None


def test_a_small_plan_needs_no_scipy():
    code = "import sys; from tests.wdm_algos.test_lengths import *; worst_detour(triangle(1, 2, 3, 4))"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'scipy' not in sys.modules"], cwd=ROOT, check=True)
