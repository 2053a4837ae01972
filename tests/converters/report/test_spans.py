"""The spans on the page."""

import wdm
from tests.converters.report.reader import rows


def test_the_worst_spans_lead_to_their_link(open_report, tmp_path):
    links = {"from": ["A", "B"], "to": ["B", "C"], "km": [184, 240]}
    spans = {"from": ["A", "A"], "to": ["B", "B"], "km": [50, 134], "loss_db": [11, 32], "fiber_type": ["<b>", "G.655"]}
    wdm.write(wdm.plan(wdm.read(links, span_table=spans), all_pairs=1, equipment="openzr", iterations=0), tmp_path)
    page = open_report(tmp_path)
    assert [row[1:] for row in rows(page, "#worst-spans")] == [
        ["2", "134.0", "32.0", "5.2", "NZDF", "stated"],
        ["1 to 3", "80.0", "16.0", "0.0", "SSMF", "assumed"],
        ["1", "50.0", "11.0", "1.0", "<b>", "stated"],
    ]
    assert "the stated spans of 1 link, elsewhere spans of at most 100 km" in page.inner_text("#assumptions")
    page.click("#worst-spans tbody button")
    assert "2 stated spans from A, 43.0 dB in all." in page.inner_text(".link-spans")
    assert [row[:3] for row in rows(page, ".link-spans")] == [["1", "50.0", "11.0"], ["2", "134.0", "32.0"]]
