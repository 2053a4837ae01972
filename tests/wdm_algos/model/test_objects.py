"""Demands, the installed base, and the fields of earlier releases that lie over them."""

from dataclasses import replace

import numpy as np

from tests.equipped import equipped_plan
from wdm_algos.model import Demands, Options, Ragged, Services
from wdm_algos.model.bill import gbps_asked


def test_a_service_may_carry_several_demands_and_a_demand_take_none():
    """The first service gives a quarter of its 400 Gb/s to a and the rest to b, which also has the second."""
    demands = Demands(
        list("abc"), np.array([100, 500, 10.0]), Ragged.from_lists([[0, 1], [1]]), np.array([0.25, 0.75, 1])
    )
    assert demands.missing(np.array([400, 100])).tolist() == [0, 100, 10]
    assert demands.of_services(np.array([1])).missing(np.array([100])).tolist() == [100, 400, 10]
    assert demands.of_services(np.array([1, 0])).served().ids == ["b", "a"]


def test_a_part_of_the_services_keeps_the_other_demands_only_on_request():
    services, gold = equipped_plan().services, np.array([2])
    assert (gbps_asked(services.take(gold)), gbps_asked(services.take(gold, all_demands=True))) == (100, 800)


def test_the_installed_base_follows_its_services():
    services = equipped_plan(kept=True).services.take(np.array([1, 0]))
    assert services.kept.tolist() == [False, True]
    assert services.installed.wavelength.tolist() == [0, 1, 1]
    assert services.installed.lit.has_regenerator.tolist() == [False, True]


def test_a_former_field_replaces_only_its_own_part():
    services = equipped_plan(kept=True).services
    changed = replace(services, kept_fiber=2 * services.kept_fiber, demand_ids=list("xxyz"))
    assert (changed.installed.fiber.max(), changed.installed.wavelength.max()) == (2, 1)
    assert (changed.demands.ids, changed.demands.gbps.tolist()) == (list("xyz"), [450, 100, 250])


def test_the_fields_may_still_be_given_in_their_former_order():
    one, zero = np.ones(1, np.int32), np.zeros(1, np.int32)
    given = Ragged.from_lists([[0], []])
    services = Services(
        ["s"], ["d"], zero, one, zero, zero, zero > 0, given, np.zeros(2, bool), one, 7 * one, max_hops=zero
    )
    assert (services.demand_ids, services.kept_wavelength.tolist(), services.kept_top) == (["d"], [7], 7)


def test_equal_options_take_the_same_from_a_kept_plan():
    earlier = Options(grid="flex")
    for one, other in ((Options(), Options(wavelengths=96)), (Options(seed=1), Options(seed=np.int8(1)))):
        alike = one.on_grid_of(earlier).wavelengths == other.on_grid_of(earlier).wavelengths
        assert (one == other, len({one, other}) == 1) == (alike, alike)
