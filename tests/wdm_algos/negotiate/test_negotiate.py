import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from tests import random_cases
from tests.brute_force import fewest_wavelengths, optimum, tiny_routes
from tests.builders import network_of, route_of, services_of
from tests.random_cases import random_case, random_network
from wdm_algos.dimensioning.fibers import negotiate
from wdm_algos.errors import UnsupportedError
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Options, Reason, Services, Status
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search import team
from wdm_algos.planning import plan
from wdm_algos.routing import route
from wdm_algos.verify import verify

HUB = "H-A H-B H-C"
LEAF_PAIRS = ["A-B", "B-C", "A-C"]


def planned(network, specs, protection="none", tunable=False, **options):
    return plan(network, services_of(network, specs, protection, tunable=tunable), Options(**options))


def kept(result, **changes):
    """The plan's services, held on their channels."""
    services = replace(result.services, given=result.paths, kept_fiber=result.fiber, kept_wavelength=result.wavelength)
    return replace(services, **changes)


@pytest.fixture(scope="module")
def mesh():
    routes = random_services(random_mesh(30, 70, 16), Options(protection="shared"), load=0.9)
    return routes.network, routes.services


@pytest.mark.parametrize("k", [1, 3, 20])
def test_three_leaves_need_k_converters_on_one_fiber_and_none_on_two(k):
    # Any two of the services meet on a link, so 2k wavelengths carry 2k of them unconverted, and no more.
    one = planned(network_of(HUB, (2 * k,)), LEAF_PAIRS * k)
    assert (one.converter_count, one.converters_lower_bound, one.optimal) == (k, k, True)
    assert planned(network_of(HUB, (k, k)), LEAF_PAIRS * k).converter_count == 0


def test_one_way_services_round_a_hub_need_no_converter():
    assert planned(network_of(HUB, (1,)), ["A-B", "B-C", "C-A"], directed=True).converter_count == 0


def test_reserved_wavelengths_force_a_converter():
    result = planned(network_of("A-B B-C", (2,), L0={"reserved": (1,)}, L1={"reserved": (2,)}), ["A-C"])
    assert (result.wavelength.tolist(), result.converter_count) == ([2, 1], 1)


def test_a_wavelength_beyond_the_small_fiber_takes_the_large_one():
    result = planned(network_of("A-B", (1, 3)), ["A-B"] * 4)
    assert sorted(zip(result.fiber, result.wavelength, strict=True)) == [(1, 1), (2, 1), (2, 2), (2, 3)]


def test_tunable_transceivers_save_the_terminal_converters():
    network = network_of("A-B A-C C-B", (2,), L0={"reserved": (1,)}, L1={"reserved": (2,)}, L2={"reserved": (2,)})
    assert planned(network, ["A-B"], "dedicated").converter_count == 2
    assert planned(network, ["A-B"], "dedicated", tunable=True).converter_count == 0


def test_sharing_max_pays_converters_for_a_channel():
    # The services are held to different wavelengths, and their backups meet on X-Y.
    network = network_of("A-B A-X X-Y Y-B C-D C-X Y-D", (2,), L0={"reserved": (1,)}, L4={"reserved": (2,)})
    specs = ["A>B A>X>Y>B", "C>D C>X>Y>D"]
    auto, most = (planned(network, specs, "shared", sharing=sharing) for sharing in ("auto", "max"))
    assert (auto.converter_count, auto.channel_count) == (0, 8)
    assert (most.converter_count, most.channel_count) == (2, 7)


@pytest.mark.parametrize("seed", range(60))
def test_tiny_cases_agree_with_brute_force(seed):
    routes = tiny_routes(seed, sharing=("auto", "max")[seed % 2], directed=seed % 5 == 0)
    result = plan(routes.network, routes.services, routes.options)
    assert (result.converter_count, result.channel_count) == optimum(routes)


@pytest.mark.parametrize("seed", range(30))
def test_fewest_wavelengths_agree_with_brute_force(seed):
    routes = tiny_routes(seed, minimize="wavelengths", directed=seed % 5 == 0)
    result = plan(routes.network, routes.services, routes.options)
    assert (result.wavelengths_used, result.converter_count) == (fewest_wavelengths(routes), 0)


@pytest.mark.parametrize("seed", range(150))
def test_random_mixed_plans_survive_every_failure(seed):
    network, services, options = random_case(seed)
    result = plan(network, services, Options(**options))
    assert not verify(result).faults
    assert ((result.status == Status.PLANNED) == (result.reason == Reason.NONE)).all()


# In the last case, a new backup fits only into a kept group whose channel is overbooked at the start.
@pytest.mark.parametrize("seed", [*range(40), 1642])
def test_kept_services_stay_on_their_channels(seed):
    network, services, options = random_case(seed)
    options = Options(**options | {"minimize": "converters"})
    before = plan(network, services, options)
    count, old = len(services), kept(before)
    grown = Services.between(
        *(np.tile(ends, 2) for ends in (services.source, services.target)),
        **{name: np.tile(getattr(services, name), 2) for name in ("protection", "disjoint", "tunable")},
        given=old.given._replace(start=np.append(old.given.start, np.full(2 * count, len(old.given.items)))),
        kept_fiber=old.kept_fiber,
        kept_wavelength=old.kept_wavelength,
    )
    after = plan(network, grown, replace(options, allow_unprotected=False, reroute=True))
    hops = np.repeat(np.append(old.kept, np.zeros(count, bool)), 2)[after.hop_path]
    for name in ("fiber", "wavelength"):
        assert np.array_equal(getattr(after, name)[hops], getattr(before, name))
    assert np.array_equal(after.paths.items[hops], before.paths.items)


def test_a_new_backup_shares_a_kept_channel():
    network = network_of("A-B A-X X-Y Y-B C-D C-X Y-D", (1,))
    first = planned(network, ["A-B"], "shared")
    held = {"kept_fiber": first.fiber, "kept_wavelength": first.wavelength}
    result = plan(network, services_of(network, ["A>B A>X>Y>B", "C-D"], "shared", **held), Options())
    assert (route_of(result, 1, 1), result.channel_count) == ("C>X>Y>D", 7)


def test_kept_converters_rule_out_minimizing_wavelengths():
    network = network_of(HUB, (2,))
    with pytest.raises(UnsupportedError, match="allows no converter"):
        plan(network, kept(planned(network, LEAF_PAIRS)), Options(minimize="wavelengths"))


def test_a_detour_saves_the_converter_and_only_one_service_takes_it():
    network = network_of(f"{HUB} A-X X-Y Y-B", (2,))
    result = planned(network, LEAF_PAIRS)
    assert (result.converter_count, result.channel_count) == (0, 7)
    assert planned(network, LEAF_PAIRS, max_hops=2).converter_count == 1


@pytest.mark.parametrize("nodes", [20, 600, 2000])
def test_the_other_way_round_a_ring_of_any_size_saves_the_converter(nodes):
    ring = " ".join(f"N{at}-N{(at + 1) % nodes}" for at in range(nodes))
    network = network_of(ring, (2,), L3={"reserved": (1,)}, L5={"reserved": (2,)})
    result = planned(network, [f"N0-N{nodes // 2 - 1}"])
    assert (result.converter_count, result.channel_count) == (0, nodes // 2 + 1)


def test_a_detour_keeps_the_limit_in_km():
    lengths = {f"L{number}": {"length_km": 10.0} for number in range(6)}
    network = network_of(f"{HUB} A-X X-Y Y-B", (2,), **lengths)
    assert [planned(network, LEAF_PAIRS, max_km=limit).converter_count for limit in (29, 30)] == [1, 0]


def test_shortest_routes_stay_where_no_converter_is_at_stake():
    lengths = {"L0": {"length_km": 500.0}, "L1": {"length_km": 100.0}, "L2": {"length_km": 100.0}}
    assert route_of(planned(network_of("A-B A-C C-B", **lengths), ["A-B"], routing="shortest"), 0) == "A>C>B"


def test_balanced_detours_are_taken_back_where_there_is_room():
    result = planned(network_of("A-B A-C C-B", (40,)), ["A-B"] * 40, routing="simple")
    assert result.channel_count == 40


def test_a_fiber_is_spared_by_a_detour():
    result = planned(network_of("A-B B-C C-D D-E E-F F-A"), ["A-B"] * 5, wavelengths=4)
    assert ([link.fibers for link in result.network.links], result.channel_count) == ([1] * 6, 4 + 5)


def test_no_fiber_is_spared_at_the_price_of_a_converter():
    network = network_of("A-B A-C C-B", L1={"reserved": (1,)}, L2={"reserved": (2,)})
    result = planned(network, ["A-B"] * 3, wavelengths=2)
    assert ([link.fibers for link in result.network.links], result.converter_count) == ([2, 1, 1], 0)


def test_a_fiber_that_must_stay_does_not_keep_another_lit():
    # The way round A-B takes a converter, and that round X-Y none.
    network = network_of("A-B A-C C-B X-Y X-Z Z-Y", L1={"reserved": (1,)}, L2={"reserved": (2,)})
    result = planned(network, ["A-B"] * 3 + ["X-Y"] * 4, wavelengths=2)
    assert ([link.fibers for link in result.network.links], result.converter_count) == ([2, 1, 1, 1, 1, 1], 0)


def test_no_fiber_is_lit_to_save_converters():
    result = planned(network_of(HUB), LEAF_PAIRS, wavelengths=2)
    assert ([link.fibers for link in result.network.links], result.converter_count) == ([1, 1, 1], 1)


def test_fewest_wavelengths_use_both_ways_round_a_ring():
    # Eight services leave A over its two links.
    result = planned(network_of("A-B B-C C-D D-E E-A"), ["A-B"] * 8, minimize="wavelengths")
    assert (result.wavelengths_used, result.wavelengths_lower_bound, result.optimal) == (4, 4, True)
    assert {link.wavelengths for link in result.network.links} == {(4,)}


def test_fewest_wavelengths_may_exceed_the_stated_number_and_say_so():
    result = planned(network_of(HUB, (2,)), LEAF_PAIRS, minimize="wavelengths")
    assert (result.wavelengths_used, result.count(Status.BLOCKED)) == (3, 0)
    assert any("more than the input states" in note for note in result.notes)


def test_one_seed_gives_one_plan_on_any_number_of_cores(mesh, monkeypatch):
    plans = []
    for cores, seed in ((1, 5), (2, 5), (2, 6)):
        monkeypatch.setattr(team, "usable_cores", lambda cores=cores: cores)
        result = plan(*mesh, Options(seed=seed, iterations=40, reroute=True))
        plans.append((result.paths.items.tolist(), result.wavelength.tolist()))
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize("calls", [1, 4, 25])
@pytest.mark.parametrize("options", [{}, {"reroute": True}, {"sharing": "max"}, {"minimize": "wavelengths"}])
def test_ctrl_c_leaves_a_valid_plan(mesh, calls, options):
    left = iter(range(calls - 1))

    def interrupt(*_):
        if next(left, None) is None:
            raise KeyboardInterrupt

    result = negotiate(route(*mesh, Options(iterations=10**6, **options)), interrupt)
    assert result.interrupted
    assert not verify(result).faults


def test_the_search_improves_on_first_fit(mesh):
    first_fit, searched = (plan(*mesh, Options(iterations=count)).converter_count for count in (0, 100))
    assert searched < first_fit / 2


def test_no_time_at_all_still_gives_a_plan(mesh):
    assert plan(*mesh, Options(time_limit=0)).count(Status.PLANNED) == len(mesh[1])


def test_a_plan_in_which_everything_is_blocked():
    for minimize in ("converters", "wavelengths"):
        result = planned(network_of("A-B C-D"), ["A-C"], minimize=minimize)
        assert (result.count(Status.BLOCKED), result.channel_count, result.optimal) == (1, 0, False)


def test_ctrl_c_in_the_last_pass_leaves_a_valid_plan(mesh, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Negotiation, "forget_prices", interrupt)
    result = plan(*mesh, Options(iterations=5, reroute=True))
    assert result.interrupted
    assert not verify(result).faults


@pytest.mark.parametrize("seed", range(15))
def test_no_route_is_left_that_a_free_wavelength_could_shorten(seed):
    rng = random.Random(seed)
    network = random_network(rng, 9, 6, sizes=((4,),))
    result = plan(network, random_cases.random_services(rng, network, 24, protections=(0,)), Options(seed=seed))
    link, service = result.paths.items >> 1, result.hop_path >> 1
    for number in np.flatnonzero(result.status == Status.PLANNED):
        for wavelength in range(1, 5):
            taken = set(link[(result.wavelength == wavelength) & (service != number)])
            free = nx.empty_graph(9)
            for index, each in enumerate(network.links):
                if index not in taken and wavelength not in each.reserved:
                    free.add_edge(each.source, each.target)
            hops = nx.single_source_shortest_path_length(free, result.services.source[number])
            assert hops.get(result.services.target[number], 99) >= result.paths.sizes[2 * number]
