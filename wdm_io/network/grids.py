"""Grids of wavelengths or slots, and how the numbers of one become those of another."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array, Options
from wdm_algos.model.options import GRIDS, MAX_WAVELENGTHS, GridName

USUAL_SPACING = float(GRIDS["fixed"]["spacing_ghz"])
FIRST_THZ = "first_thz"  # the attribute of a link whose wavelength 1 is not at the usual frequency
_DIGITS = 6  # of a step: what lies beyond is the noise of floating point


class Grid(NamedTuple):
    spacing_ghz: float
    first_thz: float

    @classmethod
    def of(cls, options: Options) -> "Grid":
        return cls(float(options.spacing_ghz), float(options.first_thz))

    @classmethod
    def usual(cls, spacing_ghz: float, first_thz: float | None = None) -> "Grid":
        """Unless stated, it begins where a plan with this spacing does by default."""
        kind: GridName = "flex" if spacing_ghz <= GRIDS["flex"]["spacing_ghz"] else "fixed"
        return cls(spacing_ghz, first_thz or float(Options(grid=kind, spacing_ghz=spacing_ghz).first_thz))

    def fields(self) -> dict[str, float]:
        """What a link must state to be read on this grid."""
        origin = {} if self == Grid.usual(self.spacing_ghz) else {FIRST_THZ: self.first_thz}
        return {"spacing_ghz": self.spacing_ghz, **origin}

    def lower_edges(self, numbers: Array, other: "Grid") -> Array:
        """Where these wavelengths begin, in steps from the beginning of the other grid."""
        ghz = 1000 * (self.first_thz - other.first_thz) + (numbers - 1.5) * self.spacing_ghz
        return (ghz / other.spacing_ghz + 0.5).clip(-1e9, 1e9).round(_DIGITS)


C_GRID = Grid.usual(float(GRIDS["flex"]["spacing_ghz"]))
BAND_GRID = C_GRID._replace(first_thz=186.10625)  # that of a plan in which a link offers the L band


def step_name(options: Options) -> str:
    return "slot" if options.grid == "flex" else "wavelength"


def same_width(size: int, old: Grid, new: Grid) -> int:
    """The whole steps of the new grid in a fiber of `size` old ones."""
    return math.floor(round(min(size * old.spacing_ghz / new.spacing_ghz, 1e9), _DIGITS))


@lru_cache(256)
def overlapped(numbers: tuple[int, ...], old: Grid, new: Grid) -> tuple[int, ...]:
    """The steps of the new grid that these of the old one touch."""
    wavelengths = np.array(numbers, np.float64)
    edges = np.floor(old.lower_edges(wavelengths, new)), np.ceil(old.lower_edges(wavelengths + 1, new))
    opened, closed = (
        np.bincount(each.clip(0, MAX_WAVELENGTHS).astype(int), None, MAX_WAVELENGTHS + 1) for each in edges
    )
    return tuple((np.flatnonzero(np.cumsum(opened - closed)) + 1).tolist())
