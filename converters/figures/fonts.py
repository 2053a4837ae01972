"""Users' names as text in a figure: short, printable, and in fonts that have their characters."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from converters.figures.paper import INK, NAME_SIZE
from wdm_algos.notes import Caution
from wdm_io.raw.text import printable, some, tidy

_PLACEHOLDERS = "Last Resort"  # Matplotlib's font of boxes, which claims every character
_NOT_IN_XML = dict.fromkeys((0xFFFE, 0xFFFF), "\ufffd")


class Lettering(NamedTuple):
    font: FontProperties
    notes: list[str]

    @property
    def as_keywords(self) -> dict[str, Any]:
        """For a `Text`, which then shows "$" and "_" as they are."""
        return {"fontproperties": self.font, "color": INK, "parse_math": False, "usetex": False}

    def width(self, text: str) -> float:
        return text_to_path.get_text_width_height_descent(text, self.font, ismath=False)[0]


def short_name(name: str, most: int) -> str:
    """A long one loses its middle, since names often differ only at their ends."""
    name, tail = printable(tidy(name)).translate(_NOT_IN_XML), most // 3
    return name if len(name) <= most else f"{name[: most - tail - 1]}…{name[-tail:]}"


def fonts_for(names: Sequence[str]) -> Lettering:
    """The font in force, and after it any installed ones that have the characters which it lacks."""
    families, missing = list(matplotlib.rcParams["font.family"]), set("".join(names))
    for family in families:
        missing -= _characters(font_manager.findfont(FontProperties(family=[family])), missing)
    for entry in sorted(font_manager.fontManager.ttflist, key=lambda entry: (entry.name, entry.fname)):
        is_plain = entry.style == "normal" and entry.weight in (400, "normal")
        is_offered = missing and is_plain and not entry.name.startswith(_PLACEHOLDERS)
        if is_offered and (found := _characters(entry.fname, missing)):
            families.append(entry.name)
            missing -= found
    notes: list[str] = []
    if missing:
        which = some([name for name in names if not missing.isdisjoint(name)], 3)
        cure = f"Install one, such as Noto Sans, and delete Matplotlib's list of fonts in {matplotlib.get_cachedir()}."
        notes.append(Caution(f"No font here has all characters of {which}, so a PDF or PNG shows boxes. {cure}"))
    return Lettering(FontProperties(family=families, size=NAME_SIZE), notes)


def _characters(file: str, wanted: set[str]) -> set[str]:
    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # it was removed or damaged after Matplotlib had listed it
        return set()
    return {character for character in wanted if font.get_char_index(ord(character))}
