from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from tests.brute_force import given_routes
from tests.builders import network_of, services_of
from wdm_algos.dimensioning.fibers import negotiate
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.jit.primitives import upper_halves
from wdm_algos.model import Options
from wdm_algos.model.fibers import with_fibers
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search import converter_search, group_restart, team
from wdm_algos.negotiate.starts.group_beliefs import RoundTerms, answer_claims, lay_claims
from wdm_algos.negotiate.starts.group_start import GroupStart
from wdm_algos.routing import route
from wdm_algos.stop import Stop
from wdm_algos.verify import verify

TERMS = RoundTerms(conversion=0.1, highest_claim=1e9, highest_backup_claim=1e9, reinforcement=0.0, leaning_pace=1.0)


@pytest.fixture
def starts(monkeypatch):
    """Even the smallest plan and budget get the start. This lists those that were made."""
    made = []
    monkeypatch.setattr(group_restart, "FEWEST_HOPS_FOR_BELIEFS", 1)
    monkeypatch.setattr(converter_search, "FEWEST_ROUNDS", 1e-9)
    monkeypatch.setattr(group_restart, "GroupStart", lambda each: made.append(GroupStart(each)) or made[-1])
    return made


def full_mesh(nodes, wavelengths, mix=None, **options):
    options = Options(protection="shared", **options)
    drawn = random_services(random_mesh(nodes, 3 * nodes, wavelengths), options, load=0.9, mix=mix)
    return route(drawn.network, replace(drawn.services, given=drawn.paths), options)


def start_of(links, specs, protection, **fields):
    network = network_of(links, (3,))
    routes = given_routes(network, services_of(network, specs, protection, **fields), Options())
    return GroupStart(Negotiation(auction_of(routes), np.random.SeedSequence(0)))


def floats(halves):
    return (halves.astype(np.uint32) << 16).view(np.float32).astype(float)


@pytest.mark.parametrize("closed", [True, False])
def test_a_chain_finds_the_chances_that_enumeration_does(closed):
    """Five hops on three wavelengths, as a tied pair or as one lightpath."""
    spec, protection = ("A>B>C A>E>D>C", "shared") if closed else ("A>B>C>D>E>F", "none")
    start = start_of("A-B B-C C-D D-E E-A E-F", [spec], protection)
    start.messages.jitter[:] = 1
    start.messages.vacancy[:] = 0
    start.messages.vacancy[:, :3] = upper_halves(np.random.default_rng(0).random((5, 3)) ** 3)
    vacancy, expected = floats(start.messages.vacancy), np.zeros((5, 3))
    for choice in product(range(3), repeat=5):
        kept = sum(choice[hop] == choice[hop - 1] for hop in range(0 if closed else 1, 5))
        # Two hops keep their wavelength without a converter, or with one that happens to change nothing.
        expected[range(5), choice] += vacancy[range(5), choice].prod() * (1 + 1 / TERMS.conversion) ** kept
    lay_claims(start.messages, start.space, TERMS)
    assert start.space.chance[:, :3] == pytest.approx(expected / expected[0].sum(), rel=1e-4)


def test_a_channel_finds_the_vacancies_that_enumeration_does():
    """On X-Y lie two backups with two risks in common, a third that may share with either, and two unshared hops."""
    specs = ["A>M>B A>X>Y>B", "A>M>B A>X>Y>B", "C>D C>X>Y>D", "A>X>Y", "C>X>Y"]
    start = start_of("X-Y A-M M-B A-X Y-B C-D C-X Y-D", specs, ["shared"] * 3 + ["none"] * 2)
    hops = [*start.messages.backups_on.row(0), *start.messages.unshared_on.row(0)]
    claims = np.array([2.0, 5.0, 0.5, 3.0, 7.0])
    start.messages.claim[hops, 0] = upper_halves(claims)
    answer_claims(start.messages, start.space, TERMS)
    holders = [(), *combinations(range(5), 1), (0, 2), (1, 2)]
    for at, hop in enumerate(hops):
        taken, left = (sum(claims[list(each)].prod() for each in holders if (at in each) == has) for has in (1, 0))
        assert floats(start.messages.vacancy)[hop, 0] == pytest.approx(taken / left / claims[at], rel=0.01)


@pytest.mark.parametrize("iterations", [1, 30])
@pytest.mark.parametrize(
    "options",
    [
        {"disjoint": "node"},
        {"directed": True},
        {"sharing": "max"},
        {"tunable": 0.5, "mix": {"none": 0.3, "dedicated": 0.2}},
    ],
)
def test_plans_are_valid_however_few_the_rounds(starts, options, iterations):
    assert not verify(negotiate(full_mesh(12, 12, iterations=iterations, **options))).faults
    assert starts


def test_a_lane_with_more_groups_than_a_board_holds_steps_back():
    """All 70 backups on a link are put on their own, where 40 channels are offered."""
    network = network_of("X-Y A-B A-X Y-B C-D C-X Y-D", (40,))
    services = services_of(network, ["A>B A>X>Y>B"] * 35 + ["C>D C>X>Y>D"] * 35, "shared")
    negotiation = Negotiation(auction_of(route(network, services, Options())), np.random.SeedSequence(0))
    search = converter_search.FewestConverters(negotiation, Stop(0), 0)
    placement = negotiation.placement()
    placement.group[placement.arc >> 1 == 0] = np.arange(70)
    search._take_groups(placement)
    assert negotiation.board.units[0] <= 40


def test_several_fibers_get_no_such_start(starts):
    routes = full_mesh(12, 6, iterations=30, sharing="max")
    assert not verify(negotiate(replace(routes, network=with_fibers(routes.network, np.full(36, 2))))).faults
    assert not starts


def test_the_only_search_of_a_large_plan_makes_the_start(starts, monkeypatch):
    monkeypatch.setattr(team, "MOST_HOPS_FOR_TWO", 0)
    assert not verify(negotiate(full_mesh(12, 12, iterations=30))).faults
    assert starts


def test_one_seed_gives_one_plan_on_any_number_of_cores(starts, monkeypatch):
    routes, plans = full_mesh(24, 16, iterations=60), []
    for cores in (1, 2):
        monkeypatch.setattr(team, "usable_cores", lambda cores=cores: cores)
        plans.append(negotiate(routes).wavelength.tolist())
    assert plans[0] == plans[1]


def test_ctrl_c_among_the_rounds_leaves_a_valid_plan(starts):
    def interrupt(*_):
        if starts:
            raise KeyboardInterrupt

    result = negotiate(full_mesh(12, 12, iterations=10**6), interrupt)
    assert result.interrupted
    assert not verify(result).faults


def test_guard_beliefs_form_better_groups_than_prices_do(monkeypatch):
    """The baseline is the same search with the same budget, without the start."""
    routes = full_mesh(40, 24, iterations=400)
    with_start = negotiate(routes).converter_count
    monkeypatch.setattr(converter_search, "FEWEST_ROUNDS", np.inf)
    assert with_start <= 0.92 * negotiate(routes).converter_count
