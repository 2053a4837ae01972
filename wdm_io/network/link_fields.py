"""The fields of a link, from the data of its edge or of its two twins."""

import re
from functools import lru_cache
from typing import Any

from wdm_algos.errors import InputError
from wdm_io.raw import limits
from wdm_io.raw.document import Data
from wdm_io.raw.field_names import LINK_DATA, claims
from wdm_io.raw.text import quoted, split_names
from wdm_io.raw.values import is_missing, kilometres, text_of, whole


def link_fields(data: Data) -> dict[str, Any]:
    """The arguments of `Link` that the data state."""
    names = _claims(tuple(data))
    values = {field: data[name] for field, name in names.items() if not is_missing(data[name])}
    fields: dict[str, Any] = {"attributes": {name: data[name] for name in data if name not in names.values()}}
    if "length_km" in values:
        fields["length_km"] = kilometres(values["length_km"], names["length_km"])
    if "fibers" in values:
        fields["fibers"] = whole(values["fibers"], names["fibers"], 1)
        limits.FIBERS.check(fields["fibers"])
    if text := text_of(values.get("reserved")):
        fields["reserved"] = reserved_wavelengths(text)
    if text := text_of(values.get("srlg")):
        fields["srlg"] = tuple(dict.fromkeys(filter(None, map(str.strip, split_names(text)))))
    if text := text_of(values.get("wavelengths")):
        sizes = fields["wavelengths"] = fiber_sizes(text)
        if len(sizes) > 1 and fields.setdefault("fibers", len(sizes)) != len(sizes):
            cause = f"fibers is {fields['fibers']}, but wavelengths lists {len(sizes)} fibers"
            raise InputError(cause, "Give one number for all fibers, or one for each.")
    return fields


def merge_twins(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """A lightpath takes both directions, so what burdens either burdens the link."""
    for field in ("fibers", "wavelengths"):
        if field in first and field in second and first[field] != second[field]:
            cause = f"the two directions of this link differ in {field}"
            raise InputError(cause, "Give both the same, or make the graph undirected if they are separate links.")
    merged = second | first
    merged["reserved"] = tuple(sorted({*first.get("reserved", ()), *second.get("reserved", ())}))
    merged["srlg"] = tuple(dict.fromkeys(first.get("srlg", ()) + second.get("srlg", ())))
    if "length_km" in first and "length_km" in second:
        merged["length_km"] = max(first["length_km"], second["length_km"])
    if len(merged.get("wavelengths", ())) > 1:
        merged["fibers"] = len(merged["wavelengths"])
    return merged


@lru_cache(256)
def fiber_sizes(text: str) -> tuple[int, ...]:
    text = text.strip("; ")
    limits.FIBERS.check(text.count(";") + 1)
    if re.fullmatch(r"\d+(, ?[1-9]\d*)+", text):
        raise InputError(f"wavelengths is {quoted(text)}", "Part the fibers with semicolons: 40;40;20.")
    sizes = tuple(whole(part, "wavelengths", 1) for part in text.split(";"))
    limits.WAVELENGTHS.check(max(sizes))
    return sizes


@lru_cache(256)
def reserved_wavelengths(text: str) -> tuple[int, ...]:
    spans = []
    for part in filter(None, map(str.strip, re.split("[;,]", text))):
        match = re.fullmatch(r"(\d{1,30})(?:\.0+)?(?:\s*[-\u2013]\s*(\d{1,30}))?", part)
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InputError(f"reserved is {quoted(text)}", "Give wavelengths from 1 and rising ranges: 1-8;12.")
        spans.append((int(match[1]), int(match[2] or match[1])))
        limits.WAVELENGTHS.check(spans[-1][1])
    numbers: list[int] = []
    for first, last in sorted(spans):
        numbers += range(max(first, numbers[-1] + 1 if numbers else 1), last + 1)
    return tuple(numbers)


@lru_cache(256)
def _claims(names: tuple[str, ...]) -> dict[str, str]:
    return claims(names, LINK_DATA)
