"""The bound on the whole cost: never above the optimum, and as high as each of its parts should make it."""

import math
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from tests.brute_force_cost import optimum, random_case
from tests.builders import network_of, services_of
from wdm_algos.cost import bound
from wdm_algos.cost.bound import cost_bound, relaxation, routes
from wdm_algos.cost.bound.program import Rows
from wdm_algos.model import NO_MODE, Mode, Options
from wdm_algos.model.installed import InstalledBase
from wdm_algos.model.prices import Price, Prices, System
from wdm_algos.stop import Stop

RING = "A-B B-C C-D D-A"
FIBER = math.pi  # so that no rounding to a whole multiple of the prices hides a weak bound


def priced(links, fields=None, items=None, **fields_by_link):
    """All links have the `fields`. By default a lit fiber costs `FIBER`, for its two degrees."""
    own = {f"L{at}": (fields or {}) | fields_by_link.get(f"L{at}", {}) for at in range(len(links.split()))}
    items = {"degree": FIBER / 2} if items is None else items
    return replace(network_of(links, **own), prices=Prices({item: Price(cost) for item, cost in items.items()}))


def bound_of(network, specs, stop=None, transceivers=0.0, fields=None, **options):
    services = services_of(network, specs, **(fields or {}))
    return cost_bound(network, services, Options(minimize="cost", **options), stop or Stop(), transceivers)


def test_never_above_the_optimum_and_mostly_at_it():
    cases = [(case, best.cost) for case in map(random_case, range(35)) if not (best := optimum(*case)).missing]
    reached = 0
    for case, cost in cases:
        quick, full = cost_bound(*case, Stop(seconds=0)), cost_bound(*case, Stop())
        assert quick <= full <= cost * (1 + 1e-11), case.options.seed
        reached += full >= cost * (1 - 1e-9)
    assert reached >= 2 / 3 * len(cases)


def _no_rows(self, values, *others):
    return Rows(csr_array((0, len(values))), np.zeros(0)), 0.0


WITHOUT = {
    "cut-sets": (relaxation.Cutsets, "violated", _no_rows),
    "zero-half": (relaxation, "zero_half_cuts", _no_rows),
    "trees": (relaxation.Trees, "violated", _no_rows),
    "linking": (relaxation.Flows, "link_strongly", lambda self: 0),
    "branching": (bound, "branch", lambda relaxation, bound, enough: bound),
}
TWO_SIZES = {"systems": (System("small", 4, 2 * FIBER), System("large", 10, 4 * FIBER))}
DIRECT_OR_AROUND = priced("A-B A-C C-B", {"channel_cost": FIBER}, {}, L0={"setup_cost": 3 * FIBER, "channel_cost": 0})
NEEDS = [
    # Five lightpaths take two fibers of four on each link. Only a set of two nodes shows that for the middle one.
    ("cut-sets", priced("A-B B-C C-D"), ["A-D"] * 5, {"wavelengths": 4}, 6),
    # Seven take a large system, or two small ones, on each link.
    ("cut-sets", priced("A-B B-C C-D", TWO_SIZES, {}), ["A-D"] * 7, {}, 12),
    # A backup goes the other way round the ring, whether it shares or not.
    ("cut-sets", priced(RING), ["A-B"], {"fields": {"protection": "shared"}}, 4),
    # Each node needs three fibers, which makes 4.5 in all. The 3-partition says 5.
    ("zero-half", priced("A-B B-C C-A"), ["A-B", "B-C", "C-A"] * 3, {"wavelengths": 2}, 5),
    # Half a fiber on each link crosses every cut once, but four links are needed to join A, C and E.
    ("trees", priced("A-B B-C C-D D-E E-F F-A"), ["A-C", "C-E"], {}, 4),
    # Two lightpaths cost 4 around the link, and 3 on it, although they fill only a sliver of it.
    ("linking", DIRECT_OR_AROUND, ["A-B"] * 2, {}, 3),
    # Half a fiber on each link would carry both, each half this way round and half the other.
    ("branching", priced(RING), ["A-C", "B-D"], {}, 3),
]


@pytest.mark.parametrize(("part", "network", "specs", "options", "fibers"), NEEDS)
def test_each_part_is_needed_and_enough(monkeypatch, part, network, specs, options, fibers):
    for other in WITHOUT.keys() - {part}:
        monkeypatch.setattr(*WITHOUT[other])
    assert bound_of(network, specs, **options) == pytest.approx(fibers * FIBER)
    monkeypatch.setattr(*WITHOUT[part])
    assert bound_of(network, specs, **options) < (fibers - 0.01) * FIBER


@pytest.mark.parametrize(
    ("specs", "options", "fibers"),
    [
        (["A-B", "B-A"], {"wavelengths": 1}, 2),
        (["A-B", "B-A"], {"wavelengths": 1, "directed": True}, 1),  # a fiber pair serves both directions
        (["A-B"] * 3, {"wavelengths": 5, "fields": {"slots": np.full(3, 3)}}, 3),  # 9 slots, but one block a fiber
        (["A>D>C>B"], {}, 3),
        (["A>D>C>B"], {"reroute": True}, 1),
        (["A-B"], {"fields": {"protection": "dedicated"}}, 4),
        (["A-B"], {"fields": {"protection": "dedicated"}, "allow_unprotected": True}, 4),
        (["A-B"], {"fields": {"protection": "dedicated"}, "allow_unprotected": True, "max_hops": 2}, 1),
        (["A-B"] * 2, {"wavelengths": 1, "max_fibers": 1}, 4),
        # The two backups share B-C and D-A. On A-B and C-D one of them lies beside a working path.
        (["A>B A>D>C>B", "C>D C>B>A>D"], {"wavelengths": 1, "fields": {"protection": "shared"}}, 6),
    ],
)
def test_fibers_on_a_ring(specs, options, fibers):
    assert bound_of(priced(RING), specs, **options) == pytest.approx(fibers * FIBER)


@pytest.mark.parametrize(
    ("spec", "disjoint", "reach", "fibers"),
    [("A-E", "link", np.inf, 6), ("A-E", "node", np.inf, 2), ("A-F", "link", np.inf, 3), ("A-C", "link", 50, 1)],
)
def test_a_service_that_may_end_up_unprotected_counts_as_such(spec, disjoint, reach, fibers):
    # Two triangles meet in C, and F hangs on a bridge. Only A-B is longer than 50 km.
    network = priced("A-B B-C C-A C-D D-E E-C E-F", {"length_km": 10.0}, L0={"length_km": 60.0})
    fields = {"protection": "dedicated", "disjoint": disjoint, "reach_km": np.array([reach], float)}
    assert bound_of(network, [spec], fields=fields, allow_unprotected=True) == pytest.approx(fibers * FIBER)


def test_a_route_given_by_nodes_may_take_a_cheaper_parallel_link():
    network = priced("A-B A-B", L0={"setup_cost": 10.0})
    assert bound_of(network, ["A>B"]) == pytest.approx(FIBER + 10)
    assert bound_of(network, ["A>B"], fields={"given_by_nodes": np.array([True, False])}) == pytest.approx(FIBER)


def test_what_is_there_costs_and_takes_room():
    # The kept lightpaths lie on two fibers and leave two channels, so the third new one needs a third fiber.
    installed = InstalledBase(np.array([1, 2], np.int32), np.array([1, 1], np.int32))
    fields = {"fields": {"installed": installed}, "wavelengths": 2}
    costs = [bound_of(priced("A-B"), ["A>B"] * 2 + ["A-B"] * new, **fields) for new in (0, 2, 3)]
    assert costs == pytest.approx([2 * FIBER, 2 * FIBER, 3 * FIBER])
    there = {"wavelengths": (2,), "fiber_systems": (System("there", 2, 7.0),), "systems": (System("new", 4, 5.0),)}
    assert [bound_of(priced("A-B", there, {}), ["A-B"] * count) for count in (0, 2, 3)] == [7, 7, 12]


@pytest.mark.parametrize("scale", [1e-9, 1, 1e12])
def test_regenerators_that_reach_forces_at_any_scale(scale):
    # No two links of 60 km lie within 100, although 240 km are less than three times that.
    network = priced("A-B B-C C-D D-E", {"length_km": 60.0}, {"converter": 2 * scale, "degree": 0.5 * scale})
    assert bound_of(network, ["A-E"], fields={"reach_km": np.array([100.0])}) == pytest.approx((3 * 2 + 4) * scale)


@pytest.mark.parametrize(("degree", "transceivers", "cost"), [(0.5, 0, 6), (5, 0, 18), (0.5, 6, 8), (5, 6, 18)])
def test_modes_are_weighed_against_fibers(degree, transceivers, cost):
    # Two demands fill two fibers in the wide mode, for 4, or one in the narrow mode, for 8.
    modes = (Mode("wide", 100, 200, 1.0), Mode("narrow", 100, 100, 2.0))
    fields = {"modes": modes, "mode": np.full(2, NO_MODE), "demand_gbps": np.full(2, 100.0)}
    network = priced("A-B", {"length_km": 50.0}, {"degree": degree})
    assert bound_of(network, ["A-B"] * 2, None, transceivers, fields, wavelengths=4) == cost


def test_without_time_it_is_a_tree_or_the_price_of_the_slots():
    assert bound_of(priced(RING), ["A-B", "B-C", "C-D"], Stop(seconds=0)) == pytest.approx(3 * FIBER)
    assert bound_of(priced(RING), ["A-C"] * 5, Stop(seconds=0), wavelengths=4) == pytest.approx(2.5 * FIBER)


def test_limits_that_no_plan_meets_leave_a_finite_figure():
    assert 0 < bound_of(priced(RING), ["A-C"] * 5, wavelengths=1, max_fibers=1) <= 10.001 * FIBER


def test_a_network_too_large_for_columns_keeps_its_cuts(monkeypatch):
    monkeypatch.setattr(routes, "MOST_SEARCHED", 0)
    assert bound_of(priced("A-B B-C C-D"), ["A-D"] * 5, wavelengths=4) == pytest.approx(6 * FIBER)


def test_disjoint_pairs_agree_with_a_flow_of_least_cost():
    rng, graph = random.Random(0), nx.petersen_graph()
    network = network_of(" ".join(f"{a}-{b}" for a, b in [*graph.edges, (0, 1)]))
    weights, tolls = np.array([rng.randint(0, 9) for _ in network.arc_tail], float), np.zeros((9, len(network.links)))
    tolls[::2] = [rng.randint(0, 9) for _ in network.links]
    target = np.arange(1, 10)
    found = routes.Graph(network).routes(weights, 0 * target, target, target > 0, csr_array(tolls))
    for row, own in enumerate(weights + np.repeat(tolls, 2, axis=1)):
        flows = nx.MultiDiGraph()
        flows.add_nodes_from([(0, {"demand": -2}), (row + 1, {"demand": 2})])
        for tail, head, weight in zip(network.arc_tail.tolist(), network.arc_head.tolist(), own, strict=True):
            flows.add_edge(tail, head, capacity=1, weight=int(weight))
        assert found.length[row] == (found.arcs @ own)[row] == nx.min_cost_flow_cost(flows)
