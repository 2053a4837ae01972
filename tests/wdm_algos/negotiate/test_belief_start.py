import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tests.builders import network_of, services_of
from tests.random_cases import random_case
from wdm_algos.dimensioning.fibers import negotiate
from wdm_algos.generate import random_mesh, random_services
from wdm_algos.model import Options, Ragged, Services
from wdm_algos.model.fibers import with_fibers, with_wavelengths
from wdm_algos.negotiate.moves.auction import auction_of
from wdm_algos.negotiate.moves.negotiation import Negotiation
from wdm_algos.negotiate.search import converter_search, parts, restart
from wdm_algos.negotiate.starts import belief_start
from wdm_algos.negotiate.starts.balancing import Balancing
from wdm_algos.negotiate.starts.belief_start import FEW_CONVERTERS, BeliefSettings
from wdm_algos.planning import plan
from wdm_algos.routing import route
from wdm_algos.verify import verify


@pytest.fixture
def at_any_size(monkeypatch):
    """Even the smallest plan gets belief propagation, and is searched in three parts."""
    monkeypatch.setattr(restart, "FEWEST_HOPS_FOR_BELIEFS", 1)
    monkeypatch.setattr(converter_search, "MOST_CONVERTING", np.inf)
    monkeypatch.setattr(parts, "PARTS", ((10**9, 3),))


@pytest.fixture(scope="module")
def mesh():
    routes = random_services(random_mesh(40, 100, 16), Options(), load=1.0)
    return routes.network, routes.services


def start_of(network, services, settings=FEW_CONVERTERS):
    negotiation = Negotiation(auction_of(route(network, services, Options())), np.random.SeedSequence(0))
    return belief_start.BeliefStart(negotiation, Balancing(negotiation, 1), settings)


def planted(seed, fibers, wavelengths=24):
    """Random walks on each wavelength of each fiber, over links that it still has free: the optimum is 0 converters."""
    rng, network = random.Random(seed), random_mesh(40, 100, wavelengths)
    network, walks = with_fibers(with_wavelengths(network, wavelengths), np.full(100, fibers)), []
    for _ in range(fibers * wavelengths):
        taken = set()
        for _ in range(60):
            nodes, arcs = [rng.randrange(40)], []
            for _ in range(rng.randint(2, 5)):
                ways = network.arcs_out.row(nodes[-1]).tolist()
                if ways := [arc for arc in ways if arc >> 1 not in taken and network.arc_head[arc] not in nodes]:
                    arcs.append(rng.choice(ways))
                    nodes.append(int(network.arc_head[arcs[-1]]))
                    taken.add(arcs[-1] >> 1)
            walks += [(nodes[0], nodes[-1], arcs)] if arcs else []
    sources, targets, paths = zip(*rng.sample(walks, len(walks)), strict=True)
    given = Ragged.from_lists(row for path in paths for row in (path, []))
    return network, Services.between(sources, targets, given=given)


def test_beliefs_are_exact_where_the_rivalries_form_a_tree():
    # On one wavelength, each service meets the next on one link.
    network = network_of("A-B B-C C-D D-E E-F", (1, 1))
    services = services_of(network, ["A>B>C", "B>C>D", "C>D>E", "D>E>F"])
    settings = BeliefSettings(weight=3.0, weight_per_hop=1.0, haste=1.0)
    start = start_of(network, services, settings)
    beliefs = start.beliefs
    beliefs.scarcity[:, 0] = beliefs.scarcity_of[1]
    for _ in range(10):
        start.advance(0.0)
    plans = [on for on in product((0, 1), repeat=4) if not any(on[at] and on[at + 1] for at in range(3))]
    for service in range(4):
        chance = sum(3.0 ** sum(on) * on[service] for on in plans) / sum(3.0 ** sum(on) for on in plans)
        row = beliefs.choosers.lanes.start[start.chooser[service]]
        claim = (beliefs.claims[row, :1].astype(np.uint32) << 16).view(np.float32)[0]
        assert claim / beliefs.demand[beliefs.choosers.lanes.items[row], 0] == pytest.approx(chance, rel=0.01)


@pytest.mark.parametrize("fibers", [1, 3])
def test_looking_ahead_leaves_far_fewer_over_than_choosing_at_once(fibers):
    network, services = planted(1, fibers, 24 // fibers)
    left_over = []
    for rounds in (0, 200):
        start = start_of(network, services)
        for time in np.linspace(0, 1, rounds, endpoint=False).tolist():
            start.advance(time)
        start.advance(1.0)
        left_over.append(len(start.outcome()[1]))
    assert left_over[1] < left_over[0] / 2


def test_a_route_of_hundreds_of_hops_keeps_its_weights_in_range():
    network = network_of(" ".join(f"N{at}-N{at + 1}" for at in range(400)), (20,))
    start = start_of(network, services_of(network, [">".join(f"N{at}" for at in range(401))] * 20))
    for time in np.linspace(0, 1, 30).tolist():
        start.advance(time)
    assert sorted(start.choosers.wavelength) == list(range(20))


def test_balancing_sends_half_the_long_way_round():
    network = network_of("A-B B-C C-D D-E E-F F-A", (8,))
    routes = route(network, services_of(network, ["A-B"] * 8), Options(routing="simple", max_hops=5))
    negotiation = Negotiation(auction_of(routes), np.random.SeedSequence(0))
    negotiation.open_wavelengths(4)
    balancing = Balancing(negotiation, 2)
    for number in range(20):
        balancing.advance(number / 20)
    assert balancing.balance.load.tolist() == [4] * 6


@pytest.mark.parametrize("seed", range(60))
def test_random_mixed_plans_are_valid(at_any_size, seed):
    network, services, options = random_case(seed)
    services = replace(services, protection=np.minimum(services.protection, 1))
    assert not verify(plan(network, services, Options(**options | {"iterations": 40}))).faults


@pytest.mark.parametrize("minimize", ["converters", "wavelengths"])
def test_parts_give_one_plan_on_any_number_of_cores(at_any_size, mesh, monkeypatch, minimize):
    plans = []
    for cores, seed in ((1, 5), (2, 5), (3, 5), (2, 6)):
        monkeypatch.setattr(parts, "usable_cores", lambda cores=cores: cores)
        result = plan(*mesh, Options(seed=seed, iterations=40, reroute=minimize == "wavelengths", minimize=minimize))
        plans.append((result.paths.items.tolist(), result.wavelength.tolist()))
    assert plans[0] == plans[1] == plans[2] != plans[3]


@pytest.mark.parametrize("calls", [3, 19, 23, 40])
@pytest.mark.parametrize("minimize", ["converters", "wavelengths"])
def test_ctrl_c_in_belief_propagation_leaves_a_valid_plan(at_any_size, calls, minimize):
    left = iter(range(calls - 1))

    def interrupt(*_):
        if next(left, None) is None:
            raise KeyboardInterrupt

    network = network_of("H-A H-B H-C", (40,))
    options = Options(iterations=10**6, minimize=minimize)
    result = negotiate(route(network, services_of(network, ["A-B", "B-C", "A-C"] * 20), options), interrupt)
    assert not verify(result).faults
    assert result.interrupted
