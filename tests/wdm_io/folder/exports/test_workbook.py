"""The workbook, as openpyxl and calamine read it."""

import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from converters.jobs.export import export_plan
from tests.builders import network_of
from tests.wdm_io.folder.cases import STORED, plan_of, with_nodes
from wdm_algos.errors import InputError
from wdm_algos.notes import Caution
from wdm_io.folder.exports import spreadsheet, workbook

pytestmark = pytest.mark.usefixtures("wdm")
BOOK = Path("plan.xlsx")


def sheets_of(source):
    export_plan(source, BOOK)
    book = CalamineWorkbook.from_path(str(BOOK))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {name: [dict(zip(header, row, strict=True)) for row in rest] for name, (header, *rest) in sheets.items()}


def test_every_sheet_has_a_frozen_header_and_a_filter():
    export_plan(STORED, BOOK)
    book = openpyxl.load_workbook(BOOK)
    assert book.sheetnames == ["Summary", "Services", "Patch list", "Links", "Sites", "Bill of materials"]
    assert all((sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions) for sheet in book)


def test_the_patch_list_of_a_site():
    """At C, s2 ends, bulk is converted, and the backups of gold and s1 pass."""
    patches = sheets_of(STORED)["Patch list"]
    shown = ("Action", "Service", "Connect", "From", "In wavelength", "To", "Out wavelength", "Converter")
    assert {tuple(row[name] for name in shown) for row in patches if row["Site"] == "C"} == {
        ("drop", "s2", "now", "A", 1, "", "", ""),
        ("drop", "s2", "on failure", "D", 1, "", "", ""),
        ("pass-through", "bulk", "now", "B", 3, "D", 2, "transit"),
        ("pass-through", "gold", "now", "A", 2, "B", 2, ""),
        ("pass-through", "s1", "on failure", "D", 1, "B", 1, ""),
    }
    (bulk,) = (row for row in patches if row["Converter"] == "transit")
    assert (bulk["In link"], bulk["In fiber"], bulk["In frequency THz"], bulk["Out frequency THz"]) == (
        "bc",
        1,
        191.45,
        191.4,
    )
    terminal = [(row["Site"], row["Action"], row["Role"]) for row in patches if row["Converter"] == "terminal"]
    assert terminal == [("A", "add", "protection")] * 2 + [("B", "drop", "protection")] * 2


def test_services_materials_and_summary():
    sheets = sheets_of(STORED)
    gold, *_, far = sheets["Services"]
    assert (gold["Working route"], gold["Protection route"], gold["Converters at"]) == ("A > B", "A > C > B", "A; B")
    assert (far["Status"], far["Reason"], far["Working route"]) == ("blocked", "no_path", "")
    # Four services are carried, three of them protected, over five links of one fiber pair.
    quantities = {row["Item"]: row["Quantity"] for row in sheets["Bill of materials"]}
    expected = {"Fixed transceivers": 8, "Protection switches": 6, "Converters": 5, "Of them terminal": 4}
    assert quantities.items() >= (expected | {"Of them transit": 1, "Line ports": 10, "Fiber pairs": 5}).items()
    assert sheets["Summary"][1]["Value"].startswith("1 service blocked")
    assert {"Item": "Channels in use", "Value": 10} in sheets["Summary"]


@pytest.mark.parametrize(
    "name", ["=1+1", "{=A1}", "007", "1E5", "http://x.example", "<r><t>x</t></r>", " a\x1b\nb ", "_x0041_"]
)
def test_a_name_stays_text(name):
    plan = with_nodes(plan_of("A-B", ["A>B"], 1, ids=[name]), id=[name, "B"])
    (service,) = sheets_of(plan)["Services"]
    assert (service["Service"], service["Source"]) == (name, name)
    book = openpyxl.load_workbook(BOOK)
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)


def test_sites_go_by_their_labels_unless_those_repeat():
    plan = with_nodes(plan_of("1-2 2-3", ["1>2>3"], 1), label=["Lyon", "Hut", "Hut"])
    (service,) = sheets_of(plan)["Services"]
    assert (service["Working route"], service["Source id"]) == ("Lyon > Hut (2) > Hut (3)", "1")


@pytest.mark.parametrize("letter", ["x", "\U0001f600"])
def test_text_that_no_cell_holds_goes_on_in_the_next(letter):
    long = letter * 40_000
    sheets = sheets_of(replace(plan_of("A-B", ["A>B"], 1, ids=[long]), notes=(Caution(long),)))
    assert "".join(text for heading, text in sheets["Services"][0].items() if heading.startswith("Service")) == long
    assert "".join(row["Value"] for row in sheets["Summary"] if row["Item"] == "Warning") == long


def test_a_long_sheet_is_split_between_sites(monkeypatch):
    """A has 3 rows, B 5 and C 2. With 4 to a sheet, only B has to be parted."""
    plan = plan_of(network_of("A-B B-C", (4,)), ["A>B"] * 3 + ["B>C"] * 2, [1, 2, 3, 1, 2])
    whole = sheets_of(plan)["Patch list"]
    monkeypatch.setattr(spreadsheet, "MOST_ROWS", 4)
    parts = [rows for name, rows in sheets_of(plan).items() if name.startswith("Patch list")]
    assert ["".join(row["Site"] for row in rows) for rows in parts] == ["AAA", "BBBB", "BCC"]
    assert [row for rows in parts for row in rows] == whole
    assert any("Patch list 3" in note for note in export_plan(plan, BOOK).notes)


def test_a_plan_too_large_to_open_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "ROWS", workbook.ROWS._replace(most=5))
    with pytest.raises(InputError, match=r"19 rows of a patch list are over the limit of 5.*--format csv"):
        export_plan(STORED, BOOK)
    assert not list(Path().iterdir())


def test_a_plans_own_tables_get_sheets_with_names_that_excel_takes():
    tables = {name: {"id": [2**60], "x": [float("nan")]} for name in ("history", "a[b]" * 9, "a?b*" * 9)}
    sheets = sheets_of(replace(plan_of("A-B", ["A>B"], 1), tables=tables | {"summary": {"none": []}}))
    assert list(sheets)[6:] == [
        "History 2",
        "A b a b a b a b a b a b a b a b",
        "A b a b a b a b a b a b a b a 2",
        "Summary 2",
    ]
    assert sheets["History 2"] == [{"id": str(2**60), "x": ""}]


@pytest.mark.parametrize("routes", [[], ["A-B"]])
def test_a_plan_that_carries_nothing(routes):
    sheets = sheets_of(plan_of("A-B", routes, 1))
    assert (len(sheets["Services"]), sheets["Patch list"]) == (len(routes), [])
    assert zipfile.ZipFile(BOOK).testzip() is None


def test_rows_keep_their_values_and_looks_across_batches(monkeypatch):
    monkeypatch.setattr("wdm_io.folder.exports.sheet_rows._BATCH", 2)
    texts, numbers = [" a & <b> ", None, "long " * 20, "", "_x0041_x0042_\x01"], [0.1 + 0.2, 1e-20, None, None, -7.0]
    sheet = spreadsheet.Worksheet("T", {"A & B": texts, "Number": numbers}, {"Number": "0.00"}, bold_rows=[2, 4])
    spreadsheet.write_sheets([sheet], BOOK, "title", lambda *_: None)
    read = CalamineWorkbook.from_path(str(BOOK)).get_sheet_by_name("T").to_python()
    assert read == [["A & B", "Number"], [texts[0], 0.3], ["", 1e-20], [texts[2], ""], ["", ""], [texts[4], -7]]
    page = openpyxl.load_workbook(BOOK)["T"]
    assert [page[place].font.b for place in ("A1", "A2", "B3", "A4", "B6")] == [True, False, False, True, True]
    assert [page[place].number_format for place in ("A2", "B2", "B6")] == ["@", "0.00", "0.00"]
    # A hundred characters take three lines of a column that is 45 wide.
    assert [page.row_dimensions[row].height for row in range(1, 6)] == [32, None, None, 45, None]
