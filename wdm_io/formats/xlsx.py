"""Excel workbooks."""

import io
import re
import zipfile
import zlib

from wdm_algos.errors import InputError
from wdm_io.formats.header_row import named_header, table_from_rows
from wdm_io.raw import limits
from wdm_io.raw.field_names import key_of
from wdm_io.raw.table import Table
from wdm_io.raw.text import quoted, some
from wdm_io.raw.values import text_of

_SHEET_NAMES = {"links": ("link", "edge", "network", "fiber"), "services": ("service", "demand", "traffic")}

_FILLED = re.compile(rb"""<(?:\w+:)?c\b[^>]*?\br=["']([A-Z]{1,3})(\d{1,10})["'][^>/]*>""")
_ERROR = re.compile(rb'(<c\b[^>]*?) t="e"')
# A program other than Excel writes a formula without its value.
_UNCOMPUTED = re.compile(rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v\s*/>|<v></v>)?</c>')


def read_xlsx(data: bytes, file: str, wanted: str) -> Table:
    """The sheet that holds the `wanted` table: "links" or "services"."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(_screened(data, file))
        visible = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        cells = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in visible}
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        cure = "Save it again as XLSX or CSV. Unpack a ZIP archive first."
        raise InputError(f"this is no workbook, or it is cut off or damaged ({error})", cure, file) from None
    sheets = {name: [[_text(cell) for cell in row] for row in rows] for name, rows in cells.items() if rows}
    name = _choose(sheets, file, wanted)
    table = table_from_rows(sheets.get(name, []), file, "XLSX")
    if len(sheets) > 1:
        table.notes.append(f"The {wanted} of {file} were read from its sheet {quoted(name)}.")
    return table


def _text(cell: object) -> str:
    text = text_of(cell)
    # A number in a cell is beyond doubt, but 1.234 as text might have thousands.
    return f"{text}0" if isinstance(cell, float) and re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _choose(sheets: dict[str, list[list[str]]], file: str, wanted: str) -> str:
    named = [name for name in sheets if any(word in key_of(name) for word in _SHEET_NAMES[wanted])]
    headed = [name for name, rows in sheets.items() if named_header(rows) is not None]
    fitting = [name for name in named if name in headed] or named or headed or list(sheets)
    if len(fitting) > 1:
        cause = f"the sheets {some(fitting)} could all hold the {wanted}"
        raise InputError(cause, f'Name only one of them "{wanted}", or save it as a file of its own.', file)
    return fitting[0] if fitting else ""


def _screened(data: bytes, file: str) -> io.BytesIO:
    """A copy of the workbook whose size is checked, and in which no failed formula looks like an empty cell."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as screened:
        limits.FILE_BYTES.check(sum(member.file_size for member in archive.infolist()), file, "unpacked")
        if not any(name.lower() == "xl/workbook.xml" for name in archive.namelist()):
            raise zipfile.BadZipFile("it is some other ZIP archive")
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if "worksheets/" in name and name.endswith(".xml"):
                _check_extent(content, file)
                content = _UNCOMPUTED.sub(rb'<c \1 t="str"><v>#NOT-CALCULATED</v></c>', content)
                content = _ERROR.sub(rb'\1 t="str"', content)
            screened.writestr(name, content)
    copy.seek(0)
    return copy


def _check_extent(sheet: bytes, file: str) -> None:
    """A sheet is read as a full rectangle, so a single far cell could take all memory."""
    widest, height = b"", 0
    for cell in _FILLED.finditer(sheet):
        widest, height = max(widest, cell[1].rjust(3, b"@")), max(height, int(cell[2]))
    width = sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(widest)))
    limits.SHEET_CELLS.check(width * height, file)
