"""Reach, limits at nodes, sites and blocks of slots on tiny inputs, against the true optimum."""

import pytest

from tests.brute_force_optics import Figures, best_figures, lowest_top_slot
from tests.optical_cases import tiny_case
from wdm_algos.model import Status
from wdm_algos.planning import plan

pytestmark = pytest.mark.usefixtures("solver_in_this_process", "short_search_for_room")

CASES = 8
KINDS = {
    "reach": {"reach": True},
    "limits": {"limits": True},
    "reach and limits": {"reach": True, "limits": True},
    "transparent": {"max_converters": 0},
    "transparent with reach": {"reach": True, "max_converters": 0},
    "sites": {"minimize": "sites"},
    "sites for reach": {"reach": True, "minimize": "sites"},
    "sites within limits": {"reach": True, "limits": True, "minimize": "sites"},
    "slots": {"slots": True},
    "slots, reach and limits": {"slots": True, "reach": True, "limits": True},
    "shared with reach and limits": {"reach": True, "limits": True, "protections": ("none", "shared", "shared")},
}
TOP_SLOT_KINDS = {
    "slots": {"slots": True},
    "reach": {"reach": True},
    "slots and reach": {"slots": True, "reach": True},
    "shared slots": {"slots": True, "protections": ("shared",)},
}


def figures_of(result):
    sites = len(result.converter_sites) if result.options.minimize == "sites" else 0
    return Figures(result.count(Status.BLOCKED), sites, result.converter_count)


def meets_the_optimum(network, services, options):
    """Whether the plan is the best. What it claims must be true either way."""
    result, best = plan(network, services, options), best_figures(network, services, options)
    reached = figures_of(result)
    assert reached >= best
    if options.minimize == "sites":
        assert reached.blocked > best.blocked or result.converter_sites_lower_bound <= best.sites
        assert not result.optimal or reached[:2] == (0, best.sites)
    elif not reached.blocked:
        # The bound on converters, and so `optimal`, are for the plan's own routes.
        on_its_routes = best_figures(network, services.with_routes(result.paths), options)
        assert result.converters_lower_bound <= on_its_routes.converters
        assert not result.optimal or reached == on_its_routes
        assert result.optimal or options.algorithm != "exact"
    return reached == best


def meets_the_lowest_top_slot(network, services, options):
    result = plan(network, services, options)
    if result.count(Status.BLOCKED):
        assert lowest_top_slot(network, services, options, most=18) is None
        assert not result.optimal
        return True
    lowest = lowest_top_slot(network, services, options)
    assert result.wavelengths_lower_bound <= lowest <= result.wavelengths_used
    assert not result.optimal or result.wavelengths_used == lowest
    # The engine buys no regenerator to save a slot, although the bound allows for plans that do.
    top = result.wavelengths_used
    return top == lowest or top <= lowest_top_slot(network, services, options, thrifty=True)


def misses(meets, seeds=range(CASES), **kind):
    return [seed for seed in seeds if not meets(*tiny_case(seed, **kind))]


@pytest.mark.parametrize("kind", KINDS)
def test_exact_finds_the_optimum_on_given_routes(kind):
    assert misses(meets_the_optimum, given=True, algorithm="exact", **KINDS[kind]) == []


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_the_engine_nearly_always_finds_the_optimum(kind, given):
    assert len(misses(meets_the_optimum, given=given, **KINDS[kind])) <= 1


@pytest.mark.parametrize("kind", TOP_SLOT_KINDS)
def test_exact_finds_the_lowest_top_slot_on_given_routes(kind):
    options = {"algorithm": "exact", "minimize": "wavelengths"}
    # Backups share only whole blocks, and the optimum may have two that overlap in part.
    assert len(misses(meets_the_lowest_top_slot, given=True, **options, **TOP_SLOT_KINDS[kind])) <= ("shared" in kind)


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize("kind", TOP_SLOT_KINDS)
def test_the_engine_nearly_always_finds_the_lowest_top_slot(kind, given):
    assert len(misses(meets_the_lowest_top_slot, given=given, minimize="wavelengths", **TOP_SLOT_KINDS[kind])) <= 1
