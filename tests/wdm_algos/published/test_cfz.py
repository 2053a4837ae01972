import networkx as nx
import numpy as np
import pytest

import wdm
from tests.builders import SHARED, needs_shared, network_of, route_of, services_of
from tests.wdm_algos.published.cases import offering
from wdm_algos.model import Options, Reason, Status
from wdm_algos.planning import plan


def cfz(network, specs, **options):
    return plan(network, services_of(network, specs), Options(algorithm="cfz", **options))


def test_a_detour_saves_a_converter_unless_the_route_is_given():
    network = offering(2, A_B=(1,), B_C=(2,), A_D=(2,), D_E=(2,), E_C=(2,))
    results = [cfz(network, ["A-C"]), cfz(network, ["A>B>C"]), cfz(network, ["A>B>C"], reroute=True)]
    found = [(route_of(result, 0), result.converter_count) for result in results]
    assert found == [("A>D>E>C", 0), ("A>B>C", 1), ("A>D>E>C", 0)]


@pytest.mark.parametrize("width", [3, 64, 70])
def test_every_service_takes_a_cheapest_path_of_the_wavelength_graph(width):
    mesh, random = nx.circulant_graph(14, [1, 4]), np.random.default_rng(width)
    free = {(a, b): set((width - random.choice(min(width, 9), 2, replace=False)).tolist()) for a, b in mesh.edges}
    network = offering(width, **{f"n{a}_n{b}": offered for (a, b), offered in free.items()})
    pairs = [random.choice(14, 2, replace=False).tolist() for _ in range(30)]
    result = cfz(network, [f"n{a}-n{b}" for a, b in pairs])
    layers = nx.Graph(((a, w), (b, w), {"weight": 1}) for (a, b), offered in free.items() for w in offered)
    layers.add_weighted_edges_from((node, (node, w), 500) for node in mesh for w in range(1, width + 1))
    for service, (source, target) in enumerate(pairs):
        hops = range(result.paths.start[2 * service], result.paths.start[2 * service + 1])
        converters = np.count_nonzero(result.converters.service == service)
        if not hops:
            assert result.reason[service] == Reason.NO_CAPACITY
            assert not nx.has_path(layers, source, target)
            continue
        assert nx.dijkstra_path_length(layers, source, target) == 1000 * (converters + 1) + len(hops)
        nodes = [int(name[1:]) for name in route_of(result, service).split(">")]
        for hop, (a, b) in zip(hops, nx.utils.pairwise(nodes), strict=True):
            layers.remove_edge((a, result.wavelength[hop]), (b, result.wavelength[hop]))
    assert result.converter_count
    assert result.count(Status.BLOCKED)


def test_automatic_fibers_block_nothing():
    network = network_of("A-B B-C C-D D-A")
    result = cfz(network, ["A-B"] * 5 + ["B-C", "C-D", "D-A"] * 2 + ["A-C"] * 3, wavelengths=2)
    assert result.count(Status.BLOCKED) == 0


@needs_shared
def test_on_given_routes_it_is_first_fit_as_the_datas_own_program_counted_it():
    mesh = SHARED / "data" / "mesh"
    problem = wdm.read(mesh / "unprotected-100.graphml", mesh / "unprotected-100.routed.parquet")
    assert wdm.plan(problem, algorithm="cfz").summary["converters"] == 658
