"""A table as read from any format, and its columns as text, numbers and lists."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wdm_algos.errors import InputError
from wdm_algos.model import Array, Ragged
from wdm_io.raw.field_names import ENDS, Fields, claims, is_index
from wdm_io.raw.text import quoted, some, split_names
from wdm_io.raw.values import decimal_mark, is_missing, located, text_of

_BLANKS = " \x00\t\r\n\u00a0\u2007\u202f\u200b\u3000\ufeff"


@dataclass(repr=False)
class Table:
    file: str
    format: str
    cells: pa.Table
    rows: Array  # the number of each row, as its program shows it
    exact: bool = False  # wdm wrote it, so a space at the end of a name belongs to the name
    decimal_comma: bool = False  # likelier than a decimal point
    notes: list[str] = field(default_factory=list)
    headed: bool = True  # without a header row, every row is data and the names are "1", "2", ...
    beside: dict[str, "Table"] = field(default_factory=dict)  # the same file's tables of "nodes" and "services"

    @property
    def names(self) -> list[str]:
        return self.cells.column_names

    def column(self, index: int) -> "Column":
        return Column(self, self.names[index], self.cells.column(index))

    def fields(self, fields: Fields) -> dict[str, "Column"]:
        """The column of each field that the table has. It must have a source and a target."""
        with located(self.file, "header"):
            found = claims(self.names, fields)
        for end in ("source", "target"):
            if end not in found:
                synonyms = " or ".join([name for name, meant in ENDS.items() if meant == end][1:3])
                cure = f"Name a column {end} (or {synonyms}). The columns are {some(self.names, 12)}."
                if not found:
                    cure += " A demand matrix needs the same names across its top and down its first column."
                raise InputError(f'no column "{end}"', cure, self.file, "header")
        return {meant: self.column(self.names.index(name)) for meant, name in found.items()}

    def others(self, fields: Fields) -> list[str]:
        """The columns that give no field."""
        used = claims(self.names, fields).values()
        return [name for name in self.names if name not in used and not is_index(name)]

    def note_ignored(self, names: list[str]) -> None:
        if names:
            self.notes.append(f"Ignored columns of {self.file}: {some(names, 20)}.")

    def without_empty_rows(self) -> "Table":
        filled = np.zeros(len(self.rows), bool)
        for index, name in enumerate(self.names):
            if not filled.all() and not (name and is_index(name)):
                filled |= self.column(index).filled
        if not filled.all():
            self.cells, self.rows = self.cells.filter(filled), self.rows[filled]
        return self

    def error(self, row: int, cause: str, cure: str) -> InputError:
        return InputError(cause, cure, self.file, f"row {self.rows[row]}")


class Column:
    """Its methods look at each distinct value once, so that Python's speed does not matter."""

    def __init__(self, table: Table, name: str, values: pa.ChunkedArray) -> None:
        self.table, self.name = table, name
        if pa.types.is_dictionary(values.type):
            values = values.cast(values.type.value_type)
        self.values = values.combine_chunks()

    @property
    def is_list(self) -> bool:
        kind = self.values.type
        return pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)

    @cached_property
    def texts(self) -> pa.Array:
        """The cells as text without stray spaces. Empty ones are null."""
        texts = _as_text(self.values)
        if not self.table.exact:
            texts = pc.utf8_trim(texts, _BLANKS)
        return pc.if_else(pc.equal(texts, ""), pa.scalar(None, texts.type), texts)

    @property
    def filled(self) -> Array:
        return (self.values if self.is_list else self.texts).is_valid().to_numpy(zero_copy_only=False)

    def require(self) -> None:
        if self.texts.null_count:
            cure = "Fill it in, or remove the row."
            raise self.table.error(
                int(np.argmin(self.filled)), f"{quoted(self.name) if self.name else 'the first cell'} is empty", cure
            )

    def parsed(self, parse: Callable[[str], Any], empty: Any, dtype: Any) -> Array:
        """Each cell through `parse`. One that is empty or says so, as N/A does, gives `empty`."""
        return self._each(self.texts, lambda text: empty if is_missing(text) else parse(text), empty, dtype)

    def named(self, find: Callable[[str], int]) -> Array:
        self.require()
        return self._each(self.texts, find, -1, np.int32)

    def numbers(self, parse: Callable[..., float], what: str = "") -> Array:
        """Each cell through `amount` or `whole`, with the decimal mark that the column shows. NaN where empty."""
        written = pa.types.is_string(self.values.type) or pa.types.is_large_string(self.values.type)
        mark = decimal_mark(pc.unique(self.texts).drop_null().to_pylist()) if written else "."
        usual = "," if self.table.decimal_comma else "."
        return self.parsed(lambda text: parse(text, what or self.name, mark=mark, usual_mark=usual), np.nan, np.float64)

    def lists(self, find: Callable[[str], int], known: Callable[[str], bool]) -> Ragged:
        """Each cell as the things that it names, from a list or from "A>B>C". A `known` name is never N/A."""
        lists = self.values if self.is_list else self._split(known)
        sizes = pc.list_value_length(lists).fill_null(0).to_numpy()
        names = _as_text(lists.flatten()).fill_null("")
        rows = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        return Ragged.from_sizes(sizes, self._each(names, find, -1, np.int32, rows))

    def _split(self, known: Callable[[str], bool]) -> pa.Array:
        texts = self.texts
        short = pc.unique(texts.filter(pc.less(pc.binary_length(texts), 5))).to_pylist()
        if missing := [text for text in short if is_missing(text) and not known(text)]:
            texts = pc.if_else(pc.is_in(texts, pa.array(missing, texts.type)), pa.scalar(None, texts.type), texts)
        if not pc.any(pc.match_substring(texts, "\\")).as_py():
            return pc.split_pattern(texts, ">")
        return pa.array([text and split_names(text, ">") for text in texts.to_pylist()], pa.list_(texts.type))

    def _each(
        self, texts: pa.Array, parse: Callable[[str], Any], empty: Any, dtype: Any, rows: Array | None = None
    ) -> Array:
        encoded = texts.dictionary_encode()
        codes = encoded.indices.fill_null(-1).to_numpy()
        results = []
        for text in encoded.dictionary.to_pylist():
            try:
                results.append(parse(text))
            except InputError as error:
                first = int(np.argmax(codes == len(results)))
                raise self.table.error(first if rows is None else rows[first], error.cause, error.cure) from None
        return np.array([*results, empty], dtype)[codes]


def table_of(cells: pa.Table, file: str, format: str, exact: bool = False) -> Table:
    """A table without a header row of its own, so that its rows count from 1."""
    return Table(file, format, cells, np.arange(1, len(cells) + 1), exact).without_empty_rows()


def _as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.float64())
        values = pc.if_else(pc.is_nan(values), pa.scalar(None, pa.float64()), values)
    casts = (pa.int64(), pa.large_string()) if pa.types.is_floating(values.type) else (pa.large_string(),)
    for kind in casts:
        try:
            return values.cast(kind).cast(pa.large_string())
        except pa.ArrowException:
            continue
    return pa.array([text_of(value) for value in values.to_pylist()], pa.large_string())
