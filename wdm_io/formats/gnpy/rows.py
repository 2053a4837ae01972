"""The rows of GNPy's sheets, in which a heading may stand twice: for east, and for west."""

from collections.abc import Iterator
from typing import NamedTuple

from wdm_io.formats.header_row import HEAD_ROWS
from wdm_io.formats.workbook.sheets import Sheet
from wdm_io.raw.field_names import key_of
from wdm_io.raw.ledger import ROWS, SAMPLE, Unread, row_sample
from wdm_io.raw.text import ranges_text


class Cells(NamedTuple):
    name: str
    cells: list[str]

    @property
    def first(self) -> str:
        return self.cells[0]


def header_with(sheet: Sheet, *keys: str) -> int | None:
    """The first row that has these headings."""
    return next((at for at, row in enumerate(sheet.rows[:HEAD_ROWS]) if set(keys) <= set(map(key_of, row))), None)


def records(sheet: Sheet, header: int, needed: str) -> Iterator[tuple[int, dict[str, Cells]]]:
    """Each row's number, and its cells by their heading's key. A row whose `needed` cell is empty is skipped."""
    names, columns = sheet.rows[header], dict[str, list[int]]()
    for at, name in enumerate(names):
        if key_of(name):
            columns.setdefault(key_of(name), []).append(at)
    for number, row in enumerate(sheet.rows[header + 1 :], header + 2):
        if row[columns[needed][0]].strip() and row != names:
            yield (
                number,
                {key: Cells(names[ats[0]].strip(), [row[at].strip() for at in ats]) for key, ats in columns.items()},
            )


def skipped_rows(sheet: Sheet, header: int, needed: str, file: str) -> list[Unread]:
    """Those below the header that `records` skips, as GNPy does. Above it stand only titles."""
    column = list(map(key_of, sheet.rows[header])).index(needed)
    rows = {
        at: row for at, row in enumerate(sheet.rows[header + 1 :], header + 2) if any(row) and not row[column].strip()
    }
    name = f"{sheet.name}: {ranges_text(list(rows)[:SAMPLE], ', ')}"
    return [Unread(file, ROWS, name, values=row_sample(rows.values()))] if rows else []
