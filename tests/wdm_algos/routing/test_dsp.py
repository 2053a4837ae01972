from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest

from tests.builders import network_of, services_of
from wdm_algos.errors import InputError
from wdm_algos.model import Options, Reason
from wdm_algos.planning import plan
from wdm_algos.routing.disjoint_sets import disjoint_sets
from wdm_algos.routing.dsp import lightpaths_on_paths, spread_demands, unspread_reasons

THREE_WAYS = "A-Z A-B B-Z A-C C-D D-Z"


def spread(network, size, share, ends="A-Z", **options):
    services = services_of(network, [ends] * size, demand_ids=["d"] * size, ids=[f"d#{n + 1}" for n in range(size)])
    options = Options(routing="dsp", protected_share=share, **options)
    result, _ = spread_demands(network, services, options)
    return result, unspread_reasons(network, result, options)


def by_hops(services):
    return dict(Counter(services.given.sizes[::2].tolist()))


@pytest.mark.parametrize(
    ("size", "share", "expected"),
    [
        (6, 0, {1: 6}),
        (6, 1 / 3, {1: 4, 2: 2}),
        (6, 2 / 3, {1: 2, 2: 2, 3: 2}),
        (6, 0.66667, {1: 2, 2: 2, 3: 2}),
        (6, 1, {1: 3, 2: 3, 3: 3}),
        (1, 1, {1: 1, 2: 1}),
        (30, 0.1, {1: 27, 2: 3}),  # 0.1 * 30 is above 3 in floating point
    ],
)
def test_the_fewest_lightpaths_that_leave_the_share_standing(size, share, expected):
    services, _ = spread(network_of(THREE_WAYS), size, share)
    assert by_hops(services) == expected
    assert list(services.ids) == [f"d#{n + 1}" for n in range(len(services))]
    assert set(services.columns["survivors_required"]) == {len(services) - expected[1]}


def test_lightpaths_on_paths_agrees_with_brute_force():
    for size, rooms in product(range(1, 6), product((1, 2, 9), repeat=3)):
        for survivors in range(size + 1):
            loads = product(*(range(room + 1) for room in rooms))
            totals = [sum(load) for load in loads if sum(load) >= size and sum(load) - max(load) >= survivors]
            assert sum(lightpaths_on_paths(size, survivors, list(rooms))) == min(totals, default=0)


def test_disjoint_sets_agree_with_a_minimum_cost_flow():
    random = np.random.default_rng(1)
    for seed in range(30):
        network = network_of(" ".join(f"{a}-{b}" for a, b in nx.gnm_random_graph(9, 18, seed).edges))
        cost = np.repeat(random.integers(1, 20, len(network.links)), 2).astype(float)
        split = nx.DiGraph()
        split.add_edges_from(((("in", node), ("out", node)) for node in range(len(network.nodes))), capacity=1)
        for arc, (tail, head) in enumerate(zip(network.arc_tail, network.arc_head, strict=True)):
            split.add_edge(("out", tail), ("in", head), capacity=1, weight=int(cost[arc]))
        sets = list(disjoint_sets(network, 0, 5, cost))
        assert len(sets) == nx.maximum_flow_value(split, ("out", 0), ("in", 5))
        for paths in sets:
            split.nodes["out", 0]["demand"], split.nodes["in", 5]["demand"] = -len(paths), len(paths)
            assert sum(cost[path].sum() for path in paths) == nx.min_cost_flow_cost(split)


def test_a_narrow_link_takes_only_what_it_holds():
    services, _ = spread(network_of(THREE_WAYS, (8,), L0={"wavelengths": (2,), "reserved": (1,)}), 6, 0.5)
    assert by_hops(services) == {1: 1, 2: 3, 3: 2}


def test_a_path_beyond_the_limit_is_not_used():
    assert by_hops(spread(network_of(THREE_WAYS), 6, 1, max_hops=2)[0]) == {1: 6, 2: 6}


@pytest.mark.parametrize(
    ("links", "options", "reason"),
    [
        ("A-B Y-Z", {}, Reason.NO_PATH),
        ("A-B A-B B-Z B-Z", {}, Reason.NO_DISJOINT_PATH),
        (THREE_WAYS, {"max_hops": 1}, Reason.ROUTE_LIMIT),
        (THREE_WAYS, {"wavelengths": 1, "fibers": 1}, Reason.NO_CAPACITY),
    ],
)
def test_a_demand_is_blocked_whole_with_its_reason(links, options, reason):
    services, reasons = spread(network_of(links), 4, 1, **options)
    assert by_hops(services) == {0: 4}
    assert set(reasons) == {reason}


def test_allow_unprotected_carries_a_demand_over_a_bridge_and_promises_nothing():
    services, _ = spread(network_of("A-B B-Z"), 3, 1, allow_unprotected=True)
    assert by_hops(services) == {2: 3}
    assert services.columns["survivors_required"] == [0, 0, 0]


@pytest.mark.parametrize(
    ("spec", "protection", "options", "words"),
    [
        ("A-Z", "none", {}, "needs --protected-share"),
        ("A-Z", "shared", {"protected_share": 1}, "Set protection to none"),
        ("A>Z", "none", {"protected_share": 1}, "Remove the routes"),
        ("A-Z", "none", {"protected_share": 1, "reroute": True}, "Leave out --reroute"),
    ],
)
def test_what_makes_no_sense_is_refused(spec, protection, options, words):
    network = network_of(THREE_WAYS)
    with pytest.raises(InputError, match=words):
        spread_demands(network, services_of(network, [spec], protection), Options(routing="dsp", **options))


@pytest.mark.parametrize("algorithm", ["negotiate", "aprr"])
def test_a_plan_keeps_the_spread_and_blocks_the_demand_over_the_bridge(algorithm):
    network = network_of(THREE_WAYS + " Z-Y")
    services = services_of(network, ["A-Z"] * 6 + ["A-Y"], demand_ids=["d"] * 6 + ["e"])
    result = plan(network, services, Options(routing="dsp", protected_share=1, algorithm=algorithm))
    assert Counter(result.paths.sizes[::2].tolist()) == {1: 3, 2: 3, 3: 3, 0: 1}
    assert result.reason[-1] == Reason.NO_DISJOINT_PATH
