"""Routes that an operator would sign: the shorter path works, `shortest` means it, and no detour is wild."""

import random

import networkx as nx
import numpy as np
import pytest

from tests.builders import network_of, route_of, services_of
from tests.random_cases import random_network, random_services
from wdm_algos.errors import InputError, UnsupportedError
from wdm_algos.model import Link, Network, Node, Options, Reason, Status
from wdm_algos.planning import plan


def with_km(links, *km, wavelengths=()):
    return network_of(links, wavelengths, **{f"L{n}": {"length_km": float(each)} for n, each in enumerate(km)})


def planned(network, specs, protection="none", tunable=False, **options):
    return plan(network, services_of(network, specs, protection, tunable=tunable), Options(**options))


def km_of(result):
    return np.bincount(result.hop_path, result.network.link_km[result.paths.items >> 1], len(result.paths.sizes))


def shortest_of(result):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from((link.source, link.target, link.length_km) for link in result.network.links)
    ends = zip(result.services.source, result.services.target, strict=True)
    return np.array([nx.dijkstra_path_length(graph, *pair) for pair in ends])


def long_links(seed):
    rng = random.Random(seed)
    network = random_network(rng, 9, 7, sizes=((),))
    links = (Link(link.id, link.source, link.target, 100 * link.length_km) for link in network.links)
    return rng, Network(network.nodes, tuple(links))


TRIANGLE = with_km("A-B A-C C-B", 900, 100, 100)


@pytest.mark.parametrize("algorithm", ["negotiate", "two-step", "exact"])
def test_the_shorter_path_in_km_works(algorithm):
    result = planned(TRIANGLE, ["A-B"], "dedicated", algorithm=algorithm)
    assert (route_of(result, 0), route_of(result, 0, 1)) == ("A>C>B", "A>B")


def test_a_given_working_path_stays_the_longer():
    assert route_of(planned(TRIANGLE, ["A>B"], "dedicated"), 0) == "A>B"


@pytest.mark.parametrize("sharing", ["auto", "max"])
def test_a_lone_shared_service_works_on_its_shorter_path(sharing):
    assert route_of(planned(TRIANGLE, ["A-B"], "shared", sharing=sharing), 0) == "A>C>B"


def test_shared_services_stay_on_the_longer_path_where_a_swap_takes_a_channel():
    """Each works on its own link, and the three backups share the three links."""
    result = planned(TRIANGLE, ["A-B", "A-C", "C-B"], "shared", tunable=True)
    assert (route_of(result, 0), result.channel_count) == ("A>B", 6)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("minimize", ["converters", "wavelengths"])
def test_shortest_routes_are_shortest_whatever_it_costs(seed, minimize):
    rng, network = long_links(seed)
    options = Options(routing="shortest", wavelengths=4, minimize=minimize, iterations=30)
    result = plan(network, random_services(rng, network, 60, (0,)), options)
    assert km_of(result)[::2] == pytest.approx(shortest_of(result))


def test_stated_capacity_forces_only_as_many_from_the_shortest_route_as_it_must():
    result = planned(with_km("A-B A-C C-B", 100, 400, 400, wavelengths=(2,)), ["A-B"] * 3, routing="shortest")
    assert sorted(km_of(result)[::2]) == [100, 100, 800]


@pytest.mark.parametrize("seed", range(6))
def test_no_detour_is_wild_where_fibers_can_be_lit(seed):
    rng, network = long_links(seed)
    result = plan(network, random_services(rng, network, 60, (0,)), Options(wavelengths=4, iterations=30))
    assert (km_of(result)[::2] <= 1.5 * shortest_of(result) + 100 + 1e-6).all()


def test_a_wild_detour_is_better_than_blocking():
    network = with_km("A-B A-C C-B", 100, 400, 400)
    network = Network(network.nodes, (Link("full", 0, 1, 100.0, 1, (1,)), *network.links[1:]))
    assert planned(network, ["A-B"] * 2).count(Status.PLANNED) == 2
    assert route_of(planned(TRIANGLE, ["A-B"], max_hops=1), 0) == "A>B"


@pytest.mark.parametrize(("stretch", "carried"), [(7.9, 1), (8, 2)])
def test_max_stretch_is_a_hard_limit(stretch, carried):
    result = planned(with_km("A-B A-C C-B", 100, 400, 400, wavelengths=(1,)), ["A-B"] * 2, max_stretch=stretch)
    assert result.count(Status.PLANNED) == carried


@pytest.mark.parametrize("algorithm", ["negotiate", "dpp"])
def test_max_stretch_binds_the_working_path_alone(algorithm):
    result = planned(TRIANGLE, ["A-B"], "dedicated", max_stretch=1, algorithm=algorithm)
    assert (route_of(result, 0), route_of(result, 0, 1)) == ("A>C>B", "A>B")


def test_a_given_route_beyond_the_stretch_is_blocked():
    assert planned(TRIANGLE, ["A>B"], max_stretch=2).reason[0] == Reason.ROUTE_LIMIT


def test_max_stretch_is_refused_where_it_cannot_hold():
    with pytest.raises(InputError, match="--max-stretch needs the length"):
        planned(network_of("A-B"), ["A-B"], max_stretch=2)
    with pytest.raises(UnsupportedError):
        planned(TRIANGLE, ["A-B"], max_stretch=2, algorithm="cfz")
    with pytest.raises(InputError, match="1 or more"):
        Options(max_stretch=0.9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("protection", ["none", "dedicated", "shared"])
@pytest.mark.parametrize("options", [{}, {"routing": "shortest"}, {"max_km": 1}, {"max_stretch": 1}])
@pytest.mark.parametrize("km", [(0, 0, 0), (0, 0, 1), (0, 1, 0)])
def test_links_of_length_0_are_planned(protection, options, km):
    assert route_of(planned(with_km("A-B A-C C-B", *km), ["A-B"], protection, **options), 0) == "A>B"


def ring_of(size, **first_link):
    links = [Link(f"L{n}", n, (n + 1) % size, None, 1, (40,)) for n in range(size)]
    links[0] = Link("L0", 0, 1, **({"fibers": 1, "wavelengths": (40,)} | first_link))
    return Network(tuple(Node(str(n)) for n in range(size)), tuple(links))


def test_backups_share_on_a_ring_with_too_many_risks_to_tell_apart():
    """The working paths of 2,000 and 2,500 hops are disjoint, so both backups share the other 4,500 links."""
    result = planned(ring_of(9000), ["0-2000", "4000-6500"], "shared", tunable=True, iterations=2)
    assert result.channel_count == 2 * 9000 - 4500


def test_one_wide_link_keeps_its_wavelengths_and_does_not_widen_the_search():
    result = planned(ring_of(10_000, wavelengths=(20_000,)), ["0-1", "9999-2"])
    assert result.network.links[0].wavelengths == (20_000,)
    assert result.channel_count == 4


def test_one_wide_link_among_many_services_is_refused_at_once():
    network = ring_of(10_000, wavelengths=(20_000,))
    with pytest.raises(InputError, match='link "L0" has 20,000 wavelengths'):
        plan(network, random_services(random.Random(0), network, 5000), Options())
