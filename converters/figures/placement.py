"""Where the labels of points go, so that none covers a point or another label. All lengths are in points.

Each label has the same candidate places around its point, and takes the cheapest. Overlaps are then negotiated away
as the engine does with channels: a place gets dearer in each round in which it is contested.
"""

from typing import NamedTuple

import numpy as np

from wdm_algos.model import Array

_DIRECTIONS = 16
_DISTANCES = (0.6, 6.0, 12.0, 20.0, 30.0)  # from the point's marker. All but the first need a leader line
_ROUNDS = 30
_LEADER_STEPS = np.linspace(0.1, 0.9, 9)
# The costs of a place. The unit is one point of a line that runs under the label.
_LEADER_COST, _COST_PER_DISTANCE = 7.0, 0.7
_AMBIGUITY_COST = 40.0  # for touching another point, whose label it could be taken for, and less near that
_SLANT_COST = 1.5  # unless it is straight above, below or beside its point
_INWARD_COST = 1.0  # towards the middle of the frame
_CONTEST_COST = 6.0
_AMBIGUOUS_WITHIN = 5.0


class Scene(NamedTuple):
    """What the labels keep clear of. The lower left corner of the `frame` is the origin."""

    frame: Array  # its width and height
    points: Array
    radii: Array  # of their markers
    ink: Array  # spots on the lines, one for each point of their length


class Places(NamedTuple):
    """One entry for each label, or for each of its candidates."""

    boxes: Array  # left, bottom, right, top
    leaders: Array  # [end, axis]: from the marker to the box. NaN where the label needs none
    crossed: Array  # the length of line that runs under it


def place_labels(scene: Scene, owners: Array, sizes: Array) -> tuple[Places, Array]:
    """The places of labels of these sizes for the points `owners`, and whether each found one. The first go first."""
    candidates = _candidates(scene, owners, sizes)
    choice, placed = _negotiated(candidates, _costs(scene, owners, candidates))
    return Places(*(column[np.arange(len(owners)), choice] for column in candidates)), placed


def _candidates(scene: Scene, owners: Array, sizes: Array) -> Places:
    angles = np.tile(np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS, len(_DISTANCES))
    way, distance = np.column_stack([np.cos(angles), np.sin(angles)]), np.repeat(_DISTANCES, _DIRECTIONS)[:, None]
    start = scene.points[owners, None] + way * scene.radii[owners, None, None]
    touch, half = start + way * distance, sizes[:, None] / 2
    centre = touch + way / np.abs(way).max(axis=1, keepdims=True) * half
    boxes = np.concatenate([centre - half, centre + half], axis=2)
    leaders = np.where(distance[:, None] > _DISTANCES[0], np.stack([start, touch], axis=2), np.nan)
    return Places(boxes, leaders, _ink_within(scene, boxes))


def _ink_within(scene: Scene, boxes: Array) -> Array:
    """By a summed-area table, with a cell for each square point."""
    cells = np.ceil(scene.frame).astype(int)
    table = np.zeros(cells + 1)
    spots = scene.ink[((scene.ink >= 0) & (scene.ink < cells)).all(axis=1)].astype(int) + 1
    np.add.at(table, tuple(spots.T), 1)
    table = table.cumsum(axis=0).cumsum(axis=1)
    left, bottom, right, top = np.moveaxis(np.clip(boxes.round(), 0, np.tile(cells, 2)).astype(int), -1, 0)
    return table[right, top] - table[left, top] - table[right, bottom] + table[left, bottom]


def _costs(scene: Scene, owners: Array, candidates: Places) -> Array:
    """Of each candidate, whatever the other labels do. It is infinite outside the frame, and on a marker."""
    distance = np.repeat(_DISTANCES, _DIRECTIONS)
    has_leader, is_slanted = distance > _DISTANCES[0], np.arange(len(distance)) % (_DIRECTIONS // 4) > 0
    costs = candidates.crossed + has_leader * (_LEADER_COST + _COST_PER_DISTANCE * distance) + _SLANT_COST * is_slanted
    away = np.linalg.norm(candidates.boxes[..., :2] + candidates.boxes[..., 2:] - scene.frame, axis=2) / 2
    costs += _INWARD_COST * (away < np.linalg.norm(scene.points[owners] - scene.frame / 2, axis=1)[:, None])
    for own, boxes, leaders, cost in zip(owners, candidates.boxes, candidates.leaders, costs, strict=True):
        margin = scene.radii[:, None] + _AMBIGUOUS_WITHIN
        low, high = boxes[:, :2].min(axis=0) - margin, boxes[:, 2:].max(axis=0) + margin
        is_near = (low < scene.points) & (scene.points < high)
        others = np.setdiff1d(np.flatnonzero(is_near.all(axis=1)), own)
        points, radii = scene.points[others], scene.radii[others]
        clearance = np.linalg.norm(points.clip(boxes[:, None, :2], boxes[:, None, 2:]) - points, axis=2) - radii
        grazed = (np.linalg.norm(_along(leaders)[:, :, None] - points, axis=3) < radii + 1).any(axis=1)
        closeness = np.maximum(1 - clearance / _AMBIGUOUS_WITHIN, 0)
        cost += _AMBIGUITY_COST * (grazed.sum(axis=1) + closeness.sum(axis=1))
        is_outside = ((boxes[:, :2] < 0) | (boxes[:, 2:] > scene.frame)).any(axis=1)
        cost[is_outside | (clearance < 0).any(axis=1)] = np.inf
    return costs


def _along(leaders: Array) -> Array:
    """Spots on each leader line."""
    start, end = leaders[..., None, 0, :], leaders[..., None, 1, :]
    return start + (end - start) * _LEADER_STEPS[:, None]


def _negotiated(candidates: Places, costs: Array) -> tuple[Array, Array]:
    boxes, spots = candidates.boxes, _along(candidates.leaders)
    choice, placed = costs.argmin(axis=1), np.isfinite(costs.min(axis=1))
    labels, history = np.flatnonzero(placed).tolist(), np.zeros_like(costs)
    # A label can meet only those whose candidates come near its own.
    reach = np.concatenate([boxes[..., :2].min(axis=1), boxes[..., 2:].max(axis=1)], axis=1)
    neighbours = _overlap(reach[:, None], reach) & ~np.eye(len(costs), dtype=bool)

    def clashes(label: int, among: slice = slice(None)) -> Array:
        """For each of its candidates, the labels that are in its way, by their boxes or their leaders."""
        others = np.flatnonzero(neighbours[label] & placed)
        own, theirs = boxes[label, among, None], boxes[others, choice[others]]
        pierced = _inside(spots[others, choice[others]], own[:, :, None]).any(axis=2)
        piercing = _inside(spots[label, among, None], theirs[:, None]).any(axis=2)
        tangled = _cross(candidates.leaders[label, among, None], candidates.leaders[others, choice[others]])
        return (_overlap(own, theirs) | pierced | piercing | tangled).sum(axis=1)

    def is_contested(label: int) -> bool:
        return bool(clashes(label, slice(choice[label], choice[label] + 1))[0])

    for round in range(1, _ROUNDS + 1):
        for label in filter(is_contested, labels[::-1]):
            history[label, choice[label]] += _CONTEST_COST
            choice[label] = (costs[label] + history[label] + _CONTEST_COST * round * clashes(label)).argmin()
        if not any(map(is_contested, labels)):
            break
    for label in filter(is_contested, labels[::-1]):
        placed[label] = False
    # The contests drove some labels further away than they now need to be.
    for label in labels * 2:
        free = np.where(clashes(label), np.inf, costs[label])
        choice[label], placed[label] = free.argmin(), np.isfinite(free.min())
    return choice, placed


def _overlap(first: Array, second: Array) -> Array:
    across = (first[..., 0] < second[..., 2]) & (second[..., 0] < first[..., 2])
    return across & (first[..., 1] < second[..., 3]) & (second[..., 1] < first[..., 3])


def _cross(first: Array, second: Array) -> Array:
    """Two lines cross if each has the ends of the other on its two sides."""

    def parts(line: Array, ends: Array) -> Array:
        way, to_ends = line[..., 1:, :] - line[..., :1, :], ends - line[..., :1, :]
        return (way[..., 0] * to_ends[..., 1] - way[..., 1] * to_ends[..., 0]).prod(axis=-1) < 0

    return parts(first, second) & parts(second, first)


def _inside(spots: Array, boxes: Array) -> Array:
    return _overlap(spots[..., [0, 1, 0, 1]], boxes)
