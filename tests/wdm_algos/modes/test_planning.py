from dataclasses import replace

import numpy as np
import pytest

from tests.wdm_algos.modes.cases import NARROW, WIDE, demands, line, planned
from wdm_algos.dimensioning.advice import advise
from wdm_algos.errors import InputError, UnsupportedError
from wdm_algos.model import NO_MODE, Mode, Reason, Status
from wdm_algos.model.bill import bill_figures, plan_cost, service_gbps
from wdm_algos.model.kept import held_as_kept
from wdm_algos.modes.covers import Ladder
from wdm_algos.notes import warnings_among
from wdm_algos.planning import plan
from wdm_algos.verify import verify

SQUARE = "A-B B-C C-D D-A"
# With 64 GBd in 75 GHz, 400 km leave 25.55 dB. Two such links leave 22.9. See optics/test_quality.py.
NOISY = Mode("noisy", 400, 75, gbaud=64, osnr_db=22)


def modes_of(result):
    return [result.services.modes[mode].name if mode != NO_MODE else None for mode in result.services.mode]


@pytest.mark.parametrize(
    ("gbps", "modes", "transceivers"),
    [
        (200, ["wide", "wide"], 4),
        (300, ["narrow", "narrow", "wide"], 10),
        (400, ["narrow"] * 4, 16),
    ],
)
def test_cost_is_traded_for_spectrum_before_anything_is_blocked(gbps, modes, transceivers):
    network = line([600, 600], (16,))
    result = planned(network, demands(network, ["A-C"], [gbps], [WIDE, NARROW]))
    assert sorted(modes_of(result)) == modes
    assert bill_figures(result)["transceivers"] == transceivers
    assert result.cost_lower_bound == 2 * gbps / 100
    assert result.optimal == (gbps == 200)
    assert list(result.services.ids) == [f"s0#{number + 1}" for number in range(len(modes))]


def test_what_is_missing_is_one_blocked_service_and_a_fiber_carries_it():
    network = line([600], (16,), "A-B")
    services = demands(network, ["A-B"], [650], [WIDE, NARROW])
    result = planned(network, services)
    assert modes_of(result) == [*["narrow"] * 4, None]
    assert (service_gbps(result.services)[-1], result.reason[-1]) == (250, Reason.NO_CAPACITY)
    assert bill_figures(result)["gbps_carried"] == 400
    assert advise(result, network, services, plan) == ([((0,), 250)], True)


def test_more_gbps_come_before_more_demands():
    network = line([100], (8,), "A-B")
    modes = [Mode("small", 100, 50), Mode("large", 400, 100)]
    result = planned(network, demands(network, ["A-B"] * 3, [100, 100, 400], modes))
    assert result.status.tolist() == [Status.BLOCKED, Status.BLOCKED, Status.PLANNED]


def test_noise_forces_a_regenerator_that_km_would_not():
    network = line([400, 400])
    result = planned(network, demands(network, ["A-C"], [400], [NOISY]))
    assert (result.regenerates.tolist(), plan_cost(result), result.optimal) == ([True], 4, True)
    transparent = replace(
        result, regenerated=np.zeros(2, bool), wavelength=np.ones(2, np.int32), converters_lower_bound=0
    )
    assert "too noisy" in verify(replace(transparent, cost_lower_bound=2)).faults[0]
    assert planned(network, demands(network, ["A-C"], [400], [NOISY]), margin_db=0.5).converter_count == 0


def test_verification_finds_a_narrow_block_a_short_demand_and_a_false_bound():
    network = line([100], links="A-B")
    result = planned(network, demands(network, ["A-B"], [100], [WIDE]))
    wrong = {
        "its mode takes 100": replace(result, services=replace(result.services, slots=np.array([7], np.int32))),
        "not to its 150": replace(result, services=replace(result.services, demand_gbps=np.array([150.0]))),
        "above the plan's own 2": replace(result, cost_lower_bound=3),
        "called optimal": replace(result, cost_lower_bound=1),
    }
    for words, broken in wrong.items():
        (fault,) = verify(broken).faults
        assert words in fault


@pytest.mark.parametrize(("protection", "cost"), [("none", 2), ("dedicated", 8), ("shared", 6)])
def test_a_shared_backup_uses_the_ends_of_its_working_path(protection, cost):
    network = line([600] * 4, links=SQUARE)
    assert plan_cost(planned(network, demands(network, ["A-B"], [100], [NARROW], protection=protection))) == cost


def test_a_dear_mode_is_taken_where_it_saves_more():
    network = line([600, 600])
    for price, name in ((1.9, "wide"), (2.1, "narrow")):
        assert modes_of(planned(network, demands(network, ["A-C"], [100], [replace(WIDE, cost=price), NARROW]))) == [
            name
        ]


def test_a_stated_mode_and_a_given_route_stay():
    network = line([600] * 4, links=SQUARE)
    result = planned(network, demands(network, ["A-C", "A>D>C>B"], [100, 100], [WIDE, NARROW], mode=[1, NO_MODE]))
    assert (modes_of(result), result.paths.sizes.tolist()) == (["narrow", "wide"], [2, 0, 3, 0])
    assert (plan_cost(result), result.optimal, list(result.services.ids)) == (6, True, ["s0", "s1"])


def test_fibers_are_lit_rather_than_regenerators_bought():
    # Three services round a star conflict in pairs, so two blocks on each link take a converter or a further fiber.
    network = line([100] * 3, links="H-A H-B H-C")
    services = demands(network, ["A-B", "B-C", "C-A"], [100] * 3, [NARROW])
    result = planned(network, services, wavelengths=8)
    assert (plan_cost(result), sum(link.fibers for link in result.network.links)) == (6, 4)
    assert plan_cost(planned(network, services, wavelengths=8, fibers=1)) == 8


@pytest.mark.parametrize(
    ("km", "fields", "options", "reason"),
    [
        ([2500, 100], {}, {}, Reason.OUT_OF_REACH),
        ([1500, 1500], {}, {"max_converters": 0}, Reason.OUT_OF_REACH),
        ([100, 100], {"protection": "dedicated"}, {}, Reason.NO_DISJOINT_PATH),
        ([100, 100], {}, {"max_hops": 1}, Reason.ROUTE_LIMIT),
        ([100, 100], {}, {"wavelengths": 3}, Reason.NO_CAPACITY),
    ],
)
def test_a_demand_that_no_mode_carries_says_why(km, fields, options, reason):
    network = line(km)
    result = planned(network, demands(network, ["A-C"], [300], [NARROW, WIDE], **fields), **options)
    assert (result.reason.tolist(), service_gbps(result.services).tolist()) == ([reason], [300])


def test_unprotected_only_where_no_mode_can_be_protected():
    modes = [Mode("fast", 400, 75, reach_km=700), WIDE]
    network = line([600, 900, 100, 100, 100], links=f"{SQUARE} A-E")
    services = demands(network, ["A-B", "A-E"], [400, 400], modes, protection="dedicated")
    result = planned(network, services, allow_unprotected=True)
    assert modes_of(result) == [*["wide"] * 4, "fast"]
    assert result.status.tolist() == [*[Status.PLANNED] * 4, Status.UNPROTECTED]


def test_a_node_with_room_for_one_regenerator_leaves_the_rest_to_a_dearer_mode():
    network = line([600, 600])
    modes = [replace(WIDE, cost=3), NARROW]
    result = planned(network, demands(network, ["A-C"], [300], modes), max_converters=1)
    assert (sorted(modes_of(result)), plan_cost(result)) == (["narrow", "wide", "wide"], 16)


def test_kept_services_stay_and_only_the_rest_is_added():
    network = line([600, 600], (16,))
    first = planned(network, demands(network, ["A-C"], [100], [WIDE, NARROW]))
    grown = demands(network, ["A-C", "A-C"], [300, 300], [WIDE, NARROW], mode=[0, NO_MODE], ids=["d", "d"])
    result = planned(network, held_as_kept(grown, first))
    assert (modes_of(result), list(result.services.ids)) == (["wide", "narrow", "narrow"], ["d", "d#1", "d#2"])
    assert result.wavelength[:2].tolist() == first.wavelength.tolist()


def test_the_lowest_top_slot_takes_the_narrow_mode():
    network = line([600, 600])
    result = planned(network, demands(network, ["A-C"], [300], [WIDE, NARROW]), minimize="wavelengths")
    assert (result.wavelengths_used, result.wavelengths_lower_bound, result.optimal) == (12, 12, True)
    assert (plan_cost(result), result.cost_lower_bound) == (12, 6)


def test_the_fewest_sites_take_the_far_mode():
    network = line([600] * 5, links="A-B B-C C-D D-E E-F")
    services = demands(network, ["A-F"], [400], [WIDE, Mode("fast", 400, 75, reach_km=700)])
    assert len(planned(network, services).converter_sites) == 4
    result = planned(network, services, minimize="sites")
    assert (len(result.converter_sites), result.converter_sites_lower_bound, result.optimal) == (1, 1, True)
    assert (plan_cost(result), result.cost_lower_bound) == (16, 10)


@pytest.mark.parametrize("options", [{"algorithm": "exact"}, {"algorithm": "cfz"}, {"routing": "dsp"}])
def test_what_cannot_choose_modes_refuses(options):
    network = line([100, 100])
    with pytest.raises(UnsupportedError, match="--equipment"):
        planned(network, demands(network, ["A-C"], [100], [WIDE]), **options)


def test_equipment_needs_lengths():
    network = replace(line([100, 100]), links=line([100], links="A-B B-C").links)
    with pytest.raises(InputError, match='--equipment needs the length of every link, and "L1" has none'):
        planned(network, demands(network, ["A-C"], [100], [WIDE]))


def test_rates_that_are_no_whole_numbers_cover_exactly():
    ladder = Ladder(np.array([0.1, 0.7]), 1.5)
    covers = ladder.cheapest(np.array([0.3, 1.5, 0.0]), np.tile([1.0, 4.0], (3, 1)), np.inf)
    assert (covers.counts.tolist(), covers.cost.tolist()) == ([[3, 0], [1, 2], [0, 0]], [3, 9, 0])


@pytest.mark.parametrize(("dbm", "warnings"), [(4, 0), (4.5, 1)])
def test_a_launch_power_beyond_what_gnpy_confirmed_gets_a_warning(dbm, warnings):
    network = line([100, 100])
    result = planned(network, demands(network, ["A-C"], [400], [NOISY]), launch_dbm=dbm)
    assert len(warnings_among(result.notes)) == warnings


@pytest.mark.parametrize("minimize", ["converters", "wavelengths", "sites"])
def test_modes_that_no_distance_limits_need_no_lengths(minimize):
    network = line([])
    result = planned(network, demands(network, ["A-C"], [150], [Mode("any", 100, 50, 3)]), minimize=minimize)
    assert (plan_cost(result), result.optimal) == (12, True)
