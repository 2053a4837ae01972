"""A view can be sent, reloaded, left by Back and printed. The plan is drawn in cases.py."""

from tests.converters.report.cases import IDS, paper_plan, written
from tests.converters.report.reader import find, first_cells, on_paper


def go(page, steps):
    page.evaluate(
        "(steps) => new Promise((done) => { addEventListener('popstate', () => done()); history.go(steps); })", steps
    )


def test_back_and_forward_walk_through_the_choices(open_report, paper):
    page = open_report(paper)
    page.locator("#service-search").press_sequentially("A to B")
    page.click("#service-list >> text=upper")
    page.click("nav >> text=Spectrum")
    assert page.url.endswith("#room&service=upper&find=A+to+B")
    find(page, "failure", "duct")
    go(page, -3)  # the failure, its search, and the tab
    assert page.inner_text("#service-details h3") == "upper"
    go(page, -2)
    assert (page.input_value("#service-search"), first_cells(page, "#service-list")) == ("A to B", ["twin", "upper"])
    go(page, -1)  # all that was typed is one step
    assert (page.input_value("#service-search"), first_cells(page, "#service-list")) == ("", IDS)
    go(page, 6)
    assert page.inner_text("#failure-details h3") == "Shared-risk group duct fails"


def test_an_address_brings_back_the_view_whatever_the_names(open_report, tmp_path):
    def label(name):
        return f"{name} #1&ü=%<b>"

    page = open_report(written(paper_plan(label), tmp_path))
    page.fill("#spectrum-search", "L1")
    page.select_option("#spectrum-order", "input")
    for name in ("L1", "L3"):
        find(page, "failure", label(name))
    page.click(".lost >> text=west")
    seen = page.inner_text("main")
    assert "(step 2), this service is lost: backup taken earlier" in seen
    page = open_report(tmp_path, page.url.partition("#")[2])
    assert (page.inner_text("main"), page.input_value("#spectrum-order")) == (seen, "input")
    page.click("text=← The failures")

    page.evaluate("location.hash = 'node=B&service=<i>gone&fail-link=L9'")
    notice = "The address names link “L9” and service “<i>gone”, which this plan does not have."
    assert page.locator("#address-notice:visible").inner_text() == notice
    assert len(first_cells(page, "#service-list")) == 4


def test_paper_gets_the_list_of_a_link_or_a_search(open_report, sample):
    page = open_report(sample)
    with on_paper(page):
        assert not page.is_visible("#service-list")
    for choose, heading in (
        (lambda: page.click("#fullest tbody button"), "services here."),
        (lambda: (page.click("#show-all"), page.fill("#service-search", "shared")), "services for “shared”."),
        (lambda: (page.click("#failure-tab"), page.fill("#failure-search", "Paris")), "risks for “Paris”."),
    ):
        choose()
        with on_paper(page):
            printed, text = page.locator(".panel tbody tr:visible").count(), page.inner_text(".panel:visible")
        assert f"{printed} {heading}" in text
