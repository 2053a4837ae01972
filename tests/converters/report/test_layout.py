"""What stands where, and what stays in view. The plans are drawn in cases.py and tests/equipped.py."""

from dataclasses import replace

import wdm
from tests.converters.report.cases import written
from tests.converters.report.reader import figures, find, first_cells, rows
from tests.equipped import equipped_plan
from wdm_algos.model.prices import Price, Prices

PHONE = {"width": 390, "height": 700}


def in_view(page, selector):
    box = page.locator(selector).bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= page.viewport_size["height"]


def test_a_priced_plan_leads_with_four_figures_and_the_map(open_report, tmp_path):
    plan = equipped_plan(blocked=False)
    plan = replace(plan, network=replace(plan.network, prices=Prices({"degree": Price(10)})))
    page = open_report(written(plan, tmp_path))
    assert list(figures(page, "#verdict")) == ["Gb/s carried", "Cost", "Transceivers", "Protected"]
    assert page.locator("#map").bounding_box()["y"] < 400
    assert page.locator(".question > h2").all_inner_texts() == [
        "What is carried?",
        "What must be bought?",
        "How full is the network?",
        "How good are the routes?",
        "What was assumed?",
    ]
    assert {"Cost", "Fiber pairs"} <= set(figures(page, "#needs"))
    assert page.is_visible("#needs #bill") and page.is_visible("#routes #margins")
    page.set_viewport_size(PHONE)
    assert page.locator("#map").bounding_box()["y"] < PHONE["height"]


def test_a_site_is_shown_whole_and_the_rows_add_up_to_the_total(open_report, tmp_path):
    """Each of four leaves has 5 transceivers, one of each mode, and the hub has 20. The list starts with 12 rows."""
    modes = tmp_path / "modes.csv"
    modes.write_text("name,gbps,width_ghz,cost\n" + "".join(f"m{at},{at}00,50,1\n" for at in range(1, 6)))
    links = {"source": ["hub"] * 4, "target": list("abcd")}
    wanted = [("hub", leaf, 100 * at, f"m{at}") for leaf in "abcd" for at in range(1, 6)]
    services = dict(zip(("source", "target", "gbps", "mode"), zip(*wanted, strict=True), strict=True))
    wdm.write(wdm.plan(wdm.read(links | {"length_km": [10] * 4}, services), equipment=modes, iterations=0), tmp_path)
    page = open_report(tmp_path)

    def column(at):
        return page.locator(f"#by-site td:{at}-child").all_text_contents()

    assert column("first") == [*["hub"] * 5, *"aaaaabbbbb", "2 more sites", "All 5 sites"]
    assert column("last") == [*"44444", *"1" * 10, "10", "40"]
    assert len(rows(page, "#by-site")) == 25
    assert column("first")[-2:] == ["d", "All 5 sites"]


def test_on_a_telephone_a_choice_brings_the_map_into_view(open_report, sample):
    page = open_report(sample)
    page.set_viewport_size(PHONE)
    for choice in ("#service-list tbody button >> nth=-1", "#fullest tbody button"):
        page.click(choice)
        assert in_view(page, "#map") and in_view(page, "#service-panel h3"), choice
    page.click("#failure-tab")
    page.click("#failure-list tbody button >> nth=-1")
    assert in_view(page, "#map") and in_view(page, "#failure-details h3")


def test_the_way_back_leads_to_where_the_service_was_opened(open_report, paper):
    page = open_report(paper)
    find(page, "failure", "duct")
    find(page, "service", "shared")
    assert "When duct fails" in page.inner_text("#service-details")
    page.click("#service-details >> text=← Services")
    assert first_cells(page, "#service-list") == ["east", "west"]
    page.click("#failure-tab")
    page.click(".lost >> text=east")
    page.click(".rival >> text=west")
    page.click("#service-details >> text=← The failure")
    assert page.is_visible("#failure-details")
