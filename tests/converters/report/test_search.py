"""What the search boxes find."""

import wdm
from tests.converters.report.reader import check_search


def test_a_name_means_its_node_however_two_are_joined(open_report, tmp_path):
    ring = ["Paris", "Marseille", "Essen", "Giessen", "York", "New York", "Clermont-Ferrand", "Orléans", "1"]
    listed = [
        ("pm", "Paris", "Marseille", "dedicated"),
        ("mp", "Marseille", "Paris", "none"),
        ("CKT00417", "Essen", "Paris", "none"),
        ("Giessen-Paris#1", "Giessen", "Paris", "none"),
        ("old", "York", "Orléans", "shared"),
        ("new", "New York", "Clermont-Ferrand", "none"),
        ("one", "1", "Marseille", "none"),
    ]
    services = dict(zip(("service_id", "source", "target", "protection"), zip(*listed, strict=True), strict=True))
    wdm.write(wdm.plan(wdm.read({"source": ring, "target": [*ring[1:], ring[0]]}, services), iterations=0), tmp_path)
    page = open_report(tmp_path)
    joined = ("Marseille-Paris", "Paris to Marseille", "from paris to marseille", "Paris – Marseille", "Paris>Mars")
    check_search(
        page,
        "service",
        dict.fromkeys(joined, "pm, mp")
        | {"Essen": "CKT00417", "Gies": "Giessen-Paris#1", "paris-giessen#1": "Giessen-Paris#1", "417": "CKT00417"}
        | {"York": "old", "New York-Clermont-Ferrand": "new", "orleans": "old", "1": "one", "Essen to York": ""}
        | {"protected": "pm, old", "unprotected": "mp, CKT00417, Giessen-Paris#1, new, one"}
        | {"Paris-Marseille unprotected": "mp", "Marseille without protection": "mp, one"},
    )
    page.click("#failure-tab")
    check_search(page, "failure", {"Marseille-Paris": "Paris – Marseille", "Giessen to Essen": "Essen – Giessen"})
    page.fill("#spectrum-search", "Essen")
    assert page.inner_text("#spectrum-caption").startswith("2 links for “Essen”")
