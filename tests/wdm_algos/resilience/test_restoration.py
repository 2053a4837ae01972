"""The search for new routes, on networks small enough to reason about."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.brute_force_restoration import most_value_up
from tests.builders import arcs_of, network_of, services_of
from tests.restoration_cases import contested_plan
from wdm_algos.errors import InputError
from wdm_algos.model import Options, Plan
from wdm_algos.model.restoration import Cause, Outcome, Scenarios
from wdm_algos.resilience import restoration as search
from wdm_algos.resilience.restoration import effort, handler, restore
from wdm_algos.stop import Stop
from wdm_algos.verify import verify
from wdm_algos.verify.restoration import verify_restoration


def lit(links, wavelengths, rows, converters=None, **by_link):
    """A row is a route, its lowest wavelength, its width and its value."""
    network = network_of(links, (wavelengths,), **by_link)
    nodes = tuple(replace(node, max_converters=(converters or {}).get(node.id)) for node in network.nodes)
    routes, lowest, widths, values = zip(*rows, strict=True)
    services = services_of(network, routes, slots=np.array(widths, np.int32), columns={"value": list(values)})
    plan = Plan(
        network=replace(network, nodes=nodes),
        services=services,
        options=Options(),
        paths=services.given,
        reason=np.zeros(len(rows), np.int8),
        fiber=np.ones(len(services.given.items), np.int32),
        wavelength=np.array(lowest, np.int32)[services.given.item_rows >> 1],
    )
    verify(plan).raise_on_fault()
    return plan


def played(plan, *series, stop=None, **others):
    """A scenario is a list of risks, or names its links as in "A>B C>D"."""

    def risks(own):
        return [arcs_of(plan.network, ends)[0] >> 1 for ends in own.split()] if isinstance(own, str) else own

    found = restore(plan, Scenarios.of([risks(own) for own in series]), stop or Stop(), **others)
    verify_restoration(found)
    return found


def fates(found):
    return [
        Cause(why).text if why else Outcome(what).text
        for what, why in zip(found.events.outcome, found.cause, strict=True)
    ]


def all_of(found, failures=slice(None)):
    """What became of the services at these failures, with their new routes and channels."""
    events = np.flatnonzero(np.isin(found.events.failure, np.arange(len(found.scenarios.step))[failures]))
    hops = found.routes.positions(events)
    columns = (
        found.events.service[events],
        found.events.outcome[events],
        found.routes.items[hops],
        found.wavelength[hops],
    )
    return [column.tolist() for column in columns]


@pytest.fixture(scope="module")
def crowded():
    """A ladder of 12 nodes with 130 slots, so that blocks cross the borders of words, and 8 series of 4 failures."""
    rng, names = random.Random(1), "ABCDEFGHIJKL"
    pairs = [(at, at + 2) for at in range(10)] + [(at, at + 1) for at in range(0, 12, 2)] + [(0, 11), (1, 10)]
    taken, rows = {frozenset(pair): set() for pair in pairs}, []
    for _ in range(300):
        route, width = [rng.randrange(12)], rng.choice([1, 3, 4, 9, 20, 70])
        for _ in range(rng.randint(1, 4)):
            onward = [node for node in range(12) if frozenset((route[-1], node)) in taken and node not in route]
            route += rng.sample(onward, min(len(onward), 1))
        lowest, links = rng.randint(1, 131 - width), [taken[frozenset(pair)] for pair in pairwise(route)]
        if not any(slots & set(range(lowest, lowest + width)) for slots in links):
            for slots in links:
                slots.update(range(lowest, lowest + width))
            rows.append((">".join(names[node] for node in route), lowest, width, rng.randint(1, 50)))
    links = " ".join(f"{names[first]}-{names[second]}" for first, second in pairs)
    return lit(links, 130, rows, dict.fromkeys("CFI", 2)), [rng.sample(range(len(pairs)), 4) for _ in range(8)]


def test_each_lost_service_has_its_cause():
    # The way round by C has one wavelength, which the more valuable service gets. D hangs on a single link.
    rows = [("A>B", 1, 1, 5), ("A>B", 2, 1, 7), ("A>B", 3, 2, 9), ("B>D", 1, 1, 1)]
    plan = lit("A-B A-C C-B B-D", 4, rows, L1={"wavelengths": (1,)})
    found = played(plan, "A>B B>D")
    assert fates(found) == ["contested", "restored", "no_route", "no_path"]
    assert found.surviving_share.tolist() == [pytest.approx(7 / 22)]


def test_a_channel_that_is_given_up_is_free_only_from_the_next_failure_on():
    # The second service can go round only over C-D, where the first has the only wavelength until it is restored.
    links, rows = "A-B B-C C-D A-D X-Y X-C D-Y", [("A>B>C>D", 1, 1, 1), ("X>Y", 1, 1, 1)]
    plan = lit(links, 1, rows, L0={"srlg": ("duct",)}, L4={"srlg": ("duct",)})
    duct = len(plan.network.links) + len(plan.network.nodes)
    assert fates(played(plan, [duct])) == ["restored", "no_route"]
    assert fates(played(plan, "A>B X>Y")) == ["restored", "restored"]


def test_guard_two_services_outweigh_the_most_valuable_one():
    plan = lit("A-B A-C C-B", 4, [("A>B", 1, 2, 5), ("A>B", 3, 1, 3), ("A>B", 4, 1, 3)], L1={"wavelengths": (2,)})
    assert played(plan, "A>B", stop=Stop(0)).value_lost.tolist() == [6]
    assert played(plan, "A>B").value_lost.tolist() == [5]


def test_guard_a_narrow_block_spares_the_wide_gap():
    # A-C has the gaps 1 to 3 and 5. First fit would put the narrow service on 1, and lose the wide one next.
    rows = [("A>B", 1, 1, 1), ("A>D", 1, 3, 1), ("A>C", 4, 1, 1)]
    plan = lit("A-B A-C C-B A-D C-D", 5, rows, L3={"wavelengths": (3,)})
    found = played(plan, "A>B A>D")
    assert (fates(found), found.wavelength.tolist()) == (["restored"] * 2, [5, 5, 1, 1])


def test_guard_a_longer_route_spares_the_last_converter():
    # By C the first service would have to convert. The second has no other way.
    closed = {"L1": {"reserved": (2,)}, "L2": {"reserved": (1,)}, "L7": {"reserved": (2,)}, "L8": {"reserved": (1,)}}
    plan = lit("A-B A-C C-B A-D D-E E-B X-Y X-C C-Y", 2, [("A>B", 1, 1, 1), ("X>Y", 1, 1, 1)], {"C": 1}, **closed)
    assert fates(played(plan, "A>B X>Y")) == ["restored"] * 2


def test_guard_a_route_is_found_behind_a_walk_with_a_loop():
    # The cheapest walk is S>U>V, converts, and returns by U. The only route reaches the converter by W and X.
    first, second = {"reserved": (2,)}, {"reserved": (1,)}
    plan = lit("S-T S-U U-V U-T S-W W-X X-V", 2, [("S>T", 1, 1, 1)], {"V": 1}, L1=first, L3=second, L4=first)
    found = played(plan, "S>T", stop=Stop(0))
    assert found.routes.items.tolist() == arcs_of(plan.network, "S>W>X>V>U>T")


@pytest.mark.parametrize(("seed", "risk"), [(390, 0), (2292, 14)])
def test_guard_several_services_move_at_once(seed, risk):
    found = played(contested_plan(seed), [risk], seed=seed)
    assert found.traffic.value.sum() - found.value_lost[0] == most_value_up(found.plan, risk)


def test_a_later_failure_changes_nothing_before_it(crowded):
    plan, (first, *_) = crowded
    others = [link for link in range(len(plan.network.links)) if link not in first][:3]
    expected = all_of(played(plan, first[:3]))
    assert Outcome.LOST in expected[1] and Outcome.RESTORED in expected[1]
    for last in others:
        assert all_of(played(plan, [*first[:3], last]), slice(3)) == expected


def test_the_result_depends_on_the_seed_and_not_on_cores_order_or_room(crowded, monkeypatch):
    plan, series = crowded
    expected = all_of(played(plan, *series, stop=Stop(100)))
    assert all_of(played(plan, *series, stop=Stop(100), seed=1)) != expected
    assert all_of(played(plan, series[0][:2], series[1], *series, stop=Stop(100)), slice(6, None)) == expected
    monkeypatch.setattr(search, "usable_cores", lambda: 1)
    monkeypatch.setattr(handler, "LEAST_ROOM", 0)
    assert all_of(played(plan, *series, stop=Stop(100))) == expected


def test_past_the_grace_no_route_is_sought_and_that_is_said(monkeypatch):
    monkeypatch.setattr(effort, "GRACE_SECONDS", -1)
    found = played(lit("A-B A-C C-B B-D", 1, [("A>B", 1, 1, 1), ("B>D", 1, 1, 1)]), "A>B B>D", stop=Stop(seconds=0))
    assert fates(found) == ["no_time", "no_path"]
    assert "too short to seek a route for 1 of" in found.notes[0]


def test_within_the_grace_each_failure_gets_its_first_pass(crowded, monkeypatch):
    monkeypatch.setattr(effort, "GRACE_SECONDS", 1e9)
    plan, series = crowded
    assert all_of(played(plan, *series, stop=Stop(seconds=0))) == all_of(played(plan, *series, stop=Stop(0)))


def test_ctrl_c_ends_the_search_with_a_valid_result(crowded):
    plan, series = crowded
    presses = [KeyboardInterrupt()]

    def progress(*_):
        if presses:
            raise presses.pop()

    found = played(plan, *series, stop=Stop(10**9), progress=progress)
    assert found.interrupted and len(found.surviving_share) == len(series)


def test_too_many_events_are_refused_before_the_search(monkeypatch):
    plan = lit("A-B A-C C-B", 2, [("A>B", 1, 1, 1), ("A>B", 2, 1, 1)])
    monkeypatch.setattr(search, "MOST_EVENTS", 3)
    with pytest.raises(InputError, match="cut services about 4 times"):
        played(plan, "A>B", "A>B A>C")
