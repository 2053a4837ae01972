"""Moving the nodes of a drawing off each other."""

import math
from collections import defaultdict

import numpy as np

from wdm_algos.model import Array

_MOST_ONE_BY_ONE = 20_000
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def apart(points: Array, gap: float) -> Array:
    """Points near these, of which no two are closer than `gap`."""
    if len(points) <= _MOST_ONE_BY_ONE:
        return _along_spirals(points, gap)
    return gap * _on_grid(points / gap) if _may_touch(points / gap) else points


def _along_spirals(points: Array, gap: float) -> Array:
    """Move each node that is too near an earlier one outward along a spiral, to the first free spot."""
    cells: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    turns: dict[tuple[int, int], int] = defaultdict(int)

    def is_free(x: float, y: float) -> bool:
        near = (cells.get((int(x // gap) + dx, int(y // gap) + dy), ()) for dx in (-1, 0, 1) for dy in (-1, 0, 1))
        return all(math.dist((x, y), other) >= gap for cell in near for other in cell)

    spots = []
    for home_x, home_y in points.tolist():
        x, y, home, tries = home_x, home_y, (int(home_x // gap), int(home_y // gap)), 0
        while not is_free(x, y):
            # The steps lengthen, so that a node gets out of a large crowd in few tries.
            tries += 1
            turns[home] += 1 + tries**2 // 100
            radius, angle = gap * math.sqrt(1 + turns[home] / 4), turns[home] * _GOLDEN_ANGLE
            x, y = home_x + radius * math.cos(angle), home_y + radius * math.sin(angle)
        cells[int(x // gap), int(y // gap)].append((x, y))
        spots.append((x, y))
    return np.array(spots).reshape(-1, 2)


def _may_touch(points: Array) -> bool:
    """Two points less than 1 apart share a square of side 2 in one of four staggered grids."""
    for shift in ((0, 0), (0, 1), (1, 0), (1, 1)):
        squares = np.sort((points + shift) // 2 @ (2.0**26, 1))
        if not np.diff(squares).all():
            return True
    return False


def _on_grid(points: Array) -> Array:
    """Whole coordinates, all different, in the same order: crowds widen over the columns, and then along them."""
    height = 2 * math.isqrt(len(points))  # the most in a column
    column, row = np.empty((2, len(points)), np.int64)
    # Ties are shuffled, so that a vertical line widens evenly instead of being cut into lengths.
    order = np.lexsort((np.arange(len(points)) * _GOLDEN_ANGLE % 1, points[:, 0]))
    column[order] = _distinct(np.round(points[order, 0] * height).astype(np.int64)) // height
    order = np.lexsort((points[:, 1], column))
    floor = column[order] << 32  # so that no column pushes on the next
    row[order] = _distinct(floor + np.round(points[order, 1]).astype(np.int64)) - floor
    return np.column_stack([column, row]).astype(np.float64)


def _distinct(rising: Array) -> Array:
    """Strictly rising whole numbers: the mean of pushing the crowded ones up and of pushing them down."""
    rank = np.arange(len(rising))
    slack = rising - rank
    return (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) // 2 + rank
