"""The files in fixtures/workbooks are one workbook of openpyxl's, as LibreOffice saves it in each format."""

import zipfile

import openpyxl
import pytest

from tests.helpers import SQUARE, put, task
from tests.wdm_io.formats.samples import BOOKS, CASES, spans
from wdm_algos.errors import InputError
from wdm_algos.model import Protection
from wdm_io.problem import read_inputs, read_network

pytestmark = pytest.mark.usefixtures("wdm")
KINDS = ["xlsx", "xls", "ods"]
LINKS, PAIRS = [["source", "target", "km"], ["A", "B", 1], ["B", "C", 2]], [["source", "target"], ["A", "C"]]


def book(merged="", **sheets):
    """`merged` are ranges of the first sheet."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged.split():
        workbook.worksheets[0].merge_cells(cells)
    workbook.save("book.xlsx")
    return "book.xlsx"


@pytest.mark.parametrize("kind", KINDS)
def test_one_workbook_holds_links_nodes_and_services(kind):
    """It has a merged title, merged cells, a formula, 1:1 as a time, and a hidden sheet of other links."""
    problem = read_inputs(BOOKS / f"backbone.{kind}")
    assert spans(problem.network) == [("A", "B", 10.5), ("A", "Köln", 1.234), ("B", "Köln", 20)]
    assert [link.srlg for link in problem.network.links] == [("duct 1",), ("duct 1",), ("duct 2",)]
    assert [node.latitude for node in problem.network.nodes] == [50, 50.05, 50]
    assert problem.orders.count.tolist() == [2, 3, 1]
    assert problem.orders.protection.tolist() == [Protection.DEDICATED] * 3


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_formula_is_no_empty_cell(kind):
    with pytest.raises(InputError, match=r"row 3: km is .#"):
        read_network(BOOKS / f"failed-formula.{kind}")


def test_merged_headers_and_rows_add_no_data():
    rows = [
        ["source", "target", "Fiber", None],
        [None, None, "km", "wavelengths"],
        ["A", "B", 5, 8],
        [],
        ["B", "C", 6, 4],
    ]
    network = read_network(book("A1:A2 B1:B2 C1:D1 A3:A4 B3:B4 C3:C4 D3:D4", Sheet=rows))
    assert (spans(network), [link.wavelengths for link in network.links]) == (
        [("A", "B", 5), ("B", "C", 6)],
        [(8,), (4,)],
    )
    network = read_network(book("C1:D1", Sheet=[["source", "target", "SRLG"], ["A", "B", "x", "y"]]))
    assert network.links[0].srlg == ("x", "y")


def test_the_case_of_merged_cells():
    folder = CASES / "xlsx-merged-cells"
    assert (
        task(folder / "links.csv", folder / "services.xlsx").services.protection.tolist() == [Protection.DEDICATED] * 3
    )
    links = read_network(folder / "links-merged.xlsx").links
    assert [(*link.srlg, *link.wavelengths) for link in links] == [("duct1", 40), ("duct1", 40), ("duct2", 80)]


@pytest.mark.parametrize("name", ["date", "duration"])
def test_the_case_of_an_odd_cell(name):
    problem = read_inputs(CASES / f"xlsx-odd-cell/{name}.xlsx")
    assert [link.wavelengths for link in problem.network.links] == [(40,), (40,)]
    assert not any("cannot be read" in note for note in problem.notes)


@pytest.mark.parametrize(("name", "services"), [("book", 6), ("book2", 2)])
@pytest.mark.parametrize("twice", [False, True])
def test_the_case_of_the_wrong_sheet(name, services, twice):
    file = CASES / f"xlsx-wrong-sheet/{name}.xlsx"
    given = task(file, file if twice else None, channel_rate=1)
    assert (spans(given.network), len(given.services)) == ([("A", "B", 10), ("B", "C", 20.5)], services)


def test_the_case_of_a_sheet_of_nodes():
    network = read_network(CASES / "workbook-nodes-and-length/net.xlsx")
    assert spans(network) == [("Aton", "Beton", 166.8), ("Aton", "Ceton", 900), ("Beton", "Ceton", 105)]
    assert [node.longitude for node in network.nodes] == [10, 10, 11]


@pytest.mark.parametrize("sheets", [{"Sheet1": PAIRS}, {"Links": LINKS, "Readme": [["Hello"]]}])
def test_one_sheet_is_never_both(wdm, sheets):
    run = wdm(f"plan {book(**sheets)} --services book.xlsx -o plan")
    assert (run.status, "one sheet cannot hold both" in run.err) == (2, True)


def test_sheets_are_told_apart_by_their_columns_or_else_refused():
    problem = read_inputs(book(Sheet1=PAIRS, Sheet2=LINKS))
    assert (len(problem.network.links), len(problem.orders)) == (2, 1)
    with pytest.raises(InputError, match='the sheets "a", "b" could all hold the links'):
        read_inputs(book(a=PAIRS, b=PAIRS))
    with pytest.raises(InputError, match="could all hold the services"):
        read_inputs(put("links", SQUARE), book(Links=LINKS, Demand2030=PAIRS, Demand2040=PAIRS))


def test_a_repeated_cell_of_ods_is_counted_before_it_is_made():
    with zipfile.ZipFile(BOOKS / "failed-formula.ods") as old, zipfile.ZipFile("far.ods", "w") as new:
        far = b'<table:table-row table:number-rows-repeated="999999999" '
        new.writestr("content.xml", old.read("content.xml").replace(b"<table:table-row ", far, 1))
    with pytest.raises(InputError, match="cells in a sheet are over the limit"):
        read_network("far.ods")


def test_a_likelier_sheet_is_not_refused_for_a_less_likely_one():
    others = {"Schedule": [["Start", "End"], ["May", "June"]], "Sites": [["See the map"]]}
    assert len(read_network(book(**others, Sheet1=PAIRS)).links) == 1
    assert len(read_network(book(Cables=PAIRS, Links=LINKS)).links) == 2


def test_a_planners_own_table_with_node_a_and_node_z_is_not_gnpys():
    links = [["id", "Node A", "Node Z", "Distance (km)"], ["L1", "A", "B", None]]
    network = read_network(book(Links=links, Nodes=[["City", "Latitude", "Longitude"], ["A", 0, 1], ["B", 0, 2]]))
    assert [(link.id, round(link.length_km)) for link in network.links] == [("L1", 111)]
