"""The patch list tells live services from new work."""

import shutil
from pathlib import Path

import pytest

import wdm as api
from tests.helpers import ROOT, SQUARE, put
from tests.wdm_io.folder.exports.test_workbook import sheets_of


def work(source):
    return {(row["Service"], row["Role"], row["Connect"], row.get("Kept")) for row in sheets_of(source)["Patch list"]}


@pytest.mark.parametrize("further", ["", "--reroute"])
def test_the_case_of_the_live_service(wdm, tmp_path, further):
    shutil.copytree(ROOT / "tests/fixtures/cases/patch-list-kept", tmp_path, dirs_exist_ok=True)
    first, second, export = (line.removeprefix("wdm ") for line in Path("cmd.txt").read_text().splitlines())
    assert [wdm(line).status for line in (first, f"{second} {further}", export)] == [0, 0, 0]
    assert work(Path("plan")) == {("old", "working", "now", None)}
    assert work(Path("grown")) == {("old", "working", "already live", "yes"), ("new", "working", "now", "no")}


@pytest.mark.parametrize("reroute", [False, True])
def test_kept_backups_in_a_result_and_in_its_folder(wdm, reroute):
    def services(*names):
        kinds = [name.split()[1] for name in names]
        return {"service_id": names, "source": ["A"] * len(names), "target": ["C"] * len(names), "protection": kinds}

    links = put("links.csv", SQUARE)
    api.write(api.plan(api.read(links, services("old dedicated", "old shared"))), "old")
    grown = api.plan(api.read(links, services("new dedicated", "new shared"), keep="old"), reroute=reroute)
    api.write(grown, "grown")
    assert work(grown.plan) == work(Path("grown"))
    assert work(grown.plan) == {
        ("old dedicated", "working", "already live", "yes"),
        ("old dedicated", "protection", "already live", "yes"),
        ("old shared", "working", "already live", "yes"),
        ("old shared", "protection", "on failure", "yes"),
        ("new dedicated", "working", "now", "no"),
        ("new dedicated", "protection", "now", "no"),
        ("new shared", "working", "now", "no"),
        ("new shared", "protection", "on failure", "no"),
    }
