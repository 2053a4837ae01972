"""Where the nodes stand on the page's map."""

import numpy as np

from wdm_algos.model import Array, Network
from wdm_io.drawing.layout import node_positions

_POLAR = 85.0  # degrees of latitude; Mercator's map has no poles


def map_places(network: Network) -> tuple[Array, int]:
    """x and y for each node, and how many nodes have coordinates if the map is geographic, or else 0.

    The drawings in the GraphML files move near nodes apart. This map can be zoomed, so it keeps them where they are.
    """
    degrees = np.array([(node.longitude, node.latitude) for node in network.nodes], np.float64).reshape(-1, 2)
    located = np.flatnonzero(np.isfinite(degrees).all(axis=1))
    spots, first = np.unique(_mercator(degrees[located]) if len(located) else [], return_index=True)
    if len(spots) < 2 or len(located) < len(degrees) / 4:
        return np.nan_to_num(node_positions(network), posinf=0, neginf=0), 0
    places = np.zeros(len(degrees), complex)
    if len(spots) < len(degrees):
        # A node without coordinates, or on another's spot, takes its place from the drawing, scaled to fit the map.
        drawn = node_positions(network, as_drawn=False) @ (1, 1j)
        places = np.polyval(np.polyfit(drawn[located[first]], spots, 1), drawn)
    places[located[first]] = spots
    return np.column_stack([places.real, places.imag]).round(9), len(located)


def _mercator(degrees: Array) -> Array:
    """x + iy. The map's edge is in the widest stretch without nodes, so that no continent is cut in two."""
    around = np.sort(degrees[:, 0] % 360)
    edge = around[np.argmax((around - np.roll(around, 1)) % 360)]
    latitude = np.radians(degrees[:, 1].clip(-_POLAR, _POLAR))
    return np.radians((degrees[:, 0] % 360 - edge) % 360) + 1j * np.arcsinh(np.tan(latitude))
