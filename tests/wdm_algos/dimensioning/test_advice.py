"""Advice on further fibers: gains worked out on paper, and gains checked by planning again."""

from dataclasses import replace

import pytest

import wdm
from converters.jobs.plan import plan_problem
from tests.builders import SHARED, needs_shared, network_of, services_of
from wdm_algos.dimensioning import advice, link_trials
from wdm_algos.dimensioning.advice import advise
from wdm_algos.model import Options, Status
from wdm_algos.routing import route


def advised(network, specs, protection="none", **options):
    services, settings = services_of(network, specs, protection), Options(**options)
    return advise(route(network, services, settings), network, services, route)


@pytest.fixture(params=["small", "large"])
def is_small(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(link_trials, "TRIAL_WORK", 0)
        monkeypatch.setattr(advice, "REPLANNING_WORK", 0)
    return request.param == "small"


def test_a_gain_is_held_to_what_is_blocked_and_to_what_the_fiber_offers(is_small):
    """All four links are full. L0 lacks 1 channel, L1 lacks 6, L2 none, and L3 lacks 6 but has 2 of 4 reserved."""
    network = network_of("A-B B-C C-D D-E", (4,), L3={"reserved": (1, 2)})
    specs = ["A-B"] * 5 + ["B-C"] * 10 + ["C-D"] * 4 + ["D-E"] * 8
    assert advised(network, specs) == ([((1,), 4), ((3,), 2), ((0,), 1)], is_small)


def test_links_in_a_row_help_only_together(is_small):
    network = network_of("A-B B-C C-D", (2,), L1={"wavelengths": (8,)})
    assert advised(network, ["A-D"] * 5).gains == [((0, 2), 2)]


def test_a_protected_service_needs_room_on_both_paths(is_small):
    network = network_of("A-B A-C C-B", (9,), L1={"wavelengths": (3, 1)})
    assert advised(network, ["A-B"] * 9, "dedicated").gains == [((1,), 3)]


def test_backups_that_share_gain_more_than_the_fiber_has_channels(is_small):
    """The services work on three links of their own, and all backups cross the last link, which has one channel."""
    network = network_of("A-B C-D E-F A-X C-X E-X B-Y D-Y F-Y X-Y", (4,), L9={"wavelengths": (1,)})
    specs = ["A>B A>X>Y>B", "C>D C>X>Y>D", "E>F E>X>Y>F"] * 2
    assert advised(network, specs, "shared").gains == [((9,), 3)]


def test_a_directed_fiber_serves_both_directions(is_small):
    assert advised(network_of("A-B", (2,)), ["A-B"] * 5 + ["B-A"] * 3, directed=True).gains == [((0,), 3)]


def test_a_fiber_without_a_usable_wavelength_is_never_advised(is_small):
    assert advised(network_of("A-B", (2,), L0={"reserved": (1, 2)}), ["A-B"]).gains == []


@needs_shared
@pytest.mark.parametrize("options", [{}, {"protection": "shared"}, {"algorithm": "cfz"}], ids=str)
def test_each_stated_gain_is_that_of_planning_again(options):
    problem = wdm.read(SHARED / "data" / "sndlib" / "polska.xml")
    options = {"fibers": 1, "wavelengths": 8, "iterations": 1} | options
    plan = wdm.plan(problem, **options).plan
    stated = plan.figures["advice"]["further_fibers"]
    assert stated
    for each in stated:
        links = [replace(link, fibers=2) if link.id in each["link_ids"] else link for link in problem.network.links]
        wider = replace(problem, network=replace(problem.network, links=tuple(links)))
        again = plan_problem(wider, Options(**options), advice=False)
        assert plan.count(Status.BLOCKED) - again.count(Status.BLOCKED) == each["more_services"]
