from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force_availability import PlainPlan
from tests.builders import network_of
from tests.wdm_algos.resilience.availability.cases import (
    plan_of,
    random_plan,
    random_rates,
    with_clients,
    with_unavailability,
)
from wdm_algos.model.availability import FailureRates
from wdm_algos.notes import warnings_among
from wdm_algos.resilience.availability import availability, matrices, pairs


def circuits_of(plan, plain):
    """A service without a value counts 1, and a client its 10 Gb/s."""
    values = plan.services.columns["value"]
    own = [each for each in plain.carried if not plan.services.is_for_clients[each]]
    circuits = [([each], 1.0 if values[each] is None else values[each]) for each in own]
    if plan.clients is not None:
        stated = zip(plain.clients, plan.clients.columns["value"], strict=True)
        circuits += [(rides, value or 10.0) for rides, value in stated]
    return circuits


def rows_of(result):
    return list(zip(*(column.tolist() for column in result.worst_pairs), strict=True))


def assert_ranked_as_by_brute_force(plan, rates, most):
    plain, rows = PlainPlan(plan), rows_of(availability(plan, rates))
    circuits = circuits_of(plan, plain)
    worst = plain.worst_values(sorted(rates.risks), circuits)
    ranks = sorted(((value, rates.risks[a] * rates.risks[b]) for (a, b), value in worst.items()), reverse=True)
    assert [(row[2], row[6]) for row in rows] == ranks[:most]
    assert len({frozenset(row[:2]) for row in rows}) == len(rows)
    for row in rows:
        assert row[2:6] == plain.losses(row[:2], circuits)
        assert row[2] == worst[tuple(sorted(row[:2]))]


@pytest.mark.parametrize("seed", range(16))
def test_every_pair_loses_what_playing_it_loses(seed, monkeypatch):
    if seed % 4 == 0:
        monkeypatch.setattr(matrices, "BATCH", 500)
    plan = random_plan(seed, nodes=7, links=12, services=16)
    assert_ranked_as_by_brute_force(plan, random_rates(plan, seed, 0.01, others=9), None)


@pytest.mark.parametrize(("seed", "most"), [(0, 1), (1, 3), (2, 10), (3, 30), (4, 5), (6, 60)])
def test_a_ranking_that_is_cut_short_has_the_worst_pairs(seed, most, monkeypatch):
    monkeypatch.setattr(pairs, "MOST_PAIRS", most)
    monkeypatch.setattr(matrices, "BATCH", 150)
    plan = random_plan(seed, nodes=12, links=18, services=4)
    assert_ranked_as_by_brute_force(plan, random_rates(plan, seed, 0.01), most)


def test_the_worse_order_is_that_in_which_the_cheaper_rival_takes_the_channel():
    network = with_unavailability("A-B C-D A-X C-X X-Y Y-B Y-D", 0.1)
    plan = plan_of(network, ["A>B A>X>Y>B", "C>D C>X>Y>D"], "shared", [1] * 4, columns={"value": [5.0, 2.0]})
    losses = {row[:2]: row[2:] for row in rows_of(availability(plan, FailureRates()))}
    assert len(losses) == 7 * 6 // 2
    assert losses[1, 0] == (5.0, 1, 1, 0, pytest.approx(0.01))


def test_a_client_that_is_down_already_gives_its_service_no_precedence():
    network = with_unavailability("A-M M-B C-M M-D A-X C-X X-Y Y-B Y-D B-Z", 0.1)
    specs = ["A>M>B A>X>Y>B", "C>M>D C>X>Y>D", "B>Z"]
    plan = plan_of(network, specs, ["shared", "shared", "none"], [1] * 6)
    plan = with_clients(plan, [[0, 2], [0], [1]], value=[10.0, 1.0, 3.0])
    b_z, m = 9, 11
    losses = {row[:2]: row[2] for row in rows_of(availability(plan, FailureRates(risks={m: 0.1})))}
    # After B-Z, the second service would win at M, and 10 + 1 be lost. Before it, the first wins.
    assert losses[m, b_z] == 10 + 3


def test_sums_of_fractions_leave_no_noise():
    plan = plan_of(with_unavailability("A-B B-C C-D", 0.1), ["A>B>C>D", "A>B>C"], columns={"value": [0.1, 0.2]})
    assert availability(plan, FailureRates()).worst_pairs.value_lost.tolist() == [0.3] * 3


def test_a_large_network_lists_its_worst_pairs_and_says_so(monkeypatch):
    monkeypatch.setattr(pairs, "MOST_PAIRS", 100)
    line = network_of(" ".join(f"{node}-{node + 1}" for node in range(4)))
    links = (*line.links, *[line.links[0]] * 19_996)
    network = replace(line, links=tuple(replace(link, length_km=10.0) for link in links))
    result = availability(plan_of(network, ["0>1>2", "3>4"]), FailureRates())
    assert result.worst_pairs.value_lost.tolist() == [2] * 2 + [1] * 98
    (note,) = result.notes
    assert note.startswith("Of 199,990,000 pairs of failures, the worst 100 are listed.")
    assert note.endswith("a value of more than 1.")


def test_a_ranking_that_would_take_too_long_is_left_out_with_a_warning(monkeypatch):
    monkeypatch.setattr(pairs, "MOST_STEPS", 1)
    result = availability(plan_of(with_unavailability("A-B B-C", 0.1), ["A>B>C"]), FailureRates())
    assert np.isfinite(result.services.low).all()
    assert rows_of(result) == []
    assert warnings_among(result.notes)[0].startswith("No pairs of failures are listed")
