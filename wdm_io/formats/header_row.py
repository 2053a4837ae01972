"""From rows of cells to a table, as CSV files and sheets need it: finding the header below any title."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_io.raw import limits
from wdm_io.raw.field_names import has_ends
from wdm_io.raw.table import Table

HEAD_ROWS = 100  # the header stands within these


def named_header(rows: Sequence[Sequence[str]]) -> int | None:
    """The first row that names a source and a target."""
    return next((number for number, row in enumerate(rows[:HEAD_ROWS]) if has_ends(row)), None)


def find_header(rows: Sequence[Sequence[str]]) -> int:
    """The row that names the ends, or else the first that is about as full as any: a matrix has an empty corner."""
    if (named := named_header(rows)) is not None:
        return named
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows[:HEAD_ROWS]]
    least = max(max(filled) - 1, min(max(filled), 2))
    return next(number for number, count in enumerate(filled) if count >= least)


def table_from_rows(rows: Sequence[Sequence[str]], file: str, format: str) -> Table:
    if not any(cell.strip() for row in rows[:HEAD_ROWS] for cell in row):
        raise InputError("the table is empty", "Give a header row with source and target, and rows below it.", file)
    header = find_header(rows)
    names, body = [name.strip() for name in rows[header]], rows[header + 1 :]
    limits.CELLS.check(len(names) * len(body), file)
    for number, row in enumerate(body, header + 2):
        if len(row) > len(names) and any(map(str.strip, row[len(names) :])):
            cause = f"the row has {len(row)} cells and the header {len(names)}"
            raise InputError(cause, "Put quotes around a value that holds the separator.", file, f"row {number}")
    columns = [
        pa.array([row[index] if index < len(row) else "" for row in body], pa.string()) for index in range(len(names))
    ]
    return table_below(header, pa.table(columns, names=names), file, format)


def headless_table(rows: Sequence[Sequence[str]], file: str, format: str, numbers: Sequence[int] = ()) -> Table:
    """Rows without a header: an edge list or a matrix. `numbers` are their lines, where they do not count from 1."""
    width = max(map(len, rows), default=0)
    limits.CELLS.check(width * len(rows), file)
    columns = [pa.array([row[at] if at < len(row) else "" for row in rows], pa.string()) for at in range(width)]
    cells = pa.table(columns, names=[str(at + 1) for at in range(width)])
    lines = np.array(numbers) if len(numbers) else np.arange(1, len(rows) + 1)
    return Table(file, format, cells, lines, headed=False).without_empty_rows()


def table_below(header: int, cells: pa.Table, file: str, format: str) -> Table:
    table = Table(file, format, cells, np.arange(len(cells)) + header + 2).without_empty_rows()
    kept = [index for index, name in enumerate(table.names) if name or table.column(index).filled.any()]
    table.cells = table.cells.select(kept)
    return table
