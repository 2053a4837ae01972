import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from tests.brute_force import route_choices
from tests.builders import arcs_of, network_of, route_of, services_of
from tests.random_cases import random_network, random_services
from wdm_algos.errors import InputError
from wdm_algos.model import Options, Reason, Services, Status
from wdm_algos.routing import route, router

# The shortest path S>A>B>T leaves no second one, though S>A>D>T and S>C>B>T are disjoint.
TRAP = "S-A A-B B-T S-C C-X X-B A-D D-Y Y-T"
# Two triangles that meet in M.
BOW_TIE = "S-A A-M S-M M-B B-T M-T"


def routed(network, specs, protection="none", disjoint="link", **options):
    return route(network, services_of(network, specs, protection, disjoint), Options(**options))


def both_routes(routes, service=0):
    return {route_of(routes, service, 0), route_of(routes, service, 1)}


def km(*lengths):
    return {f"L{number}": {"length_km": length} for number, length in enumerate(lengths)}


@pytest.mark.parametrize("disjoint", ["link", "node", "srlg", "node+srlg"])
def test_a_pair_is_found_in_a_trap(disjoint):
    assert both_routes(routed(network_of(TRAP), ["S-T"], "dedicated", disjoint)) == {"S>A>D>Y>T", "S>C>X>B>T"}


def test_a_cut_node_allows_a_link_disjoint_pair_only():
    network = network_of(BOW_TIE)
    assert routed(network, ["S-T"], "dedicated", "link").status[0] == Status.PLANNED
    assert routed(network, ["S-T"], "dedicated", "node").reason[0] == Reason.NO_DISJOINT_PATH


def test_parallel_links_protect_each_other_unless_they_lie_in_one_duct():
    assert (routed(network_of("A-B A-B"), ["A-B"], "dedicated", "node+srlg").paths.items >> 1).tolist() == [0, 1]
    duct = {"srlg": ("duct",)}
    routes = routed(network_of("A-B A-B", L0=duct, L1=duct), ["A-B"], "dedicated", "srlg")
    assert routes.reason[0] == Reason.NO_DISJOINT_PATH


def test_protection_goes_round_a_common_duct():
    duct = {"srlg": ("duct",)}
    network = network_of("S-T S-A A-T S-B B-C C-T", L0=duct, L1=duct)
    assert both_routes(routed(network, ["S-T"], "dedicated", "link")) == {"S>T", "S>A>T"}
    assert both_routes(routed(network, ["S-T"], "dedicated", "srlg")) == {"S>T", "S>B>C>T"}


def test_three_links_that_share_ducts_in_pairs_have_no_disjoint_pair():
    # No single duct cuts A from B, so only the exact search can tell.
    network = network_of("A-B A-B A-B", L0={"srlg": ("p", "q")}, L1={"srlg": ("q", "r")}, L2={"srlg": ("r", "p")})
    assert routed(network, ["A-B"], "dedicated", "srlg").reason[0] == Reason.NO_DISJOINT_PATH


def test_a_bridge_blocks_protection_or_leaves_the_service_unprotected():
    network = network_of("A-B B-C C-A C-D")
    blocked = routed(network, ["A-D", "A-B"], "shared")
    assert blocked.status.tolist() == [Status.BLOCKED, Status.PLANNED]
    allowed = routed(network, ["A-D"], "shared", allow_unprotected=True)
    assert (allowed.status[0], allowed.reason[0]) == (Status.UNPROTECTED, Reason.NO_DISJOINT_PATH)
    assert both_routes(allowed) == {"A>C>D", ""}


def test_each_blocked_service_has_its_reason():
    routes = routed(network_of("A-B B-C C-D X-Y", (1,)), ["A-X", "A-D", "X-Y", "X-Y"], max_hops=2)
    assert routes.reason[:2].tolist() == [Reason.NO_PATH, Reason.ROUTE_LIMIT]
    assert sorted(routes.reason[2:]) == [Reason.NONE, Reason.NO_CAPACITY]


@pytest.mark.parametrize("seed", range(60))
def test_a_service_is_blocked_exactly_when_no_routes_exist(seed):
    rng = random.Random(seed)
    network = random_network(rng, 6, rng.randint(3, 6), sizes=((),), ring=seed % 3)
    services = random_services(rng, network, 6)
    max_hops, max_km = rng.choice([None, 2, 3]), rng.choice([None, 10, 14])
    routes = route(network, services, Options(max_hops=max_hops, max_km=max_km))

    def short(path):
        return len(path) <= (max_hops or 99) and sum(network.link_km[arc >> 1] for arc in path) <= (max_km or 999)

    for number, ends in enumerate(zip(services.source, services.target, strict=True)):
        choices = route_choices(network, *ends, services.protection[number], services.disjoint[number])
        if any(short(working) and short(protection) for working, protection in choices):
            taken = tuple(routes.paths.row(2 * number + role).tolist() for role in (0, 1))
            assert taken in choices
            assert all(map(short, taken))
        elif choices:
            assert routes.reason[number] == Reason.ROUTE_LIMIT
        else:
            connected = route_choices(network, *ends, 0, 0)
            assert routes.reason[number] == (Reason.NO_DISJOINT_PATH if connected else Reason.NO_PATH)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("disjoint", [0, 1])
def test_shortest_pairs_agree_with_brute_force(seed, disjoint):
    network = random_network(random.Random(seed), 7, 4, sizes=((),))
    routes = route(network, Services.between([0], [3], protection=1, disjoint=disjoint), Options(routing="shortest"))
    lengths = [network.link_km[np.array(a + b) >> 1].sum() for a, b in route_choices(network, 0, 3, 1, disjoint)]
    assert network.link_km[routes.paths.items >> 1].sum() == min(lengths)


def test_shortest_routes_agree_with_networkx():
    rng = random.Random(1)
    network = random_network(rng, 40, 50, sizes=((),))
    services = random_services(rng, network, 200, protections=(0,))
    routes = route(network, services, Options(routing="shortest"))
    graph = nx.MultiGraph((link.source, link.target, {"weight": link.length_km}) for link in network.links)
    for number, ends in enumerate(zip(services.source, services.target, strict=True)):
        assert network.link_km[routes.paths.row(2 * number) >> 1].sum() == nx.dijkstra_path_length(graph, *ends)


def test_shortest_counts_km_and_balanced_counts_channels():
    network = network_of("A-B A-C C-B", **km(500, 100, 100))
    assert route_of(routed(network, ["A-B"], routing="shortest"), 0) == "A>C>B"
    assert route_of(routed(network, ["A-B"], fibers=1), 0) == "A>B"


def test_balanced_spreads_the_load_over_equal_routes():
    routes = routed(network_of("A-B B-D A-C C-D", (8,)), ["A-D"] * 8)
    assert sorted(route_of(routes, number) for number in range(8)) == ["A>B>D"] * 4 + ["A>C>D"] * 4


def test_simple_makes_a_link_dearer_by_one_for_each_service():
    # The direct link costs 1, 2, 3 and the way round 2, so by the third service the way round has been taken.
    routes = routed(network_of("A-B A-C C-B", (9,)), ["A-B"] * 3, routing="simple")
    assert route_of(routes, 0) == "A>B"
    assert sorted(route_of(routes, number) for number in range(3)) == ["A>B", "A>B", "A>C>B"]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("specs", [["A-B", "B-C", "A-C"], ["A>H>B", "B>H>C", "A>H>C"]])
def test_as_many_services_as_fit_are_carried(seed, specs):
    # Each service takes two of the 18 channels, and three between each two leaves use them all.
    routes = routed(network_of("H-A H-B H-C", (6,)), sorted(specs * 4), seed=seed)
    assert routes.count(Status.PLANNED) == 9


def test_one_long_service_makes_way_for_three_short_ones():
    routes = routed(network_of("A-B B-C C-D", (1,)), ["A-D", "A-B", "B-C", "C-D"])
    assert routes.reason.tolist() == [Reason.NO_CAPACITY, 0, 0, 0]


def test_auto_lights_the_fewest_fibers():
    network = network_of("A-B B-C C-D D-E", L1={"reserved": (1, 2)}, L2={"wavelengths": (3,), "fibers": None})
    routes = routed(network, ["A-D"] * 5, wavelengths=4)
    assert [link.wavelengths for link in routes.network.links] == [(4, 4), (4, 4, 4), (3, 3), (4,)]


def test_directed_services_in_opposite_directions_need_one_fiber():
    network = network_of("A-B")
    assert routed(network, ["A-B", "B-A"], wavelengths=1).network.links[0].fibers == 2
    assert routed(network, ["A-B", "B-A"], wavelengths=1, directed=True).network.links[0].fibers == 1


def test_backups_go_where_they_can_share_and_auto_counts_that():
    # C-D could be protected over E and F at the same length, but X-Y already holds a channel for A-B.
    network = network_of("A-B A-X X-Y Y-B C-D C-E E-F F-D C-X Y-D")
    routes = routed(network, ["A>B A>X>Y>B", "C>D"], "shared", wavelengths=1)
    assert route_of(routes, 1, 1) == "C>X>Y>D"
    assert {link.fibers for link in routes.network.links} == {1}


def test_a_given_route_stays_unless_rerouted():
    network = network_of("A-B A-C C-B")
    assert route_of(routed(network, ["A>C>B"]), 0) == "A>C>B"
    assert route_of(routed(network, ["A>C>B"], reroute=True), 0) == "A>B"
    assert routed(network, ["A>C>B"], max_hops=1).reason[0] == Reason.ROUTE_LIMIT


def test_a_given_working_route_that_is_a_trap_is_not_changed():
    assert routed(network_of(TRAP), ["S>A>B>T"], "dedicated").reason[0] == Reason.NO_DISJOINT_PATH


@pytest.mark.parametrize(
    ("disjoint", "spec", "named"),
    [
        ("link", "S>M>T S>M>B>T", 'link "L2"'),
        ("node", "S>M>T S>A>M>B>T", 'node "M"'),
        ("srlg", "S>M>T S>A>M>B>T", 'shared-risk group "duct"'),
    ],
)
def test_given_routes_with_a_common_risk_are_an_input_error(disjoint, spec, named):
    network = network_of(BOW_TIE, L0={"srlg": ("duct",)}, L5={"srlg": ("duct",)})
    services = services_of(network, [spec], "dedicated", disjoint, file="s.csv", rows=np.array([7]))
    with pytest.raises(InputError, match=f"s.csv, row 7: .* both use {named}"):
        route(network, services, Options())


def test_routes_given_by_nodes_spread_over_parallel_links():
    network = network_of("A-B A-B", (1,))
    for specs, protection in ((["A>B", "A>B"], "none"), (["A>B A>B"], "dedicated")):
        services = services_of(network, specs, protection, given_by_nodes=np.ones(2 * len(specs), bool))
        assert sorted(route(network, services, Options()).paths.items >> 1) == [0, 1]


def test_demand_limits_hold_the_working_path_only():
    network = network_of("A-B A-C C-B A-D D-E E-B")
    admissible = {0: (tuple(arcs_of(network, "A>D>E>B")), tuple(arcs_of(network, "A>C>B")))}
    services = services_of(network, ["A-B", "C-D"], "dedicated", admissible=admissible)
    routes = route(network, replace(services, max_hops=np.array([0, 2], np.int32)), Options())
    assert [route_of(routes, 0, role) for role in (0, 1)] == ["A>C>B", "A>B"]
    assert [route_of(routes, 1, role) for role in (0, 1)] == ["C>A>D", "C>B>E>D"]


def test_max_km_needs_lengths():
    with pytest.raises(InputError, match='"L0" has none'):
        routed(network_of("A-B"), ["A-B"], max_km=100)


def test_many_backups_on_one_link_outgrow_the_first_tables():
    routes = routed(network_of("A-B A-C C-B"), ["A-B"] * 300, "shared", wavelengths=100, routing="shortest")
    # Every backup is called on by the same cut, so none can share.
    assert [link.fibers for link in routes.network.links] == [3, 3, 3]


@pytest.mark.parametrize("protection", [0, 1])
def test_partial_estimates_on_a_large_network_find_the_same_routes(monkeypatch, protection):
    rng = random.Random(2)
    network = random_network(rng, 300, 1200, sizes=((),))
    network = replace(network, nodes=(*network.nodes, replace(network.nodes[0], id="island")))
    services = random_services(rng, network, 600, protections=(protection,))
    services = replace(services, disjoint=services.disjoint & 1)
    exact = route(network, services, Options(routing="shortest"))
    monkeypatch.setattr(router, "MOST_ESTIMATES", 1000)
    partial = route(network, services, Options(routing="shortest"))
    assert Reason.NO_PATH in partial.reason
    assert partial.reason.tolist() == exact.reason.tolist()
    assert network.link_km[partial.paths.items >> 1].sum() == network.link_km[exact.paths.items >> 1].sum()
