from dataclasses import replace
from itertools import count, pairwise, product
from types import SimpleNamespace

import numpy as np
import pytest

from tests.builders import network_of, services_of
from tests.random_cases import random_case
from tests.wdm_algos.negotiate.test_belief_start import planted
from wdm_algos import stop
from wdm_algos.dimensioning.fibers import negotiate
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Options
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search import effort, parts
from wdm_algos.negotiate.search.reinforced_search import ReinforcedSearch
from wdm_algos.negotiate.search.team import run_team
from wdm_algos.negotiate.starts.chain_beliefs import TASTES
from wdm_algos.negotiate.starts.reinforced_start import ONE_FIBER, ReinforcedStart
from wdm_algos.planning import plan
from wdm_algos.routing import route
from wdm_algos.verify import verify


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(effort, "FEWEST_HOPS_TO_REINFORCE", 1)


@pytest.fixture(scope="module")
def mesh():
    routes = random_services(random_mesh(200, 500, 16), Options(), load=0.92)
    return routes.network, routes.services


def negotiation_of(network, services):
    return Negotiation(auction_of(route(network, services, Options())), np.random.SeedSequence(0))


def start_of(network, services, settings=ONE_FIBER):
    return ReinforcedStart(negotiation_of(network, services), lambda revise: [revise(0), revise(1)], settings)


def converters_after(start, rounds):
    for number in range(rounds):
        start.advance(number / rounds)
    start.negotiation.load(start.outcome())
    assert (start.negotiation.board.use <= start.negotiation.board.capacity).all()
    return start.negotiation.converters()


def test_chances_are_those_of_brute_force_where_the_rivalries_form_a_tree():
    # Each service meets the next on one link. Nothing pulls, and only their tastes tell the three wavelengths apart.
    network = network_of("A-B B-C C-D D-E E-F", (3,))
    services = services_of(network, ["A>B>C", "B>C>D>E", "D>E>F"])
    still = replace(ONE_FIBER, first_front=-9.0, leap=0.0, speed=0.0, brake=0.0, least_pull=0.0, taste=9.0)
    start = start_of(network, services, replace(still, first_conversion=0.8))  # over 4 ** 1.5, that is 0.1
    for _ in range(60):
        start.advance(0.0)
    beliefs, expected = start.parts[0], np.zeros((7, 3))
    for choice in product(range(3), repeat=7):
        if len(set(zip(beliefs.lanes.items.tolist(), choice, strict=True))) == 7:
            chains = [choice[first:end] for first, end in pairwise(beliefs.lanes.start)]
            tastes = [beliefs.taste[number % TASTES, chain[0]] for number, chain in enumerate(chains)]
            steps = [(one == other) + 0.1 for chain in chains for one, other in pairwise(chain)]
            expected[range(7), choice] += np.prod(tastes) * np.prod(steps)
    claims = (beliefs.claims[:, :3].astype(np.uint32) << 16).view(np.float32)
    demand = 1 + beliefs.demand.reshape(2, 5, -1).sum(axis=0)[beliefs.lanes.items, :3]
    # It is not quite exact, since two hops on one link are rivals for each of its wavelengths, which makes loops.
    assert claims / demand == pytest.approx(expected / expected[0].sum(), abs=0.06)


def test_guard_it_leaves_far_fewer_converters_than_the_search_for_smaller_plans(mesh, monkeypatch):
    smaller = plan(*mesh, Options(iterations=150)).converter_count
    monkeypatch.setattr(effort, "FEWEST_HOPS_TO_REINFORCE", 1)
    assert plan(*mesh, Options(iterations=150)).converter_count < 0.7 * smaller


def test_guard_a_few_rounds_already_halve_the_converters_of_first_fit(mesh):
    assert converters_after(start_of(*mesh), 8) < plan(*mesh, Options(iterations=0)).converter_count / 2


def test_guard_several_fibers_come_near_the_planted_optimum(at_any_size):
    network, services = planted(1, 3, 8)
    assert plan(network, services, Options(iterations=300)).converter_count <= len(services) / 100


def test_a_route_of_hundreds_of_hops_keeps_its_weights_in_range():
    network = network_of(" ".join(f"N{at}-N{at + 1}" for at in range(400)), (20,))
    services = services_of(network, [">".join(f"N{at}" for at in range(401))] * 20)
    start = start_of(network, services)
    assert converters_after(start, 30) < 20 * 400 / 100
    assert np.isfinite(start.parts[0].demand).all()


def test_guard_on_a_ring_the_search_for_smaller_plans_takes_over(at_any_size):
    """Reinforced starts alone end above first fit here, and so gain nothing."""
    routes = random_services(random_mesh(100, 100, 100), Options(), load=0.85)
    first_fit, searched = (plan(routes.network, routes.services, Options(iterations=n)) for n in (0, 150))
    assert searched.converter_count < first_fit.converter_count


@pytest.mark.parametrize("seed", range(30))
def test_random_mixed_plans_are_valid(at_any_size, monkeypatch, seed):
    monkeypatch.setattr(effort, "MOST_TIED", 1)
    network, services, options = random_case(seed)
    services = replace(services, protection=np.minimum(services.protection, 1))
    assert not verify(plan(network, services, Options(**options | {"iterations": 20}))).faults


def test_one_seed_gives_one_plan_on_any_number_of_cores(at_any_size, mesh, monkeypatch):
    plans = []
    for cores, seed in ((1, 5), (2, 5), (2, 6)):
        monkeypatch.setattr(parts, "usable_cores", lambda cores=cores: cores)
        plans.append(plan(*mesh, Options(seed=seed, iterations=60)).wavelength.tolist())
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize("calls", [2, 30])
def test_ctrl_c_in_a_start_leaves_a_valid_plan(at_any_size, mesh, calls):
    made = count(1)

    def interrupt(*_):
        if next(made) == calls:
            raise KeyboardInterrupt

    result = negotiate(route(*mesh, Options(iterations=10**6)), interrupt)
    assert result.interrupted
    assert not verify(result).faults


def test_a_start_that_the_deadline_cuts_short_still_gains(mesh, monkeypatch):
    """The clock ticks once for each stride, so five rounds fit where the first start would like more."""
    strides = []
    monkeypatch.setattr(stop, "clock", SimpleNamespace(now=lambda: len(strides)))
    search = ReinforcedSearch(negotiation_of(*mesh), stop.Stop(seconds=6), 0)
    first_fit = search.score.converters
    run_team([search], lambda *_: strides.append(True))
    assert search.score.converters < 0.7 * first_fit
    assert len(strides) <= 8
