"""Where the labels of links go: on or beside their lines, and clear of nodes and of each other.

Points are complex numbers, with y pointing down as in yEd.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array

_RATIOS = (0.5, 0.35, 0.65, 0.2, 0.8)
_MOST_SEGMENTS = 3  # of a line with many bends, only the longest are tried
_CLEARANCE = 3.0
_LETTER, _LINE, _PADDING = 0.58, 1.2, 4.0  # yEd's usual font: the first two are shares of its size


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, centre: complex, size: complex) -> "Box":
        low, high = centre - size / 2, centre + size / 2
        return cls(low.real, low.imag, high.real, high.imag)

    @classmethod
    def holding(cls, boxes: Iterable["Box"]) -> "Box":
        left, top, right, bottom = zip(*boxes, strict=True)
        return cls(min(left), min(top), max(right), max(bottom))

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.top + self.bottom) / 2

    @property
    def size(self) -> complex:
        return complex(self.right - self.left, self.bottom - self.top)

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


class Place(NamedTuple):
    """A label at `ratio` of one segment of its line, with its centre `offset` to the right of it."""

    text: str
    segment: int
    ratio: float
    offset: float
    box: Box


def text_size(text: str, font_size: float) -> complex:
    lines = text.split("\n")
    return complex(max(map(len, lines)) * _LETTER, len(lines) * _LINE) * font_size + complex(_PADDING, _PADDING)


def place_labels(
    lines: Sequence[Sequence[complex]], wordings: Sequence[Sequence[str]], taken: Sequence[Box], font_size: float
) -> list[Place | None]:
    """For each line, the first of its wordings that has room, or None. Short lines have least, and choose first."""
    boxes = np.array(taken, np.float64).reshape(-1, 4)
    segments = np.array([pair for line in lines for pair in pairwise(line)], np.complex128).reshape(-1, 2)
    owner = np.array([number for number, line in enumerate(lines) for _ in line[1:]])
    places: list[Place | None] = [None] * len(lines)
    for number in sorted(range(len(lines)), key=lambda at: sum(abs(b - a) for a, b in pairwise(lines[at]))):
        # A label on its line is plainly that line's, so a shorter one there is better than a longer one beside it.
        ways = [*product(wordings[number], (0,)), *product(wordings[number][-1:], (1, -1))]
        if not (tried := [each for text, side in ways for each in _candidates(lines[number], text, side, font_size)]):
            continue
        spots = np.array([each.box for each in tried])
        # On another line, a label might be taken for that one's. It surely is, unless it lies on its own line too.
        crossings = _crossed(spots, segments[owner != number]).sum(axis=1)
        misleads = (crossings > 0) & [bool(each.offset) for each in tried]
        if len(free := np.flatnonzero(~_overlap(spots, boxes).any(axis=1) & ~misleads)):
            best = free[np.argmin(crossings[free])]
            places[number], boxes = tried[best], np.vstack([boxes, spots[best]])
    return places


def _candidates(line: Sequence[complex], text: str, side: int, font_size: float) -> Iterator[Place]:
    size = text_size(text, font_size)
    longest = sorted(enumerate(pairwise(line)), key=lambda each: -abs(each[1][1] - each[1][0]))[:_MOST_SEGMENTS]
    for (segment, (start, end)), ratio in product(longest, _RATIOS):
        if not (length := abs(end - start)):
            continue
        along = (end - start) / length
        offset = side * round(_extent(size, 1j * along) / 2 + 2 * _CLEARANCE)
        centre = start + (end - start) * ratio + 1j * along * offset
        # The ratio may count for the label's centre, or for its slide from end to end. The box holds both.
        slid = centre + along * min(_extent(size, along), length) * (0.5 - ratio)
        yield Place(text, segment, ratio, offset, Box.holding((Box.around(centre, size), Box.around(slid, size))))


def _extent(size: complex, direction: complex) -> float:
    return abs(size.real * direction.real) + abs(size.imag * direction.imag)


def _overlap(first: Array, second: Array) -> Array:
    near = (first[:, None, :2] < second[:, 2:] + _CLEARANCE) & (second[:, :2] < first[:, None, 2:] + _CLEARANCE)
    return np.asarray(near.all(axis=2))


def _crossed(boxes: Array, segments: Array) -> Array:
    """A segment crosses a box unless one of three axes parts them: x, y, or the normal of the segment."""
    low, high = boxes[:, :1] + 1j * boxes[:, 1:2], boxes[:, 2:3] + 1j * boxes[:, 3:]
    size, span = high - low, segments[:, 1] - segments[:, 0]
    gap = low + high - segments.sum(axis=1)  # twice that between their centres
    beside = abs((gap * span.conj()).imag) >= size.real * abs(span.imag) + size.imag * abs(span.real)
    return ~beside & (abs(gap.real) < size.real + abs(span.real)) & (abs(gap.imag) < size.imag + abs(span.imag))
