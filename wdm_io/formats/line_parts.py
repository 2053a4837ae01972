"""The two ends of a line that is stored in parts. Map programs keep the parts in any order and direction."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wdm_io.formats.geography import Point, great_circles, line_km

_DIGITS = 5  # of a degree, about a metre: points that agree in these are one place
_SLIP_KM = 0.1  # a gap up to this is a slip in drawing
_MOST_ENDS = 200  # closing gaps compares every two loose ends


class Ends(NamedTuple):
    first: Point
    last: Point
    sure: bool = True  # the parts make one line, without a branch or a wide gap


def rounded(point: Point) -> Point:
    return round(point[0], _DIGITS) + 0.0, round(point[1], _DIGITS) + 0.0


def ends_of(parts: Sequence[Sequence[Point]]) -> Ends:
    """The line runs in the direction in which most of it was drawn."""
    tips = [(rounded(part[0]), rounded(part[-1])) for part in parts]
    if all(before[1] == after[0] for before, after in pairwise(tips)):
        return Ends(parts[0][0], parts[-1][-1])
    uses = Counter(tip for pair in tips for tip in pair)
    loose = [tip for tip, count in uses.items() if count % 2]
    pieces = _Pieces(tips)
    if len(loose) != 2 * pieces.count or len(loose) > _MOST_ENDS or max(uses.values()) > 2:
        first, last, sure = *_far_apart(loose or list(uses)), False
    else:
        first, last, sure = _after_closing_gaps(loose, pieces)
    onward = sum(line_km([first, head]) - line_km([first, tail]) for tail, head in tips)
    exact = {rounded(point): point for part in parts for point in (part[0], part[-1])}
    return Ends(exact[first], exact[last], sure) if onward >= 0 else Ends(exact[last], exact[first], sure)


class _Pieces:
    """Which points hang together: a union-find."""

    def __init__(self, tips: list[tuple[Point, Point]]) -> None:
        self.parent = {tip: tip for pair in tips for tip in pair}
        self.count = len(self.parent)
        for pair in tips:
            self.join(*pair)

    def join(self, first: Point, second: Point) -> bool:
        """False if they hung together already."""
        first, second = self._root(first), self._root(second)
        self.parent[first] = second
        self.count -= first != second
        return first != second

    def _root(self, point: Point) -> Point:
        while self.parent[point] != point:
            self.parent[point] = self.parent[self.parent[point]]
            point = self.parent[point]
        return point


def _after_closing_gaps(loose: list[Point], pieces: _Pieces) -> Ends:
    """The narrowest gaps between pieces are closed first, until two loose ends are left."""
    points, left, widest = np.array(loose), dict.fromkeys(loose), 0.0
    firsts, seconds = np.triu_indices(len(loose), 1)
    gaps = great_circles(points[firsts], points[seconds])
    for pair in np.argsort(gaps, kind="stable").tolist():
        first, second = loose[firsts[pair]], loose[seconds[pair]]
        if first in left and second in left and pieces.join(first, second):
            del left[first], left[second]
            widest = gaps[pair].item()
    first, last = _far_apart(list(left))
    return Ends(first, last, widest <= _SLIP_KM and len(left) == 2)


def _far_apart(points: list[Point]) -> tuple[Point, Point]:
    rows = np.array(points)
    last = int(np.argmax(great_circles(rows[:1], rows)))
    return points[int(np.argmax(great_circles(rows[last : last + 1], rows)))], points[last]
