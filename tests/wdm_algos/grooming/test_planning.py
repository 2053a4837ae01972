"""Hand-sized plans with clients. Every plan has passed `verify`."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.builders import network_of, route_of, services_of, with_clients
from wdm_algos.cost.total import whole_cost
from wdm_algos.errors import UnsupportedError
from wdm_algos.grooming.hubs import program
from wdm_algos.grooming.hubs.widths import rate_batches
from wdm_algos.model import Mode, Options, Reason, RouteRule, Services, Status
from wdm_algos.model.bill import gbps_carried, plan_gbps
from wdm_algos.model.prices import Price, Prices
from wdm_algos.objective import what_is_proven
from wdm_algos.planning import plan

G100, G400 = Mode("100G", 100, 50, 1), Mode("400G", 400, 75, 3)


def network(links="A-B B-C C-D D-A", slots=(), **fields):
    """Each link has 100 km, and so takes 0.49 ms."""
    return network_of(links, slots, **{f"L{at}": {"length_km": 100.0} for at in range(len(links.split()))} | fields)


def planned(specs, gbps=10, modes=(G100,), on=None, protection="none", disjoint="link", rules=None, **options):
    on = on or network()
    clients = with_clients(services_of(on, specs, protection, disjoint, rules=rules or {}), modes, gbps)
    return plan(on, clients, Options(equipment="test", **{"minimize": "cost"} if on.prices else {}, **options))


def leg_counts(result):
    return np.bincount(result.legs.client, minlength=len(result.clients)).tolist()


@pytest.fixture(params=["program", "search"])
def either_method(request, monkeypatch):
    if request.param == "search":
        monkeypatch.setattr(program, "MOST_CHAINS", 0)


@pytest.mark.parametrize(("grooming", "ports", "services"), [("ends", None, 1), ("ends", 4, 3), ("none", None, 10)])
def test_ten_clients_share_as_far_as_grooming_and_ports_allow(grooming, ports, services):
    result = planned(["A-B", "B-A"] * 5, modes=[replace(G100, max_clients=ports)], grooming=grooming)
    assert len(result.services) == services
    assert what_is_proven(result) == f"optimal: least cost possible for transceivers alone, under --grooming {grooming}"


def test_the_two_directions_of_a_directed_plan_share_nothing():
    assert planned(["A-B", "B-A"] * 2, directed=True).services.ids == ["A-B/1", "B-A/1"]


def test_a_client_is_whole_where_a_plain_demand_is_split():
    on, dear = network(), replace(G400, cost=5)
    asked = with_clients(services_of(on, ["A-B", "A-B"]), (G100, dear), 400, plain=(1,))
    assert plan(on, asked, Options(equipment="test")).services.mode.tolist() == [0, 0, 0, 0, 1]


def test_a_client_faster_than_every_mode_is_blocked_for_that_reason():
    result = planned(["A-B", "A-B"], [800, 10], (G100, G400))
    assert result.client_reason.tolist() == [Reason.NO_MODE_FAST_ENOUGH, Reason.NONE]
    assert (plan_gbps(result), gbps_carried(result), result.optimal) == (810, 10, False)
    assert planned(["A-B"], 800).count(Status.BLOCKED) == 1


def test_a_mode_that_does_not_reach_counts_with_its_regenerator():
    # Four 100G cost 8. A 400G costs 6 on one link, and 12 on two.
    modes = G100, replace(G400, reach_km=100)
    assert [whole_cost(planned([ends] * 4, 100, modes)) for ends in ("A-B", "A-C")] == [6, 8]


def test_clients_ride_a_better_protected_service():
    result = planned(["A-B"] * 3, protection=["none", "shared", "dedicated"])
    assert (len(result.services), whole_cost(result)) == (1, 4)


def test_one_service_keeps_the_rules_of_two_clients():
    on = network("A-B B-C A-D D-C A-E E-C")
    result = planned(["A-C", "C-A"], on=on, rules={0: RouteRule(avoid=("B",)), 1: RouteRule(avoid=("D",))})
    assert [route_of(result, service) for service in range(len(result.services))] == ["A>E>C"]


def test_rules_that_no_route_keeps_together_take_two_services():
    result = planned(["A-C", "C-A"], rules={0: RouteRule(avoid=("B",)), 1: RouteRule(via=("B",))})
    assert [route_of(result, service) for service in range(2)] == ["A>D>C", "C>B>A"]


def test_the_diverse_circuits_of_three_customers_share_two_services():
    result = planned(["A-C"] * 6, rules={at: RouteRule(groups=(f"bank {at // 2}",)) for at in range(6)})
    assert (result.services.client_count.tolist(), result.optimal) == ([3, 3], True)


def test_diverse_clients_part_where_one_service_cannot_avoid_both_rivals():
    rules = {at: RouteRule(groups=(name,)) for at, name in enumerate("xyxy")}
    assert not planned(["A-C", "A-C", "A>B", "A>D"], rules=rules).client_status.any()


def test_a_client_keeps_the_backup_that_a_stricter_one_cannot_have():
    on = network("A-B A-B B-C B-C")  # every path passes B
    asked = with_clients(services_of(on, ["A-C"] * 2, "dedicated"), [G100], 10)
    result = plan(on, replace(asked, disjoint=np.int8([0, 1])), Options(equipment="test", allow_unprotected=True))
    assert result.client_status.tolist() == [Status.PLANNED, Status.UNPROTECTED]


def test_scarce_spectrum_takes_the_dearer_mode_that_carries_more():
    # Six slots hold one 100G or one 400G.
    result = planned(["A-B"] * 4, 100, (G100, replace(G400, cost=5)), network("A-B", (6,)))
    assert (gbps_carried(result), whole_cost(result)) == (400, 10)


def test_the_clients_of_a_blocked_service_take_a_slower_mode():
    # Ten slots hold a 400G and a 100G.
    result = planned(["A-B"] * 8, 100, (G100, G400), network("A-B", (10,)))
    assert (gbps_carried(result), set(result.client_reason.tolist())) == (500, {Reason.NONE, Reason.NO_CAPACITY})


def test_the_fewest_slots_and_sites_decide_the_packing_under_those_aims():
    narrow, short = (G100, replace(G400, cost=5)), (G100, replace(G400, cost=1, reach_km=100))
    assert planned(["A-B"] * 4, 100, narrow, network("A-B"), minimize="wavelengths").wavelengths_used == 6
    assert planned(["A-C"] * 4, 100, short, minimize="sites").converter_count == 0
    with pytest.raises(UnsupportedError, match="hubs"):
        planned(["A-B"], minimize="sites", grooming="hubs")


TRIANGLE = ["A-B"] * 9 + ["B-C"] * 9 + ["A-C"]


@pytest.mark.usefixtures("either_method")
class TestHubs:
    """The last client of `TRIANGLE` fits into the two services of the others, which saves one of cost 2."""

    @pytest.mark.parametrize(("port", "legs", "cost"), [(0, 2, 4), (0.9, 2, 4 + 40 * 0.9), (1.1, 1, 6 + 38 * 1.1)])
    def test_a_client_changes_services_where_that_saves_more_than_the_ports_cost(self, port, legs, cost):
        on = replace(network(), prices=Prices({"client_port": Price(port)}))
        result = planned(TRIANGLE, on=on, grooming="hubs")
        assert (leg_counts(result), whole_cost(result)) == ([1] * 18 + [legs], pytest.approx(cost))

    @pytest.mark.parametrize(
        ("settings", "legs"),
        [
            ({"max_legs": 1}, 1),
            ({"protection": "dedicated"}, 2),
            ({"protection": "dedicated", "disjoint": "node"}, 1),
            ({"protection": ["dedicated"] * 18 + ["none"]}, 2),
            ({"protection": ["none"] * 18 + ["shared"]}, 2),  # a shared backup takes no further transceiver
            ({"rules": {18: RouteRule(max_latency_ms=0.99)}}, 2),
            ({"rules": {18: RouteRule(avoid=("B",))}}, 1),
        ],
    )
    def test_its_wishes_hold_from_end_to_end(self, settings, legs):
        assert leg_counts(planned(TRIANGLE, grooming="hubs", **settings))[-1] == legs

    def test_the_latency_of_two_legs_adds_up(self):
        on, rules = network("A-B B-C C-A"), {18: RouteRule(max_latency_ms=0.6)}
        assert leg_counts(planned(TRIANGLE, on=on, rules=rules, grooming="hubs"))[-1] == 1

    def test_a_node_may_be_no_hub(self):
        on = network()
        on = replace(on, nodes=tuple(replace(node, grooming=node.id != "B") for node in on.nodes))
        assert whole_cost(planned(TRIANGLE, on=on, grooming="hubs")) == 6

    def test_a_hub_carries_what_is_out_of_reach_where_no_node_regenerates(self):
        settings = {"modes": [replace(G100, reach_km=100)], "max_converters": 0}
        assert planned(["A-C"], **settings).client_reason.tolist() == [Reason.OUT_OF_REACH]
        assert leg_counts(planned(["A-C"], grooming="hubs", **settings)) == [2]


def test_two_hubs_serve_all_pairs_of_twenty_nodes():
    # Each of 18 nodes has 19 clients on its two services, one to each hub, and one service joins the hubs.
    on = network(" ".join(f"N{at}-N{(at + 1) % 20}" for at in range(20)))
    clients = with_clients(Services.between(*np.array(list(combinations(range(20), 2))).T), [G100], 10)
    result = plan(on, clients, Options(equipment="test", grooming="hubs", iterations=100))
    assert result.cost_lower_bound == 2 * 35
    assert len(result.services) <= 38  # one hub, with two services to each node


@pytest.mark.parametrize(
    ("rates", "ports", "batches"),
    [([10, 100, 400], 99, [[400], [100, 10]]), ([10, 40], 99, [[40], [10]]), ([10, 100], 4, [[100], [10]])],
)
def test_rates_move_together_only_if_their_sum_tells_whether_they_fit(rates, ports, batches):
    assert rate_batches(np.array(rates), np.array([100, 400]), np.full(2, ports)) == batches
