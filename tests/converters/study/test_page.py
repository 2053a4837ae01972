"""The page of a study."""

import json

import pytest
from lxml import html

import wdm as api
from converters.study.grid import read_study
from converters.study.page import study_page
from converters.study.plot import Series, plot
from converters.study.results import Outcome
from tests.converters.study.cases import CASE, star_study

HOSTILE = '</title><script>alert(1)</script>"$style &amp;'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("page")
    cases = f"{CASE}name = '{HOSTILE}'\n[[case]]\nnetwork = '<img src=x>.csv'\n"
    api.study(star_study("wavelengths = [1, 2, 3]\nseed = [0, 1]", cases=cases, home=home), home / "out", jobs=1)
    return home / "out"


def test_each_figure_is_plotted_against_each_axis(folder):
    page = html.parse(str(folder / "study.html"))
    marks = {svg.get("aria-label"): svg.xpath(".//title/text()") for svg in page.xpath("//figure/svg")}
    for figure in ("Converters", "Blocked services", "Channels", "Fiber pairs", "Wavelengths used", "Seconds"):
        assert (len(marks[f"{figure} against wavelengths"]), len(marks[f"{figure} against seed"])) == (3, 6)
    assert marks["Converters against wavelengths"] == [
        f"wavelengths {wavelengths}: {count} (2 runs, {count} to {count})"
        for wavelengths, count in ((1, 0), (2, 1), (3, 0))
    ]
    assert "seed 1, wavelengths 1: 2" in marks["Blocked services against seed"]
    assert page.xpath("string(//*[@id='headline'])") == "6 of 12 runs failed. Services are blocked in 2 plans."


def test_names_stay_text_and_the_page_needs_no_other_file(folder):
    page = html.parse(str(folder / "study.html"))
    assert not page.xpath("//script | //img | //*[@src]")
    assert page.xpath("//summary/h2/text()") == [HOSTILE]
    assert "<img src=x>.csv: no such file" in page.xpath("string(//*[@id='errors'])")
    links = page.xpath("//td/a/@href")
    assert len(links) == 6 and all((folder / link).is_file() for link in links)
    assert {path.parent.name for path in folder.rglob("summary.json")} == {path.name for path in folder.glob("runs/*")}


def test_marks_stand_to_scale_and_a_line_breaks_where_there_is_no_plan():
    svg = html.fromstring(plot("T", "wavelengths", [40, 10, 20, 30], [Series("", [[0], [10, 30], [10], []])]))
    places = [tuple(map(float, at[10:-1].split())) for at in svg.xpath(".//*[@class='mark']/@transform")]
    (x40, y0), (x10, y20), (x20, y10) = places
    assert x40 - x10 == pytest.approx(3 * (x20 - x10), abs=0.3) and x10 < x20
    assert y0 - y20 == pytest.approx(2 * (y0 - y10), abs=0.3) and y20 < y10
    assert [len(points.split()) for points in svg.xpath(".//polyline/@points")] == [2, 1]


def test_warnings_come_first_and_a_figure_that_is_always_0_has_no_plot(folder, tmp_path):
    summaries = [json.loads(path.read_text()) for path in folder.glob("runs/*/summary.json")]
    roomy = next(each for each in summaries if each["options"]["wavelengths"] == 3)
    study = read_study(star_study("wavelengths = [3, 4]", home=tmp_path))
    page = html.fromstring(
        study_page(study, [Outcome(run, "run", roomy | {"warnings": [HOSTILE]}) for run in study.runs])
    )
    assert page.xpath("//figcaption/text()") == ["Channels", "Fiber pairs", "Wavelengths used", "Seconds"]
    assert "converters 0, blocked services 0" in page.xpath("string(//summary)")
    assert page.xpath("string(//main/*[1]//li)") == f"{study.runs[0].case}, 2 runs: {HOSTILE}"
    assert not html.parse(str(folder / "study.html")).xpath("//*[@id='warnings']")
