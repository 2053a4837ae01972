"""The uids in a topology that `wdm export` wrote. They hold what GNPy has no field for: links, and their fibers."""

import re
from typing import NamedTuple

_LINE = re.compile(r"booster (\d{1,9}) of (.+) (east|west)", re.DOTALL)
_DEGREE = re.compile(r"degree \d+ of .+", re.DOTALL)


class Line(NamedTuple):
    """One direction of one fiber of a link. East is from the link's source to its target."""

    link: str
    fiber: int
    west: bool

    def uid(self, part: str) -> str:
        """Of its "booster", "fiber" or "joint". The first word sets each apart from all that GNPy or a node names."""
        return f"{part} {self.fiber} of {self.link} {'west' if self.west else 'east'}"

    @property
    def degree(self) -> str:
        """The ROADM of its own that the fiber may have at the link's source."""
        return f"degree {self.fiber} of {self.link}"


def line_of(booster: str) -> Line | None:
    match = _LINE.fullmatch(booster)
    return Line(match[2], int(match[1]), match[3] == "west") if match else None


def is_degree(uid: str) -> bool:
    return bool(_DEGREE.fullmatch(uid))
