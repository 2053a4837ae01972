"""The page of the plan in `tests/two_bands.py`."""

from tests.converters.report.cases import written
from tests.converters.report.reader import drawn, figures, rows, tooltip
from tests.two_bands import two_band_plan


def test_the_spectrum_names_both_bands_and_has_none_between_them(open_report, tmp_path):
    page = open_report(written(two_band_plan(), tmp_path))
    assert figures(page)["L band"] == "2%; in use, lit on 2 of 2 links"
    assert rows(page, "#by-mode")[0][-1] == "4"
    assert sorted(row[2] for row in rows(page, "#by-site")) == list("CCCLLL")
    texts = drawn(page, "spectrum-canvas")
    (in_l, _), (in_c, _) = texts["L band"], texts["C band"]
    assert in_l < in_c

    def told(x, link):
        return tooltip(page, "#spectrum-canvas", {"x": x, "y": texts[link][1]})[1]

    assert told(in_l, "A \u2013 B").endswith("L band, free")
    assert told(in_l, "A \u2013 C").endswith("L band, not offered on this link")
    assert told((in_l + in_c) / 2, "A \u2013 B").endswith("no spectrum between the bands")
