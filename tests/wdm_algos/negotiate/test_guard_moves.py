"""Rerouting, sharing, blocking and fibers. Each test fails without the heuristic that it names."""

from tests.guard_cases import country, figures, first_routes, hop_count, mesh, planted_walks, problem, random_routes

MESH = mesh(30, 4)
ROUTES = random_routes(MESH, 400)
SMALL_MESH = mesh(20, 4)


def test_detours_save_most_converters_that_the_first_routes_need():
    options, free = {"protection": "dedicated", "fibers": 1, "wavelengths": 46}, problem(MESH, ROUTES)
    held = figures(first_routes(free, MESH, **options), iterations=200, **options)
    assert figures(free, iterations=200, **options)["converters"] < held["converters"] / 4


def test_backups_on_a_full_network_regroup_by_passing_a_links_limit_for_a_while():
    """Where no link has a channel to spare, nothing else lets them move. Half the services may have a converter."""
    found = figures(problem(MESH, ROUTES), protection="shared", fibers=1, wavelengths=26, iterations=300)
    assert found["blocked"] == 0
    assert found["converters"] <= len(ROUTES) / 2


def test_the_last_pass_lets_backups_share_where_wavelengths_abound():
    """The search ends at once, with no converter. Sharing should still save a quarter of the dedicated channels."""
    options, services = {"fibers": 1, "wavelengths": 80, "iterations": 100}, problem(MESH, ROUTES)
    dedicated = figures(services, protection="dedicated", **options)
    assert figures(services, protection="shared", **options)["channels"] <= 0.75 * dedicated["channels"]


def test_services_bid_for_their_place_on_a_transparent_network():
    """All are planted to fit with no converter, and one in twenty may be blocked."""
    routes = planted_walks(SMALL_MESH, 16, hops=3)
    found = figures(problem(SMALL_MESH, routes, True), fibers=1, wavelengths=16, max_converters=0, iterations=200)
    assert found["blocked"] <= len(routes) / 20


def test_detours_find_the_nodes_that_have_regenerators_left():
    """The nodes hold 384 regenerators, and the best routes need 366, mostly inland. A tenth may be blocked."""
    graph = country(8, 8)
    routes = random_routes(graph, 300)
    found = figures(problem(graph, routes), reach_km=300, max_converters=6, fibers=1, iterations=40)
    assert found["blocked"] <= len(routes) / 10


def test_further_fibers_carry_what_finds_no_wavelength():
    """The hops fill one fiber on every link exactly, which no search packs without converters."""
    routes = planted_walks(SMALL_MESH, 16, hops=6)
    found = figures(problem(SMALL_MESH, routes, True), wavelengths=16, max_converters=0, iterations=50)
    assert found["blocked"] == 0
    assert found["fibers"] < 2 * SMALL_MESH.size()


def test_rerouting_empties_the_fibers_that_carry_little():
    """Rounding up leaves half a fiber unused on the mean link. Rerouting should win back a third of that at least."""
    found = figures(problem(MESH, ROUTES), wavelengths=12, iterations=100)
    assert found["fibers"] <= hop_count(ROUTES) / 12 + MESH.size() / 3
