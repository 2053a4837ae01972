"""Values as columns of a spreadsheet: numbers or text, how wide they are, and how they look."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

_LONGEST_CELL = 32_767  # in UTF-16, where a character beyond U+FFFF counts twice
LONGEST_ANY_TEXT = _LONGEST_CELL // 2
_WIDEST = 45  # longer text wraps
_WIDEST_MIXED = 100
_FILLED = 0.85
_FILTER_BUTTON = 3
_EXACT = 10**15  # a spreadsheet rounds longer whole numbers


class Mixed(list[str | float | None]):
    """A short column of both numbers and text, none of it longer than `LONGEST_ANY_TEXT`."""


class SheetColumn(NamedTuple):
    """Text is held as codes into a dictionary, since a large sheet repeats a few names millions of times."""

    heading: str
    values: pa.Array | Mixed
    width: int
    style: dict[str, Any]

    def lines(self, text: str) -> int:
        """About how many lines the text wraps to. Breaking between words wastes some of each."""
        return 1 if len(text) < self.width else math.ceil(len(text) / (_FILLED * self.width))

    def cells(self, first: int, size: int) -> list[Any]:
        if isinstance(self.values, Mixed):
            return self.values[first : first + size]
        values = self.values.slice(first, size)
        return (values.dictionary_decode() if pa.types.is_dictionary(values.type) else values).to_pylist()


def fitted_columns(columns: Mapping[str, Any], number_formats: Mapping[str, str]) -> list[SheetColumn]:
    fitted: list[SheetColumn] = []
    for heading, given in columns.items():
        if isinstance(given, Mixed):
            fitted.append(
                SheetColumn(heading, given, _WIDEST_MIXED, {"valign": "top", "align": "left", "text_wrap": True})
            )
            continue
        values = _array(given)
        if _is_number(values):
            fitted.append(_numbers(heading, values, number_formats.get(heading, "General")))
        else:
            fitted += _texts(heading, values if pa.types.is_dictionary(values.type) else _as_text(values))
    return fitted


def _array(values: Any) -> pa.Array:
    values = values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values
    return values if isinstance(values, pa.Array) else pa.array(values)


def _is_number(values: pa.Array) -> bool:
    if pa.types.is_integer(values.type):
        return all(abs(extreme or 0) < _EXACT for extreme in pc.min_max(values).as_py().values())
    return pa.types.is_floating(values.type)


def _as_text(values: pa.Array) -> pa.DictionaryArray:
    texts = pc.if_else(values, "yes", "no") if pa.types.is_boolean(values.type) else values.cast(pa.string())
    return texts.dictionary_encode()


def _numbers(heading: str, values: pa.Array, number_format: str) -> SheetColumn:
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_finite(values), values, None)
    style = {"num_format": number_format, "valign": "top", "align": "center"}
    # A number that is wider than its column shows as ####.
    digits = max(len(f"{extreme or 0:,.0f}") for extreme in pc.min_max(values).as_py().values())
    return SheetColumn(heading, values, _width(heading, digits + len(number_format.partition(".")[2]) + 1), style)


def _texts(heading: str, values: pa.DictionaryArray) -> Iterator[SheetColumn]:
    """Text that no cell can hold goes on in further columns."""
    texts = values.dictionary
    longest = pc.max(pc.utf8_length(texts)).as_py() or 0
    has_wide = longest > LONGEST_ANY_TEXT and pc.any(pc.match_substring_regex(texts, r"[^\x00-\x{FFFF}]")).as_py()
    step = LONGEST_ANY_TEXT if has_wide else _LONGEST_CELL
    # The text format keeps 007 from turning into 7 when its cell is edited.
    style = {"num_format": "@", "valign": "top", "align": "left", "text_wrap": longest >= _WIDEST}
    for first in range(0, max(longest, 1), step):
        piece = pa.DictionaryArray.from_arrays(values.indices, pc.utf8_slice_codeunits(texts, first, first + step))
        name = f"{heading} (part {first // step + 1})" if first else heading
        yield SheetColumn(name, piece, _width(name, longest), style)


def _width(heading: str, longest: int) -> int:
    """A heading wraps between its words."""
    word = max(map(len, heading.split()), default=0)
    return min(max(longest + 1, word + _FILTER_BUTTON, 2 * len(heading) // 3 + _FILTER_BUTTON), _WIDEST)


def if_stated(columns: Mapping[str, pa.ChunkedArray]) -> dict[str, pa.ChunkedArray]:
    """An empty column would only make the printed page smaller."""
    return {heading: values for heading, values in columns.items() if values.null_count < len(values)}
