"""Where the nodes stand in a drawing."""

import math
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from wdm_algos.model import Array, Network
from wdm_io.drawing.overlaps import apart

SPACING = 140.0  # between neighbouring nodes, roughly
GAP = 60.0  # the least between two nodes that are placed here
_PIVOTS, _FEW_PIVOTS, _MOST_FOR_ALL_PIVOTS = 20, 6, 20_000  # each pivot is a search through the whole network
_MOST_FOR_STRESS = 400  # nodes; its cost grows with their square
_laid: WeakKeyDictionary[Network, dict[bool, Array]] = WeakKeyDictionary()


def node_positions(network: Network, *, as_drawn: bool = True) -> Array:
    """x and y for each node, with y pointing up: from the file's drawing, its geography, or else a layout.

    Without `as_drawn`, the file's drawing is ignored. A network is laid out once, however often this is asked.
    """
    as_drawn = as_drawn and any(node.x is not None for node in network.nodes)
    known = _laid.setdefault(network, {})
    if as_drawn not in known:
        drawn = [(node.x, node.y) for node in network.nodes] if as_drawn else np.full((len(network.nodes), 2), np.nan)
        known[as_drawn] = _positions(network, np.array(drawn, np.float64).reshape(-1, 2))
    return known[as_drawn].copy()


def usual_extent(nodes: int) -> float:
    """The longer side of a drawing of so many nodes."""
    return 1.5 * SPACING * math.sqrt(nodes)


def readable(points: Array) -> Array:
    """The same picture at a scale that suits its number of nodes, and with none on top of another."""
    extent = np.ptp(points, axis=0).max() if len(points) else 0
    if extent > 0:
        points = (points - points.min(axis=0)) / extent * usual_extent(len(points))
    return np.round(apart(np.nan_to_num(points, posinf=0, neginf=0), GAP), 1)


def _positions(network: Network, drawn: Array) -> Array:
    if not np.isnan(drawn).any() and (len(drawn) < 2 or np.ptp(drawn, axis=0).any()):
        return drawn
    for known in (_projected(network), drawn):
        placed = known[~np.isnan(known).any(axis=1)]
        if len(placed) >= max(2, len(known) / 4) and np.ptp(placed, axis=0).any():
            return readable(known if len(placed) == len(known) else _completed(known, _neighbours(network)))
    return readable(_laid_out(_neighbours(network)))


def _neighbours(network: Network) -> list[list[int]]:
    heads = network.arc_head[network.arcs_out.items].tolist()
    return [heads[first:end] for first, end in pairwise(network.arcs_out.start.tolist())]


def _projected(network: Network) -> Array:
    """An equirectangular map, cut open where no node is, so that one of the Pacific stays whole."""
    points = np.array([(node.longitude, node.latitude) for node in network.nodes], np.float64)
    if len(longitudes := np.sort(points[~np.isnan(points[:, 0]), 0] % 360)):
        west = longitudes[np.argmax(np.diff(longitudes, prepend=longitudes[-1] - 360))]
        points[:, 0] = (points[:, 0] % 360 - west) % 360 * math.cos(math.radians(np.nanmean(points[:, 1])))
    return points


def _completed(points: Array, neighbours: list[list[int]]) -> Array:
    """Each node without a position goes among its neighbours, or below the picture where none has one."""
    known = ~np.isnan(points[:, 0])
    corner, extent = points[known].min(axis=0), np.ptp(points[known], axis=0).max()
    spots, placed, reached = points.tolist(), known.tolist(), known.tolist()
    queue = np.flatnonzero(known).tolist()
    for node in queue:
        if not placed[node]:
            near = [spots[other] for other in neighbours[node] if placed[other]]
            spots[node], placed[node] = [sum(axis) / len(near) for axis in zip(*near, strict=True)], True
        for other in neighbours[node]:
            if not reached[other]:
                reached[other] = True
                queue.append(other)
    return np.where(np.array(placed)[:, None], spots, corner - (0, extent / 10))


def _laid_out(neighbours: list[list[int]]) -> Array:
    """Distances on paper that follow those in hops: pivot MDS, refined by stress majorization where that is cheap."""
    count = len(neighbours)
    rows = [nearest := _hops_from(0, neighbours)]
    while len(rows) < min(_PIVOTS if count <= _MOST_FOR_ALL_PIVOTS else _FEW_PIVOTS, count):
        rows.append(_hops_from(int(nearest.argmax()), neighbours))
        nearest = np.minimum(nearest, rows[-1])
    points = _scaled_down(np.array(rows))
    if count > _MOST_FOR_STRESS:
        return _evened_out(points)
    return _relaxed(points, np.array([_hops_from(node, neighbours) for node in range(count)]))


def _hops_from(start: int, neighbours: list[list[int]]) -> Array:
    hops = [-1] * len(neighbours)
    hops[start], queue = 0, [start]
    for node in queue:
        for other in neighbours[node]:
            if hops[other] < 0:
                hops[other] = hops[node] + 1
                queue.append(other)
    found = np.array(hops, np.float64)
    return np.where(found < 0, found.max() + 2, found)


def _scaled_down(hops: Array) -> Array:
    """`einsum` keeps clear of BLAS, whose threads would make the result depend on the number of cores."""
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes = np.linalg.eigh(np.einsum("an,bn->ab", centred, centred))[1][:, [-1, -2 % len(hops)]]
    points = np.einsum("an,ad->nd", centred, axes)
    return points * hops.max() / max(np.ptp(points), 1e-9)


def _relaxed(points: Array, hops: Array) -> Array:
    hops = (hops + hops.T) / 2
    weight = np.where(hops > 0, np.maximum(hops, 1) ** -2, 0)
    # Nodes with the same neighbours start on one spot, and could never part.
    x, y = (points + np.random.default_rng(0).normal(0, 0.05, points.shape)).T
    for _ in range(50 if len(points) > 1 else 0):
        push = weight * hops / np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-9)
        pull, own = weight - push, push.sum(axis=1)
        x, y = ((np.einsum("ab,b->a", pull, axis) + own * axis) / weight.sum(axis=1) for axis in (x, y))
    return np.column_stack([x, y])


def _evened_out(points: Array) -> Array:
    """A large layout clumps in its middle, so its nodes take the places of a grid in the same order."""
    side = math.ceil(math.sqrt(len(points)))
    column = np.argsort(np.argsort(points[:, 0], kind="stable")) // side
    row = np.argsort(np.lexsort((points[:, 1], column))) % side
    return np.column_stack([column + row % 2 / 2, row]).astype(np.float64)
