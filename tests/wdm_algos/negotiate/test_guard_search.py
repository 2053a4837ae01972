"""The engine comes near planted optima. Each test fails without the heuristic that it names."""

from tests.guard_cases import figures, mesh, planted_walks, problem


def full_mesh(nodes, wavelengths, hops, seed=0):
    """Every channel is taken, on given routes that need no converter."""
    graph = mesh(nodes, 4, seed)
    routes = planted_walks(graph, wavelengths, hops, seed)
    return problem(graph, routes, given=True), len(routes)


def test_overbooking_at_a_rising_penalty_leaves_few_converters():
    """On a full network no service can move alone. At most one in twenty may convert, where none has to."""
    planted, services = full_mesh(30, 16, hops=3)
    assert figures(planted, fibers=1, wavelengths=16, iterations=300)["converters"] <= services / 20


def test_prices_find_the_planted_optimum():
    """A penalty alone stalls a few converters short of it. Five networks may miss it by one each."""
    planted = [full_mesh(20, 16, hops=3, seed=seed)[0] for seed in range(5)]
    assert sum(figures(each, fibers=1, wavelengths=16, iterations=1000)["converters"] for each in planted) <= 5


def test_belief_propagation_places_long_services_on_a_large_full_network():
    """Thousands of hops are too many for prices to try. At most one service in thirty may convert."""
    planted, services = full_mesh(60, 40, hops=5)
    assert figures(planted, fibers=1, wavelengths=40, iterations=300)["converters"] <= services / 30


def test_closing_one_wavelength_after_another_nears_the_planted_number():
    planted, _ = full_mesh(20, 16, hops=3)
    assert figures(planted, minimize="wavelengths", iterations=300)["wavelengths_used"] <= 16 + 2


def test_belief_propagation_aims_straight_at_the_fewest_wavelengths():
    """Closing them one by one has no time to get within 2% of the planted hundred."""
    planted, _ = full_mesh(60, 100, hops=4)
    assert figures(planted, minimize="wavelengths", iterations=100)["wavelengths_used"] <= 102
