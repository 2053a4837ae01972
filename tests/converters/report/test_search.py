"""What the search boxes find."""

import pytest

import wdm
from tests.converters.report.cases import paper_plan, written
from tests.groomed import groomed_plan

FOUND = """([box, list, queries]) => Object.fromEntries(queries.map((query) => {
  const input = document.getElementById(box);
  input.value = query;
  input.dispatchEvent(new Event("input"));
  const rows = [...document.querySelectorAll(`#${list} tbody tr`)];
  return [query, rows.map((row) => row.cells[0].textContent).join(", ")];
}))"""


def check(page, kind, expected):
    assert page.evaluate(FOUND, [f"{kind}-search", f"{kind}-list", list(expected)]) == expected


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
    check(
        page,
        "service",
        dict.fromkeys(joined, "pm, mp")
        | {"Essen": "CKT00417", "Gies": "Giessen-Paris#1", "paris-giessen#1": "Giessen-Paris#1", "417": "CKT00417"}
        | {"York": "old", "New York-Clermont-Ferrand": "new", "orleans": "old", "1": "one", "Essen to York": ""}
        | {"protected": "pm, old", "unprotected": "mp, CKT00417, Giessen-Paris#1, new, one"}
        | {"Paris-Marseille unprotected": "mp", "Marseille without protection": "mp, one"},
    )
    page.click("#failure-tab")
    check(page, "failure", {"Marseille-Paris": "Paris – Marseille", "Giessen to Essen": "Essen – Giessen"})
    page.fill("#spectrum-search", "Essen")
    assert page.inner_text("#spectrum-caption").startswith("2 links for “Essen”")


@pytest.mark.parametrize(
    ("plan", "kind", "expected"),
    [
        (lambda: paper_plan(directed=True), "service", {"A to B": "twin, upper", "B > A": "", "B-A": "twin, upper"}),
        (groomed_plan, "client", {"C to A": "huge, gold, big", "protected": "gold", "blocked": "huge"}),
    ],
    ids=["one-way services", "clients"],
)
def test_other_plans_are_searched_alike(open_report, tmp_path, plan, kind, expected):
    check(open_report(written(plan(), tmp_path)), kind, expected)
