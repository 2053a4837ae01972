"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from wdm_algos.errors import InputError
from wdm_io.formats.header_row import HEAD_ROWS, modes_header, named_header, rows_above, table_below, table_from_rows
from wdm_io.raw import limits
from wdm_io.raw.table import Table

_SEPARATORS = ",;\t|"
_HEAD_CHARACTERS = 1_000_000
# A spreadsheet would run these as formulas. An apostrophe in front stops it, and is taken off again on reading.
_FORMULA = r"'*[=+\-@\t\r]"


def read_delimited(text: str, file: str) -> Table:
    text, separator = _separator(text)
    format = "TSV" if separator == "\t" else "CSV"
    try:
        table = _read_regular(text, separator, file, format)
        table = table or table_from_rows(_all_rows(text, separator, file), file, format)
    except csv.Error as error:
        cure = "Check that every quote is closed, and that this is a table."
        raise InputError(f"cannot be read as CSV ({error})", cure, file) from None
    table.decimal_comma = separator == ";"
    if "'" in text:
        columns = [pc.replace_substring_regex(column, f"^'({_FORMULA})", r"\1") for column in table.cells.columns]
        table.cells = pa.table(columns, names=[re.sub(f"^'({_FORMULA})", r"\1", name) for name in table.names])
    return table


def delimited_bytes(cells: pa.Table) -> bytes:
    """UTF-8 CSV. It has a byte-order mark where Excel would garble it otherwise."""
    columns = [
        pc.replace_substring_regex(column, f"^({_FORMULA})", r"'\1") if column.type == pa.string() else column
        for column in cells.columns
    ]
    names = [re.sub(f"^({_FORMULA})", r"'\1", name) for name in cells.column_names]
    sink = io.BytesIO()
    pyarrow.csv.write_csv(pa.table(columns, names=names), sink)
    data = sink.getvalue()
    return data if data.isascii() else b"\xef\xbb\xbf" + data


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _head(text: str, separator: str) -> list[list[str]]:
    try:
        return list(islice(_rows(text[:_HEAD_CHARACTERS], separator), HEAD_ROWS))
    except csv.Error:
        return []


def _separator(text: str) -> tuple[str, str]:
    """The separator that Excel's first line declares, or that gives a header, or that gives the most regular rows."""
    if declared := re.match(rf'"?sep=([{_SEPARATORS}])"?(?=[\r\n])', text):
        return text[declared.end() :], declared[1]

    def merit(separator: str) -> tuple[bool, int, int]:
        rows = _head(text, separator)
        widths = [len(row) for row in rows if len(row) > 1]
        has_header = named_header(rows) is not None or modes_header(rows) is not None
        return has_header, max(map(widths.count, widths), default=0), separator != ","

    return text, max(_SEPARATORS, key=merit)


def _read_regular(text: str, separator: str, file: str, format: str) -> Table | None:
    """Arrow reads a table many times faster, but only one whose rows are all alike and whose quotes are tidy."""
    head = _head(text, separator)
    header = named_header(head)
    header = modes_header(head) if header is None else header
    if header is None or text.count('"') % 2 or f'{separator} "' in text:
        return None
    names = [name.strip() for name in head[header]]
    limits.CELLS.check(len(names) * text.count("\n"), file)
    stream = io.StringIO(text[:_HEAD_CHARACTERS], newline="")
    list(islice(csv.reader(stream, delimiter=separator, skipinitialspace=True), header + 1))
    keys = [str(index) for index in range(len(names))]
    try:
        cells = pyarrow.csv.read_csv(
            pa.py_buffer(text[stream.tell() :].encode()),
            pyarrow.csv.ReadOptions(column_names=keys, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    table = table_below(header, cells.rename_columns(names), file, format)
    table.left_unread += rows_above(head, header, file)
    return table


def _all_rows(text: str, separator: str, file: str) -> list[list[str]]:
    limits.SERVICES.check(text.count("\n") - HEAD_ROWS, file)
    ended = text.endswith(("\n", "\r"))
    # A quote that is never closed swallows this last line.
    *rows, last = _rows(f"{text}{'' if ended else chr(10)}end", separator)
    if last != ["end"]:
        cure = "Close it. If the file is cut off, save it again."
        raise InputError("a quote is never closed", cure, file, f"row {len(rows) + 1}")
    header = named_header(rows)
    if header is not None and not ended and any(rows[-1]):
        others = [len(row) for row in rows[header:-1] if any(row)]
        if len(rows[-1]) < min(others, default=0):
            cure = "Save the file again, or complete the row."
            raise InputError("the file is cut off in its last row", cure, file, f"row {len(rows)}")
    return rows
