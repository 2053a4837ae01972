"""The spectrum of a plan as rectangles: across by wavelength, and down by link, direction and fiber.

Wavelength `w` runs from `w - 0.5` to `w + 0.5`, and likewise link `n` of links.parquet, from 1.
"""

from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wdm_algos.model import PROTECTION, Array, Plan
from wdm_algos.model.fibers import fiber_counts
from wdm_algos.model.kept import staying_lightpaths
from wdm_io.network.band_grid import SLOTS


class Use(IntEnum):
    """In the order of painting: a later one covers an earlier one."""

    FREE = 0
    RESERVED = 1
    ABSENT = 2  # beyond the fiber's last wavelength, between the bands, or in a band that the link lacks
    WORKING = 3
    DEDICATED = 4
    SHARED = 5
    KEPT = 6


class Cells(NamedTuple):
    rectangles: dict[Use, Array]  # left, top, right, bottom
    rows: Array  # how many each link has: one for each fiber, or two in a directed plan
    width: int  # the wavelengths of the widest fiber


def spectrum_cells(plan: Plan) -> Cells:
    links, ways = plan.network.links, 2 if plan.options.directed else 1
    fibers = fiber_counts(plan.network)
    rows, width = fibers * ways, max((size for link in links for size in link.wavelengths), default=1)

    def in_rows(link: Array, row: Array, first: Array, last: Array) -> Array:
        return np.column_stack([first, link + 1 + row / rows[link], last + 1, link + 1 + (row + 1) / rows[link]]) - 0.5

    def in_links(runs: list[Array]) -> Array:
        """`runs` has the first and last wavelengths for each link."""
        link = np.repeat(np.arange(1, len(links) + 1), list(map(len, runs))) if runs else np.zeros(0)
        first, last = np.concatenate([np.zeros((0, 2)), *runs]).T
        return np.column_stack([first, link, last + 1, link + 1]) - 0.5

    tops = [max(link.wavelengths, default=0) for link in links]
    sizes = np.array([size for link in links for size in link.wavelengths * ways], np.int64)
    row_link = np.repeat(np.arange(len(links)), rows)
    row = np.arange(len(sizes)) - (rows.cumsum() - rows)[row_link]
    lacking = [_runs(_lacking(link.bands) if plan.network.offers_l_band else (), width) for link in links]
    rectangles = {
        Use.FREE: in_links([np.array([(1, top)])[: top > 0] for top in tops]),
        Use.RESERVED: in_links(
            [
                _runs(_reserved(link.reserved, link.bands) if plan.network.offers_l_band else link.reserved, top)
                for link, top in zip(links, tops, strict=True)
            ]
        ),
        Use.ABSENT: np.concatenate(
            [in_links(lacking), in_rows(row_link, row, sizes + 1, np.full_like(sizes, width))[sizes < width]]
        ),
    }
    arcs = plan.paths.items
    hop_row = plan.fiber - 1 + (arcs & 1) * (ways - 1) * fibers[arcs >> 1]
    blocks = in_rows(arcs >> 1, hop_row, plan.wavelength, plan.wavelength + plan.hop_slots - 1)
    kinds = [staying_lightpaths(plan)[plan.hop_path], plan.hop_shared, plan.hop_path & 1 == PROTECTION]
    uses = np.select(kinds, [Use.KEPT, Use.SHARED, Use.DEDICATED], Use.WORKING)
    for use in (Use.WORKING, Use.DEDICATED, Use.SHARED, Use.KEPT):
        # Only backups share a block.
        own = blocks[uses == use]
        rectangles[use] = np.unique(own, axis=0) if plan.hop_shared[uses == use].any() else own
    return Cells(rectangles, rows, width)


def sampled(cells: Cells, across: Array, down: Array) -> Array:
    """The `Use` at each of these ascending places, as [down, across]."""
    image = np.full((len(down), len(across)), Use.ABSENT, np.uint8)
    for use, rectangles in cells.rectangles.items():
        (left, right), (top, bottom) = across.searchsorted(rectangles.T[::2]), down.searchsorted(rectangles.T[1::2])
        corners = np.zeros((len(down) + 1, len(across) + 1), np.int32)
        for row, column, sign in ((top, left, 1), (top, right, -1), (bottom, left, -1), (bottom, right, 1)):
            np.add.at(corners, (row, column), sign)
        image[corners.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0] = use
    return image


@lru_cache(8)
def _lacking(bands: tuple[str, ...]) -> tuple[int, ...]:
    """On the grid of two bands, the slots that a link with these does not have."""
    offered = {slot for band in bands or "C" for slot in SLOTS[band]}
    return tuple(slot for slot in range(1, SLOTS["C"].stop) if slot not in offered)


@lru_cache(256)
def _reserved(reserved: tuple[int, ...], bands: tuple[str, ...]) -> tuple[int, ...]:
    """On that grid, a link lists what it lacks as reserved too."""
    return tuple(sorted(set(reserved).difference(_lacking(bands))))


@lru_cache(256)
def _runs(wavelengths: tuple[int, ...], top: int) -> Array:
    """The first and the last of each run of these ascending numbers, up to `top`."""
    numbers = np.array([number for number in wavelengths if number <= top], np.int64)
    return np.column_stack([numbers[np.diff(numbers, prepend=-1) != 1], numbers[np.diff(numbers, append=-1) != 1]])
