"""Blocks on the page. The stored plan is described in commands/test_flexible_grid.py."""

import shutil

import wdm
from converters.cli import main
from tests.converters.report.cases import table
from tests.converters.report.reader import figures, find, rows
from tests.helpers import ROOT


def test_the_page_shows_blocks_in_routes_and_in_the_spectrum(open_report, tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/plan-with-blocks", tmp_path / "plan")
    assert main(["report", str(folder)]) == 0
    page = open_report(folder)
    assert figures(page)["Top slot"] == "12; highest in use"
    assert "Widest free block" in page.inner_text("body")
    find(page, "service", "wide")
    assert [row[2:] for row in rows(page, ".working")] == [["7\u201312", "191.4125"]] * 2
    page.press("#spectrum-scroller", "ArrowRight")
    assert "Slots 1\u20132, 191.3125 THz (2 slots, 25 GHz): working" in page.inner_text("#channel")
    page.press("#spectrum-scroller", "ArrowRight")
    assert "Slot 3, 191.33125 THz: reserved" in page.inner_text("#channel")


def test_failures_of_shared_blocks_are_those_of_the_table(open_report, tmp_path):
    services = {"source": [0, 2, 4, 0], "target": [1, 3, 5, 3], "slots": [3, 3, 6, 4]}
    result = wdm.plan(wdm.read(wdm.ring_network(6), services), grid="flex", protection="shared", sharing="max")
    wdm.write(result, tmp_path)
    assert max(channel["services"] for channel in table(tmp_path, "channels")) > 1
    page, shown = open_report(tmp_path), []
    page.click("#failure-tab")
    for choice in page.locator("#failure-kinds input").all():
        choice.check()
        shown += [(int(switched), int(lost)) for _, switched, lost in rows(page, "#failure-list")]
    assert sorted(shown) == sorted((risk["switched"], risk["lost"]) for risk in table(tmp_path, "failures"))
