"""The lower bounds: known values, and never above the optimum that brute force finds."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.brute_force import fewest_wavelengths, given_routes, optimum, route_choices, tiny_routes
from tests.builders import network_of, services_of
from wdm_algos.bounds import peak_load
from wdm_algos.bounds.stars import star_bound
from wdm_algos.bounds.wavelength_bounds import wavelengths_bound
from wdm_algos.kernels.channels import make_plan
from wdm_algos.model import Options, Ragged, Reason, Services
from wdm_algos.objective import with_bounds

TRIANGLE = ["A>H>B", "B>H>C", "C>H>A"]
RING = "A-B B-C C-D D-A"


def routes_of(network, specs, protection="none", **options):
    return given_routes(network, services_of(network, specs, protection), Options(**options))


def hub(leaves, wavelengths, **fields):
    return network_of(" ".join(f"H-{leaf}" for leaf in leaves), wavelengths, **fields)


def bound_of(routes, free):
    return wavelengths_bound(routes, np.full(len(routes.services), free))


@pytest.mark.parametrize(("wavelengths", "expected"), [((40,), 20), ((20, 20), 0), ((50,), 10), ((30, 10), 10)])
def test_three_leaves_with_twenty_services_between_each_two(wavelengths, expected):
    # A wavelength on one fiber of each link carries one service, and on two fibers three.
    assert star_bound(routes_of(hub("ABC", wavelengths), TRIANGLE * 20)) == expected


def test_a_directed_plan_has_no_star_bound():
    assert star_bound(routes_of(hub("ABC", (2,)), TRIANGLE, directed=True)) == 0


def test_disjoint_stars_at_one_node_add_up():
    specs = [f"{a}>H>{b}" for leaves in ("ABC", "DEF", "GIJ") for a, b in combinations(leaves, 2)]
    assert star_bound(routes_of(hub("ABCDEFGIJ", (2,)), specs)) == 3


def test_a_hub_of_high_degree():
    # 820 services, and each of 40 wavelengths carries 20 of them.
    specs = [f"{a}>H>{b}" for a, b in combinations(range(41), 2)]
    assert star_bound(routes_of(hub(range(41), (40,)), specs)) == 20


def test_links_with_no_wavelength_in_common():
    network = hub("AB", (4,), L0={"reserved": (1, 2)}, L1={"reserved": (3, 4)})
    assert star_bound(routes_of(network, ["A>H>B"] * 2)) == 2


def test_the_ends_of_a_protected_service_count_unless_it_is_tunable():
    routes = routes_of(
        network_of("H-A H-B H-C A-B", (2,)), ["H>A H>B>A", "B>H>C", "C>H>A"], ["dedicated", "none", "none"]
    )
    assert star_bound(routes) == 1
    assert star_bound(replace(routes, services=replace(routes.services, tunable=np.ones(3, bool)))) == 0


def test_kept_services_bring_their_converters_and_take_their_channels():
    routes = routes_of(hub("AB", (2,)), ["A>H>B"] * 2)
    kept = replace(routes.services, kept_fiber=np.array([1, 1, 0, 0]), kept_wavelength=np.array([1, 2, 0, 0]))
    assert star_bound(replace(routes, services=kept)) == 2


@pytest.mark.parametrize("protections", [("none",), ("none", "dedicated", "shared")])
def test_the_star_bound_is_never_above_the_optimum(protections):
    cases = [tiny_routes(seed, protections, uniform=seed % 2) for seed in range(120)]
    bounds = np.array([star_bound(routes) for routes in cases])
    assert (bounds <= [optimum(routes).converters for routes in cases]).all()
    assert np.count_nonzero(bounds) > 10


def test_wavelengths_on_fixed_routes():
    assert bound_of(routes_of(network_of("A-B", (1, 1)), ["A>B", "B>A"] * 5), False) == 5
    assert bound_of(routes_of(network_of("A-B", (1, 1)), ["A>B", "B>A"] * 5, directed=True), False) == 3
    assert bound_of(routes_of(network_of("A-B", (1,), L0={"reserved": (1, 3, 9)}), ["A>B"] * 3), False) == 5
    # Every two of the twelve services meet on a link, though no link carries more than eight.
    assert bound_of(routes_of(hub("ABC", (1,)), TRIANGLE * 4), False) == 12
    # C-D holds a working path, and the two backups that the failure of A-B calls on; that of B-C shares with them.
    specs = ["A>B A>D>C>B"] * 2 + ["B>C B>A>D>C", "C>D"]
    assert bound_of(routes_of(network_of(RING, (1,)), specs, ["shared"] * 3 + ["none"]), False) == 3


def test_wavelengths_on_free_routes(monkeypatch):
    ring = network_of(RING, (1,))
    assert bound_of(routes_of(ring, ["A>B"] * 9), True) == 5
    assert bound_of(routes_of(ring, ["A>B A>D>C>B"] * 8, "shared"), True) == 4
    # On a ring a dedicated service takes every link.
    everywhere = routes_of(ring, ["A>B A>D>C>B", "C>D C>B>A>D"] * 4, "dedicated")
    assert bound_of(everywhere, True) == 8
    monkeypatch.setattr(peak_load, "ARC_VISITS", 0)
    assert bound_of(everywhere, True) == 4


def test_blocked_services_count_as_nothing():
    assert bound_of(routes_of(network_of("A-B C-D", (1,)), ["A>B", "A-B", "A-C"]), True) == 1


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_free_bound_is_the_linear_program_over_all_routes(seed, directed):
    random = np.random.default_rng(seed)
    fibers = {f"L{link}": {"wavelengths": (1,) * int(random.integers(1, 3))} for link in range(9)}
    network = network_of("A-B B-C C-D D-E E-F F-A A-D B-E A-B", **fibers)
    kinds = [
        (*random.choice(6, 2, replace=False), seed % 2 * random.integers(2), random.integers(1, 60)) for _ in range(9)
    ]
    choices = [route_choices(network, source, target, protection, 0) for source, target, protection, _ in kinds]
    loads = np.array([np.bincount(one + other, minlength=18) for pairs in choices for one, other in pairs]).T
    loads = loads if directed else loads[::2] + loads[1::2]
    lane_fibers = np.repeat([link.fibers for link in network.links], 1 + directed)
    belongs = np.repeat(np.eye(9), [len(pairs) for pairs in choices], axis=1)
    counts = [kind[3] for kind in kinds]
    cost = [1] + [0] * loads.shape[1]
    least = linprog(cost, np.c_[-lane_fibers, loads], 0 * lane_fibers, np.c_[np.zeros(9), belongs], counts).fun
    source, target, protection = np.repeat(np.array(kinds)[:, :3], counts, axis=0).T
    paths = Ragged.from_lists(path for pairs, count in zip(choices, counts, strict=True) for path in pairs[0] * count)
    services = Services.between(source, target, protection=protection, given=paths)
    assert bound_of(given_routes(network, services, Options(directed=directed)), True) == np.ceil(least - 1e-6)


@pytest.mark.parametrize("directed", [False, True])
def test_the_wavelength_bound_is_never_above_the_optimum(directed):
    for seed in range(40):
        routes = tiny_routes(seed, hops=9, directed=directed)
        services, network = routes.services, routes.network
        assert 0 < bound_of(routes, False) <= fewest_wavelengths(routes)
        free = np.arange(len(services)) < 2
        choices = [
            route_choices(
                network, services.source[n], services.target[n], services.protection[n], services.disjoint[n]
            )[:4]
            if free[n]
            else [(routes.paths.row(2 * n), routes.paths.row(2 * n + 1))]
            for n in range(len(services))
        ]
        routings = (Ragged.from_lists(path for pair in pairs for path in pair) for pairs in product(*choices))
        assert wavelengths_bound(routes, free) <= min(fewest_wavelengths(replace(routes, paths=p)) for p in routings)


def test_optimal_means_that_the_bound_is_met_and_nothing_is_blocked():
    network = hub("ABC", (2,))
    one_change = np.array([0, 0, 1, 1, 0, 1])
    best = with_bounds(make_plan(routes_of(network, TRIANGLE), one_change))
    assert (best.converters_lower_bound, best.optimal) == (1, True)
    worse = with_bounds(make_plan(routes_of(network, TRIANGLE), np.array([0, 1, 0, 1, 0, 1])))
    assert (worse.converters_lower_bound, worse.optimal) == (1, False)
    assert with_bounds(replace(worse, converters_lower_bound=3)).optimal
    blocked = make_plan(
        routes_of(network, [*TRIANGLE, "A-B"]), one_change, reason=np.array([0, 0, 0, Reason.NO_CAPACITY])
    )
    assert not with_bounds(replace(blocked, optimal=True)).optimal


def test_under_sharing_max_the_channels_must_be_proven_too():
    network = network_of("A-B C-D A-X X-Y Y-B C-X Y-D", (2,))
    routes = routes_of(network, ["A>B A>X>Y>B", "C>D C>X>Y>D"], "shared", sharing="max")
    apart = make_plan(routes, np.repeat([0, 1], 4))
    assert with_bounds(make_plan(routes, np.zeros(8))).optimal
    assert not with_bounds(apart).optimal
    assert with_bounds(replace(apart, options=Options())).optimal


def test_wavelengths_are_optimal_only_if_no_other_route_could_save_one():
    network = network_of(RING, (2,))
    given = make_plan(routes_of(network, ["A>B"] * 2, minimize="wavelengths"), np.arange(2))
    assert (with_bounds(given).wavelengths_lower_bound, with_bounds(given).optimal) == (2, True)
    for change in ({"services": services_of(network, ["A-B"] * 2)}, {"options": replace(given.options, reroute=True)}):
        free = with_bounds(replace(given, **change))
        assert (free.wavelengths_lower_bound, free.optimal) == (1, False)
