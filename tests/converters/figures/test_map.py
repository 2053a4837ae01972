"""The map: what it shows, and that it can be read."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

import wdm
from converters.figures import placement
from converters.figures.network_map import LOADS, SITES
from converters.figures.plan_figure import plan_figure
from converters.figures.spectrum import FILLS
from tests.builders import SHARED, needs_shared, network_of, services_of
from tests.converters.figures.drawn import by_hand, legend_of, legible_texts, node_labels
from tests.helpers import ROOT
from wdm_algos.model import Link, Network, Node
from wdm_algos.model.fibers import equip


def map_of(plan, ax=None, names=True):
    return plan_figure(plan, "map", None, names, ax).figure


def empty_plan(*files):
    return by_hand(equip(wdm.read(*files).network, wdm.Options()))


def lightness(colour):
    """CIE L*, from 0 to 100, which is what grey print keeps."""
    linear = [each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in to_rgb(colour)]
    luminance = np.dot(linear, (0.2126, 0.7152, 0.0722))
    return 116 * np.cbrt(luminance) - 16 if luminance > 0.008856 else 903.3 * luminance


def test_the_colours_survive_grey_print():
    unused, *loads = LOADS
    for lighter, darker in pairwise(loads):
        assert lightness(lighter.colour) - lightness(darker.colour) > 12
        assert darker.width > 1.3 * lighter.width
    assert lightness(loads[0].colour) < 80 and unused.dashes != "solid"
    assert len({site.marker for site in SITES}) == len(SITES)
    plain = [fill for fill in FILLS.values() if fill.label and not fill.hatch]
    for each in (SITES, plain):
        assert np.diff(sorted(lightness(look.colour) for look in each)).min() > 15


def test_links_show_their_load_and_nodes_their_converters():
    # Of four wavelengths A-B has one in use, B-C two, C-D four and D-E none. One service is converted at B and at C.
    network = network_of("A-B B-C C-D D-E", (4,))
    services = services_of(network, ["A>B>C>D", "B>C>D", "C>D", "C>D"])
    figure = map_of(by_hand(network, services, [1, 2, 3, 1, 1, 2, 4]))
    assert {"A", "B (1)", "C (1)", "D", "E"} < set(legible_texts(figure))
    ax = figure.axes[0]
    names = {tuple(line.get_xydata()[at]): name for line, own in zip(ax.lines, ("ADE", "BC"), strict=True)
             for at, name in enumerate(own)}  # fmt: skip
    links = {
        "".join(names[tuple(end)] for end in segment): (lines.get_label(), to_hex(lines.get_color()[0]))
        for lines in ax.collections
        for segment in lines.get_segments()
    }
    keys = {key.get_label(): to_hex(key.get_color()) for key in ax.get_legend().get_lines()}
    wanted = {"AB": "Load ≤ 25%", "BC": "25–50%", "CD": "> 75%", "DE": "Unused"}
    assert links == {link: (label, keys[label]) for link, label in wanted.items()}
    assert legend_of(figure)[-2:] == ["Node", "Converters (number)"]


def test_a_map_without_names_has_only_its_legend():
    network = network_of("A-B B-C", (4,))
    figure = map_of(by_hand(network, services_of(network, ["A>B>C"], reach_km=np.ones(1)), [1, 2]), names=False)
    assert set(legible_texts(figure)) == set(legend_of(figure)) > {"Regenerators"}


def test_parallel_links_bow_apart():
    (lines,) = map_of(by_hand(network_of("A-B B-A A-B", (4,)))).axes[0].collections
    middles = np.array([course[len(course) // 2] for course in lines.get_segments()])
    assert np.linalg.norm(np.diff(middles, axis=0), axis=1).min() > 0.1  # the map is about 1 wide


@needs_shared
def test_germany50_is_named_in_full_in_one_column_and_no_name_covers_a_node():
    figure = map_of(empty_plan(SHARED / "data" / "sndlib" / "germany50.xml"))
    legible_texts(figure)
    (nodes,) = figure.axes[0].lines
    spots, radius = nodes.get_transform().transform(nodes.get_xydata()), nodes.get_markersize() / 2 * figure.dpi / 72
    assert len(node_labels(figure)) == 50
    for box in (label.get_window_extent() for label in node_labels(figure)):
        assert np.linalg.norm(spots.clip(box.p0, box.p1) - spots, axis=1).min() > radius


def test_names_stay_apart_when_the_users_figure_is_resized():
    figure = Figure((3, 3), layout="constrained")
    assert map_of(empty_plan(ROOT / "sample_data" / "france.graphml"), figure.subplots()) is figure
    for inches in (8, 2.8):
        figure.set_size_inches(inches, 1.2 * inches)
        legible_texts(figure)
        assert len(node_labels(figure)) == 20


def test_maps_in_axes_that_share_their_limits():
    figure = Figure((7, 3), layout="constrained")
    for ax in figure.subplots(1, 2, sharex=True, sharey=True):
        map_of(by_hand(network_of("A-B B-C C-A", (1,))), ax)
    assert legible_texts(figure).count("A") == 2


def test_guard_negotiation_names_more_than_taking_what_is_free(monkeypatch):
    points = np.random.default_rng(0).uniform(35, 85, (16, 2))
    scene = placement.Scene(np.array([120.0, 120.0]), points, np.full(16, 1.5), np.zeros((0, 2)))
    task = scene, np.arange(16), np.tile([24.0, 7.0], (16, 1))
    assert placement.place_labels(*task)[1].all()
    monkeypatch.setattr(placement, "_ROUNDS", 0)
    assert not placement.place_labels(*task)[1].all()


def test_a_name_keeps_off_the_links():
    # Lines run from the point to the right, up and down, so only its left is clear.
    rays = [(50, 50) + np.arange(50)[:, None] * np.array(way) for way in ((1, 0), (0, 1), (0, -1), (1, 1), (1, -1))]
    scene = placement.Scene(np.array([100.0, 100.0]), np.array([[50.0, 50.0]]), np.full(1, 2.0), np.concatenate(rays))
    places, _ = placement.place_labels(scene, np.arange(1), np.array([[20.0, 7.0]]))
    assert places.boxes[0, 2] < 50


def test_of_1500_nodes_a_few_are_named_and_the_artists_are_few():
    spots = np.random.default_rng(0).uniform(0, 1000, (1500, 2)).tolist()
    nodes = tuple(Node(f"n{at}", x=x, y=y) for at, (x, y) in enumerate(spots))
    links = tuple(Link(str(at), at, at + 1, fibers=1, wavelengths=(4,)) for at in range(1499))
    figure = map_of(by_hand(Network(nodes, links)))
    legible_texts(figure)
    assert len(node_labels(figure)) < 40 and len(figure.findobj()) < 500


@pytest.mark.parametrize("spots", [[(0, 0), (0, 5)], [(0, 0), (5, 0)], [(1, 1), (1, 1)], [(-1e308, 0), (1e308, 1)]])
def test_drawings_without_area_or_measure(spots):
    network = network_of("A-B", (1,))
    nodes = tuple(replace(node, x=x, y=y) for node, (x, y) in zip(network.nodes, spots, strict=True))
    with np.errstate(over="ignore"):
        assert {"A", "B"} < set(legible_texts(map_of(by_hand(replace(network, nodes=nodes)))))
