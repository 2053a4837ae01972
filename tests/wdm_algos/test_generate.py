"""Random meshes have the size, mix and load that were asked for, and fit."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from wdm_algos import generate
from wdm_algos.errors import InputError
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Options, Status
from wdm_algos.planning import plan


@pytest.mark.parametrize(("nodes", "links"), [(3, 3), (4, 6), (5, 8), (6, 15), (7, 21), (30, 133)])
def test_a_mesh_is_simple_and_survives_any_failure(nodes, links):
    graph = nx.Graph((link.source, link.target) for link in random_mesh(nodes, links).links)
    assert (len(graph), graph.number_of_edges(), nx.number_of_selfloops(graph)) == (nodes, links, 0)
    assert nx.is_biconnected(graph)


def test_the_default_density_is_the_papers():
    assert (len(random_mesh(100).links), len(random_mesh(5).links)) == (446, 8)


def test_the_seed_decides_everything():
    def instance(seed):
        network = random_mesh(12, seed=seed)
        return network.links, random_services(network, Options(seed=seed), count=50).paths.items.tolist()

    assert instance(1) == instance(1)
    assert all(one != other for one, other in zip(instance(1), instance(2), strict=True))


@pytest.mark.parametrize("directed", [False, True])
def test_a_mix_of_services_fits_on_its_routes(directed):
    network, options = random_mesh(15, 40, 12), Options(disjoint="node", tunable=0.5, directed=directed)
    services = random_services(network, options, count=120, mix={"dedicated": 0.2, "shared": 0.3}).services
    assert np.bincount(services.protection).tolist() == pytest.approx([60, 24, 36], abs=2)
    assert services.tunable.sum() == pytest.approx(30, abs=2)
    assert plan(network, services, replace(options, iterations=1)).count(Status.PLANNED) == 120


@pytest.mark.parametrize("load", [0.05, 0.5, 0.95])
def test_load_is_the_share_of_channels_taken(load):
    routes = random_services(random_mesh(20, 60, 10, fibers=2), Options(), load=load)
    # The last service overshoots by less than its own hops.
    assert 0 <= len(routes.paths.items) - load * 60 * 20 < routes.paths.sizes.max()


def test_a_network_too_large_for_the_routers_memory_is_filled_target_by_target(monkeypatch):
    monkeypatch.setattr(generate, "MOST_ESTIMATES", 0)
    target = random_services(random_mesh(20), Options(), count=1000).services.target
    assert (len(target), len(set(target))) == (1000, 20)
    # In random order, one service in 20 has the target of the one before.
    assert np.count_nonzero(np.diff(target) == 0) < 100
    with pytest.raises(InputError, match="of the 4,000 services"):
        random_services(random_mesh(20), Options(), count=4000)


def test_a_full_network_says_so():
    # Six channels, and a service takes one or two.
    with pytest.raises(InputError, match=r"full at about [3-6] of the 50 services"):
        random_services(random_mesh(3, 3, 2), Options(), count=50)
    # On a triangle every dedicated service takes all three links, which leaves nothing for a third.
    assert len(random_services(random_mesh(3, 3, 2), Options(protection="dedicated"), load=1).services) == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"count": 0}, "--services cannot be 0"),
        ({"load": 1.5}, "--load cannot be 1.5"),
        ({"load": float("nan")}, "--load cannot be nan"),
        ({"count": 5, "load": 0.5}, "Give one of them"),
        ({"mix": {"shred": 1}}, "cannot name 'shred'"),
        ({"mix": {"shared": 0.7, "dedicated": 0.7}}, "add up to 1 at most"),
    ],
)
def test_bad_requests_are_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        random_services(random_mesh(5), Options(), **arguments)


@pytest.mark.parametrize(
    ("nodes", "links", "words"), [(2, None, "--nodes"), (5, 4, "from 5 to 10"), (5, 11, "--links")]
)
def test_impossible_meshes_are_refused(nodes, links, words):
    with pytest.raises(InputError, match=words):
        random_mesh(nodes, links)
