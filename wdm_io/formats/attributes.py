"""The data of nodes and edges, as several graph formats read and write them."""

import json
import math
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from wdm_io.raw.document import Data
from wdm_io.raw.values import plain_number, text_of, truth

_WHOLE = ("int", "integer", "long", "short", "byte")
_HEXADECIMAL = re.compile(r"\s*[+-]?0x[0-9a-f]+(\.[0-9a-f]*)?p[+-]?\d{1,4}\s*", re.IGNORECASE | re.ASCII)


def typed(text: str, kind: str) -> Any:
    """The value that an XML attribute's declared type promises, or the text where it is no such value."""
    if kind == "boolean":
        return text if (value := truth(text)) is None else value
    if kind in _WHOLE and (digits := re.fullmatch(r"\s*([+-]?\d{1,30})(\.0*)?\s*", text)):
        return int(digits[1])
    if kind in (*_WHOLE, "float", "double"):
        if re.fullmatch(r"\s*[+-]?(nan|inf|infinity)\s*", text, re.IGNORECASE | re.ASCII):
            return float(text)
        if _HEXADECIMAL.fullmatch(text):  # as graph-tool writes floats
            try:
                return float.fromhex(text)
            except (OverflowError, ValueError):
                return text
        return text if (number := plain_number(text)) is None else number
    if kind in ("vector_float", "vector_double"):
        return [typed(part.strip(), "double") for part in text.split(",")]
    return text


def flat(nested: Mapping[str, Any], prefix: str = "") -> Data:
    """Attributes have no parts: {"a": {"b": 1}} gives `a_b`, and a list of objects or lists stays as JSON text."""
    data: Data = {}
    for name, value in nested.items():
        if isinstance(value, dict):
            data |= flat(value, f"{prefix}{name}_")
        elif isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
            data[prefix + name] = json.dumps(value, ensure_ascii=False)
        elif value is not None and value != [None]:
            data[prefix + name] = value
    return data


def default_characters(defaults: Data, elements: Iterable[object]) -> int:
    """What the defaults of attributes come to, once each of these nodes or edges has them."""
    each = sum(len(name) + len(text_of(value)) for name, value in defaults.items())
    return each and each * sum(1 for _ in elements)


def name_of(value: Any) -> str:
    """An id as text. NetworkX writes a node that is a tuple as a list."""
    return str(tuple(value)) if isinstance(value, list) else "" if isinstance(value, dict) else text_of(value)


def finite(value: Any) -> float | None:
    """The number that this is, or that it spells."""
    return None if isinstance(value, bool | list | dict) else plain_number(text_of(value))


def writable(data: Data, reserved: Collection[str]) -> Data:
    """Without NaN and infinities. An attribute whose name the format keeps for itself moves to `input_NAME`."""
    return {
        f"input_{name}" if name in reserved else name: value
        for name, value in data.items()
        if value is not None and not (isinstance(value, float) and not math.isfinite(value))
    }


def take_colour(data: Data) -> tuple[int, ...] | None:
    """Take the colour out of drawn data, where it is `r`, `g` and `b`, or `color`."""
    if all(part in data for part in "rgb"):
        return tuple(data.pop(part) for part in "rgb")
    return tuple(colour_parts(data.pop("color")).values()) if colour_parts(data.get("color")) else None


def colour_parts(colour: Any) -> Data:
    """`r`, `g` and `b` of "#rrggbb"."""
    match = re.fullmatch("#([0-9a-fA-F]{6})(?:[0-9a-fA-F]{2})?", str(colour))
    return dict(zip("rgb", bytes.fromhex(match[1]), strict=True)) if match else {}
