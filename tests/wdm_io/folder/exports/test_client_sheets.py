"""The exports of the plan that tests/groomed.py describes."""

from dataclasses import replace
from pathlib import Path

import pytest

import wdm as api
from tests.groomed import MODES, groomed_plan
from tests.wdm_io.folder.exports.test_equipment_sheets import cells
from tests.wdm_io.folder.exports.test_workbook import sheets_of
from wdm_algos.model import Options, RouteRule
from wdm_io.folder.write import write_folder

pytestmark = pytest.mark.usefixtures("wdm")


def test_who_rides_what_and_the_room_that_is_left():
    sheets = sheets_of(groomed_plan(kept=("ac", "big")))
    assert cells(sheets["Clients"], "Client id", "Client", "Status", "Rides", "Hubs")[::2] == [
        ("gold", "10GE", "planned", "ab > cb", "B"),
        ("d#2", "10GE", "planned", "ab", ""),
        ("huge", "800GE", "blocked", "", ""),
    ]
    assert cells(sheets["Room left"], "Service", "Carries", "Gb/s in use", "Gb/s left", "Ports left") == [
        ("ab", "3x10GE", 30, 70, 1),
        ("cb", "1x10GE", 10, 90, 3),
        ("ac", "1x100GE", 100, 300, ""),
    ]
    ports = cells(sheets["Client ports"], "Site", "Client id", "Service", "Far end", "To service", "Connect")
    assert [row for row in ports if not row[1].startswith("d")] == [
        ("A", "gold", "ab", "B", "", "now"),
        ("A", "big", "ac", "C", "", "already live"),
        ("B", "gold", "ab", "A", "cb", "now"),
        ("B", "gold", "cb", "C", "ab", "now"),
        ("C", "gold", "cb", "B", "", "now"),
        ("C", "big", "ac", "A", "", "already live"),
    ]
    assert cells(sheets["Sites"], "Client ports", "Client cross-connects") == [(4, 0), (4, 1), (2, 0), (0, 0)]
    assert ("Client ports", 10) in cells(sheets["Bill of materials"], "Item", "Quantity")
    assert cells(sheets["Demands"], "Demand", "Gb/s asked") == [("plain", 60)]
    assert "Reason of 1 client on the sheet Clients." in sheets["Summary"][1]["Value"]


@pytest.mark.parametrize("source", ["plan/clients.parquet", "tables/clients.csv", "plan.xlsx"])
def test_a_plans_clients_can_be_planned_again(wdm, source):
    rule = RouteRule(9.0, (), ("D",))
    plan = groomed_plan(clients={"big": {"rule": rule, "mode": 1}}, no_hubs="D")
    nodes = tuple(replace(node, label=f"Site {node.id}") for node in plan.network.nodes)
    records = plan.clients.clients | {1: plan.clients.clients[1]._replace(signal="")}
    plan = replace(plan, network=replace(plan.network, nodes=nodes), clients=replace(plan.clients, clients=records))
    write_folder(plan, Path("plan"))
    assert wdm("export plan -o", *([source] if source.endswith("xlsx") else ["tables", "--format", "csv"])).status == 0
    problem = api.read("plan/network.graphml", source).with_equipment("modes", list(MODES))
    services = (task := problem.task(Options(equipment="modes"))).services
    assert (services.ids, services.demand_gbps.tolist()) == (plan.clients.ids, [10, 10, 10, 100, 800])
    assert [each[:2] for each in services.clients.values()] == [each[:2] for each in records.values()]
    assert (services.rules, services.mode.tolist()) == ({3: rule}, [-1, -1, -1, 1, -1])
    assert services.protection.tolist() == plan.clients.protection.tolist()
    assert not [each["name"] for each in problem.unread if each["of"] == "services"]
    assert [node.grooming for node in task.network.nodes] == [True, True, True, False]
