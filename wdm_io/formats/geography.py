"""Distances on Earth, and whether the points of a file lie on it."""

from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wdm_io.formats.attributes import finite
from wdm_io.raw.document import Document
from wdm_io.raw.field_names import LINK_DATA, claims
from wdm_io.raw.values import located, on_earth

EARTH_RADIUS_KM = 6371.0088
Point = tuple[float, float]  # longitude and latitude, or x and y
# A cable's length over the great circle. Lengths measured in the units of a drawing give about 0.01.
_LIKELY_DETOUR = 0.5, 4.0


def great_circles(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """The km between rows of a longitude and a latitude. NaN gives NaN."""
    east, north, other_north = map(np.radians, (second[:, 0] - first[:, 0], first[:, 1], second[:, 1]))
    half = np.sin((other_north - north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * np.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(half, 0, 1)))


def line_km(points: Sequence[Point]) -> float:
    rows = np.array(points, np.float64)
    return float(great_circles(rows[:-1], rows[1:]).sum())


def point_of(pair: Any) -> Point | None:
    """The first two numbers of a list. A third is a height."""
    if not isinstance(pair, list) or len(pair) < 2:
        return None
    first, second = finite(pair[0]), finite(pair[1])
    return None if first is None or second is None else (float(first), float(second))


def place_sites(document: Document, points: Mapping[str, Point]) -> None:
    """Some formats do not say what their points are. They are degrees if the links' lengths bear that out."""
    if not any(any(point) for point in points.values()):
        return
    detours = []
    if all(on_earth(*point) for point in points.values()):
        for edge in document.edges[:1000]:
            with located(document.file, edge.place):
                length = finite(edge.data.get(claims(edge.data, LINK_DATA).get("length_km", "")))
            ends = points.get(edge.source), points.get(edge.target)
            if length and ends[0] and ends[1] and (direct := line_km([ends[0], ends[1]])):
                detours.append(length / direct)
    degrees = detours and _LIKELY_DETOUR[0] <= median(detours) <= _LIKELY_DETOUR[1]
    for site in document.sites:
        for name, value in zip(("longitude", "latitude") if degrees else "xy", points.get(site.id, ()), strict=False):
            site.data.setdefault(name, value)
