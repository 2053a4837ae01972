"""Lists in one cell, as people and programs write them."""

import re
from collections.abc import Callable

from wdm_io.raw.text import split_names

_BRACKETS = re.compile(r"\s*(?:\[([^][]*)\]|\(([^()]*)\)|\{([^{}]*)\})\s*")
_QUOTED = r"""'([^']*)'|"([^"]*)\""""
_NOTHING = {"", "none", "nil", "null", "n/a", "nan", "no", "-", "set()", "no group", "no srlg"}
# What may stand between the steps of a route, the likeliest first.
_STEPS = (
    r"<?(?:-{1,3}|={1,2}|\u2013|\u2014)?>{1,2}|[\u2192\u21d2\u2194\u27f6]",
    r"\|",
    ";",
    ",",
    r"\s[-\u2013\u2014]+\s",
)
_TIGHT_STEPS = (r"[-\u2013\u2014]+", "/", r"\s+")


def bracketed(text: str) -> list[str] | None:
    """The items of `[a, b]`, `('a', 'b')` or NumPy's `[1 2]`. None for any other text."""
    found = _BRACKETS.fullmatch(text)
    if not found:
        return None
    inner = found[found.lastindex or 0].strip()
    if inner and not re.sub(_QUOTED, "", inner).strip(",; \n"):
        return [single or double for single, double in re.findall(_QUOTED, inner)]
    parts = re.split(r"\s+" if re.fullmatch(r"[\d.\s]+", inner) else "[;,|]", inner)
    return [part.strip().strip("'\"") for part in parts if part.strip()]


def items(text: str) -> list[str]:
    """The things of an unordered list. "none" is no thing."""
    parts = [text] if text.isalnum() else bracketed(text)
    if parts is None:
        pieces = [piece for part in split_names(text) for piece in re.split("[,|\r\n]", part)]
        parts = [item for piece in pieces for item in _or_itself(piece.strip())]
    return [part for part in parts if part.casefold() not in _NOTHING]


def steps(text: str, known: Callable[[str], bool]) -> list[str]:
    """The names along a route, parted by whatever leaves only `known` names. Failing that, by what leaves most."""
    plain = split_names(text, ">")
    if all(map(known, plain)):
        return plain
    if text.casefold() in _NOTHING | {"auto", "any"}:
        return []
    if (listed := bracketed(text)) is not None:
        return steps(listed[0], known) if len(listed) == 1 else listed
    readings = [plain, *([part.strip() for part in re.split(mark, text)] for mark in (*_STEPS, *_TIGHT_STEPS))]
    return max(readings, key=lambda names: sum(map(known, names)) / len(names))


def _or_itself(text: str) -> list[str]:
    inner = bracketed(text)
    return [text] if inner is None else inner
