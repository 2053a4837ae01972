"""The aims in the order of the planning rules, and what a proof of the first is called."""

import pickle
from dataclasses import replace

import pytest

import wdm
from tests.builders import network_of, services_of
from tests.equipped import equipped_plan
from wdm_algos.model import Options
from wdm_algos.objective import Objective, objective_of, what_is_proven
from wdm_algos.objective.aims import BLOCKED, Aim
from wdm_algos.planning import plan
from wdm_algos.routing import route

TRIANGLE = network_of("A-B B-C A-C", (1,))


def names(objective):
    return ", ".join(aim.name for aim in (*objective.carrying, *objective.aims))


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ({}, "blocked services, converters, channels, km"),
        ({"routing": "shortest"}, "blocked services, converters, km, channels"),
        ({"sharing": "max"}, "blocked services, channels, converters, channels, km"),
        ({"minimize": "wavelengths", "sharing": "max"}, "blocked services, wavelengths, converters, channels, km"),
        ({"minimize": "sites"}, "blocked services, unprotected services, sites, converters, channels, km"),
    ],
)
def test_the_options_set_the_order_of_the_aims(options, order):
    assert names(objective_of(route(TRIANGLE, services_of(TRIANGLE, ["A-C"], "shared"), Options(**options)))) == order


def test_with_equipment_gbps_come_first_and_then_the_cost():
    """The island's 250 Gb/s are missing. Four fast transceivers cost 5 each, and eight far ones 2."""
    priced = equipped_plan()
    assert objective_of(priced).rank(priced)[:2] == (250, 36)


def test_a_new_aim_takes_one_class():
    class Hops(Aim):
        name = "hops"

        def value(self, plan):
            return len(plan.hop_path)

        def is_proven(self, plan):
            return self.value(plan) == len(plan.services)

    direct, round_about = (plan(TRIANGLE, services_of(TRIANGLE, [spec]), Options()) for spec in ("A>C", "A>B>C"))
    objective = Objective((BLOCKED,), (Hops(),))
    assert objective.best(round_about, direct) is direct
    verdicts = [objective.with_bounds(replace(each, optimal=False)) for each in (direct, round_about)]
    assert list(map(objective.what_is_proven, verdicts)) == [
        "optimal: fewest hops possible",
        "valid, not proven to have the fewest hops",
    ]


def test_a_table_does_not_change_what_is_proven():
    result = plan(TRIANGLE, services_of(TRIANGLE, ["A-C"]), Options())
    assert what_is_proven(replace(result, tables={"adms": {}})) == "optimal: fewest converters possible"


def test_a_ring_that_was_pickled_without_its_aim_still_has_it():
    ring = wdm.ring(wdm.read(wdm.ring_network(4)), all_pairs=1).plan
    del vars(ring)["aim"]
    assert what_is_proven(pickle.loads(pickle.dumps(ring))) == "optimal: fewest ADMs possible"
