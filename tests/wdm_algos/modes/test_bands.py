"""Tuning ranges and the two bands in the searches, on a grid of 100 GHz: slots 1 to 4 are L, and 9 to 12 are C."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import network_of, services_of
from tests.wdm_algos.modes.cases import demands, planned
from tests.wdm_algos.modes.test_mixed_inputs import mixed_input
from wdm_algos.errors import UnsupportedError
from wdm_algos.model import Mode, Options, Reason, Status
from wdm_algos.model.bill import gbps_carried, plan_cost
from wdm_algos.model.kept import held_as_kept
from wdm_algos.model.modes import Penalties
from wdm_algos.model.spans import Impairments, LinkFigures
from wdm_algos.planning import plan
from wdm_algos.verify import verify

GRID = {"first_thz": 190.55, "spacing_ghz": 100.0, "wavelengths": 12}
SLOTS = {"L": range(1, 5), "C": range(9, 13)}
ANYWHERE = Mode("m", 100, 100, gbaud=32, osnr_db=18)
C_ONLY, L_ONLY = replace(ANYWHERE, name="c", min_thz=191.3), replace(ANYWHERE, name="l", max_thz=190.9)


def banded(links="A-B B-C", bands=None, terms=(0.0, 0.0)):
    """`terms` are the x in C and in L. The budget of `ANYWHERE` is 0.024."""
    network = network_of(links)
    figures = LinkFigures(
        tuple((band, name, x) for band, x in zip("CL", terms, strict=True) for name in "mcl"), Impairments()
    )
    links = (
        replace(
            link,
            length_km=100.0,
            bands=tuple(own),
            reserved=tuple(slot for slot in range(1, 13) if not any(slot in SLOTS[band] for band in own)),
            figures=figures,
        )
        for link, own in zip(network.links, bands or ["CL"] * len(network.links), strict=True)
    )
    return replace(network, links=tuple(links))


def plan_of(network, count, modes, spec="A-C", **options):
    return planned(network, demands(network, [spec] * count, [100] * count, modes), **GRID | {"fibers": 1} | options)


def in_l_band(result):
    return int(np.count_nonzero(result.wavelength[result.starts_segment] <= 4))


@pytest.mark.parametrize("modes", [[ANYWHERE], [L_ONLY, C_ONLY]])
@pytest.mark.parametrize(("count", "in_l"), [(3, 0), (4, 0), (8, 4), (9, 4)])
def test_the_l_band_takes_what_the_c_band_cannot(modes, count, in_l):
    result = plan_of(banded(), count, modes)
    assert (gbps_carried(result), in_l_band(result), result.converter_count) == (100 * min(count, 8), in_l, 0)


@pytest.mark.parametrize("protection", ["none", "dedicated", "shared"])
@pytest.mark.parametrize("spec", ["A-B", "A>B"])
def test_the_c_band_fills_first_without_equipment_too(protection, spec):
    network = banded("A-B B-C C-A")
    for count, in_l in ((3, 0), (6, 2)):
        result = plan(
            network, services_of(network, [spec] * count, protection), Options(**GRID, fibers=1, routing="shortest")
        )
        assert in_l_band(result) == in_l * (1 + (protection != "none"))


@pytest.mark.parametrize("modes", [[ANYWHERE], [C_ONLY, L_ONLY]])
def test_the_l_band_is_lit_before_a_further_fiber(modes):
    result = plan_of(banded(), 6, modes, fibers="auto")
    assert [link.fibers for link in result.network.links] == [1, 1]


@pytest.mark.parametrize("fibers", [1, "auto"])
def test_a_shared_backup_lies_in_the_band_of_its_transceivers(fibers):
    # The kept services fill the C band of the only backup route, and leave that of the working route free.
    network, twins = banded("A-B B-C C-A"), replace(C_ONLY, l_band_twin=True)
    first = plan_of(network, 4, [twins], "A>C>B")
    specs, protection = ["A>C>B"] * 4 + ["A-B"], ["none"] * 4 + ["shared"]
    services = demands(network, specs, [100] * 5, [twins], [0] * 4 + [-1], protection=protection)
    result = planned(network, held_as_kept(services, first), **GRID, fibers=fibers)
    assert (result.wavelength[result.hop_path >= 8] <= 4).tolist() == [True] * 3


def test_the_better_signal_of_the_l_band_counts_only_once_the_c_band_is_full():
    # Two links close in L, and take a regenerator in C.
    network = banded(terms=(0.02, 0.01))
    light, full = plan_of(network, 4, [ANYWHERE]), plan_of(network, 6, [ANYWHERE])
    assert (in_l_band(light), plan_cost(light), light.cost_lower_bound, light.optimal) == (0, 16, 8, False)
    assert (in_l_band(full), plan_cost(full), full.services.modes) == (4, 4 * 2 + 2 * 4, (ANYWHERE,))


def test_a_link_that_closes_only_in_the_l_band_is_crossed_there():
    result = plan_of(banded("A-C", terms=(0.03, 0.01)), 5, [ANYWHERE])
    assert (gbps_carried(result), in_l_band(result)) == (400, 4)
    moved = replace(result, wavelength=result.wavelength + 8)
    assert "too noisy" in verify(moved).faults[0]


def test_links_without_a_common_band_take_a_regenerator():
    result = plan_of(banded(bands=["C", "L"]), 1, [ANYWHERE])
    assert (result.converter_count, (result.wavelength <= 4).tolist()) == (1, [False, True])


def test_a_mode_goes_round_a_link_that_lacks_its_band():
    result = plan_of(banded("A-C A-B B-C", ["C", "CL", "CL"]), 1, [L_ONLY])
    assert (len(result.hop_path), in_l_band(result)) == (2, 1)


@pytest.mark.parametrize("protection", ["none", "shared"])
def test_blocks_stay_within_their_tuning_range(protection):
    network = network_of("A-B B-C C-A", **{f"L{at}": {"length_km": 10.0} for at in range(3)})
    narrow = Mode("narrow", 100, 25, min_thz=191.35, max_thz=191.425)  # slots 5 to 10
    services = demands(network, ["A-B"] * 4, [100] * 4, [narrow], protection=protection)
    result = planned(network, services, fibers=1, max_hops=1 if protection == "none" else 2)
    assert (set(result.wavelength.tolist()), gbps_carried(result)) == ({5, 7, 9}, 300)
    assert "outside its mode's tuning range" in verify(replace(result, wavelength=result.wavelength + 1)).faults[0]
    assert gbps_carried(planned(network, services)) == 400
    # Four blocks of two slots, above four slots that are of no use. The bound spreads them over both routes.
    lowest = replace(services, modes=(replace(narrow, max_thz=None),))
    result = planned(network, lowest, minimize="wavelengths", max_hops=1 if protection == "none" else 2)
    assert (result.wavelengths_used, result.wavelengths_lower_bound) == (12, 8)


def test_a_dearer_mode_takes_the_spectrum_that_the_cheap_one_does_not_tune_to():
    network = network_of("A-B", (12,), L0={"length_km": 10.0})
    modes = [Mode("cheap", 100, 25, 1, max_thz=191.35), Mode("dear", 100, 25, 3)]
    result = planned(network, demands(network, ["A-B"] * 6, [100] * 6, modes))
    assert (gbps_carried(result), plan_cost(result)) == (600, 2 * (2 * 1 + 4 * 3))


def test_a_mode_that_tunes_elsewhere_is_never_chosen():
    network = network_of("A-B", L0={"length_km": 10.0})
    assert plan_cost(planned(network, demands(network, ["A-B"], [100], [L_ONLY, replace(C_ONLY, cost=2)]))) == 4
    assert planned(network, demands(network, ["A-B"], [100], [L_ONLY])).reason.tolist() == [Reason.OUT_OF_REACH]


@pytest.mark.parametrize("options", [{"algorithm": "lpf"}, {"algorithm": "exact"}, {"minimize": "wavelengths"}])
def test_what_cannot_fill_the_c_band_first_refuses(options):
    network = banded()
    with pytest.raises(UnsupportedError, match="L band"):
        plan(network, services_of(network, ["A-C"]), Options(**GRID, **options))


def check_mixed(seed):
    """The mixed inputs on 24 slots of each band, with ranges and penalties. `plan` verifies what it returns."""
    network, services, options = mixed_input(seed)
    random = np.random.default_rng([seed, 1])
    ranges = [(None, None), (None, None), (191.3, None), (None, 190.9), (190.7, 191.45), (191.4, 191.5)]
    curves = [None, Penalties(((9_000, 1.0), (20_000, 3.0)))]
    modes = tuple(
        replace(
            mode,
            **dict(zip(("min_thz", "max_thz"), ranges[random.integers(6)], strict=True)),
            penalties=curves[seed % 2],
        )
        for mode in services.modes
    )
    offers = [("C", "L"), ("C", "L"), ("C", "L"), ("C",), ("L",)]
    open_slots = {"L": range(1, 25), "C": range(57, 81)}
    links = []
    for link in network.links:
        bands = offers[random.integers(5)] if links else offers[0]
        closed = tuple(slot for slot in range(1, 81) if not any(slot in open_slots[band] for band in bands))
        links.append(replace(link, bands=bands, reserved=closed, wavelengths=(80,) * len(link.wavelengths)))
    network, services = replace(network, links=tuple(links)), replace(services, modes=modes)
    options |= {
        "first_thz": 190.60625,
        "wavelengths": 80,
        "minimize": options["minimize"].replace("wavelengths", "sites"),
    }
    result = planned(network, services, **options)
    assert result.services.modes == modes
    if not result.count(Status.BLOCKED):
        again = planned(network, held_as_kept(result.services, result), **options)
        assert np.array_equal(again.wavelength, result.wavelength)


@pytest.mark.parametrize("seed", range(12))
def test_bands_go_with_every_other_feature(seed):
    check_mixed(seed)
