from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.builders import network_of, services_of, with_clients
from wdm_algos.algorithms import algorithm_named
from wdm_algos.budget import no_progress
from wdm_algos.grooming.bound import client_cost_bound, hubs
from wdm_algos.grooming.bound.line import _beside_spare_room
from wdm_algos.job import Job
from wdm_algos.model import Mode, Options
from wdm_algos.model.prices import Price, Prices
from wdm_algos.planning import plan
from wdm_algos.stop import Stop

SLOW = Mode("100G", 100, 50, 0.5)  # so that a service costs 1
HUBS = Options(equipment="test", grooming="hubs")


def bound_of(network, services, options):
    algorithm = algorithm_named(options.algorithm)
    services = algorithm.prepare(network, services, options)[0]
    return client_cost_bound(Job(network, services, options, algorithm, Stop.of(options), no_progress))


def ring_of(size, km=50.0):
    network = network_of(" ".join(f"N{node}-N{(node + 1) % size}" for node in range(size)))
    return replace(network, links=tuple(replace(link, length_km=km) for link in network.links))


def all_pairs(network, gbps, modes=(SLOW,), **fields):
    specs = [f"{one.id}-{other.id}" for one, other in combinations(network.nodes, 2)]
    return with_clients(services_of(network, specs, **fields), modes, gbps)


@pytest.mark.parametrize("most_nodes", [hubs.MOST_NODES, 0], ids=["all pairs", "as for large networks"])
@pytest.mark.parametrize(("size", "services"), [(20, 35), (30, 80)])
def test_a_client_without_a_service_of_its_own_takes_two_legs(size, services, most_nodes, monkeypatch):
    """S services hold 10 S legs, and at most S of the C clients go direct. So 2 C - S <= 10 S."""
    monkeypatch.setattr(hubs, "MOST_NODES", most_nodes)
    network = ring_of(size)
    assert bound_of(network, all_pairs(network, 10), HUBS) == services


def test_ports_limit_a_service_as_its_rate_does():
    """With 4 ports, 2 C - S <= 4 S for the 45 clients."""
    network = ring_of(10)
    assert bound_of(network, all_pairs(network, 1, [replace(SLOW, max_clients=4)]), HUBS) == 18


def test_the_services_join_all_nodes():
    """A star holds them all."""
    network = ring_of(8)
    assert bound_of(network, all_pairs(network, 1), HUBS) == 7


def test_each_node_needs_whole_services():
    """The 5 clients of a node take 3 services of 100G, and a service has two ends."""
    network = ring_of(6)
    assert bound_of(network, all_pairs(network, 40), HUBS) >= 9


def test_a_client_that_fears_the_failure_of_a_node_has_one_leg():
    """Each of the 10 pairs has a service with twice the transceivers."""
    network = ring_of(5)
    assert bound_of(network, all_pairs(network, 1, protection="dedicated", disjoint="node"), HUBS) == 20


def test_a_400ge_pays_for_the_regenerators_of_its_mode():
    """Four services of 100G would cost 4. The one of 400G costs 2 for each of its three segments."""
    network, modes = ring_of(6, 400.0), [SLOW, Mode("400G", 400, 50, 1, 400)]
    assert bound_of(network, with_clients(services_of(network, ["N0-N3"]), modes, 400), HUBS) == 6


def test_dear_ports_make_a_second_leg_no_use():
    """A leg costs 2, and a service 1."""
    network = replace(ring_of(5), prices=Prices({"client_port": Price(1)}))
    assert bound_of(network, all_pairs(network, 10), replace(HUBS, minimize="cost")) == 10 * (2 + 1)


@pytest.mark.parametrize(("grooming", "services", "links"), [("ends", 6, 3), ("hubs", 3, 3)])
def test_the_bound_counts_the_fibers_that_join_the_nodes(grooming, services, links):
    network = replace(ring_of(4), prices=Prices({"fiber_km": Price(1)}))
    options = replace(HUBS, grooming=grooming, minimize="cost")
    assert bound_of(network, all_pairs(network, 10), options) == services + 50 * links


@pytest.mark.parametrize(("grooming", "services", "slots"), [("none", 15, 60), ("ends", 2, 8), ("hubs", 2, 6)])
def test_the_bound_counts_the_slots_of_the_clients(grooming, services, slots):
    """A service takes 4 slots. With hubs, other pairs might fill the half of one that these 150 Gb/s leave."""
    network = replace(network_of("A-B", L0={"length_km": 50.0, "channel_cost": 1.0}), prices=Prices())
    clients = with_clients(services_of(network, ["A-B"] * 15), [SLOW], 10)
    assert bound_of(network, clients, replace(HUBS, grooming=grooming, minimize="cost")) == services + slots


def test_unprotected_clients_may_fill_what_protected_ones_leave():
    """By level: none, shared, dedicated. Kept room takes 30, and the other 120 leave 80 in two services of 100."""
    left = _beside_spare_room(np.array([[90, 0, 150]]), np.array([30]), np.array([100]))
    assert left.tolist() == [[10, 0, 120]]


@pytest.mark.parametrize(("protection", "slots"), [("none", 8), ("dedicated", 12)])
def test_each_pair_needs_the_slots_of_its_narrowest_packing(protection, slots):
    """Five clients of 40G take three services of 4 slots. Unprotected, they spread over two routes, 6 slots on each."""
    network = ring_of(3)
    clients = with_clients(services_of(network, ["N0-N1"] * 5, protection), [SLOW], 40)
    result = plan(network, clients, Options(equipment="test", minimize="wavelengths", iterations=5))
    assert (result.wavelengths_used, result.wavelengths_lower_bound) == (slots, 6 if protection == "none" else 12)
