"""A small file that stores a long text once, for many cells, is refused before the cells are made."""

import struct

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from tests.helpers import graphml, nodes, put
from tests.wdm_io.formats.samples import BOOKS, CASES
from wdm_algos.errors import InputError
from wdm_io.formats.workbook.calamine_cells import visible_sheets
from wdm_io.formats.workbook.xls_strings import shared_characters
from wdm_io.problem import read_content

pytestmark = pytest.mark.usefixtures("wdm")
ROWS = 2_000  # of 30,000 characters are 60 million, and of 3,000 only 6 million


def xlsx(text, merged=False):
    with xlsxwriter.Workbook("book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["source", "target", "remark"])
        for row in range(1, ROWS + 1):
            sheet.write_row(row, 0, ["A", "B", *[text] * (not merged)])
        if merged:
            sheet.merge_range(1, 2, ROWS, 2, text)
    return "book.xlsx"


def parquet(column, **options):
    pq.write_table(pa.table({"source": ["A"] * ROWS, "target": ["B"] * ROWS, "remark": column}), "table", **options)
    return "table"


def repeated(text):
    return pa.DictionaryArray.from_arrays([0] * ROWS, [text])


def gexf(text):
    declared = (
        f'<attributes class="node"><attribute id="a" title="a"><default>{text}</default></attribute></attributes>'
    )
    return put("net", f"<gexf><graph>{declared}<nodes>{nodes(range(ROWS))}</nodes></graph></gexf>")


FILES = {
    "shared strings": xlsx,
    "merged cells": lambda text: xlsx(text, merged=True),
    "a dictionary": lambda text: parquet(repeated(text), row_group_size=700),
    "a dictionary, read as text": lambda text: parquet(repeated(text), store_schema=False),
    "a dictionary that begins with a short text": lambda text: parquet(["a", *[text] * (ROWS - 1)]),
    "a dictionary that begins with no text": lambda text: parquet([None, *[text] * (ROWS - 1)]),
    "lists": lambda text: parquet(pa.ListArray.from_arrays(range(ROWS + 1), repeated(text)), store_schema=False),
    "structs": lambda text: parquet(pa.StructArray.from_arrays([repeated(text)], ["a"]), store_schema=False),
    "prefixes": lambda text: parquet([text] * ROWS, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY"),
    "a fixed width": lambda text: parquet(pa.array([text.encode()] * ROWS, pa.binary(len(text)))),
    "a GraphML default": lambda text: put(
        "net", graphml(nodes(range(ROWS)), "node:a:string").replace('"/>', f'"><default>{text}</default></key>', 1)
    ),
    "a GEXF default": gexf,
}


@pytest.mark.parametrize("kind", FILES)
def test_past_the_limit_and_within_it(kind):
    with pytest.raises(InputError, match="characters of repeated text are over the limit of 5"):
        read_content(FILES[kind]("x" * 30_000), "services")
    content = read_content(FILES[kind]("x" * 3_000), "services")
    assert len(content.sites if "default" in kind else content.rows) == ROWS


def test_repeated_cells_of_ods():
    with pytest.raises(InputError, match="characters of repeated text are over the limit"):
        read_content(CASES / "ods-repeated-text/wide.ods", "links")


def test_the_shared_strings_of_xls():
    """Only the records that count: a string of 30,000 characters over four records, the last of two bytes each."""

    def record(kind, body):
        return struct.pack("<HH", kind, len(body)) + body

    strings = record(0xFC, struct.pack("<IIHB", ROWS, 2, 30_000, 0) + b"x" * 8_000)
    strings += record(0x3C, b"\0" + b"x" * 8_000) * 2 + record(0x3C, b"\1" + b"x\0" * 6_000 + b"\2\0\0ab")
    cells = b"".join(record(0xFD, struct.pack("<HHHI", row, 0, 0, row == 0)) for row in range(ROWS + 1))
    data = b"\xd0\xcf\x11\xe0" + record(0x809, b"\0\6\5\0" + bytes(12)) + strings + record(0x0A, b"") + cells
    with pytest.raises(InputError, match="60,000,002 characters"):
        read_content(put("book", data), "links")


def test_the_count_of_a_real_xls_is_that_of_its_cells():
    with (BOOKS / "failed-formula.xls").open("rb") as file:
        cells = [cell for _, rows, *_ in visible_sheets(file) for row in rows for cell in row]
    in_cells = sum(len(cell) for cell in cells if isinstance(cell, str))
    assert shared_characters((BOOKS / "failed-formula.xls").read_bytes()) == in_cells > 0
