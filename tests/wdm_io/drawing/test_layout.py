"""Positions at any size, worked out once."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

from wdm_algos.model import Link, Network, Node
from wdm_io.drawing import layout
from wdm_io.drawing.layout import GAP, node_positions, readable

MANY = 21_000  # too many to move one by one
TURN = np.linspace(0, 2 * np.pi, MANY, endpoint=False)
CROWDS = {
    "ring": np.column_stack([np.cos(TURN), np.sin(TURN)]),
    "line": np.column_stack([np.zeros(MANY), TURN]),
    "cloud": np.random.default_rng(0).normal(size=(MANY, 2)),
    "spot": np.vstack([np.zeros((MANY - 1, 2)), [1, 1]]),
}


def least_distance(points):
    return KDTree(points).query(points, k=2)[0][:, 1].min()


def path(nodes):
    return Network(tuple(nodes), tuple(Link(str(at), at, at + 1) for at in range(len(nodes) - 1)))


@pytest.mark.parametrize("name", CROWDS)
def test_a_large_crowd_is_parted_without_blowing_the_picture_up(name):
    points = readable(CROWDS[name])
    assert least_distance(points) >= GAP - 0.2
    assert np.ptp(points, axis=0).max() < 1.5 * layout.usual_extent(MANY)


def test_a_large_ring_stays_a_ring():
    points = readable(CROWDS["ring"])
    radii = np.hypot(*(points - points.mean(axis=0)).T)
    assert radii.min() > 0.6 * radii.max()


def test_a_large_picture_with_room_is_only_scaled():
    grid = np.argwhere(np.ones((150, 150)))
    assert np.allclose(readable(grid), grid / 149 * layout.usual_extent(150**2), atol=0.1)


def test_a_large_network_without_coordinates_gets_a_place_for_each_node():
    assert least_distance(node_positions(path([Node(str(at)) for at in range(MANY)]))) >= GAP


def test_a_network_is_laid_out_once(monkeypatch):
    calls, lay_out = [], layout._laid_out
    monkeypatch.setattr(layout, "_laid_out", lambda neighbours: calls.append(1) or lay_out(neighbours))
    network = path([Node(name) for name in "ABCD"])
    first = node_positions(network)
    expected = first.copy()
    first[:] = 0
    assert (node_positions(network) == expected).all() and (node_positions(network, as_drawn=False) == expected).all()
    assert len(calls) == 1


def test_the_files_drawing_can_be_ignored():
    nodes = [Node("A", longitude=0, latitude=0, x=5, y=0), Node("B", longitude=9, latitude=0, x=-5, y=0)]
    network, bare = path(nodes), path([replace(node, x=None, y=None) for node in nodes])
    assert node_positions(network).tolist() == [[5, 0], [-5, 0]]
    assert (node_positions(network, as_drawn=False) == node_positions(bare)).all()
