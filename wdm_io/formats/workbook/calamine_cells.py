"""The cells of a workbook as calamine reads them.

Run as a script, it reads a workbook from standard input and pickles its cells to standard output. So it imports
nothing of wdm.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any


def visible_sheets(data: io.BytesIO) -> list[tuple[str, list[list[Any]] | None, Any, str]]:
    """Each sheet's name, cells from A1, merged ranges, and why it cannot be read, if so. A hidden one has no cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(data)
    sheets: list[tuple[str, list[list[Any]] | None, Any, str]] = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible != SheetVisibleEnum.Visible:
            sheets.append((about.name, None, None, ""))
        elif about.typ == SheetTypeEnum.WorkSheet:
            try:
                sheet = book.get_sheet_by_name(about.name)
                cells = sheet.to_python(skip_empty_area=False)
                sheets.append((about.name, cells, sheet.merged_cell_ranges, ""))
            except BaseException as error:
                if not is_fault(error):
                    raise
                sheets.append((about.name, [], None, str(error) or type(error).__name__))
    return sheets


def is_fault(error: BaseException) -> bool:
    """A panic of Rust's is no `Exception`, and its class cannot be imported."""
    return isinstance(error, Exception) or type(error).__name__ == "PanicException"


def _serve(most_bytes: int, most_seconds: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (most_seconds, most_seconds))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    answer: object
    try:
        answer = visible_sheets(io.BytesIO(sys.stdin.buffer.read()))
    except Exception as error:
        answer = str(error)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _serve(*map(int, sys.argv[1:]))
