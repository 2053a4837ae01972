"""Where the nodes stand in a drawing."""

import math
from collections import defaultdict

import numpy as np

from wdm_algos.model import Array, Network

SPACING = 140.0  # between neighbouring nodes, roughly
GAP = 60.0  # the least between two nodes that are placed here
_PIVOTS = 20
_MOST_FOR_STRESS = 400  # nodes; its cost grows with their square
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def node_positions(network: Network) -> Array:
    """x and y for each node, with y pointing up: from the file's drawing, its geography, or else a layout."""
    drawn = np.array([(node.x, node.y) for node in network.nodes], np.float64).reshape(-1, 2)
    has_drawn = ~np.isnan(drawn).any(axis=1)
    if has_drawn.all() and (len(drawn) < 2 or np.ptp(drawn, axis=0).any()):
        return drawn
    neighbours = [network.arc_head[network.arcs_out.row(node)].tolist() for node in range(len(drawn))]
    for known in (_projected(network), drawn):
        placed = known[~np.isnan(known).any(axis=1)]
        if len(placed) >= max(2, len(known) / 4) and np.ptp(placed, axis=0).any():
            return readable(_completed(known, neighbours))
    return readable(_laid_out(neighbours))


def readable(points: Array) -> Array:
    """The same picture at a scale that suits its number of nodes, and with none on top of another."""
    extent = np.ptp(points, axis=0).max() if len(points) else 0
    if extent > 0:
        points = (points - points.min(axis=0)) / extent * (1.5 * SPACING * math.sqrt(len(points)))
    return np.round(_spread(np.nan_to_num(points, posinf=0, neginf=0)), 1)


def _projected(network: Network) -> Array:
    """An equirectangular map, cut open where no node is, so that one of the Pacific stays whole."""
    points = np.array([(node.longitude, node.latitude) for node in network.nodes], np.float64)
    if len(longitudes := np.sort(points[~np.isnan(points[:, 0]), 0] % 360)):
        west = longitudes[np.argmax(np.diff(longitudes, prepend=longitudes[-1] - 360))]
        points[:, 0] = (points[:, 0] % 360 - west) % 360 * math.cos(math.radians(np.nanmean(points[:, 1])))
    return points


def _completed(points: Array, neighbours: list[list[int]]) -> Array:
    """Each node without a position goes among its neighbours, or below the picture where none has one."""
    points = points.copy()
    placed = ~np.isnan(points[:, 0])
    corner, extent = points[placed].min(axis=0), np.ptp(points[placed], axis=0).max()
    reached = placed.copy()
    queue = np.flatnonzero(placed).tolist()
    for node in queue:
        if not placed[node]:
            points[node] = points[[other for other in neighbours[node] if placed[other]]].mean(axis=0)
            placed[node] = True
        fresh = [other for other in dict.fromkeys(neighbours[node]) if not reached[other]]
        reached[fresh] = True
        queue += fresh
    points[~placed] = corner - (0, extent / 10)
    return points


def _laid_out(neighbours: list[list[int]]) -> Array:
    """Distances on paper that follow those in hops: pivot MDS, refined by stress majorization where that is cheap."""
    count = len(neighbours)
    rows = [_hops_from(0, neighbours)]
    while len(rows) < min(_PIVOTS, count):
        rows.append(_hops_from(int(np.min(rows, axis=0).argmax()), neighbours))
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


def _spread(points: Array) -> Array:
    """Move each node that is too near an earlier one outward along a spiral, to the first free spot."""
    cells: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    turns: dict[tuple[int, int], int] = defaultdict(int)

    def is_free(x: float, y: float) -> bool:
        near = (cells.get((int(x // GAP) + dx, int(y // GAP) + dy), ()) for dx in (-1, 0, 1) for dy in (-1, 0, 1))
        return all(math.dist((x, y), other) >= GAP for cell in near for other in cell)

    spots = []
    for home_x, home_y in points.tolist():
        x, y, home, tries = home_x, home_y, (int(home_x // GAP), int(home_y // GAP)), 0
        while not is_free(x, y):
            # The steps lengthen, so that a node gets out of a large crowd in few tries.
            tries += 1
            turns[home] += 1 + tries**2 // 100
            radius, angle = GAP * math.sqrt(1 + turns[home] / 4), turns[home] * _GOLDEN_ANGLE
            x, y = home_x + radius * math.cos(angle), home_y + radius * math.sin(angle)
        cells[int(x // GAP), int(y // GAP)].append((x, y))
        spots.append((x, y))
    return np.array(spots).reshape(-1, 2)
