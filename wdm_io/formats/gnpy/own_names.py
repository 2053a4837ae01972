"""The uids in a topology that `wdm export` wrote. They hold what GNPy has no field for: links, and their fibers."""

import re
from typing import NamedTuple

_LINE = re.compile(r"booster (\d{1,9}) of (.+) (east|west)", re.DOTALL)
_SPAN = re.compile(r"span \d+ in fiber \d+ of .+ (east|west)", re.DOTALL)
_DEGREE = re.compile(r"degree \d+ of .+", re.DOTALL)
_AMPLIFIER = re.compile(r"flat(?: (L|C\+L))?(?: NF (-?\d{1,2}(?:\.\d+)?))?")


class Line(NamedTuple):
    """One direction of one fiber of a link. East is from the link's source to its target."""

    link: str
    fiber: int
    west: bool

    def uid(self, part: str) -> str:
        """Of a part such as its "booster". The first word sets each apart from all that GNPy or a node names."""
        return f"{part} {self.fiber} of {self.link} {'west' if self.west else 'east'}"

    @property
    def degree(self) -> str:
        """The ROADM of its own that the fiber may have at the link's source."""
        return f"degree {self.fiber} of {self.link}"


class Amplifier(NamedTuple):
    """A variety in the exported library. Its name says what a topology cannot: its bands and its noise figure."""

    bands: tuple[str, ...] = ("C",)
    noise_figure_db: float | None = None  # None stands for `--noise-figure-db`

    @property
    def variety(self) -> str:
        bands = "" if self.bands == ("C",) else f" {'+'.join(self.bands)}"
        return f"flat{bands}" + ("" if self.noise_figure_db is None else f" NF {self.noise_figure_db:g}")


def amplifier_of(variety: str) -> Amplifier | None:
    match = _AMPLIFIER.fullmatch(variety)
    return Amplifier(tuple((match[1] or "C").split("+")), float(match[2]) if match[2] else None) if match else None


def states_own_noise(variety: str) -> bool:
    """Whether this is an exported amplifier that stands for nothing but its bands or a span's noise figure."""
    return amplifier_of(variety) not in (None, Amplifier())


def line_of(booster: str) -> Line | None:
    match = _LINE.fullmatch(booster)
    return Line(match[2], int(match[1]), match[3] == "west") if match else None


def is_span(uid: str) -> bool:
    return bool(_SPAN.fullmatch(uid))


def is_degree(uid: str) -> bool:
    return bool(_DEGREE.fullmatch(uid))
