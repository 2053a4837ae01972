import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import networkx as nx
import numpy as np
import pytest

import wdm
from wdm_algos.model import Protection, Services
from wdm_algos.topology.breeding import Breeder
from wdm_algos.topology.estimate import coarse_bundles, estimate, link_ends, single_bundles
from wdm_algos.topology.genetic import generations
from wdm_algos.topology.request import Request, numbered_routers, port_bound, random_lightpaths
from wdm_algos.topology.sites import Sites, links_allowed

SMALL = {"routers": 30, "transceivers": 4, "ports": 16, "wavelengths": 7, "iterations": 1}
# On four cross-connects, the even routers are at X0 and X1 and the odd ones at X2 and X3.
EVEN_TO_ODD = {"source": list(range(0, 16, 2)), "target": list(range(1, 16, 2))}


def sites_of(routers, transceivers, ports, oxcs, density=0.3, protection=Protection.NONE):
    lightpaths = Services.between(*random_lightpaths(routers, transceivers, 0), protection=protection)
    return Sites(Request(numbered_routers(routers), lightpaths, ports, density), oxcs)


@pytest.mark.parametrize(("routers", "transceivers"), [(2, 1), (2, 3), (5, 4), (5, 6), (9, 7), (60, 4)])
def test_random_lightpaths_fill_every_transceiver_with_as_few_repeats_as_can_be(routers, transceivers):
    source, target = random_lightpaths(routers, transceivers, 1)
    assert np.bincount(source).tolist() == np.bincount(target).tolist() == [transceivers] * routers
    assert (source != target).all()
    assert len(set(zip(source, target, strict=True))) == routers * min(transceivers, routers - 1)


def test_random_lightpaths_favour_no_neighbour():
    source, target = random_lightpaths(100, 10, 0)
    # Each of the 99 distances is expected 10 times.
    assert np.bincount((target - source) % 100).max() < 25


def test_routers_are_attached_in_turn():
    assert sites_of(4, 1, 8, 5).homes.tolist() == [[0, 1], [2, 3], [4, 0], [1, 2]]


def test_the_link_count_and_the_port_bound():
    assert [links_allowed(oxcs, 0.3) for oxcs in (3, 7, 16, 21)] == [3, 7, 36, 63]
    # 600 router fibers at 62 a cross-connect, which keeps two ports for links.
    assert [port_bound(routers, 64) for routers in (2, 300, 310, 311)] == [3, 10, 10, 11]
    # 60 routers at each leave 4 ports: 20 links, not all 45.
    assert sites_of(300, 1, 64, 10, density=1).link_count == 20


@pytest.mark.parametrize("transceivers", [3, 8, 13])
def test_local_lightpaths_are_split_between_two_common_cross_connects(transceivers):
    load = sites_of(30, transceivers, 64, 4).local.load
    assert load.any()
    assert np.abs(load[:, :, 0] - load[:, :, 1]).max() <= 1


def test_coarse_bundles_hold_every_remote_lightpath():
    sites = sites_of(100, 12, 64, 7)
    coarse, single = coarse_bundles(sites), single_bundles(sites)

    def totals(bundles):
        ends = zip(*(np.repeat(sites.homes[end, 0], bundles.size) for end in bundles[:2]), strict=True)
        return Counter(ends)

    assert len(coarse.size) < len(single.size)
    assert totals(coarse) == totals(single)


def test_the_quick_routing_books_what_its_routes_take():
    sites = sites_of(40, 5, 16, 9, protection=Protection.SHARED)
    topology = Breeder(sites, np.random.default_rng(0)).founder()
    quick = estimate(sites, topology, single_bundles(sites), 5)
    paths, arcs = quick.paths, link_ends(topology).size
    load, called = np.zeros(arcs, int), np.zeros((arcs, arcs // 2), int)
    for service in range(len(sites.remote)):
        working, backup = paths.row(2 * service), paths.row(2 * service + 1)
        assert len(backup) and not set(working >> 1) & set(backup >> 1)
        load[working] += 1
        called[np.ix_(backup, working >> 1)] += 1
    assert (quick.books.load + quick.books.reserve).tolist() == (load + called.max(axis=1)).tolist()


@pytest.mark.parametrize(
    ("routers", "ports", "oxcs", "density"),
    [(3, 4, 3, 0.3), (20, 6, 10, 0.3), (20, 7, 11, 1), (31, 9, 12, 0.3), (30, 64, 14, 0.2), (4, 8, 9, 0.4)],
)
def test_every_candidate_is_two_connected_and_within_its_limits(routers, ports, oxcs, density):
    sites = sites_of(routers, 2, ports, oxcs, density)
    breeder = Breeder(sites, np.random.default_rng(0))
    family = [breeder.founder() for _ in range(4)]
    for _ in range(40):
        family.append(breeder.child(family[-1], family[-4]))
    attached = np.bincount(np.arange(2 * routers) % oxcs, minlength=oxcs)
    for topology in family:
        graph = nx.from_numpy_array(topology)
        assert (topology == topology.T).all() and not topology.diagonal().any()
        assert all(nx.is_connected(graph.subgraph(set(graph) - {lost})) for lost in graph)
        assert (topology.sum(axis=1) + attached).max() <= ports
        assert graph.number_of_edges() <= max(density * oxcs * (oxcs - 1) / 2, oxcs)


def test_the_genetic_search_finds_the_petersen_graph():
    """Of all graphs of 10 nodes and degree 3 it has the least distances, and no founder is it: it has no ring."""
    breeder = Breeder(sites_of(10, 3, 5, 10, density=1), np.random.default_rng(0))
    with ThreadPoolExecutor(1) as pool:
        broods = generations(breeder, lambda topology: nx.wiener_index(nx.from_numpy_array(topology)), pool, 16)
        best = (nx.from_numpy_array(survivors[0].topology) for survivors in islice(broods, 60))
        assert any(nx.is_isomorphic(graph, nx.petersen_graph()) for graph in best)


@pytest.mark.parametrize(("protection", "fewest"), [("none", 2), ("shared", 4), ("dedicated", 6)])
def test_the_best_ring_of_four(protection, fewest):
    """It alternates, so that all four links lead from even to odd, and two of the eight lightpaths take each.

    A backup goes the other way round, over two more links in that direction. Shared, those of one failure count.
    """
    result = wdm.design(services=EVEN_TO_ODD, ports=10, oxcs=4, protection=protection)
    assert not result.graph.has_edge("X0", "X1") and not result.graph.has_edge("X2", "X3")
    assert result.summary["wavelengths_lower_bound"] <= result.summary["wavelengths_used"] == fewest


def test_the_fewest_cross_connects_are_those_of_the_ports_where_wavelengths_abound():
    summary = wdm.design(**SMALL | {"wavelengths": 80}, protection="dedicated").summary
    assert (summary["oxcs"], summary["oxcs_lower_bound"], summary["optimal"]) == (5, 5, True)


def test_lightpaths_within_one_cross_connect_are_no_services():
    result = wdm.design(routers=12, transceivers=3, ports=16)
    assert [result.summary[key] for key in ("oxcs", "services", "local_lightpaths")] == [3, 0, 36]
    assert result.tables["services"].schema.field("source_router").type == "string"


@pytest.mark.parametrize("algorithm", ["negotiate", "dpp", "spp-jwa", "spp-swa"])
def test_every_lightpath_is_carried_between_its_own_routers(algorithm):
    result = wdm.design(**SMALL, algorithm=algorithm)
    homes = {row["router_id"]: {row["oxc_1"], row["oxc_2"]} for row in result.tables["routers"].to_pylist()}
    remote, local = (result.tables[name].to_pylist() for name in ("services", "local_lightpaths"))
    for end in ("source", "target"):
        assert Counter(row[f"{end}_router"] for row in remote + local) == dict.fromkeys(homes, 4)
        assert all(row[end] in homes[row[f"{end}_router"]] for row in remote)
    assert not any(homes[row["source_router"]] & homes[row["target_router"]] for row in remote)
    scheme = {"negotiate": "none", "dpp": "dedicated"}.get(algorithm, "shared")
    assert {(row["protection"], row["status"]) for row in remote} == {(scheme, "planned")}
    assert set(result.tables["links"]["wavelengths"].to_pylist()) == {"7"}
    assert result.summary["converters"] == 0


def test_node_disjoint_backups():
    for row in wdm.design(**SMALL, protection="shared", disjoint="node").tables["services"].to_pylist():
        assert len(set(row["working_path"].split(">")) & set(row["protection_path"].split(">"))) == 2


def test_a_busy_router_needs_both_access_fibers():
    star = {"source": [0] * 6, "target": [1, 2, 3, 4, 5, 6]}
    result = wdm.design(routers=14, services=star, ports=6, wavelengths=3, link_density=1, iterations=1)
    starts = result.tables["services"]["source"].to_pylist() + result.tables["local_lightpaths"]["oxc"].to_pylist()
    assert Counter(starts) == {"X0": 3, "X1": 3}


def test_a_fixed_number_of_cross_connects_gets_fibers_as_wide_as_the_access_fibers_need():
    result = wdm.design(services={"source": [0], "target": [1], "count": [8]}, ports=8, oxcs=4, wavelengths=3)
    assert set(result.tables["links"]["wavelengths"].to_pylist()) == {"4"}
    assert "more than the 3 of --wavelengths" in result.summary["notes"][-1]


def test_one_seed_gives_one_design_on_any_number_of_cores(monkeypatch):
    def hops(cores, seed):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
        return wdm.design(**SMALL, protection="shared", seed=seed).tables["hops"].drop_columns("plan_id")

    assert hops(1, 5) == hops(7, 5) != hops(7, 6)


def test_no_time_still_gives_a_design():
    summary = wdm.design(**SMALL, protection="shared", time_limit=0).summary
    assert summary["planned"] + summary["local_lightpaths"] == 120


def test_ctrl_c_keeps_the_design_found_so_far():
    tried = []

    def stop_on_the_way_down(stage, done, detail):
        tried.append(int(stage.split()[1]))
        if tried[-1] < max(tried):
            raise KeyboardInterrupt

    summary = wdm.design(**SMALL | {"wavelengths": 6}, protection="dedicated", progress=stop_on_the_way_down).summary
    assert summary["interrupted"] and summary["oxcs"] in tried


def test_ctrl_c_before_any_design_fits_gives_none():
    def stop(stage, done, detail):
        if detail.startswith("generation"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wdm.design(**SMALL | {"wavelengths": 6}, protection="dedicated", progress=stop)
    assert wdm.design(**SMALL, oxcs=8, progress=stop).summary["interrupted"]
