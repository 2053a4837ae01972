"""A sheet as rows of text, with its merged cells filled in."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from wdm_io.formats.header_row import named_header
from wdm_io.raw import limits
from wdm_io.raw.values import text_of

Rows: TypeAlias = list[list[str]]
Merge: TypeAlias = Sequence[Sequence[int]]  # the row and column of its first and its last cell, from 0

FORMATS = XLSX, XLS, ODS = "XLSX", "XLS", "ODS"


class Sheet(NamedTuple):
    name: str
    rows: Rows
    fault: str = ""  # why it could not be read
    hidden: bool = False  # then its rows were not read


class TextCount:
    """The characters in the cells of one workbook, counted before the cells are made."""

    def __init__(self, stored_bytes: int, file: str) -> None:
        self.limit, self.file, self.characters = limits.text_limit(stored_bytes), file, 0

    def add(self, characters: int) -> None:
        self.characters += characters
        self.limit.check(self.characters, self.file)


def counted_sheet(
    name: str, cells: Iterable[Iterable[object]], merges: Iterable[Merge] | None, count: TextCount
) -> Sheet:
    """`cells` are rows of one length, from A1."""
    rows = [[_text(cell) for cell in row] for row in cells]
    if rows and merges:
        _fill(rows, list(merges), count)
    return Sheet(name, rows)


def _text(cell: object) -> str:
    text = text_of(cell)
    # A number in a cell is beyond doubt, but 1.234 as text might have thousands.
    return f"{text}0" if isinstance(cell, float) and re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _fill(rows: Rows, merges: list[Merge], count: TextCount) -> None:
    """A merged cell counts in every cell that it covers, but makes no row of data where there was none."""
    height, width = len(rows), len(rows[0])
    areas = [
        (range(top, min(bottom + 1, height)), range(left, min(right + 1, width)), rows[top][left])
        for (top, left), (bottom, right) in merges
        if top <= bottom and left <= right and top < height and left < width and rows[top][left]
    ]
    limits.SHEET_CELLS.check(sum(len(down) * len(across) for down, across, _ in areas), count.file)
    filled, header = [width - row.count("") for row in rows], named_header(rows)
    for down, across, text in areas:
        if len(across) > 1 and filled[down[0]] == 1:
            continue  # a title or a footnote
        count.add(len(text) * len(across) * sum(bool(filled[row]) for row in down))
        for row in (row for row in down if filled[row]):
            for number, column in enumerate(across, 1):
                # Two columns under one heading are "SRLG" and "SRLG 2".
                rows[row][column] = f"{text} {number}" if down[0] == header and number > 1 else text
    if header is not None:
        _join_header(rows, header, max((down[-1] for down, _, _ in areas if down[0] == header), default=header))


def _join_header(rows: Rows, first: int, last: int) -> None:
    """Of a header several rows high, each column is named by its lowest heading."""
    names = [next(filter(None, reversed(column)), "") for column in zip(*rows[first : last + 1], strict=True)]
    if named_header([names]) is not None:
        rows[first : last + 1] = [*([""] * len(names) for _ in range(first, last)), names]
