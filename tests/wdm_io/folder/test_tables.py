"""The tables for dashboards: channels, failures, and the links' capacity."""

from dataclasses import replace
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from tests.helpers import rows
from tests.wdm_io.folder.cases import STORED, plan_of
from tests.wdm_io.folder.test_folder import change
from wdm_algos.verify import failures, verify
from wdm_io.folder.load import load_plan
from wdm_io.folder.tables import plan_tables
from wdm_io.folder.write import write_folder


@pytest.fixture
def written(wdm):
    write_folder(load_plan(STORED), Path("plan"))


def cells(table, columns):
    return [tuple(row[name] for name in columns.split()) for row in table]


def test_a_shared_channel_is_one_row(written):
    assert sorted(cells(rows("plan", "channels"), "link_id wavelength role services")) == [
        ("ab", 1, "working", 1),
        ("ab", 2, "working", 1),
        ("ac", 1, "working", 1),
        ("ac", 2, "protection", 1),
        ("bc", 1, "protection", 1),
        ("bc", 2, "protection", 1),
        ("bc", 3, "working", 1),
        ("cd", 1, "protection", 2),
        ("cd", 2, "working", 1),
        ("da", 1, "protection", 2),
    ]


def test_capacity_leaves_out_what_is_reserved(written):
    """The link has 4 wavelengths, of which one is reserved and two are in use."""
    assert cells(rows("plan", "links"), "link_id capacity free")[0] == ("ab", 3, 1)


def test_the_two_directions_of_a_directed_plan_are_two_channels():
    tables = plan_tables(plan_of("A-B", ["A>B", "B>A"], 1, directed=True))
    assert cells(tables["channels"].to_pylist(), "from_node wavelength services") == [("A", 1, 1), ("B", 1, 1)]
    assert cells(tables["links"].to_pylist(), "capacity free") == [(16, 14)]


def test_every_risk_has_a_row(written):
    """Only bulk passes through a node. The duct takes bulk, and both paths of s2."""
    assert set(cells(rows("plan", "failures"), "kind risk switched lost ending")) == {
        ("link", "ab", 2, 0, 0),
        ("link", "ac", 1, 0, 0),
        ("link", "bc", 0, 1, 0),
        ("link", "cd", 0, 1, 0),
        ("link", "da", 0, 0, 0),
        ("node", "A", 0, 0, 3),
        ("node", "B", 0, 0, 3),
        ("node", "C", 0, 1, 1),
        ("node", "D", 0, 0, 1),
        ("node", "E", 0, 0, 0),
        ("srlg", "duct", 0, 2, 0),
    }


def test_failures_are_played_again_only_for_another_plan(monkeypatch):
    played, play = [], failures._play
    monkeypatch.setattr(failures, "_play", lambda *arguments: played.append(1) or play(*arguments))
    plan = plan_of("A-B B-C C-A", ["A>B A>C>B"], 1, "dedicated")
    verify(plan)
    assert plan_tables(replace(plan, notes=("A note.",)))["failures"]["switched"][0].as_py() == 1
    assert len(played) == 1
    bare = plan_of("A-B B-C C-A", ["A>B"], 1)
    assert plan_tables(replace(bare, services=plan.services))["failures"]["lost"][0].as_py() == 1


@pytest.mark.parametrize(
    ("table", "values", "fault"),
    [
        ("channels", {"services": 2}, "row 1: services is 2 and should be 1"),
        ("channels", {"wavelength": 0}, "wavelength is 0"),
        ("channels", {}, "it has 9 rows, where the hops give 10"),
        ("failures", {"switched": 9}, "row 1: switched is 9 and should be 2"),
        ("failures", {"lost": None}, "lost is empty"),
        ("links", {"free": 2}, "free is 2 and should be 1"),
        ("links", {"capacity": 4}, "capacity is 4 and should be 3"),
    ],
)
def test_verify_finds_a_wrong_cell(wdm, written, table, values, fault):
    change(table, 0, **values)
    run = wdm("verify plan")
    assert (run.status, fault in run.out) == (1, True)


def test_the_order_of_their_rows_does_not_matter(wdm, written):
    for name in ("channels", "failures"):
        table = pq.read_table(f"plan/{name}.parquet")
        pq.write_table(table.take(list(reversed(range(len(table))))), f"plan/{name}.parquet")
    assert wdm("verify plan").status == 0


def test_a_folder_that_lost_one_is_faulty_but_opens(wdm, written):
    Path("plan/channels.parquet").unlink()
    assert "channels.parquet: the file is missing" in wdm("verify plan").out
    assert wdm("export plan --format csv -o out").status == 0
