"""JSON within the limits on size and depth, and its parts with their types checked."""

import json
import re
from typing import Any

import numpy as np

from wdm_algos.errors import InputError
from wdm_io.raw import limits

DEPTH = limits.XML_DEPTH._replace(what="levels of JSON or GML", cure="Nest fewer values.")
VALUES = limits.SHEET_CELLS._replace(what="values in JSON or GML", cure=limits.FILE_BYTES.cure)

_ALL_BUT_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++', re.DOTALL)


def parse_json(text: str, file: str) -> Any:
    # The objects take many times the memory of the text, so they are counted beforehand.
    VALUES.check(sum(map(text.count, ",[{")), file)
    limits.LINKS.check(max(text.count('"target":'), text.count('LineString"')), file)
    limits.NODES.check(text.count('Roadm"'), file)
    brackets = np.frombuffer(_ALL_BUT_BRACKETS.sub("", text).encode(), np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    DEPTH.check(int(np.cumsum(steps, dtype=np.int32).max(initial=0)), file)
    try:
        parsed = json.loads(text, parse_int=_integer, strict=False)
    except json.JSONDecodeError as error:
        cause = f"the JSON is cut off or broken ({error.msg.removesuffix(' at').lower()})"
        raise InputError(
            cause, "Save or copy the file again, or mend that line.", file, f"line {error.lineno}"
        ) from None
    if re.search(r"\\u[dD][89a-fA-F]", text) and re.search("[\ud800-\udfff]", json.dumps(parsed, ensure_ascii=False)):
        raise InputError(
            "a string holds half of a Unicode character", "Mend the escapes from \\ud800 to \\udfff.", file
        )
    return parsed


def objects(parent: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """The list of objects under this key, which is empty where the key is absent."""
    listed = parent.get(key)
    if listed is None or listed == [None]:
        return []
    if not isinstance(listed, list) or not all(isinstance(item, dict) for item in listed):
        raise InputError(f'"{key}" is no list of objects', f'Write it as "{key}": [{{...}}, {{...}}].')
    return listed


def inner(parent: dict[str, Any], *keys: str) -> dict[str, Any]:
    """The object at the end of these keys, or an empty one."""
    for key in keys:
        found = parent.get(key)
        parent = found if isinstance(found, dict) else {}
    return parent


def _integer(digits: str) -> int | str:
    """One too long for any number type can only be a name."""
    return int(digits) if len(digits) <= 30 else digits
