"""The shortcuts that column generation takes where there are many probes, held against the plain way."""

from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array

from tests.builders import network_of, services_of
from tests.wdm_algos.modes.cases import planned, random_demands, random_network
from wdm_algos.errors import InputError
from wdm_algos.model.bill import gbps_carried
from wdm_algos.modes import column_generation, covers, pricing
from wdm_algos.modes.column_generation import ColumnGeneration
from wdm_algos.modes.covers import Ladder
from wdm_algos.modes.first_choice import best_that_fit
from wdm_algos.modes.open_ends import are_joined
from wdm_algos.optics.catalogues import CATALOGUES


@pytest.mark.parametrize(("protection", "directed"), [(0, False), (0, True), (1, False), (2, False)])
def test_pricing_only_hopeful_probes_reaches_the_same_program(monkeypatch, protection, directed):
    random = np.random.default_rng(protection)
    network = random_network(random, 12, 8, [200, 400, 600], fibers=1, wavelengths=(64,))
    services = random_demands(random, network, CATALOGUES["openroadm"], [200, 400, 800], 150, [protection])
    settle, costs, carried = ColumnGeneration.settle_prices, [], []

    def noting_cost(self, *given):
        master, share, worth = settle(self, *given)
        costs[-1].append(self.pattern_cost @ share)
        return master, share, worth

    monkeypatch.setattr(ColumnGeneration, "settle_prices", noting_cost)
    monkeypatch.setattr(column_generation, "STALLED", 0)
    for many in (10**9, 0):
        monkeypatch.setattr(column_generation, "MANY_PROBES", many)
        monkeypatch.setattr(pricing, "FEW_PROBES", many)
        costs.append([])
        carried.append(gbps_carried(planned(network, services, iterations=10, directed=directed)))
    assert costs[1][0] == pytest.approx(costs[0][0], rel=5e-3)
    assert carried[1] >= 0.93 * carried[0]


def test_a_pair_needs_open_links_on_a_cycle():
    """A, B and C are a triangle. D hangs on C by one link, E on D by two, and the link to F is closed."""
    network = network_of("A-B B-C C-A C-D D-E D-E E-F")
    services, is_open = services_of(network, ["A-C", "A-D", "D-E", "A-F"]), np.arange(7) < 6
    assert are_joined(network, is_open, services, np.zeros(4, bool)).tolist() == [True, True, True, False]
    assert are_joined(network, is_open, services, np.ones(4, bool)).tolist() == [True, False, True, False]


def test_two_short_services_go_before_a_faster_one_that_crosses_both():
    """The third resource has no limit."""
    usage = csr_array(np.array([[1.0, 1, 0], [1, 0, 50], [0, 1, 0]]))
    assert best_that_fit(np.array([300.0, 200, 200]), usage, np.array([1, 1, np.inf])).tolist() == [1, 2]


@pytest.mark.parametrize("seed", range(5))
def test_leaving_out_beaten_modes_loses_no_cover(monkeypatch, seed):
    monkeypatch.setattr(covers, "FEW_CELLS", 0)
    random = np.random.default_rng(seed)
    rates, gbps = random.integers(10, 40, 5).astype(float), np.array([25.0, 47.0])
    mixes, ladder = np.array(list(product(range(6), repeat=5))), Ladder(rates, 47)
    for cost in random.integers(1, 9, (3, 2, 5)).astype(float):
        found = ladder.cheapest(gbps, cost, np.inf)
        assert found.cost.tolist() == [(mixes[mixes @ rates >= gbps[at]] @ cost[at]).min() for at in range(2)]
        assert (found.counts @ rates >= gbps).all()
        assert ((found.counts * cost).sum(axis=1) == found.cost).all()


def test_too_many_sums_of_useful_rates_are_refused(monkeypatch):
    monkeypatch.setattr(covers, "MOST_CELLS", 10**7)
    rates = 100 + 0.37 * np.arange(1000)
    with pytest.raises(InputError, match="in too many ways"):
        Ladder(rates, 8000).cheapest(np.array([8000.0]), np.sqrt(rates)[None], np.inf)
