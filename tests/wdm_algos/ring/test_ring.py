from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from tests.builders import network_of, route_of, services_of
from wdm_algos.errors import InputError
from wdm_algos.model import Options, Services
from wdm_algos.ring import RING_ALGORITHMS
from wdm_algos.ring.cycle import random_ring, ring_network
from wdm_algos.ring.iterative_merging import iterative_merging
from wdm_algos.ring.least_interference import least_interference
from wdm_algos.ring.planning import plan_ring
from wdm_algos.ring.segments import Traffic

EXACT = Options(algorithm="exact")
PAPERS_EXAMPLE = [(0, 3), (3, 5), (5, 0), (0, 1), (1, 5), (5, 6), (6, 3)]


def planned(nodes, pairs, algorithm="exact"):
    return plan_ring(ring_network(nodes), Services.between(*zip(*pairs, strict=True)), Options(algorithm=algorithm))


def traffic_of(nodes, pairs):
    return Traffic(nodes, [(source, (target - source) % nodes) for source, target in pairs])


def brute_force(nodes, pairs):
    """The fewest ADMs over every way to divide the lightpaths among wavelengths, and then the fewest wavelengths."""
    links = [{(source + hop) % nodes for hop in range((target - source) % nodes)} for source, target in pairs]

    @cache
    def best(left):
        results = []
        for size in range(len(left)):
            for others in combinations(left[1:], size):
                together = (left[0], *others)
                if not any(links[a] & links[b] for a, b in combinations(together, 2)):
                    adms, wavelengths = best(tuple(path for path in left if path not in together))
                    results.append((adms + len({node for path in together for node in pairs[path]}), wavelengths + 1))
        return min(results, default=(0, 0))

    return best(tuple(range(len(pairs))))


def test_the_papers_example_shares_six_adms_and_five_if_its_first_circle_is_taken():
    plan = planned(8, PAPERS_EXAMPLE)
    assert (plan.figures["shared_adms"], plan.figures["adms"], plan.optimal) == (6, 8, True)
    assert planned(8, PAPERS_EXAMPLE, "least-interference").figures["shared_adms"] == 5


@pytest.mark.parametrize("seed", range(60))
def test_small_rings_agree_with_brute_force(seed):
    nodes = 2 + seed % 7
    network, services = random_ring(nodes, 10, seed)
    adms, wavelengths = brute_force(nodes, list(zip(services.source.tolist(), services.target.tolist(), strict=True)))
    plan = plan_ring(network, services, EXACT)
    assert (plan.figures["adms"], plan.wavelengths_used, plan.optimal) == (adms, wavelengths, True)
    for name in RING_ALGORITHMS:
        figures = plan_ring(network, services, Options(algorithm=name)).figures
        assert figures["adms_lower_bound"] <= adms <= figures["adms"] == 20 - figures["shared_adms"]


@pytest.mark.parametrize("lightpaths", [40, 300, 5000])
def test_sixteen_nodes_are_proven_optimal(lightpaths):
    assert plan_ring(*random_ring(16, lightpaths), EXACT).optimal


def test_least_interference_merges_the_pair_that_leaves_another_merge():
    # (0,2) may take (2,3) or (2,8), but (6,2) fits only with (2,3).
    assert sorted(least_interference(traffic_of(10, [(0, 2), (2, 3), (2, 8), (6, 2)]))) == [(0, 2), (3, 1)]


def test_iterative_merging_splits_a_segment_to_close_a_circle():
    # The first two merge. Then (4,6) and (6,2) merge, and close a circle with (2,4) once it is split off.
    chains = iterative_merging(traffic_of(8, [(1, 2), (2, 4), (6, 2), (4, 6)]))
    assert sorted(map(sorted, chains)) == [[0], [1, 2, 3]]


def test_without_time_the_heuristics_plan_comes_with_a_bound():
    plan = plan_ring(*random_ring(32, 400), replace(EXACT, time_limit=0))
    assert not plan.optimal
    assert 400 <= plan.figures["adms_lower_bound"] < plan.figures["adms"]


def test_ctrl_c_returns_the_best_plan_so_far():
    def interrupt(stage, done, detail):
        raise KeyboardInterrupt

    plan = plan_ring(*random_ring(64, 2000), EXACT, interrupt)
    assert plan.interrupted
    assert not plan.optimal


def test_coordinates_decide_which_way_is_clockwise():
    network = network_of("North-West West-South South-East East-North")
    services = services_of(network, ["North-South"])
    assert route_of(plan_ring(network, services, EXACT), 0) == "North>West>South"
    places = {"North": (0, 1), "East": (1, 0), "South": (0, -1), "West": (-1, 0)}
    nodes = tuple(replace(node, longitude=places[node.id][0], latitude=places[node.id][1]) for node in network.nodes)
    plan = plan_ring(replace(network, nodes=nodes), services, EXACT)
    assert route_of(plan, 0) == "North>East>South"
    assert plan.notes[0].startswith("Clockwise is North > East > South > West > North")
    assert route_of(plan_ring(plan.network, services, EXACT, reverse=True), 0) == "North>West>South"


def test_a_given_anticlockwise_route_stays_and_shares_adms():
    network = network_of("A-B B-C C-D D-A")
    plan = plan_ring(network, services_of(network, ["A>D>C", "A-C"]), EXACT)
    assert (route_of(plan, 0), route_of(plan, 1), plan.figures["adms"]) == ("A>D>C", "A>B>C", 2)


def test_reserved_wavelengths_are_left_out():
    network = network_of("A-B B-C C-A", L0={"reserved": (1, 3)})
    assert sorted(plan_ring(network, services_of(network, ["A-B", "A-B"]), EXACT).wavelength) == [2, 4]


@pytest.mark.parametrize(
    ("links", "words"),
    [
        ("A-B B-C C-D D-A B-D", 'node "B" has 3 links'),
        ("A-B B-C", 'node "A" has 1 link,'),
        ("A-B B-C C-A X-Y Y-Z Z-X", 'node "X" is on another cycle'),
    ],
)
def test_a_network_that_is_no_ring_is_refused_naming_a_node(links, words):
    network = network_of(links)
    with pytest.raises(InputError, match=words):
        plan_ring(network, services_of(network, ["A-B"]), EXACT)


def test_a_protected_service_is_refused():
    network = network_of("A-B B-C C-A")
    with pytest.raises(InputError, match="Set protection to none"):
        plan_ring(network, services_of(network, ["A-B"], "dedicated"), EXACT)
