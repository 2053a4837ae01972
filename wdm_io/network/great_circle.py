"""Distances on Earth."""

import numpy as np

from wdm_algos.model import Array

EARTH_RADIUS_KM = 6371.0088


def great_circles(first: Array, second: Array) -> Array:
    """The km between rows of a longitude and a latitude. NaN gives NaN."""
    east, north, other_north = map(np.radians, (second[:, 0] - first[:, 0], first[:, 1], second[:, 1]))
    half = np.sin((other_north - north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * np.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(half, 0, 1)))
