"""Blocks on the page. The stored plan is described in commands/test_flexible_grid.py."""

import shutil

from converters.cli import main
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
