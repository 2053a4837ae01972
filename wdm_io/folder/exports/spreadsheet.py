"""Tables as the sheets of a workbook, within Excel's limits and with nothing cut off. It knows nothing of plans."""

import re
import tempfile
import zipfile
import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from wdm_algos.budget import Progress
from wdm_algos.model import Array
from wdm_io.folder.exports.columns import SheetColumn, fitted_columns
from wdm_io.raw.text import printable

MOST_ROWS = 1_048_575  # below the header
_MOST_PAGE_BREAKS = 1023
_LONGEST_NAME = 31
_LINE, _HIGHEST_ROW = 15, 409  # points
_BATCH = 5_000  # rows that are Python objects at a time
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "text_wrap": True, "valign": "top"}


class Worksheet(NamedTuple):
    name: str
    columns: Mapping[str, Any]  # by heading: Arrow or NumPy arrays, or lists
    number_formats: Mapping[str, str] = {}
    groups: Array | None = None  # the first rows of groups, each of which stays on one sheet and begins a page
    bold_rows: Sequence[int] = ()
    unprinted: Collection[str] = ()  # headings of last columns that would make the print too small

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values()), ()))


def write_sheets(sheets: Sequence[Worksheet], path: Path, title: str, progress: Progress) -> list[str]:
    """Returns a note for each sheet that had to be split."""
    notes, taken, done, total = [], set[str](), 0, sum(sheet.rows for sheet in sheets)
    # Rows go to disk as they come, beside the workbook, since the system's temporary folder may be memory.
    with tempfile.TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(str(path), {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"title": printable(title)[:255]})
        for sheet in sheets:
            columns, parts = fitted_columns(sheet.columns, sheet.number_formats), _parts(sheet)
            names = [_free_name(sheet.name, taken) for _ in parts]
            for name, part in zip(names, parts, strict=True):
                for rows in _write_part(book, name, sheet, columns, part):
                    done += rows
                    progress("Exporting", done / total, name)
            if len(parts) > 1:
                notes.append(f"{sheet.rows:,} rows are more than a sheet holds. They are on {', '.join(names)}.")
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    with zipfile.ZipFile(path, "a") as archive:
        archive.comment = _seal(archive)
    return notes


def is_untouched(path: Path) -> bool:
    """Whether `write_sheets` wrote this file, and nobody has saved it since."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.comment == _seal(archive)
    return False


def _seal(archive: zipfile.ZipFile) -> bytes:
    """For the archive's comment. A property of the document would outlast an engineer's edits."""
    return b"wdm export %08x" % zlib.crc32(repr([part.CRC for part in archive.infolist()]).encode())


def _parts(sheet: Worksheet) -> list[range]:
    cuts, groups = [0], np.zeros(0, int) if sheet.groups is None else sheet.groups
    while (end := cuts[-1] + MOST_ROWS) < sheet.rows:
        cuts.append(int(max(groups[(groups > cuts[-1]) & (groups <= end)], default=end)))
    return [range(*ends) for ends in pairwise([*cuts, sheet.rows])]


def _free_name(wanted: str, taken: set[str]) -> str:
    """Excel takes few characters, and does not tell letter cases apart."""
    stem = re.sub(r"[^A-Za-z0-9 -]", " ", wanted).strip() or "Table"
    name, number = stem[:_LONGEST_NAME], 1
    while name.lower() in taken or name.lower() == "history":  # which Excel keeps for itself
        number += 1
        name = f"{stem[: _LONGEST_NAME - len(str(number)) - 1]} {number}"
    taken.add(name.lower())
    return name


def _write_part(book: Any, name: str, sheet: Worksheet, columns: list[SheetColumn], part: range) -> Iterator[int]:
    """Yields the number of rows after each batch."""
    page = book.add_worksheet(name)
    _lay_out(page, sheet, columns, part)
    for number, column in enumerate(columns):
        _write_cell(page, 0, number, column.heading, book.add_format(_HEADER | {"align": column.style["align"]}))
    plain, bold = ([book.add_format(each.style | {"bold": bold}) for each in columns] for bold in (False, True))
    bold_rows = {row - part.start + 1 for row in sheet.bold_rows}
    wrapping = [(number, column) for number, column in enumerate(columns) if column.style.get("text_wrap")]
    for first in range(part.start, part.stop, _BATCH):
        size = min(_BATCH, part.stop - first)
        batch = zip(*(column.cells(first, size) for column in columns), strict=True)
        for row, cells in enumerate(batch, first - part.start + 1):
            # Not every program fits a row to its text on opening.
            if wrapping and (lines := max(each.lines(str(cells[number] or "")) for number, each in wrapping)) > 1:
                page.set_row(row, min(lines * _LINE, _HIGHEST_ROW))
            styles = bold if row in bold_rows else plain
            for number, value in enumerate(cells):
                if value is not None and value != "":
                    _write_cell(page, row, number, value, styles[number])
        yield size


def _write_cell(page: Any, row: int, column: int, value: str | float, style: Any) -> None:
    """`write_string` never makes a formula or a link, but older versions paste `<r>...</r>` into the XML as it is."""
    if not isinstance(value, str):
        page.write_number(row, column, value, style)
    elif value.startswith("<r>"):
        page.write_rich_string(row, column, "<", "r", value[2:], style)
    else:
        page.write_string(row, column, value, style)


def _lay_out(page: Any, sheet: Worksheet, columns: list[SheetColumn], part: range) -> None:
    for number, column in enumerate(columns):
        page.set_column(number, number, column.width)
    page.set_row(0, 2 * _LINE + 2)
    page.freeze_panes(1, 1)
    page.autofilter(0, 0, len(part), len(columns) - 1)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    page.set_landscape()
    page.set_paper(9)  # A4
    page.set_margins(0.4, 0.4, 0.5, 0.7)
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    printed = [number for number, column in enumerate(columns) if column.heading not in sheet.unprinted]
    page.print_area(0, 0, len(part), printed[-1])
    page.hide_gridlines(0)
    page.set_footer("&L&F&C&A&RPage &P of &N")
    if sheet.groups is not None:
        breaks = sheet.groups[(sheet.groups > part.start) & (sheet.groups < part.stop)]
        if len(breaks) <= _MOST_PAGE_BREAKS:
            page.set_h_pagebreaks((breaks - part.start + 1).tolist())
