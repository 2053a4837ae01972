import itertools
from collections import Counter

import pytest

import wdm
from tests.wdm_algos.growth.test_growth import LINK, assert_only_additions, column, prices

BIG = {"mode": ["400G"], "gbps": [400], "width_ghz": [75], "cost": [3]}
MODES = {"mode": ["100G", "400G"], "gbps": [100, 400], "width_ghz": [50, 75], "cost": [1, 3]}
RING = {"source": [*"ABCD"], "target": [*"BCDA"], "length_km": [100] * 4}


def table(text):
    """Lines of cells, in which "-" is empty."""
    head, *rows = (line.split() for line in text.strip().splitlines())
    return {name: [None if row[at] == "-" else row[at] for row in rows] for at, name in enumerate(head)}


def legs(result):
    clients = result.plan.clients
    return {clients.ids[row]: own.legs for row, own in clients.clients.items() if own.legs} if clients else {}


def signals(result):
    return Counter(own.signal for own in result.plan.clients.clients.values())


def assert_no_client_moves(grown):
    assert_only_additions(grown)
    for old, new in itertools.pairwise(grown.results):
        kept = {new.plan.clients.ids[row] for row, own in new.plan.clients.clients.items() if own.kept}
        assert {name: own for name, own in legs(new).items() if name in kept} == legs(old)


def test_a_count_of_clients_grows_beside_a_plain_demand():
    rows = table("source target demand count \n A B 10GE 10 \n A B 150 -")
    grown = wdm.grow(wdm.read(LINK, rows), years=3, growth=30, equipment=MODES)
    assert [signals(result)["10GE"] for result in grown.results] == [10, 13, 17, 22]
    assert column(grown, "gbps_asked") == column(grown, "gbps_carried") == [250, 325, 423.5, 549.55]
    assert_no_client_moves(grown)


def test_rows_of_one_client_grow_by_the_rate_in_all_for_each_signal_and_pair():
    kinds = [("B", "10GE")] * 10 + [("C", "10GE")] * 20 + [("B", "100GE")] * 10
    rows = {"source": ["A"] * 40, "target": [end for end, _ in kinds], "client": [signal for _, signal in kinds]}
    rows["service_id"] = [f"c{at}" for at in range(40)]
    grown = wdm.grow(wdm.read(RING, rows), years=2, growth=30, equipment=MODES)
    origins = [[int(name[1:].partition("#")[0]) for name in legs(result)] for result in grown.results]
    assert [sorted(Counter(kinds[at] for at in own).values()) for own in origins] == [
        [10, 10, 20],
        [13, 13, 26],
        [17, 17, 34],
    ]
    assert max(Counter(origins[2]).values()) == 2


def test_early_clients_of_two_rates_share_one_carrier():
    # Year 1 fills two carriers to the brim, in one way or another. Year 0 has 200 Gb/s.
    rows = table("source target client count year \n A B 100GE 1 0 \n A B 10GE 10 0 \n A B 100GE 3 1 \n A B 10GE 30 1")
    grown = wdm.grow(wdm.read(LINK, rows), equipment=BIG)
    assert (column(grown, "cost"), column(grown, "optimal")) == ([6, 12], [True, True])
    assert list(grown.results[0].plan.services.ids) == ["A-B/1"]
    assert_no_client_moves(grown)


def test_each_year_lights_the_cheapest_carrier_that_it_can():
    # The last year's 900 Gb/s take two carriers of 400G and one of 100G. 100 Gb/s take the last, and 300 one more.
    grown = wdm.grow(
        wdm.read(LINK, table("source target client count \n A B 10GE 10")), years=2, growth=200, equipment=MODES
    )
    assert column(grown, "cost") == [2, 8, 14]


def test_a_blocked_client_counts_from_its_year_and_is_the_latest_of_its_kind():
    # A ring has two diverse routes, and no mode takes an 800GE.
    rows = """source target client service_id diversity_group year
              A C 10GE late g 1 \n A C 10GE one g 0 \n C A 10GE two g 0 \n A B 800GE huge - 2"""
    grown = wdm.grow(wdm.read(RING, table(rows)), equipment=MODES, iterations=5)
    assert (column(grown, "gbps_asked"), column(grown, "gbps_carried")) == ([20, 30, 830], [20] * 3)
    assert (column(grown, "blocked"), legs(grown.results[2]).keys()) == ([0, 1, 2], {"one", "two"})


def test_kept_clients_stay_and_their_spare_room_is_filled_first():
    old = wdm.plan(wdm.read(LINK, table("source target client count service_id \n A B 10GE 4 old")), equipment=MODES)
    problem = wdm.read(LINK, table("source target client count \n A B 10GE 3"), keep=old)
    grown = wdm.grow(problem, years=2, growth=100, equipment=MODES)
    assert (column(grown, "gbps_carried"), column(grown, "cost_to_buy")) == ([70, 100, 160], [0, 0, 2])
    assert legs(old).items() <= legs(grown.results[2]).items()
    assert_no_client_moves(grown)


def test_a_client_of_the_inventory_is_there_from_year_0_and_grows_only_with_a_row():
    lit = table("source target route frequency_thz mode clients \n A B A>B 193.1 400G ckt(100GE)+2x10GE")
    problem = wdm.read(LINK, table("source target client service_id year \n A B 100GE ckt 1"), lit=lit)
    grown = wdm.grow(problem, years=3, growth=100, equipment=MODES)
    assert (column(grown, "gbps_carried"), column(grown, "cost_to_buy")) == ([120, 120, 220, 420], [0, 0, 0, 2])
    assert_no_client_moves(grown)


@pytest.mark.parametrize("grooming", ["none", "ends", "hubs"])
def test_every_year_is_valid_and_the_last_is_no_dearer_than_a_loop_over_keep(grooming):
    rows = """source target client protection max_latency_ms
              A C 10GE - 2 \n A B 10GE - - \n C B 10GE - - \n B A 100GE dedicated - \n D B 10GE - -"""
    rows, options = table(rows), {"equipment": MODES, "grooming": grooming, "iterations": 5}
    grown, kept = wdm.grow(wdm.read(RING, rows), years=2, growth=100, **options), None
    for year, result in enumerate(grown.results):
        kept = wdm.plan(wdm.read(RING, rows | {"count": [2**year] * 5}, keep=kept), **options)
        assert (wdm.verify(result).faults, result.gbps_carried) == ([], 140 * 2**year)
        assert result.cost_lower_bound <= result.cost
    assert grown.summary["cost"] <= kept.cost
    assert_no_client_moves(grown)


def test_ports_are_bought_with_their_clients():
    rows = table("source target client count \n A B 100GE 2")
    grown = wdm.grow(
        wdm.read(LINK, rows), years=2, growth=50, equipment=BIG, prices=prices(client_port=0.5, fiber_km=1)
    )
    assert column(grown, "cost_to_buy") == [100 + 6 + 2, 1, 6 + 2]  # 2, 3 and 5 clients
    assert column(grown, "cost_lower_bound") == column(grown, "cost")
