"""The tuning ranges of a table of modes: as two ends, as one range, or as a band, and in THz, GHz or nm."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pyarrow as pa

from wdm_algos.errors import InputError
from wdm_algos.model import Mode
from wdm_algos.model.bands import BORDER_THZ, HIGHEST_THZ, LOWEST_THZ
from wdm_io.raw.band_names import bands_in
from wdm_io.raw.doubtful_names import column_option
from wdm_io.raw.field_names import UNREAD
from wdm_io.raw.frequencies import frequency_in
from wdm_io.raw.table import Column
from wdm_io.raw.text import quoted
from wdm_io.raw.values import is_missing, truth

ENDS, TWIN = ("min_thz", "max_thz"), "l_band_twin"
_BANDS = {("C",): (BORDER_THZ, HIGHEST_THZ), ("L",): (LOWEST_THZ, BORDER_THZ), ("C", "L"): (LOWEST_THZ, HIGHEST_THZ)}
_TO = re.compile(r"\s*(?:[-\u2013\u2014~\u2026]|to|bis|\.{2,3})\s*")
_EDGE_GHZ = 6.25  # blocks begin and end at multiples of this
_CURE = "Write a frequency such as 191.3 THz, or a wavelength such as 1567.13 nm."


def tuning_in(fields: Mapping[str, Column], row: int) -> dict[str, Any]:
    """The arguments of `Mode` that a row states. Its two ends go before a range or a band."""
    texts = {field: fields[field].texts[row].as_py() for field in (*ENDS, "tuning_range", TWIN) if field in fields}
    cells = {field: text for field, text in texts.items() if not is_missing(text)}
    stated: dict[str, Any] = {}
    if text := cells.get("tuning_range"):
        stated |= zip(ENDS, _range(text, fields["tuning_range"].name), strict=True)
    ends = {field: _edge(cells[field], fields[field].name) for field in ENDS if field in cells}
    for field, (thz, in_nm) in ends.items():
        # The shortest wavelength is the highest frequency.
        if len(ends) == 2:
            is_swapped = all(in_nm for _, in_nm in ends.values()) and ends["min_thz"] > ends["max_thz"]
        else:
            is_swapped = in_nm and not re.search("(?i)hz|freq", fields[field].name)
        stated[ENDS[ENDS.index(field) ^ is_swapped]] = thz
    if text := cells.get(TWIN):
        if (has_twin := truth(text)) is None:
            raise InputError(f"{fields[TWIN].name} is {quoted(text)}", "Write yes or no.")
        stated[TWIN] = has_twin
    return stated


def tuning_columns(modes: Sequence[Mode]) -> dict[str, pa.Array]:
    """Only those that some mode states."""
    columns = {name: pa.array([getattr(mode, name) for mode in modes], pa.float64()) for name in ENDS}
    twins = [bool(mode.l_band_twin) for mode in modes]
    has_ends = any(column.null_count < len(modes) for column in columns.values())
    return (columns if has_ends else {}) | ({TWIN: pa.array(twins)} if any(twins) else {})


def _range(text: str, name: str) -> Sequence[float]:
    cure = "Write a range such as 191.3-196.1 THz, or a band: C, L or C+L."
    cure += f" If it is neither, give {column_option(UNREAD, name)}."
    try:
        if not re.search(r"\d", text):
            return _BANDS[bands_in(text)]
        if len(ends := _TO.split(re.sub(r"^\D*|\)$", "", text))) == 2:
            return sorted(_edge(end, name)[0] for end in ends)
    except InputError:
        pass
    raise InputError(f"{name} is {quoted(text)}", cure)


def _edge(text: str, name: str) -> tuple[float, bool]:
    """In THz, and whether it was written as a wavelength, which is rounded and so moves to any edge near it."""
    try:
        ghz, tolerance = frequency_in(text, name, bare_is_itu=False)
    except InputError as error:
        raise InputError(error.cause, _CURE) from None
    in_nm, nearest = tolerance > 1, round(ghz / _EDGE_GHZ) * _EDGE_GHZ
    return round((nearest if in_nm and abs(nearest - ghz) <= tolerance else ghz) / 1000, 9), in_nm
