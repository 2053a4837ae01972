"""The exports of the plan that tests/equipped.py describes."""

import json
from pathlib import Path

import networkx as nx
import pytest

from converters.jobs.export import export_plan
from tests.equipped import equipped_plan
from tests.wdm_io.folder.exports.test_workbook import sheets_of
from wdm_io.folder.write import write_folder

pytestmark = pytest.mark.usefixtures("wdm")


def cells(rows, *headings):
    return [tuple(row[heading] for heading in headings) for row in rows]


def test_the_bill_of_materials_by_mode_and_by_site():
    sheets = sheets_of(equipped_plan(("=fast", "007"), kept=True))
    assert cells(sheets["Bill of materials"], "Item", "Quantity", "Unit cost", "Cost", "Cost of the new")[:4] == [
        ("=fast", 4, 5, 20, 0),
        ("007", 8, 2, 16, 16),
        ("Transceivers", 12, "", 36, 16),
        ("Regenerators", 2, "", "", ""),
    ]
    assert cells(sheets["Transceivers"], "Site", "Mode", "At ends", "In regenerators", "Cost", "Of them new") == [
        ("A", "=fast", 1, 0, 5, 0),
        ("A", "007", 3, 0, 6, 3),
        ("B", "=fast", 0, 2, 10, 0),
        ("B", "007", 2, 0, 4, 2),
        ("C", "=fast", 1, 0, 5, 0),
        ("C", "007", 1, 2, 6, 3),
    ]
    assert [row["Cost"] for row in sheets["Sites"]] == [11, 14, 11, 0, 0]


def test_demands_services_segments_and_patches():
    sheets = sheets_of(equipped_plan())
    assert cells(sheets["Demands"], "Demand", "Gb/s carried", "Gb/s blocked", "Services", "Cost") == [
        ("big", 450, 0, "1 x fast + 1 x far", 24),
        ("gold", 100, 0, "1 x far", 12),
        ("island", 0, 250, "", 0),
    ]
    assert cells(sheets["Services"], "Mode", "Gb/s", "Slots")[::3] == [("fast", 400, 6), ("", 250, "")]
    margins = [row["Margin dB"] for row in sheets["Segments"]]
    assert margins == pytest.approx([1.55, 2.92, 2.92, 6.53, 8.55, 13.53], abs=0.005)
    assert cells(sheets["Segments"], "Service", "Role", "Segment", "From", "To")[-1] == (
        ("gold", "protection", 2, "C", "B")
    )
    # Slots 1 to 6 and 7 to 12 are centred on 191.3375 and 191.4125 THz.
    at_c = [row for row in sheets["Patch list"] if row["Site"] == "C"]
    assert set(cells(at_c, "Service", "Mode", "In n", "Out n", "m")) == {
        ("big#1", "fast", -282, "", 6),
        ("big#2", "far", -282, "", 6),
        ("gold", "far", -270, -270, 6),
    }


@pytest.mark.parametrize("blocked", [False, True])
def test_the_summary_has_a_gap_only_where_all_is_carried(blocked):
    summary = dict(cells(sheets_of(equipped_plan(blocked=blocked))["Summary"], "Item", "Value"))
    assert (summary["Cost"], summary["Gb/s carried"], summary["Thinnest margin (dB)"]) == (36, 550, 1.55)
    assert summary.get("Gap") == (None if blocked else 4)
    assert summary.get("Warning", "").startswith("250 Gb/s blocked") == blocked


def test_tables_maps_and_drawings_have_the_transceivers():
    write_folder(equipped_plan(), Path("plan"))
    export_plan(Path("plan"), Path("tables"), "csv")
    assert {"modes", "segments", "transceivers"} <= {file.stem for file in Path("tables").glob("*.csv")}
    export_plan(Path("plan"), Path("map.geojson"))
    on_map = json.loads(Path("map.geojson").read_text())["features"][1]["properties"]
    for site in (on_map, nx.read_graphml("plan/network.graphml").nodes["B"]):
        assert (site["wdm_transceivers"], site["wdm_cost"]) == (4, 14)
