"""The rows of a worksheet as XML. Each distinct value is spelt once, and Arrow joins many rows at a time."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from wdm_algos.model import Array
from wdm_io.folder.exports.columns import Mixed, SheetColumn

_LINE, _HIGHEST_ROW = 15, 409  # points
_BATCH = 5_000  # rows
_TEXT = pa.large_string()
_MOST_MARKUP = 64  # bytes that a row's own tags take, or those of a cell before its content
# XML cannot hold these, so Excel spells them _xHHHH_. An underscore that would begin such a code is spelt so too.
_FORBIDDEN = "\x00-\x08\x0b-\x1f\ufffe\uffff"
_TO_SPELL = re.compile(f"[{_FORBIDDEN}]|_(?=x[0-9a-fA-F]{{4}}[_{_FORBIDDEN}])")


class Styles(NamedTuple):
    """For each column, the numbers that the workbook has for its styles."""

    heading: Sequence[str]
    plain: Sequence[str]
    bold: Sequence[str]


class _Cells(NamedTuple):
    """A column. `contents` and `lines` are by distinct value, and the last of those stands for an empty cell."""

    codes: Array
    contents: pa.Array
    lines: Array


class SheetRows:
    def __init__(self, columns: Sequence[SheetColumn], bold_rows: Sequence[int]) -> None:
        self.headings = [column.heading for column in columns]
        self.cells, self.bold_rows = [_cells(column) for column in columns], np.array(bold_rows, np.int64)

    def most_bytes(self, part: range) -> int:
        sizes = (pc.binary_length(each.contents).fill_null(0).to_numpy() for each in self.cells)
        contents = (size[each.codes[part.start : part.stop]] for size, each in zip(sizes, self.cells, strict=True))
        return sum(int(each.sum()) for each in contents) + _MOST_MARKUP * (len(self.cells) + 1) * len(part)

    def heading(self, styles: Styles) -> bytes:
        cells = (
            f'<c r="{xl_col_to_name(column)}1" s="{styles.heading[column]}"{_content(heading) or "/>"}'
            for column, heading in enumerate(self.headings)
        )
        return f'<row r="1"{_height(2 * _LINE + 2)}>{"".join(cells)}</row>'.encode()

    def batches(self, part: range, styles: Styles) -> Iterator[tuple[int, pa.Buffer]]:
        """The rows of this part, numbered from 2: how many each batch has, and its XML."""
        for first in range(part.start, part.stop, _BATCH):
            rows = np.arange(first, min(first + _BATCH, part.stop))
            numbers, is_bold = pa.array(rows - part.start + 2).cast(_TEXT), np.isin(rows, self.bold_rows)
            cells = []
            for column, each in enumerate(self.cells):
                style = _taken([styles.plain[column], styles.bold[column]], is_bold.astype(np.int8))
                content = each.contents.take(each.codes[rows])
                cells.append(_joined(f'<c r="{xl_col_to_name(column)}', numbers, '" s="', style, '"', content))
            xml = _joined('<row r="', numbers, '"', self._heights(rows), ">", *cells, "</row>", nulls="replace")
            yield len(rows), xml.buffers()[2][: pc.sum(pc.binary_length(xml)).as_py()]

    def _heights(self, rows: Array) -> pa.Array:
        """Not every program fits a row to its text on opening."""
        lines, codes = np.unique(np.max([each.lines[each.codes[rows]] for each in self.cells], 0), return_inverse=True)
        return _taken([_height(count * _LINE) if count > 1 else "" for count in lines.tolist()], codes)


def _cells(column: SheetColumn) -> _Cells:
    if isinstance(column.values, Mixed):
        distinct, codes = column.cells(0, len(column.values)), np.arange(len(column.values))
    else:
        coded = column.values.dictionary_encode()
        distinct = coded.dictionary.to_pylist()
        codes = coded.indices.cast(pa.int32()).fill_null(len(distinct)).to_numpy()
    distinct.append(None)
    lines = np.ones(len(distinct), np.int32)
    if column.style.get("text_wrap"):
        lines[:] = [column.lines(str(value or "")) for value in distinct]
    return _Cells(codes, pa.array(map(_content, distinct), _TEXT), lines)


def _content(value: str | float | None) -> str | None:
    """What follows a cell's place and style. Text is stated to be text, so it never becomes a formula or a link."""
    if value is None or value == "":
        return None
    if not isinstance(value, str):
        return f"><v>{value:.16G}</v></c>"
    text = _TO_SPELL.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    space = "" if text == text.strip() else ' xml:space="preserve"'
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'


def _height(points: int) -> str:
    return f' ht="{min(points, _HIGHEST_ROW)}" customHeight="1"'


def _taken(texts: list[str], codes: Array) -> pa.Array:
    return pa.array(texts, _TEXT).take(codes)


def _joined(*pieces: str | pa.Array, nulls: str = "emit_null") -> pa.Array:
    """Row by row. A piece that is null makes the whole null, or with "replace" is left out."""
    arrays = (pa.scalar(piece, _TEXT) if isinstance(piece, str) else piece for piece in (*pieces, ""))
    return pc.binary_join_element_wise(*arrays, null_handling=nulls)
