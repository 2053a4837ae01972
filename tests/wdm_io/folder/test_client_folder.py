"""A plan with clients in its folder: what is stored, what is loaded, and what `wdm verify` notices."""

from dataclasses import replace

import numpy as np

from tests.equipped import equipped_plan
from tests.groomed import CLIENTS, MODES, groomed_plan
from tests.helpers import rows
from wdm_algos.model import RouteRule
from wdm_io.folder.check import check_plan_folder
from wdm_io.folder.load import load_plan
from wdm_io.folder.write import write_folder


def cells(folder, table, names):
    return [tuple(row[name] for name in names.split()) for row in rows(folder, table)]


def test_the_folder_tells_who_rides_what_and_the_room_that_is_left(tmp_path):
    summary = write_folder(groomed_plan(), tmp_path)
    # gold has 100 + 200 km, and over both backups 900 + 600 km. Light takes 0.0049 ms for each.
    assert cells(
        tmp_path, "clients", "client_id demand_id client status reason legs working_km working_ms worst_ms"
    ) == [
        ("gold", "gold", "10GE", "planned", None, 2, 300, 1.47, 7.35),
        ("d#1", "d", "10GE", "planned", None, 1, 100, 0.49, 4.41),
        ("d#2", "d", "10GE", "planned", None, 1, 100, 0.49, 4.41),
        ("big", "big", "100GE", "planned", None, 1, 500, 2.45, 2.45),
        ("huge", "huge", "800GE", "blocked", "no_mode_fast_enough", 0, None, None, None),
    ]
    legs = cells(tmp_path, "legs", "client_id leg service_id from_node to_node")
    assert legs[:2] + legs[4:] == [("gold", 1, "ab", "A", "B"), ("gold", 2, "cb", "B", "C"), ("big", 1, "ac", "C", "A")]
    room = cells(tmp_path, "services", "client_count spare_gbps spare_ports")
    assert room == [(3, 70, 1), (1, 90, 3), (1, 300, None), (None, None, None), (None, None, None)]
    figures = {"format_version": 5, "clients": 5, "clients_planned": 4, "clients_blocked": 1, "legs": 5, "hubs": 1}
    figures |= {"client_services": 3, "spare_gbps": 460, "gbps_carried": 130 + 60, "gbps_asked": 190 + 800}
    assert summary.items() >= figures.items()
    assert check_plan_folder(tmp_path).faults == []


def test_loading_gives_back_all_that_the_clients_asked_for(tmp_path):
    asked = {
        "gold": {"rule": RouteRule(8.0, groups=("g;1",))},
        "d#1": {"route": "A>B", "mode": 0, "max_hops": 2},
        "d#2": {"route": "A>B A>D>C>B", "protection": "shared", "reach_km": 950.0},
        "big": {"rule": RouteRule(via=("A",), avoid=("B", "L2")), "disjoint": "srlg"},
    }
    plan = groomed_plan(clients=asked, kept=("ac", "big"), no_hubs="D")
    plan = replace(plan, clients=replace(plan.clients, given_by_nodes=np.arange(10) == 2))
    write_folder(plan, tmp_path)
    loaded = load_plan(tmp_path)
    for name in ("ids", "clients", "rules", "modes"):
        assert getattr(loaded.clients, name) == getattr(plan.clients, name), name
    arrays = "source target protection disjoint mode demand_gbps max_hops reach_km given_by_nodes"
    for name in arrays.split():
        np.testing.assert_equal(getattr(loaded.clients, name), getattr(plan.clients, name), name)
    np.testing.assert_equal(loaded.clients.given, plan.clients.given)
    assert (loaded.services.client_count.tolist(), loaded.services.modes) == ([3, 1, 1, -1, -1], MODES)
    assert [node.grooming for node in loaded.network.nodes] == [True, True, True, False]
    assert (loaded.tables, loaded.services.columns, "legs" in loaded.figures) == ({}, {}, False)


def test_a_replaced_folder_loses_the_tables_of_clients(tmp_path):
    """Services that are left without clients are still there for some, which an earlier release would not know."""
    write_folder(groomed_plan(), tmp_path)
    idle = groomed_plan({"huge": None}, dict.fromkeys(CLIENTS), kept=("ab", "cb", "ac"))
    for plan, version, counts in ((idle, 5, [0, 0, 0, -1]), (equipped_plan(), 2, [-1] * 4)):
        assert write_folder(plan, tmp_path)["format_version"] == version
        assert not {"clients.parquet", "legs.parquet"} & {path.name for path in tmp_path.iterdir()}
        faults, loaded, _ = check_plan_folder(tmp_path)
        assert (faults, loaded.clients, loaded.services.client_counts.tolist()) == ([], None, counts)
