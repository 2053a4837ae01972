"""Regenerators on the page. The stored plan is described in commands/test_reach.py."""

import shutil

from converters.cli import main
from tests.converters.report.reader import figures, find, rows
from tests.helpers import ROOT


def test_the_page_shows_regenerators_segments_and_what_is_out_of_reach(open_report, tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/plan-format-2", tmp_path / "plan")
    assert main(["report", str(folder)]) == 0
    page = open_report(folder)
    assert figures(page)["Regenerators"] == "2; of the converters"
    assert figures(page)["Longest segment"] == "800 km; B to D, reach 1,000 km"
    assert "with regenerators" in page.inner_text("body")
    assert "Out of reach: 1 blocked" in page.inner_text("#blocked")
    find(page, "service", "far")
    assert [(row[0], row[2]) for row in rows(page, ".segments")] == [
        ("A → B", "400 km"),
        ("B → D", "800 km"),
        ("D → E", "400 km"),
    ]
    assert [row[:2] for row in rows(page, ".converters")] == [[node, "regenerator, working"] for node in "BD"]
