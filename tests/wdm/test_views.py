"""What the objects of the API show in a notebook."""

import base64
import sys
from dataclasses import replace

import pytest
from lxml import html

import wdm

NAME = "<script>$a$"
LINKS = {"source": [NAME, "B", "D"], "target": ["B", "C", "E"], "length_km": [10, 20, 30]}


def shown(thing):
    return html.fromstring(thing._repr_html_())


def rows_of(page):
    return {row[0].text_content(): row[1].text_content() for row in page.iter("tr")}


@pytest.fixture(scope="module")
def result():
    """Two services on A-B-C, and one that has no path."""
    services = {"source": [NAME, NAME], "target": ["C", "D"], "count": [2, 1]}
    return wdm.plan(wdm.read(LINKS, services), algorithm="two-step")


def test_a_problem_says_what_was_read(result):
    rows = rows_of(shown(result.problem))
    assert rows.pop("Network").endswith("5 nodes, 3 links")
    assert rows == {"Length": "60 km", "Coordinates": "none", "Demands": "2 rows, for 3 services"}
    volumes = wdm.read(LINKS, {"source": ["B", "D"], "target": ["C", "E"], "demand": [2.5, 10]})
    assert rows_of(shown(volumes))["Demands"] == "2 rows, for a volume of 12.5"
    assert rows_of(shown(wdm.read(LINKS, keep=result)))["Kept plan"] == "3 services"


def test_a_result_shows_its_figures_its_warnings_and_its_map(result):
    page = shown(result)
    assert rows_of(page)["Services"] == "2 planned, 1 blocked"
    assert "1 service blocked (no_path)" in page.find(".//details[@open]").text_content()
    assert base64.b64decode(page.find(".//img").get("src").partition(",")[2]).startswith(b"\x89PNG")
    assert NAME in page.text_content() and page.find(".//script") is None
    assert not any(text.count("$") > 1 for text in page.itertext())  # which Jupyter would take for mathematics


def test_without_matplotlib_the_summary_stays_and_says_how_to_get_the_map(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    page = shown(result)
    assert "Services" in rows_of(page) and page.find(".//img") is None
    assert 'pip install ".[plot]"' in page.text_content()


def test_a_plan_that_was_broken_by_hand_shows_its_faults_and_no_figures(result):
    page = shown(replace(result, plan=replace(result.plan, wavelength=result.plan.wavelength * 0 + 1)))
    assert "breaks the planning rules" in page.text_content() and page.findall(".//li") and not rows_of(page)


def test_the_other_results(result):
    assert "Every carried service is up at least" in shown(wdm.availability(result)).text_content()
    # Both services cross B-C, and there is no other way.
    assert rows_of(shown(wdm.restore(result, fail="B-C")))["Services cut"] == "0 switched, 0 restored, 2 lost"
    grown = wdm.grow(wdm.read({"source": ["A"], "target": ["B"]}), years=1, growth=50, first_year=2030, all_pairs=4)
    assert rows_of(shown(grown)) == {"Year": "Services", "2030": "4", "2031": "6"}
