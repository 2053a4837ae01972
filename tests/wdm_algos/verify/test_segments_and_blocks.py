"""The verifier names each planted fault in reach, limits at nodes and blocks of slots, and passes the near miss."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import network_of
from tests.wdm_algos.verify.test_verify import BACKUPS, LADDER, faults, plan_of, with_services

KM = {f"L{number}": {"length_km": km} for number, km in enumerate((100.0, 200.0, 300.0, 400.0))}
RING = network_of("A-B B-C C-D D-A", (8,), **KM)


def reaching(km, plan, regenerated=None):
    plan = with_services(plan, reach_km=np.full(len(plan.services), km, float))
    return replace(plan, regenerated=None if regenerated is None else np.array(regenerated, bool))


def limited(plan, **most):
    nodes = tuple(replace(node, max_converters=most.get(node.id)) for node in plan.network.nodes)
    return replace(plan, network=replace(plan.network, nodes=nodes))


def blocks(slots, *arguments, **options):
    return with_services(plan_of(*arguments, **options), slots=np.array(slots, np.int32))


def test_a_segment_beyond_reach():
    whole = plan_of(RING, ["A>B>C>D"], 1)
    assert faults(reaching(600, whole)) == ""
    assert 'runs 600 km from node "A" without a regenerator, beyond its reach of 599 km' in faults(reaching(599, whole))


def test_a_regenerator_helps_only_in_the_right_place():
    whole = plan_of(RING, ["A>B>C>D"], 1)
    assert faults(reaching(300, whole, [0, 0, 1])) == ""
    assert 'runs 500 km from node "B"' in faults(reaching(300, whole, [0, 1, 0]))


def test_a_change_of_wavelength_regenerates_the_signal():
    assert faults(reaching(300, plan_of(RING, ["A>B>C>D"], [1, 1, 2]))) == ""


@pytest.mark.parametrize("protection", ["dedicated", "shared"])
def test_a_backup_beyond_reach(protection):
    found = faults(reaching(500, plan_of(RING, ["A>B>C A>D>C"], 1, protection)))
    assert found.startswith('The protection path of service "s0" runs 700 km')


def test_a_node_over_its_limit():
    # One service converts at B, and the other regenerates there on the same wavelength.
    two = reaching(900, plan_of(RING, ["A>B>C", "A>B>C"], [1, 2, 3, 3]), [0, 0, 0, 1])
    assert faults(limited(two, A=0, B=2, C=0)) == ""
    assert faults(limited(two, B=1)) == 'Node "B" has 2 converters, and may have 1.'


@pytest.mark.parametrize("end", ["A", "C"])
def test_terminal_converters_count_against_the_limit_unless_the_service_is_tunable(end):
    apart = limited(plan_of(RING, ["A>B>C A>D>C"], [1, 1, 2, 2], "dedicated"), **{end: 0})
    assert f'Node "{end}" has 1' in faults(apart)
    assert faults(with_services(apart, tunable=np.array([True]))) == ""


def test_a_regenerator_that_reach_does_not_force_under_minimize_wavelengths():
    regenerated_twice = plan_of(RING, ["A>B>C>D"], 1, minimize="wavelengths")
    assert faults(reaching(300, regenerated_twice, [0, 0, 1])) == ""
    assert "unless reach forces them" in faults(reaching(300, regenerated_twice, [0, 1, 1]))


@pytest.mark.parametrize("first", range(1, 8))
def test_overlapping_blocks(first):
    # Slots 3 to 5 meet a block of two that starts at 2, 3, 4 or 5.
    found = faults(blocks([3, 2], RING, ["A>B", "B>A"], [3, first]))
    assert ("clash on" in found) if 2 <= first <= 5 else found == ""


def test_blocks_do_not_meet_on_other_fibers_or_in_other_directions():
    assert faults(blocks([3, 2], network_of("A-B", (8, 8)), ["A>B", "A>B"], [3, 4], fiber=[1, 2])) == ""
    assert faults(blocks([3, 2], RING, ["A>B", "B>A"], [3, 4], directed=True)) == ""


def test_backups_may_overlap_in_part_only_if_no_failure_calls_on_both():
    ladder = network_of(LADDER, (8,))
    assert faults(blocks([3, 3], ladder, BACKUPS, [1] * 4 + [3] * 4, "shared")) == ""
    assert faults(blocks([3, 3], ladder, BACKUPS[:1] * 2, [1] * 4 + [4] * 4, "shared")) == ""
    assert "L0" in faults(blocks([3, 3], ladder, BACKUPS[:1] * 2, [1] * 4 + [4, 3, 3, 3], "shared"))


def test_a_block_past_the_end_of_its_fiber():
    unequal = network_of("A-B", (8, 6))
    assert faults(blocks([3], unequal, ["A>B"], 6)) == ""
    assert 'slots 7 to 9 on fiber 1 of link "L0", which is not offered' in faults(blocks([3], unequal, ["A>B"], 7))
    assert "slots 5 to 7 on fiber 2" in faults(blocks([3], unequal, ["A>B"], 5, fiber=2))


@pytest.mark.parametrize("first", range(1, 7))
def test_a_block_on_a_reserved_slot(first):
    found = faults(blocks([3], network_of("A-B", (8,), L0={"reserved": (4,)}), ["A>B"], first))
    assert ("which is reserved" in found) if 2 <= first <= 4 else found == ""


def test_bounds_above_the_plan_and_a_false_claim_on_sites():
    one_site = plan_of(RING, ["A>B>C"], [1, 2], minimize="sites")
    assert faults(replace(one_site, converter_sites_lower_bound=1, optimal=True)) == ""
    assert "2 converter sites is above" in faults(replace(one_site, converter_sites_lower_bound=2))
    assert "called optimal" in faults(replace(one_site, converter_sites_lower_bound=0, optimal=True))
    up_to_four = blocks([3], RING, ["A>B"], 2)
    assert faults(replace(up_to_four, wavelengths_lower_bound=4)) == ""
    assert "5 wavelengths is above" in faults(replace(up_to_four, wavelengths_lower_bound=5))
